package diagram

import (
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// addHole draws the run to a hole, the state in which the instance then waits, and the message that arrives there.
func (w *witness) addHole(s *report.Scenario, machines []plain.Machine) {
	hole := s.Hole
	arrival := conform.Event{Instance: hole.Instance, Kind: msg.Receive, Peer: hole.Peer, Name: hole.Message}
	if hole.Message == "" {
		arrival.Kind = msg.Created
	}
	items := w.addRun(&plain.Counterexample{
		Events: append(slices.Clone(s.Events), arrival),
		Steps:  append(slices.Clone(s.Steps), hole.Drop),
	})
	noteFates(items, s.Fates(machines))
	mark := "no transition for it"
	machine := machines[w.lane(hole.Instance)]
	receive := plain.Letter{Kind: arrival.Kind, Peer: arrival.Peer, Name: arrival.Name}
	if machine.FateOf(hole.Drop.Before, receive) == plain.Taken {
		mark = "no transition for these values"
	}
	w.marks[items[len(items)-1]] = mark

	// The state goes before the arrival, which had to be added with the run to be paired with its send.
	w.addCondition(inState(hole.State, s.Variables), []int32{w.lane(hole.Instance)})
	all := w.chart.Block.Items
	slices.Reverse(all[len(all)-2:])
}

// addStall draws a run after which nothing more need happen, and the state in which an instance is left.
func (w *witness) addStall(s *report.Scenario, machines []plain.Machine) {
	noteFates(w.addRun(s.Counterexample), s.Fates(machines))
	w.addFault(inState(s.Stall.State, s.Variables), []int32{w.lane(s.Stall.Instance)}, "can wait here for ever")
}

// noteFates puts a comment at each receive that its machine has not acted on.
func noteFates(items []*weave.Item, fates []plain.Fate) {
	for i, fate := range fates {
		switch fate {
		case plain.Discarded:
			items[i].Event.Annotate().Comment = "discarded"
		case plain.Unexpected:
			items[i].Event.Annotate().Comment = "dropped at a hole"
		}
	}
}
