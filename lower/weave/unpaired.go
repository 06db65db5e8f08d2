package weave

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast/source"
)

// handleUnpaired finds a meaning for the ends that have no partner, or explains why there is none.
func (w *weaver) handleUnpaired(ends []end) {
	var withGates, lostOrFound []*Item
	w.Block.Walk(func(item *Item) {
		if item.Symbol != nil && len(item.Gates) > 0 {
			withGates = append(withGates, item)
		} else if item.Role == Nowhere {
			lostOrFound = append(lostOrFound, item)
		}
	})
	var faulty []end
	for _, e := range ends {
		if !w.settleWithoutPartner(e, withGates) {
			faulty = append(faulty, e)
		}
	}

	// Sends come first, so that a send and a receive that just miss each other are one error, at the send.
	slices.SortStableFunc(faulty, sendsFirst)
	explained := map[*Item]bool{}
	reported := 0
	for _, e := range faulty {
		if explained[e.Item] || reported > w.mostErrors {
			continue
		}
		explained[e.Item] = true
		reported++
		d := w.reportUnpaired(e)
		if w.maySuggest() {
			w.relateNearMiss(d, e, faulty, explained)
			relateLostOrFound(d, e, lostOrFound)
		}
	}
}

// sendsFirst orders sends before receives, and each by their place in the text.
func sendsFirst(a, b end) int {
	switch {
	case a.Sends() == b.Sends():
		return cmp.Compare(a.Span().Start, b.Span().Start)
	case a.Sends():
		return -1
	}
	return 1
}

// settleWithoutPartner reports whether an end can be read as one that passes
// a gate, is the environment's, or is lost. If so, it gives the end that role.
func (w *weaver) settleWithoutPartner(e end, withGates []*Item) bool {
	if w.throughGate(e.Item, withGates) {
		e.settle(Gated, e.Link)
		return true
	}
	if e.Peer == e.Lane {
		w.Diagnostics.Warnf(e.Span(), source.SelfAsEnvironment,
			"%s names its own instance and has no other end; it is taken to mean the environment", e.quotedName()).
			Hintf("old TASTE recorders write this; write `env` to say so")
		e.settle(Environment, 0)
		return true
	}
	if e.Sends() && w.around.LosesUnreceived() {
		e.settle(Nowhere, 0)
		return true
	}
	return false
}

func (e end) taggedName() string {
	if e.Event.Tag == "" {
		return e.Event.Name
	}
	return e.Event.Name + "," + e.Event.Tag
}

func (e end) quotedName() string { return source.Quote(e.taggedName()) }

func (w *weaver) reportUnpaired(e end) *source.Diagnostic {
	self := w.Instances[e.Lane].Name.Text
	peer := e.Event.Address.Name.Text
	var d *source.Diagnostic
	if e.Sends() {
		d = w.Diagnostics.Errorf(e.Span(), source.UnpairedSend,
			"%s sends %s to %s, which never receives it", source.Quote(self), e.quotedName(), source.Quote(peer)).
			Hintf("add `in %s from %s;` to %s, or write `to lost %[3]s`; "+
				"for a trace that ends with messages under way, use --lose-unreceived", e.taggedName(), self, peer)
	} else {
		d = w.Diagnostics.Errorf(e.Span(), source.UnpairedReceive,
			"%s receives %s from %s, which never sends it", source.Quote(self), e.quotedName(), source.Quote(peer)).
			Hintf("add `out %s to %s;` to %s, or write `from found %[3]s`", e.taggedName(), self, peer)
	}
	if e.Peer == noPeer {
		d.Hintf("%s has no lifeline in this chart; both ends of a message belong in one chart, or pass a gate",
			source.Quote(peer))
	}
	return d
}

// relateNearMiss points at the end that was most likely meant as the partner, or else at the peer.
func (w *weaver) relateNearMiss(d *source.Diagnostic, e end, ends []end, explained map[*Item]bool) {
	for _, other := range ends {
		if explained[other.Item] || other.Sends() == e.Sends() {
			continue
		}
		if difference := nearMiss(e, other); difference != "" {
			explained[other.Item] = true
			d.Relatef(other.Span(), "this end has no partner either").
				Hintf("if the two are one message, make their %s agree", difference)
			return
		}
	}
	if e.Peer != noPeer {
		d.Relatef(w.Instances[e.Peer].Name.Span, "the other end belongs on this instance")
	}
}

// nearMiss returns the one thing in which two ends differ, or nothing if they are too unlike to be one message.
func nearMiss(a, b end) (difference string) {
	sameName := a.Event.Name == b.Event.Name
	sameTag := a.Event.Tag == b.Event.Tag
	sameChannel := a.channel() == b.channel()
	switch {
	case sameName && sameChannel:
		return fmt.Sprintf("instance names (%s and %s)", a.quotedName(), b.quotedName())
	case sameName && sameTag:
		return "addresses"
	case sameChannel:
		_, similarName := source.Nearest(a.Event.Name, []string{b.Event.Name})
		if similarName || sameTag && a.Event.Tag != "" {
			return fmt.Sprintf("names (%s and %s)", a.quotedName(), b.quotedName())
		}
	}
	return ""
}

// relateLostOrFound points at an event of the peer that would be the partner, if it did not say that there is none.
func relateLostOrFound(d *source.Diagnostic, e end, lostOrFound []*Item) {
	for _, other := range lostOrFound {
		if other.Lane == e.Peer && other.Sends() != e.Sends() && other.Event.Name == e.Event.Name {
			d.Relatef(other.Span(), "this says that the message has only one end").
				Hintf("a lost message is not received, and a found one is not sent: change one of the two")
			return
		}
	}
}
