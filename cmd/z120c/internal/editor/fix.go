package editor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A Fix is some edits that mend a fault.
type Fix struct {
	Title string
	Fault *source.Diagnostic
	Edits []Edit
}

// Fixes returns those for the diagnostics on the lines of a span, the likeliest of each first. It waits for the analyses until the context ends.
func (s *Snapshot) Fixes(ctx context.Context, at source.Span) (fixes []Fix) {
	// Each fix is tried out, which takes time. No fault is hidden by the limit: all have their diagnostics,
	// and a narrower span, or mending the first, brings the fixes of the others.
	const most = 20
	f := s.FileOf(at)
	for _, u := range s.division().holding[f] {
		if u.Lower(); f.Open && !f.Broken() {
			u.visitReports(ctx, func(*msg.Graph, *report.Report) {})
		}
	}
	first, last := at.Position().Line, at.EndPosition().Line
	for _, d := range s.Present(s.Findings()[f].Diagnostics) {
		if len(fixes) >= most || d.Span.Position().Line > last || d.Span.EndPosition().Line < first {
			continue
		}
		for _, fix := range s.fixesOf(ctx, d) {
			if fix.Fault = d; fix.Edits != nil {
				fixes = append(fixes, fix)
			}
		}
	}
	return fixes
}

func (s *Snapshot) fixesOf(ctx context.Context, d *source.Diagnostic) (fixes []Fix) {
	if written, meant := d.Correction(); meant != "" {
		return []Fix{correction(d.Span, written, meant, d.Code == source.Syntax)}
	}
	switch d.Code {
	case source.UnpairedSend, source.UnpairedReceive:
		for _, fix := range s.fixUnpaired(d) {
			if ctx.Err() == nil && (fixes == nil || fixes[len(fixes)-1].Title != fix.Title) && s.pairs(d.Span.File.Name, fix.Edits) {
				fixes = append(fixes, fix)
			}
		}
	case source.Syntax:
		if d.Span.Start == d.Span.End && strings.HasPrefix(d.Message, "expected `;`, ") {
			return []Fix{{Title: "Add `;`", Edits: []Edit{{d.Span, ";"}}}}
		}
	case source.UncontrollableChoice, source.ImpliedScenario:
		for _, u := range s.division().holding[s.FileOf(d.Span)] {
			u.visitReports(ctx, func(g *msg.Graph, r *report.Report) {
				if slices.ContainsFunc(r.Diagnostics, func(own *source.Diagnostic) bool { return own.Span == d.Span && own.Message == d.Message }) {
					fixes = append(fixes, s.fixVerdict(d, g, r))
				}
			})
		}
	}
	return fixes
}

// correction replaces the last place in a span where something is written, for a statement begins with its keyword.
func correction(span source.Span, written, meant string, isKeyword bool) Fix {
	fix := Fix{Title: fmt.Sprintf("Change %s to %s", source.Quote(written), source.Quote(meant))}
	if !isKeyword {
		meant = grammar.Written(meant)
	}
	if wordsOf(span) == written {
		fix.Edits = []Edit{{span, meant}}
	}
	lexer := grammar.NewLexer(span.File.Text[:span.End], int(span.Start))
	for token := lexer.Next(); token.Kind != grammar.EOF; token = lexer.Next() {
		if token.Words(span.File.Text) == written {
			fix.Edits = []Edit{{span.File.Span(int(token.Start), int(token.End)), meant}}
		}
	}
	return fix
}

// pairs tries some edits out. They must leave fewer ends without a partner, the syntax whole, and no chart cyclic.
func (s *Snapshot) pairs(path string, edits []Edit) bool {
	count := func(s *Snapshot) (n int) {
		for _, fault := range s.faultsAround(path) {
			if fault.Code == source.UnpairedSend || fault.Code == source.UnpairedReceive {
				n++
			}
		}
		return n
	}
	trial := s.after(edits)
	return !trial.File(path).Broken() && count(trial) < count(s) && !slices.ContainsFunc(trial.UnitOf(trial.File(path)).graphs, isCyclic)
}

func isCyclic(g *msg.Graph) bool {
	return slices.ContainsFunc(g.Charts(), func(chart *msg.Chart) bool { return chart.Cycle() != nil })
}

// fixUnpaired returns what is worth trying. Those with one title are other places for the same statement.
func (s *Snapshot) fixUnpaired(d *source.Diagnostic) (fixes []Fix) {
	chart, written := s.wovenAt(d.Span)
	item, o := s.eventAt(d.Span), s.FileOf(d.Span).outline()
	if item == nil || item.Event.Address.Name.Text == "" {
		return nil
	}
	for _, related := range d.Related {
		if other := s.eventAt(related.Span); other != nil && other.Role == weave.Unpaired && other.Event.Name != item.Event.Name {
			fixes = append(fixes, correction(other.Span(), other.Event.Name, item.Event.Name, false), correction(item.Span(), item.Event.Name, other.Event.Name, false))
		}
	}
	peer, statements := item.Event.Address.Name, o.statementsOf(written.chart)
	event, word := counterpart(item.Event, chart.Instances[item.Lane].Name.Text), "found"
	instance := asDeclared([]string{peer.Text}, chart.Chart)[0]
	title := fmt.Sprintf("Add %s to %s", source.Quote(event), source.Quote(instance))
	if slots := slotsBeside(statements, instance, d.Span); slots != nil {
		for _, slot := range likeliest(slots, d.Span, item.Sends()) {
			fixes = append(fixes, Fix{Title: title, Edits: []Edit{slot.fill(event)}})
		}
	} else {
		fixes = append(fixes, Fix{Title: title, Edits: []Edit{newLifeline(statements, instance, event)}})
	}
	if item.Sends() {
		word = "lost"
	}
	return append(fixes, Fix{Title: "Mark the message as " + word, Edits: []Edit{insertion(peer.Span.File, peer.Span.Start, word+" ")}})
}

var otherKind = map[ast.EventKind]ast.EventKind{ast.Out: ast.In, ast.In: ast.Out, ast.Call: ast.Receive, ast.Receive: ast.Call, ast.ReplyOut: ast.ReplyIn, ast.ReplyIn: ast.ReplyOut}

// counterpart writes the other end of an instance's event.
func counterpart(e *ast.Event, instance string) string {
	subject, direction := grammar.Written(e.Name), "to"
	if e.Tag != "" {
		subject += "," + grammar.Written(e.Tag)
	}
	if e.Arguments != "" {
		subject += "(" + e.Arguments + ")"
	}
	if e.Kind.Sends() {
		direction = "from"
	}
	return fmt.Sprintf("%s %s %s %s;", otherKind[e.Kind], subject, direction, grammar.Written(instance))
}
