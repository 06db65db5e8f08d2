package editor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// fixVerdict returns a fix from each graph whose report has an implied scenario, a hole or an uncontrollable choice.
func (s *Snapshot) fixVerdict(ctx context.Context, d *source.Diagnostic) []Fix {
	// d is a copy, which Present has made.
	isOriginal := func(other *source.Diagnostic) bool { return other.Span == d.Span && other.Message == d.Message }
	var fixes []Fix
	for _, u := range s.unitsOf(s.FileOf(d.Span)) {
		if !u.checking.isDone() {
			continue
		}
		u.visitReports(func(g *msg.Graph, r *report.Report) {
			if !slices.ContainsFunc(r.Diagnostics, isOriginal) {
				return
			}
			switch d.Code {
			case source.ImpliedScenario:
				fixes = append(fixes, s.fixScenario(d, g, r))
			case source.Hole:
				fixes = append(fixes, s.fixHole(ctx, d, g, r))
			default:
				fixes = append(fixes, s.fixChoice(ctx, d, g))
			}
		})
	}
	return fixes
}

func (s *Snapshot) fixScenario(d *source.Diagnostic, g *msg.Graph, r *report.Report) Fix {
	for _, example := range r.Counterexamples {
		scenario := example.Scenario
		if scenario != nil && strings.HasSuffix(d.Message, scenario.Summary) && scenario.IsMissingChart() {
			return s.addScenario(d.Span, g, scenario)
		}
	}
	return Fix{}
}

// addScenario writes a scenario as a new chart, after the chart at a place or else at the end of the file.
func (s *Snapshot) addScenario(at source.Span, g *msg.Graph, scenario *report.Scenario) Fix {
	end := int32(len(strings.TrimRight(at.File.Text, " \n"))) // before a DOS end mark, which is a blank here
	if statements := s.statementsAround(at); statements != nil {
		end = extentOf(statements).End
	}
	name := s.unusedName(at, Chart, "Implied")
	follows := strings.ReplaceAll(source.Quote(g.Nodes[scenario.After].Name), "*/", "* /") // it goes into a note
	note := fmt.Sprintf("/* This can happen after %s. Finish it, and refer to it from there. */", follows)
	chart := strings.TrimSuffix(scenario.Chart(name), "\n")
	return Fix{
		Title: "Add the implied scenario as chart " + source.Quote(name),
		Edits: []Edit{insertion(at.File, end, "\n\n"+note+"\n"+chart)},
	}
}

// unusedName returns base, or base with a number, so that nothing of a kind has that name in the connected files.
func (s *Snapshot) unusedName(near source.Span, kind Kind, base string) string {
	scope := Name{Name: ast.Name{Span: near}, Kind: kind}
	name := base
	for n := 2; s.namesLike(scope, name) != nil; n++ {
		name = fmt.Sprint(base, n)
	}
	return name
}

// fixChoice adds the message that the hint of an uncontrollable choice proposes.
// It makes an analysis of its own, since searches in the report's analysis would not stop when ctx ends.
func (s *Snapshot) fixChoice(ctx context.Context, d *source.Diagnostic, g *msg.Graph) Fix {
	a := analysis.New(g, s.options.searchLimits(ctx))
	for _, choice := range a.Choices() {
		if choice.Kind != analysis.Uncontrollable || g.Nodes[choice.Node].Span != d.Span {
			continue
		}
		repair, found := a.Repair(choice)
		if !found {
			continue
		}
		fix := s.addMessage(g, repair)
		if fix.Edits == nil || !s.needsFewerLeaders(ctx, g, fix.Edits, countCoordinated(a)) {
			return Fix{}
		}
		return fix
	}
	return Fix{}
}

// addMessage writes both ends of the message of a repair, at the start or the end of its chart.
func (s *Snapshot) addMessage(g *msg.Graph, repair analysis.Repair) Fix {
	chart := g.Nodes[repair.Node].Chart
	statements := s.statementsAround(chart.Span)
	if len(statements) < 2 { // not even msc and endmsc
		return Fix{}
	}
	// A node that is only a part of a written chart is found there by one of its events.
	var neighbour source.Span
	if chart.Extent == msg.Stretch && len(chart.Events) > 0 {
		neighbour = chart.Events[0].Span
	}
	var inSlots, newLifelines []Edit
	addEnd := func(instance, event string) {
		if slots := slotsBeside(statements, instance, neighbour); slots != nil {
			inSlots = append(inSlots, outermostSlot(slots, repair.First).fill(event))
		} else {
			newLifelines = append(newLifelines, newLifeline(statements, instance, event))
		}
	}
	name := s.unusedName(chart.Span, Message, "sync")
	from := g.Instances[repair.From]
	to := g.Instances[repair.To]
	send := otherEndText(&ast.Event{Kind: ast.In, Name: name}, to)
	receive := otherEndText(&ast.Event{Kind: ast.Out, Name: name}, from)
	addEnd(from, send)
	addEnd(to, receive)
	return Fix{
		Title: fmt.Sprintf("Add a message from %s to %s in chart %s",
			source.Quote(from), source.Quote(to), source.Quote(chart.Name)),
		// In this order, since an event at the same place would become a part of the new lifeline.
		Edits: append(inSlots, newLifelines...),
	}
}

// needsFewerLeaders reports whether some edits cause no fault, and leave a graph with fewer choices that need a
// leader than it had before. It reports false if the context ends, for the counts are then not to be trusted.
func (s *Snapshot) needsFewerLeaders(ctx context.Context, g *msg.Graph, edits []Edit, before int) bool {
	trial := s.trial(edits)
	path := g.Span.File.Name
	if s.newFault(trial, path) != nil {
		return false
	}
	for _, edited := range trial.UnitOf(trial.File(path)).graphs {
		if edited.Name == g.Name && !isCyclic(edited) {
			after := countCoordinated(analysis.New(edited, s.options.searchLimits(ctx)))
			return after < before && ctx.Err() == nil
		}
	}
	return false
}

func countCoordinated(a *analysis.Analysis) int {
	return len(filter(a.Choices(), func(c analysis.Choice) bool { return c.Coordinated() }))
}
