package plain

import (
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// mostPairs bounds the search of MayBeSentTo. Past it every state counts, which is safe: a driver then reads sooner.
const mostPairs = 200_000

// MayBeSentTo returns, for each state of a machine, whether a message from a peer may be on its way to it then.
// It errs only toward yes.
//
// As long as messages are under way in one direction only, the sender can be thought of as waiting until each is
// taken. So it is enough to search the pairs of states that the two machines reach in step, with all that they do
// besides left free. Where the peer can send in such a pair, a message may be on its way. Where both can, their
// messages cross, and nothing is known of the states that follow. This is the test of Cécé and Finkel for half-duplex
// systems. Activities go on side by side, so a pair in which either machine is in a par counts as a crossing.
func MayBeSentTo(own, peer *Machine) []bool {
	type pair struct{ own, peer int }
	mayBe := make([]bool, len(own.States))
	var crossings []int
	seen := map[pair]bool{{}: true}
	for pending := []pair{{}}; len(pending) > 0; pending = pending[1:] {
		if len(seen) > mostPairs {
			return slices.Repeat([]bool{true}, len(own.States))
		}
		p := pending[0]
		if own.States[p.own].Par != nil || peer.States[p.peer].Par != nil {
			crossings = append(crossings, p.own)
			continue
		}
		visit := func(next pair) {
			if !seen[next] {
				seen[next] = true
				pending = append(pending, next)
			}
		}
		ownSends := stepTogether(own, p.own, peer, p.peer, func(a, b int) { visit(pair{a, b}) })
		peerSends := stepTogether(peer, p.peer, own, p.own, func(b, a int) { visit(pair{a, b}) })
		mayBe[p.own] = mayBe[p.own] || peerSends
		if ownSends && peerSends {
			crossings = append(crossings, p.own)
		}
	}
	followsCrossing := make([]bool, len(own.States))
	for ; len(crossings) > 0; crossings = crossings[1:] {
		if state := crossings[0]; !followsCrossing[state] {
			followsCrossing[state] = true
			mayBe[state] = true
			for _, t := range own.States[state].Next {
				crossings = append(crossings, t.To)
			}
			if par := own.States[state].Par; par != nil && par.Then != NoState {
				crossings = append(crossings, par.Then)
			}
		}
	}
	return mayBe
}

// stepTogether visits the pairs of states that follow when one machine makes a transition, and reports whether
// it can send to the other. The other takes such a message at once. If it must first do something else,
// the search comes to the send again after that.
func stepTogether(mover *Machine, from int, other *Machine, otherAt int, visit func(mover, other int)) (sends bool) {
	for _, t := range mover.States[from].Next {
		withOther := t.Peer == other.Instance && !t.Kind.Local()
		if !withOther || t.Unreliable {
			visit(t.To, otherAt)
		}
		if !withOther || !t.Kind.Sends() {
			continue
		}
		sends = true
		for _, u := range other.States[otherAt].Next {
			isItsMessage := u.Name == t.Name || u.Kind == msg.Created && t.Kind == msg.Create
			if u.Peer == mover.Instance && u.Kind.Receives() && isItsMessage {
				visit(t.To, u.To)
			}
		}
	}
	return sends
}
