package machine

// Window is how many plans an instance may get ahead of one that it sends to.
// Only the plans in which it sends to that instance count.
// Every instance of a run must use the same, so it is part of the wire format.
const Window = 64

// flowControl is credit-based flow control. It keeps a fast sender from filling the
// memory of a slow receiver.
//
// It counts batches. A batch is all the messages of one plan to one peer, or one
// notice. A sender starts with credit for a window of batches to each peer. The peer
// consumes a batch when it receives its first message, or adopts the notice's plan.
// It grants the credit again by putting its count of consumed batches into each packet
// that it sends back. That count is a total, so packets may be reordered or repeated.
//
// To count single messages could deadlock a correct protocol, for a chart may have a
// peer wait for the last of many before it receives the first. To count batches cannot.
// All the batches before the oldest unfinished plan have been consumed, so that plan
// always gets its credit.
type flowControl struct {
	window uint64 // zero for no limit

	// With thousands of instances, an account for every pair would take too much memory.
	low  []creditAccount        // by peer, for the first few
	high map[int]*creditAccount // for the other peers, made on first use
}

// A creditAccount counts the batches between this instance and one peer, over the whole run.
type creditAccount struct {
	// Toward the peer. Always acknowledged <= sent.
	sent         uint64
	acknowledged uint64 // those that the peer is known to have consumed
	lastSentTurn uint64 // the peer's turn in the last batch of messages

	// From the peer. Always granted <= consumed.
	consumed         uint64
	granted          uint64 // the value of consumed that the peer was last sent
	lastReceivedTurn uint64 // this instance's turn in the last batch of messages
}

func newFlowControl(instances, window int) flowControl {
	const lowPeers = 64
	return flowControl{window: uint64(window), low: make([]creditAccount, min(instances, lowPeers))}
}

func (f *flowControl) account(peer int) *creditAccount {
	if peer < len(f.low) {
		return &f.low[peer]
	}
	if f.high == nil {
		f.high = map[int]*creditAccount{}
	}
	if f.high[peer] == nil {
		f.high[peer] = new(creditAccount)
	}
	return f.high[peer]
}

// exhausted reports whether there is no credit for a new batch to a peer.
func (f *flowControl) exhausted(peer int) bool {
	a := f.account(peer)
	return f.window > 0 && a.sent >= a.acknowledged+f.window
}

// canSend reports whether a message for a turn of the peer may go out. The rest of a batch that has begun always may.
func (f *flowControl) canSend(peer int, turn uint64) bool {
	return f.account(peer).lastSentTurn == turn || !f.exhausted(peer)
}

// noteMessageSent uses up credit if the message is the first for this turn of the peer.
func (f *flowControl) noteMessageSent(peer int, turn uint64) {
	a := f.account(peer)
	if a.lastSentTurn != turn {
		a.lastSentTurn = turn
		a.sent++
	}
}

func (f *flowControl) noteNoticeSent(peer int) { f.account(peer).sent++ }

// noteGranted takes the count from a peer's packet. An old count changes nothing,
// and a peer cannot have consumed more than it was sent.
func (f *flowControl) noteGranted(peer int, consumed uint64) {
	a := f.account(peer)
	a.acknowledged = max(a.acknowledged, min(consumed, a.sent))
}

// noteMessageReceived reports whether a message is the first from the peer in this instance's turn.
func (f *flowControl) noteMessageReceived(peer int, turn uint64) (beginsBatch bool) {
	a := f.account(peer)
	beginsBatch = a.lastReceivedTurn != turn
	a.lastReceivedTurn = turn
	return beginsBatch
}

// noteConsumed counts a batch from a peer. It reports whether credit is worth a packet
// of its own, which it is when half a window has gone by with no packet to the peer.
func (f *flowControl) noteConsumed(peer int) (grantIsDue bool) {
	a := f.account(peer)
	a.consumed++
	return f.window > 0 && 2*(a.consumed-a.granted) >= f.window
}

// grant returns the count to put into a packet for a peer.
func (f *flowControl) grant(peer int) uint64 {
	a := f.account(peer)
	a.granted = a.consumed
	return a.consumed
}
