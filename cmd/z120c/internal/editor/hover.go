package editor

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Hover describes the statement at a cursor in plain text, which may be empty. When the context ends, it leaves out what is not yet known.
func (s *Snapshot) Hover(ctx context.Context, at source.Span) (text string, about source.Span) {
	const most = 12 // a chart may be used in many places; the text says how many are left out
	f := s.FileOf(at)
	written := f.outline().statementAt(at)
	if written == nil {
		return "", at
	}
	var parts []string
	if item := s.eventAt(at); item != nil {
		parts = append(s.describeEnds(item), s.describeStates(ctx, f, item)...)
	} else if written.chart != nil {
		parts = s.describeChoices(ctx, f, s.firstCopy(written))
	}
	if n, found := f.NameAt(at); found && n.Kind == Chart && s.referent(n) != nil {
		parts = append(parts, describeChart(s.referent(n)))
	}
	var distinct ast.Scope
	for _, part := range parts {
		distinct.Add(part)
	}
	if parts = distinct.Names; len(parts) > most {
		parts = append(parts[:most], fmt.Sprintf("and %d more", len(parts)-most))
	}
	return strings.Join(parts, "\n\n"), written.Span
}

func placeOf(span source.Span) string {
	return fmt.Sprintf("%s:%d", source.Printable(filepath.Base(span.File.Name)), span.Position().Line)
}

func quoteAll(names []string) []string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = source.Quote(name)
	}
	return quoted
}

func describeChart(chart *ast.Chart) string {
	var instances []string
	for _, instance := range chart.Instances {
		instances = append(instances, instance.Name.Text)
	}
	text := fmt.Sprintf("Chart %s, at %s", source.Quote(chart.Name.Text), placeOf(chart.Name.Span))
	if chart.Graph != nil {
		text += ", is high-level"
	} else if instances != nil {
		text += ", has " + source.Enumerate(quoteAll(instances), "and")
	}
	return strings.TrimSpace(text + ".\n" + source.Printable(chart.Comment))
}

func (s *Snapshot) describeEnds(item *weave.Item) (parts []string) {
	if !item.Event.Kind.Sends() && !item.Event.Kind.Receives() {
		return nil
	}
	chart, _ := s.wovenAt(item.Span())
	for _, end := range s.otherEnds(item) {
		where := "passes a gate of"
		if end.Event != nil {
			where = "is on " + source.Quote(chart.Instances[end.Lane].Name.Text) + ":"
		}
		parts = append(parts, fmt.Sprintf("The other end %s %s, at %s.", where, source.Quote(end.Span().Text()), placeOf(end.Span())))
	}
	switch {
	case parts != nil:
		return parts
	case item.Role == weave.Environment:
		return []string{"The other end is the environment."}
	case item.Role == weave.Nowhere:
		return []string{"The message is lost or found, and has no other end."}
	}
	return []string{"The other end is missing."}
}

func (s *Snapshot) describeStates(ctx context.Context, f *File, item *weave.Item) (parts []string) {
	const mostStates = 200_000 // a hover is not worth a long search; the text says when it gives up
	limits := source.Limits{States: min(mostStates, s.options.Limits.WithDefaults().States)}
	for _, u := range s.division().holding[f] {
		u.Lower()
		for _, g := range u.graphs {
			for _, instance := range doersOf(g, item.Span()) {
				if ctx.Err() != nil {
					return parts
				}
				machine := fmt.Sprintf("In %s, the plain machine of %s", source.Quote(g.Name), source.Quote(g.Instances[instance]))
				if states, err := plain.StatesBefore(g, instance, item.Span(), limits); err != nil {
					parts = append(parts, machine+" is too large to make here.")
				} else if states != nil {
					parts = append(parts, fmt.Sprintf("%s is in state %s before this.", machine, source.Enumerate(quoteAll(states), "or")))
				}
			}
		}
	}
	return parts
}

// doersOf returns the instances that do a written event, which substitution can make several. A graph with a cyclic chart has no machines, and so none.
func doersOf(g *msg.Graph, written source.Span) (instances []int) {
	if isCyclic(g) {
		return nil
	}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			if e := &chart.Events[i]; e.Span == written && !slices.Contains(instances, int(e.Instance)) {
				instances = append(instances, int(e.Instance))
			}
		}
	}
	return instances
}

// firstCopy leads from a frame that an instance repeats to the statement by which the graph knows it.
func (s *Snapshot) firstCopy(written *statement) source.Span {
	if written.role != opensFrame || written.chart.Graph != nil || len(written.owners) == 0 {
		return written.Span
	}
	chart, _ := s.wovenAt(written.Span)
	owner := written.owners[0]
	lane := laneOf(chart.Chart, owner)
	var copies, frames []source.Span
	for _, other := range s.FileOf(written.Span).outline().statementsOf(written.chart) {
		if other.role == opensFrame && other.belongsTo(owner) {
			copies = append(copies, other.Span)
		}
	}
	chart.Block.Walk(func(item *weave.Item) {
		if item.Symbol != nil && item.Frame != nil && slices.Contains(item.On, lane) {
			frames = append(frames, item.Span())
		}
	})
	if len(copies) != len(frames) {
		return written.Span
	}
	return frames[slices.Index(copies, written.Span)]
}

func (s *Snapshot) describeChoices(ctx context.Context, f *File, written source.Span) (parts []string) {
	for _, u := range s.division().holding[f] {
		isHere := func(n msg.Node) bool { return n.IsChoice() && holds(written, n.Span) }
		if u.Lower(); !slices.ContainsFunc(u.graphs, func(g *msg.Graph) bool { return slices.ContainsFunc(g.Nodes, isHere) }) {
			continue
		}
		u.visitReports(ctx, func(g *msg.Graph, r *report.Report) {
			for _, choice := range r.Choices() {
				if isHere(g.Nodes[choice.Node]) {
					parts = append(parts, s.describeChoice(g, r, choice))
				}
			}
		})
		if !u.checking.isOver() {
			parts = append(parts, "This choice is still being analysed.")
		}
	}
	return parts
}

func (s *Snapshot) describeChoice(g *msg.Graph, r *report.Report, choice analysis.Choice) string {
	var deciders []int
	switch {
	case choice.Kind == analysis.Local, s.options.Plain: // for plain machines pass no decision on
		deciders = choice.Triggers
	case choice.Coordinated() && s.options.Coordinate:
		deciders = []int{r.Analysis.Leader(choice)}
	default:
		for _, place := range choice.Resolvers {
			deciders = append(deciders, int(r.Analysis.Event(place).Instance))
		}
		slices.Sort(deciders)
	}
	list := func(instances []int, conjunction string) string {
		if len(instances) == 0 {
			return "no instance"
		}
		return source.Enumerate(quoteAll(g.InstanceNames(instances)), conjunction)
	}
	return fmt.Sprintf("In %s, the choice %s is %s.\nTriggers: %s.\nDecided by: %s.", source.Quote(g.Name), source.Quote(g.Nodes[choice.Node].Name),
		r.Explain(choice), list(choice.Triggers, "and"), list(slices.Compact(deciders), "or"))
}
