package editor

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

func (s *Snapshot) fixVerdict(d *source.Diagnostic, g *msg.Graph, r *report.Report) Fix {
	for _, example := range r.Counterexamples {
		if scenario := example.Scenario; d.Code == source.ImpliedScenario && scenario != nil && strings.HasSuffix(d.Message, scenario.Summary) && scenario.IsMissingChart() {
			return s.addScenario(d.Span, g, scenario)
		}
	}
	for _, choice := range r.Choices() {
		if d.Code == source.UncontrollableChoice && choice.Kind == analysis.Uncontrollable && g.Nodes[choice.Node].Span == d.Span {
			if repair, found := r.Analysis.Repair(choice); found {
				return s.addMessage(g, repair)
			}
		}
	}
	return Fix{}
}

// unused returns a name that nothing in a file's family has.
func (s *Snapshot) unused(near source.Span, kind Kind, base string) string {
	name := base
	for n := 2; s.alike(Name{Name: ast.Name{Span: near}, Kind: kind}, name) != nil; n++ {
		name = fmt.Sprint(base, n)
	}
	return name
}

func (s *Snapshot) statementsAround(span source.Span) []statement {
	o := s.FileOf(span).outline()
	if written := o.statementAt(span); written != nil && written.chart != nil {
		return o.statementsOf(written.chart)
	}
	return nil
}

func (s *Snapshot) addScenario(at source.Span, g *msg.Graph, scenario *report.Scenario) Fix {
	name := s.unused(at, Chart, "Implied")
	end := int32(len(strings.TrimRight(at.File.Text, " \n"))) // before a DOS end mark, which is a blank here
	if statements := s.statementsAround(at); statements != nil {
		end = extentOf(statements).End
	}
	follows := strings.ReplaceAll(source.Quote(g.Nodes[scenario.After].Name), "*/", "* /")
	text := fmt.Sprintf("\n\n/* This can happen after %s. Finish it, and refer to it from there. */\n%s", follows, strings.TrimSuffix(scenario.Chart(name), "\n"))
	return Fix{Title: "Add the implied scenario as chart " + source.Quote(name), Edits: []Edit{insertion(at.File, end, text)}}
}

func (s *Snapshot) addMessage(g *msg.Graph, repair analysis.Repair) Fix {
	chart := g.Nodes[repair.Node].Chart
	statements, name := s.statementsAround(chart.Span), s.unused(chart.Span, Message, "sync")
	if len(statements) < 2 {
		return Fix{}
	}
	var neighbour source.Span
	if chart.Extent == msg.Stretch && len(chart.Events) > 0 {
		neighbour = chart.Events[0].Span
	}
	from, to := g.Instances[repair.From], g.Instances[repair.To]
	send := &ast.Event{Kind: ast.Out, Name: name}
	var edits, lifelines []Edit
	for _, end := range [][2]string{{from, counterpart(&ast.Event{Kind: ast.In, Name: name}, to)}, {to, counterpart(send, from)}} {
		if slots := slotsBeside(statements, end[0], neighbour); slots != nil {
			edits = append(edits, outermost(slots, repair.First).fill(end[1]))
		} else {
			lifelines = append(lifelines, newLifeline(statements, end[0], end[1]))
		}
	}
	if edits = append(edits, lifelines...); !s.mends(g, edits) {
		return Fix{}
	}
	return Fix{Title: fmt.Sprintf("Add a message from %s to %s in chart %s", source.Quote(from), source.Quote(to), source.Quote(chart.Name)), Edits: edits}
}

// mends tries some edits out. They must cause no fault, and leave the graph with fewer choices that need a leader.
func (s *Snapshot) mends(g *msg.Graph, edits []Edit) bool {
	count := func(g *msg.Graph) int {
		choices := analysis.New(g, s.options.Limits).Choices()
		return len(slices.DeleteFunc(slices.Clone(choices), func(c analysis.Choice) bool { return !c.Coordinated() }))
	}
	trial, path := s.after(edits), g.Span.File.Name
	if newFault(s.faultsAround(path), trial.faultsAround(path)) != nil {
		return false
	}
	graphs := trial.UnitOf(trial.File(path)).graphs
	at := slices.IndexFunc(graphs, func(other *msg.Graph) bool { return other.Name == g.Name })
	return at >= 0 && !isCyclic(graphs[at]) && count(graphs[at]) < count(g)
}
