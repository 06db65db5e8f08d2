package protocols

import (
	"math/rand/v2"
	"slices"
	"time"
)

// An author makes up what arrives at a stepper: mostly what its state waits for, but also strays and closes.
type author struct {
	*soloist
	random *rand.Rand
	latest map[string]posted // by peer
}

// A posted is a message or a close that a peer has sent, with how far the stepper had come before.
type posted struct {
	arrival
	events, refused int
}

// pause is mostly shorter than the timers. Its half second keeps arrivals away from their deadlines.
func (w *author) pause() time.Duration {
	if w.random.IntN(4) == 0 {
		return time.Duration(1+w.random.IntN(400))*time.Second + 512*time.Millisecond
	}
	return 1512 * time.Millisecond
}

// next returns false if nothing is to arrive this time.
func (w *author) next() (arrival, bool) {
	a := arrival{at: w.elapsed}
	if choice := w.role.choices[w.state.Name]; choice != nil && w.random.IntN(3) == 0 {
		a.choice = choice(w.pickMove(w.random))
		return a, true
	}
	letters := w.state.Awaited
	isStray := w.random.IntN(4) == 0
	if isStray {
		letters = w.machine.States[w.random.IntN(len(w.machine.States))].Awaited
	}
	if len(letters) == 0 {
		return a, false
	}
	l := letters[w.random.IntN(len(letters))]
	if !l.isFromPeer() {
		if isStray || l.Kind == "timeout" {
			return a, false
		}
		a.message = w.protocol.message(l.Name)
		return a, true
	}
	if w.isHeldUp(l.Peer) {
		return a, false
	}
	a.from = l.Peer
	if w.random.IntN(12) > 0 {
		a.message = w.protocol.message(l.Name)
	}
	sent := posted{arrival: a, events: len(w.events), refused: w.refused[l.Name]}
	w.latest[l.Peer] = sent
	return a, true
}

// isHeldUp reports whether a peer has closed, or its latest message still waits.
// When a driver reads what lies behind that is its own affair, so it would not be the same arrival.
func (w *author) isHeldUp(peer string) bool {
	sent, hasSent := w.latest[peer]
	if !hasSent || sent.message == nil {
		return hasSent
	}
	takesIt := func(e event) bool { return e.Peer == peer && letter{Kind: e.Kind}.isFromPeer() }
	isRefused := w.refused[sent.message.MessageName()] > sent.refused
	return !isRefused && !slices.ContainsFunc(w.events[sent.events:], takesIt)
}
