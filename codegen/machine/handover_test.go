package machine

import (
	"testing"
	"testing/synctest"
	"time"
)

// A channelReader is a connection that fails when its channel is closed.
type channelReader struct {
	frames      chan *Packet
	interrupted chan struct{}
}

func newChannelReader() channelReader {
	return channelReader{frames: make(chan *Packet, 2), interrupted: make(chan struct{})}
}

func (r channelReader) Pull() (*Packet, bool) {
	select {
	case packet, ok := <-r.frames:
		return packet, ok
	case <-r.interrupted:
		return nil, false
	}
}

func (r channelReader) Interrupt() { close(r.interrupted) }

func TestHandOverEnds(t *testing.T) {
	const expiry = 10 * time.Millisecond
	packet := &Packet{kind: creditPacket}
	tests := []struct {
		name    string
		act     func(*Endpoint, channelReader)
		lasts   time.Duration
		packets int
	}{
		{"after silence", func(*Endpoint, channelReader) {}, expiry, 0},
		{"not at a packet", func(_ *Endpoint, r channelReader) { r.frames <- packet }, expiry, 1},
		{"not at an empty frame", func(_ *Endpoint, r channelReader) { r.frames <- nil }, expiry, 0},
		{"at a failure", func(_ *Endpoint, r channelReader) { close(r.frames) }, 0, 0},
		{"at a packet from elsewhere", func(e *Endpoint, _ channelReader) { e.Deliver(packet) }, 0, 1},
		{"at a close", func(e *Endpoint, _ channelReader) { e.close() }, 0, 0},
		{"not at a second offer", func(e *Endpoint, _ channelReader) { HandOver(e, newChannelReader()) }, expiry, 0},
	}
	for _, test := range tests {
		synctest.Test(t, func(t *testing.T) {
			e := newEndpoint(nil, 0, nil)
			reader := newChannelReader()
			received := make(chan int)
			go func() { received <- len(e.await(nil)) }()
			lasted := make(chan time.Duration)
			go func() {
				began := time.Now()
				HandOver(e, reader)
				lasted <- time.Since(began)
			}()
			synctest.Wait()

			test.act(e, reader)
			if got := <-lasted; got != test.lasts {
				t.Errorf("%s: it lasted %v", test.name, got)
			}
			synctest.Wait()
			e.close()
			if got := <-received; got != test.packets {
				t.Errorf("%s: the instance got %d packets", test.name, got)
			}
		})
	}
}

func TestClosedEndpointTakesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e := newEndpoint(nil, 0, nil)
		e.close()
		began := time.Now()
		HandOver(e, newChannelReader())
		e.Deliver(&Packet{kind: creditPacket})
		if packets := e.await(nil); len(packets) > 0 || time.Since(began) > 0 {
			t.Errorf("it has %d packets after %v", len(packets), time.Since(began))
		}
	})
}
