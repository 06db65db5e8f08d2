package report

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

func (r *Report) explainChoices() {
	const mostRepairs = 5 // later choices get the general hint
	explained := 0
	for _, choice := range r.Choices() {
		span := r.graph.Nodes[choice.Node].Span
		switch {
		case !choice.Coordinated():
			continue
		case explained == r.options.Limits.Errors:
			r.add(!r.options.Coordinate, span, source.UncontrollableChoice, "more choices than these %d are not controllable", explained).
				Hintf("to see them all, use --format json or raise --max-errors")
			return
		case choice.Kind == analysis.Undecided:
			question := "whether the choice at " + r.node(choice.Node) + " is controllable"
			d := r.undecided(!r.options.Coordinate, span, question, *choice.Cutoff)
			d.Hint += "; or give the choice a leader with --coordinate"
		default:
			r.explainWitness(choice, explained < mostRepairs)
		}
		explained++
	}
}

func (r *Report) explainWitness(choice analysis.Choice, repair bool) {
	path := choice.Witness()
	best, uninformed := r.Analysis.Uninformed(path)
	d := r.add(!r.options.Coordinate, r.graph.Nodes[choice.Node].Span, source.UncontrollableChoice,
		"%s can each start after the choice at %s, and on the path %s no message is heard of by them all", r.instances(choice.Triggers), r.node(choice.Node), r.path(path))
	example := Counterexample{Title: "choice " + r.graph.Nodes[choice.Node].Name + " is uncontrollable", Fault: analysis.Fault{Path: path}, Uninformed: uninformed}
	if best != nil {
		example.Events = []analysis.Place{*best}
		d.Relatef(r.Analysis.Event(*best).Span, "the nearest miss: %s, which leaves %s uninformed", r.event(*best), r.instances(uninformed))
	} else {
		d.Message += fmt.Sprintf(", so %s are left uninformed", r.instances(uninformed))
	}
	r.Counterexamples = append(r.Counterexamples, example)
	d.Hintf("before the choice, add a message that they all hear of")
	if repair {
		r.offerRepair(d, choice)
	}
	if r.options.Coordinate {
		d.Hint = r.instance(r.Analysis.Leader(choice)) + " leads the choice, and tells the others in an extra message; to do without, " + d.Hint
	} else {
		d.Hint += "; or let --coordinate give the choice a leader"
	}
	if r.plainWouldDo() {
		d.Hint = "plain machines realize this graph exactly, so use --plain; or " + d.Hint
	}
}

func (r *Report) offerRepair(d *source.Diagnostic, choice analysis.Choice) {
	repair, found := r.Analysis.Repair(choice)
	if !found {
		return
	}
	node, end := &r.graph.Nodes[repair.Node], "end"
	if repair.First {
		end = "top"
	}
	where := "chart " + source.Quote(node.Chart.Name)
	if events := node.Events(); node.Chart.Extent == msg.Stretch && len(events) > 0 {
		where = fmt.Sprintf("the part of %s that holds line %d", where, events[0].Span.Position().Line)
	}
	d.Hintf("add a message from %s to %s at the %s of %s, which makes the choice %s", r.instance(repair.From), r.instance(repair.To), end, where, repair.Kind)
}

// path leaves out the middle of a long one.
func (r *Report) path(nodes []int) string {
	const ends = 5
	if len(nodes) > 2*ends+1 {
		return fmt.Sprintf("%s → … %d more … → %s", r.path(nodes[:ends]), len(nodes)-2*ends, r.path(nodes[len(nodes)-ends:]))
	}
	return strings.Join(r.graph.NodeNames(nodes), " → ")
}
