package editor

import (
	"context"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// fixUnpaired returns the fixes that pass their trial, for a send or a receive that has no other end.
func (s *Snapshot) fixUnpaired(ctx context.Context, d *source.Diagnostic) []Fix {
	var fixes []Fix
	for _, candidate := range s.candidatesForUnpaired(d) {
		if ctx.Err() != nil {
			break
		}
		hasBetterPlace := len(fixes) > 0 && last(fixes).Title == candidate.Title
		if !hasBetterPlace && s.pairsMoreEnds(d.Span.File.Name, candidate.Edits) {
			fixes = append(fixes, candidate)
		}
	}
	return fixes
}

// pairsMoreEnds reports whether some edits leave fewer ends unpaired, no syntax error, and no chart cyclic.
func (s *Snapshot) pairsMoreEnds(path string, edits []Edit) bool {
	trial := s.trial(edits)
	edited := trial.File(path)
	if edited.Broken() || trial.countUnpaired(path) >= s.countUnpaired(path) {
		return false
	}
	return !slices.ContainsFunc(trial.UnitOf(edited).graphs, isCyclic) // counting has lowered the unit
}

func (s *Snapshot) countUnpaired(path string) int {
	count := 0
	for _, fault := range s.connectedFaults(path) {
		if fault.Code == source.UnpairedSend || fault.Code == source.UnpairedReceive {
			count++
		}
	}
	return count
}

func isCyclic(g *msg.Graph) bool {
	return slices.ContainsFunc(g.Charts(), func(chart *msg.Chart) bool { return chart.Cycle() != nil })
}

// candidatesForUnpaired returns the fixes that are worth a trial: to make two names agree, to add the other end,
// and to say that there is none. Neighbours with one title add the same statement at different places.
func (s *Snapshot) candidatesForUnpaired(d *source.Diagnostic) []Fix {
	end := s.eventAt(d.Span)
	if end == nil || end.Event.Address.Name.Text == "" {
		return nil
	}
	return slices.Concat(s.makeNamesAgree(end, d), s.addOtherEnd(end, d.Span), []Fix{markLostOrFound(end)})
}

// makeNamesAgree renames either of two unpaired ends, which a diagnostic has related to each other.
func (s *Snapshot) makeNamesAgree(end *weave.Item, d *source.Diagnostic) []Fix {
	var fixes []Fix
	for _, related := range d.Related {
		other := s.eventAt(related.Span)
		if other == nil || other.Role != weave.Unpaired || other.Event.Name == end.Event.Name {
			continue
		}
		fixes = append(fixes,
			correction(other.Span(), other.Event.Name, end.Event.Name, false),
			correction(end.Span(), end.Event.Name, other.Event.Name, false))
	}
	return fixes
}

// addOtherEnd returns a fix for each likely slot of the peer or, if that has none, one that adds the peer.
func (s *Snapshot) addOtherEnd(end *weave.Item, at source.Span) []Fix {
	chart, _ := s.wovenAt(at)
	statements := s.statementsAround(at)
	peer := asDeclared(end.Event.Address.Name.Text, chart.Chart)
	event := otherEndText(end.Event, chart.Instances[end.Lane].Name.Text)
	title := fmt.Sprintf("Add %s to %s", source.Quote(event), source.Quote(peer))

	slots := slotsBeside(statements, peer, at)
	if slots == nil {
		return []Fix{{Title: title, Edits: []Edit{newLifeline(statements, peer, event)}}}
	}
	var fixes []Fix
	for _, slot := range likeliestSlots(slots, at, end.Sends()) {
		fixes = append(fixes, Fix{Title: title, Edits: []Edit{slot.fill(event)}})
	}
	return fixes
}

func markLostOrFound(end *weave.Item) Fix {
	word := "found"
	if end.Sends() {
		word = "lost"
	}
	peer := end.Event.Address.Name.Span
	return Fix{Title: "Mark the message as " + word, Edits: []Edit{insertion(peer.File, peer.Start, word+" ")}}
}

var otherEndKind = map[ast.EventKind]ast.EventKind{
	ast.Out:      ast.In,
	ast.In:       ast.Out,
	ast.Call:     ast.Receive,
	ast.Receive:  ast.Call,
	ast.ReplyOut: ast.ReplyIn,
	ast.ReplyIn:  ast.ReplyOut,
}

// otherEndText writes the other end of an event of an instance. For "out m to b" of a, that is "in m from a;".
func otherEndText(e *ast.Event, instance string) string {
	message := grammar.Written(e.Name)
	if e.Tag != "" {
		message += "," + grammar.Written(e.Tag)
	}
	if e.Arguments != "" {
		message += "(" + e.Arguments + ")"
	}
	direction := "to"
	if e.Kind.Sends() {
		direction = "from"
	}
	return fmt.Sprintf("%s %s %s %s;", otherEndKind[e.Kind], message, direction, grammar.Written(instance))
}
