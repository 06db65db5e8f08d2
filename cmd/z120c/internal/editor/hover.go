package editor

import (
	"context"
	"errors"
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

// Hover describes the statement at a cursor in plain text, which may be empty, and returns the statement's span.
// On a variable or a constant, it describes just that.
// When the context ends, its searches stop, and it leaves out what is not yet known.
func (s *Snapshot) Hover(ctx context.Context, at source.Span) (text string, about source.Span) {
	f := s.FileOf(at)
	written := f.outline().statementAt(at)
	if written == nil {
		return "", at
	}
	if n, found := f.NameAt(at); found && n.Kind.isData() {
		return joinParagraphs(s.describeData(n)), n.Span
	}
	var paragraphs []string
	if event := s.eventAt(at); event != nil {
		paragraphs = append(s.describeEnds(event), s.describeStates(ctx, f, event)...)
	} else if written.chart != nil {
		paragraphs = s.describeChoices(ctx, f, s.spanInGraph(written))
	}
	if n, found := f.NameAt(at); found && n.Kind == Chart {
		if chart := s.chartNamed(n); chart != nil {
			paragraphs = append(paragraphs, describeChart(chart))
		}
	}
	return joinParagraphs(paragraphs), written.Span
}

// joinParagraphs has each only once, and only the first few, for a chart may be used in many places.
func joinParagraphs(paragraphs []string) string {
	const most = 12
	var distinct ast.Scope
	for _, paragraph := range paragraphs {
		distinct.Add(paragraph)
	}
	shown := distinct.Names
	if len(shown) > most {
		shown = append(shown[:most], fmt.Sprintf("and %d more", len(shown)-most))
	}
	return strings.Join(shown, "\n\n")
}

func fileAndLine(span source.Span) string {
	return fmt.Sprintf("%s:%d", source.Printable(filepath.Base(span.File.Name)), span.Position().Line)
}

func enumerateQuoted(names []string, conjunction string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = source.Quote(name)
	}
	return source.Enumerate(quoted, conjunction)
}

func describeChart(chart *ast.Chart) string {
	var instances []string
	for _, instance := range chart.Instances {
		instances = append(instances, instance.Name.Text)
	}
	text := fmt.Sprintf("Chart %s, at %s", source.Quote(chart.Name.Text), fileAndLine(chart.Name.Span))
	if chart.Graph != nil {
		text += ", is high-level"
	} else if instances != nil {
		text += ", has " + enumerateQuoted(instances, "and")
	}
	return strings.TrimSpace(text + ".\n" + source.Printable(chart.Comment))
}

// describeEnds says where the other end of a send or a receive is.
func (s *Snapshot) describeEnds(event *weave.Item) []string {
	if !isMessageEnd(event.Event) {
		return nil
	}
	chart, _ := s.wovenAt(event.Span())
	var paragraphs []string
	for _, end := range s.otherEnds(event) {
		where := "passes a gate of"
		if end.Event != nil {
			where = "is on " + source.Quote(chart.Instances[end.Lane].Name.Text) + ":"
		}
		span := end.Span()
		text := fmt.Sprintf("The other end %s %s, at %s.", where, source.Quote(span.Text()), fileAndLine(span))
		paragraphs = append(paragraphs, text)
	}
	switch {
	case paragraphs != nil:
		return paragraphs
	case event.Role == weave.Environment:
		return []string{"The other end is the environment."}
	case event.Role == weave.Nowhere:
		return []string{"The message is lost or found, and has no other end."}
	}
	return []string{"The other end is missing."}
}

// describeStates names the states of the plain machines before an event, in each graph that has the event.
func (s *Snapshot) describeStates(ctx context.Context, f *File, event *weave.Item) []string {
	const mostStates = 200_000 // a hover is not worth a long search; the text says when it gives up
	limits := s.options.searchLimits(ctx)
	limits.States = min(limits.States, mostStates)

	var paragraphs []string
	for _, u := range s.unitsOf(f) {
		u.Lower()
		for _, g := range u.graphs {
			for _, instance := range instancesDoing(g, event.Span()) {
				states, err := plain.StatesBefore(g, instance, event.Span(), limits)
				if ctx.Err() != nil {
					return paragraphs
				}
				machine := fmt.Sprintf("In %s, the plain machine of %s",
					source.Quote(g.Name), source.Quote(g.Instances[instance]))
				if errors.Is(err, plain.ErrTooLarge) {
					paragraphs = append(paragraphs, machine+" is too large to make here.")
				} else if states != nil {
					list := enumerateQuoted(states, "or")
					paragraphs = append(paragraphs, machine+" is in state "+list+" before this.")
				}
			}
		}
	}
	return paragraphs
}

// instancesDoing returns the instances that do a written event, which substitution can make several.
// It returns none for a graph with a cyclic chart, which has no machines.
func instancesDoing(g *msg.Graph, written source.Span) []int {
	if isCyclic(g) {
		return nil
	}
	var instances []int
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			e := &chart.Events[i]
			if e.Span == written && !slices.Contains(instances, int(e.Instance)) {
				instances = append(instances, int(e.Instance))
			}
		}
	}
	return instances
}

// spanInGraph returns the span by which a graph knows a statement. That is its own, except for the beginning of a
// frame that each instance repeats: weaving makes one frame of the copies, and keeps the span of only one.
// The nth copy on an instance belongs to the nth woven frame that covers the instance.
func (s *Snapshot) spanInGraph(written *statement) source.Span {
	if written.role != opensFrame || written.chart.Graph != nil || len(written.owners) == 0 {
		return written.Span
	}
	owner := written.owners[0]
	var copies []source.Span
	for _, other := range s.statementsAround(written.Span) {
		if other.role == opensFrame && other.belongsTo(owner) {
			copies = append(copies, other.Span)
		}
	}
	chart, _ := s.wovenAt(written.Span)
	lane := laneOf(chart.Chart, owner)
	var frames []source.Span
	chart.Block.Walk(func(item *weave.Item) {
		if item.Symbol != nil && item.Frame != nil && slices.Contains(item.On, lane) {
			frames = append(frames, item.Span())
		}
	})
	if len(copies) != len(frames) { // the chart has a fault
		return written.Span
	}
	return frames[slices.Index(copies, written.Span)]
}

// describeChoices gives the verdict on each choice that a statement makes.
// It waits for the check of a unit only if the unit has such a choice.
func (s *Snapshot) describeChoices(ctx context.Context, f *File, written source.Span) []string {
	isHere := func(n msg.Node) bool { return n.IsChoice() && contains(written, n.Span) }
	// The choices of a graph with activities get no verdict.
	hasChoiceHere := func(g *msg.Graph) bool { return len(g.Pars) == 0 && slices.ContainsFunc(g.Nodes, isHere) }
	var paragraphs []string
	for _, u := range s.unitsOf(f) {
		u.Lower()
		if !slices.ContainsFunc(u.graphs, hasChoiceHere) {
			continue
		}
		if !u.awaitCheck(ctx) {
			paragraphs = append(paragraphs, "This choice is still being analysed.")
			continue
		}
		u.visitReports(func(g *msg.Graph, r *report.Report) {
			for _, choice := range r.Choices() {
				if isHere(g.Nodes[choice.Node]) {
					paragraphs = append(paragraphs, s.describeChoice(g, r, choice))
				}
			}
		})
	}
	return paragraphs
}

func (s *Snapshot) describeChoice(g *msg.Graph, r *report.Report, choice analysis.Choice) string {
	list := func(instances []int, conjunction string) string {
		if len(instances) == 0 {
			return "no instance"
		}
		return enumerateQuoted(g.InstanceNames(instances), conjunction)
	}
	return fmt.Sprintf("In %s, the choice %s is %s.\nTriggers: %s.\nDecided by: %s.",
		source.Quote(g.Name), source.Quote(g.Nodes[choice.Node].Name), r.Explain(choice),
		list(choice.Triggers, "and"), list(s.decidersOf(r.Analysis, choice), "or"))
}

// decidersOf returns the instances that may decide a choice, in the machines that the options ask for.
func (s *Snapshot) decidersOf(a *analysis.Analysis, choice analysis.Choice) []int {
	// Plain machines pass no decision on, so there each trigger decides for itself.
	if choice.Kind == analysis.Local || s.options.Plain {
		return choice.Triggers
	}
	if choice.Coordinated() && s.options.Coordinate {
		return []int{a.Leader(choice)}
	}
	var deciders []int
	for _, place := range choice.Resolvers {
		deciders = append(deciders, int(a.Event(place).Instance))
	}
	slices.Sort(deciders)
	return slices.Compact(deciders)
}
