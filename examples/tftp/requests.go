package main

import (
	"net"
	"sync"
)

const maxTransfers = 1000

// A requestTable has the requests that are being served.
//
// A client repeats its request until the first block comes, and that must not start a second transfer. But it may
// also ask for the same file from the same port as soon as it has acknowledged the last block. The two packets go to
// different sockets, so the new request can be read while the old transfer still runs.
//
// So a request that comes again is noted. If the transfer sends another block after that, it was a duplicate. If the
// transfer ends first, it is served as new. A duplicate that is mistaken for new does no harm: the client refuses the
// packets from the second port (RFC 1350, section 4).
type requestTable struct {
	mu      sync.Mutex
	latest  map[requestKey]*request
	running int
}

type requestKey struct{ client, packet string }

// A request is an entry of the table.
type request struct {
	table  *requestTable
	key    requestKey
	client net.Addr

	// The table's lock guards these.
	cameAgain bool // since the latest block was sent
	isStalled bool // the client has acknowledged a block, and then let the timer run out
}

func newRequestTable() *requestTable {
	return &requestTable{latest: map[requestKey]*request{}}
}

// admit returns a request to start a transfer for. It returns nil if that is being served already,
// or if the server is full, in which case the client will ask again.
func (t *requestTable) admit(client net.Addr, packet []byte) *request {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := requestKey{client: client.String(), packet: string(packet)}
	// The client of a stalled transfer may have started over. It should not have to wait until that gives up.
	if earlier := t.latest[key]; earlier != nil && !earlier.isStalled {
		earlier.cameAgain = true
		return nil
	}
	if t.running == maxTransfers {
		return nil
	}
	t.running++
	r := &request{table: t, key: key, client: client}
	t.latest[key] = r
	return r
}

// noteBlock is called before a block is sent, so that no request that follows its acknowledgement is forgotten.
func (r *request) noteBlock(isStalled bool) {
	r.table.mu.Lock()
	defer r.table.mu.Unlock()
	r.cameAgain = false
	r.isStalled = isStalled
}

// finish is called when a transfer has ended. It reports whether the request is to be served again.
// If not, the request leaves the table.
func (r *request) finish() (again bool) {
	t := r.table
	t.mu.Lock()
	defer t.mu.Unlock()
	if r.cameAgain {
		r.cameAgain = false
		return true
	}
	t.running--
	if t.latest[r.key] == r {
		delete(t.latest, r.key)
	}
	return false
}
