package weave

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast/source"
)

// unpaired finds a meaning for the ends that have no partner, or explains why there is none.
func (w *weaver) unpaired(ends []end) {
	var gated, lost []*Item
	w.Block.Walk(func(item *Item) {
		if item.Symbol != nil && len(item.Gates) > 0 {
			gated = append(gated, item)
		} else if item.Role == Nowhere {
			lost = append(lost, item)
		}
	})
	ends = slices.DeleteFunc(ends, func(e end) bool { return w.rescue(e, gated) })
	// Sends come first, so that a send and a receive that just miss each other are one error, at the send.
	slices.SortStableFunc(ends, func(a, b end) int {
		return cmp.Or(cmp.Compare(sendsFirst(a), sendsFirst(b)), cmp.Compare(a.Span().Start, b.Span().Start))
	})
	explained, reported := map[*Item]bool{}, 0
	for _, e := range ends {
		if explained[e.Item] || reported > w.mostErrors {
			continue
		}
		explained[e.Item], reported = true, reported+1
		d := w.reportUnpaired(e)
		if w.maySuggest() {
			w.relateNearMiss(d, e, ends, explained)
			w.relateLost(d, e, lost)
		}
	}
}

func sendsFirst(e end) int {
	if e.Sends() {
		return 0
	}
	return 1
}

func (w *weaver) rescue(e end, gated []*Item) bool {
	if w.throughGate(e.Item, gated) {
		e.settle(Gated, e.Link)
		return true
	}
	if e.Peer != e.Lane && e.Sends() && w.around.LosesUnreceived() {
		e.settle(Nowhere, 0)
		return true
	}
	if e.Peer != e.Lane {
		return false
	}
	w.Diagnostics.Warnf(e.Span(), source.SelfAsEnvironment, "%s names its own instance and has no other end; it is taken to mean the environment", messageName(e.Item)).
		Hintf("old TASTE recorders write this; write `env` to say so")
	e.settle(Environment, 0)
	return true
}

func messageName(item *Item) string { return source.Quote(taggedName(item)) }

func taggedName(item *Item) string {
	if item.Event.Tag == "" {
		return item.Event.Name
	}
	return item.Event.Name + "," + item.Event.Tag
}

func (w *weaver) reportUnpaired(e end) *source.Diagnostic {
	self, peer, name := w.Instances[e.Lane].Name.Text, e.Event.Address.Name.Text, taggedName(e.Item)
	var d *source.Diagnostic
	if e.Sends() {
		d = w.Diagnostics.Errorf(e.Span(), source.UnpairedSend, "%s sends %s to %s, which never receives it", source.Quote(self), source.Quote(name), source.Quote(peer)).
			Hintf("add `in %s from %s;` to %s, or write `to lost %[3]s`; for a trace that ends with messages under way, use --lose-unreceived", name, self, peer)
	} else {
		d = w.Diagnostics.Errorf(e.Span(), source.UnpairedReceive, "%s receives %s from %s, which never sends it", source.Quote(self), source.Quote(name), source.Quote(peer)).
			Hintf("add `out %s to %s;` to %s, or write `from found %[3]s`", name, self, peer)
	}
	if e.Peer == noPeer {
		d.Hintf("%s has no lifeline in this chart; both ends of a message belong in one chart, or pass a gate", source.Quote(peer))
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
			d.Relatef(other.Span(), "this end has no partner either").Hintf("if the two are one message, make their %s agree", difference)
			return
		}
	}
	if e.Peer != noPeer {
		d.Relatef(w.Instances[e.Peer].Name.Span, "the other end belongs on this instance")
	}
}

func nearMiss(a, b end) (difference string) {
	switch {
	case a.Event.Name == b.Event.Name && sameChannel(a, b):
		return fmt.Sprintf("instance names (%s and %s)", messageName(a.Item), messageName(b.Item))
	case a.Event.Name == b.Event.Name && a.Event.Tag == b.Event.Tag:
		return "addresses"
	case sameChannel(a, b):
		if _, near := source.Nearest(a.Event.Name, []string{b.Event.Name}); near || a.Event.Tag != "" && a.Event.Tag == b.Event.Tag {
			return fmt.Sprintf("names (%s and %s)", messageName(a.Item), messageName(b.Item))
		}
	}
	return ""
}

func (w *weaver) relateLost(d *source.Diagnostic, e end, lost []*Item) {
	for _, other := range lost {
		if other.Lane == e.Peer && other.Sends() != e.Sends() && other.Event.Name == e.Event.Name {
			d.Relatef(other.Span(), "this says that the message has only one end").Hintf("a lost message is not received, and a found one is not sent: change one of the two")
			return
		}
	}
}
