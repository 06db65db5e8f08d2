package diagram

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// addScenario draws a run of plain machines.
func (w *witness) addScenario(r *report.Report, s *report.Scenario) {
	machines, _ := r.Machines() // they were made, or there would be no run
	switch {
	case s.Hole != nil:
		w.addHole(s, machines)
	case s.Stall != nil:
		w.addStall(s, machines)
	case s.Failure != nil:
		w.addFailure(s, machines)
	default:
		w.addInexact(s)
	}
}

// addInexact draws a run on which machines and charts disagree, and under it where its instances believe they are.
func (w *witness) addInexact(s *report.Scenario) {
	items := w.addRun(s.Counterexample)
	for _, belief := range s.Beliefs {
		const most = 3 // an ellipsis stands for the earlier nodes
		path := w.graph.NodeNames(belief.Path[max(0, len(belief.Path)-most):])
		if len(belief.Path) > most {
			path = slices.Insert(path, 0, "…")
		}
		w.addCondition("believes: "+strings.Join(path, " → "), []int32{w.lane(belief.Instance)})
	}
	switch s.Flaw {
	case plain.Implied:
		w.marks[items[len(items)-1]] = "no path has this as well"
	case plain.Overtaking:
		w.marks[items[len(items)-1]] = "an earlier message is in the way"
	default:
		w.addFault("at rest", w.all, "this is no whole run")
	}
}

// addRun adds the events of a run, and returns the item of each. A run that the machines cannot do has no Steps.
func (w *witness) addRun(s *plain.Counterexample) (items []*weave.Item) {
	for i, partner := range s.Partners() {
		e := s.Events[i]
		hasStep := i < len(s.Steps)
		if hasStep && s.Steps[i].IsSilent() && s.Steps[i].Option.Code.IsGuard() {
			items = append(items, w.addGuard(s.Steps[i]))
			continue
		}
		item := w.addEvent(e.Kind, &ast.Event{Span: w.graph.Span, Name: e.Name}, w.lane(e.Instance))
		items = append(items, item)
		if hasStep {
			noteValues(item, s.Steps[i])
		}
		switch {
		case partner >= 0:
			item.Peer = w.lane(e.Peer)
			item.Link = w.link(int32(i), int32(partner))
		case e.Kind.Sends():
			item.Role = weave.Nowhere
			item.Event.Address.Name.Text = e.Peer
			addComment(item, "not yet taken")
		case e.Kind == msg.SelfSend || e.Kind == msg.SelfReceive:
			item.Event.Name = e.String()
		default:
			item.Event.Address.Name.Text = e.Peer
		}
	}
	w.chart.Links += int32(len(s.Events))
	return items
}

func (w *witness) lane(instance string) int32 {
	return int32(slices.Index(w.graph.Instances, instance))
}
