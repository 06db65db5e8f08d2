package diagram

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// States draws a plain machine as a state diagram. A final state has a double outline.
func States(m plain.Machine) *Picture {
	picture := &graph.Graph{Title: "machine of " + m.Instance, Curved: true}
	start, nodes := picture.Add(graph.Start, nil, "start"), make([]*graph.Node, len(m.States))
	for i, state := range m.States {
		if nodes[i] = picture.Add(graph.State, nil, state.Name); state.Final {
			nodes[i].Form = graph.FinalState
		}
	}
	picture.Join(start, nodes[0], "")
	for i, state := range m.States {
		for _, t := range state.Next {
			picture.Join(nodes[i], nodes[t.To], t.String())
		}
	}
	return &Picture{graph: picture}
}

func (w *witness) lane(instance string) int32 {
	return int32(slices.Index(w.graph.Instances, instance))
}

// addScenario draws a run of plain machines, and under it where its instances believe they are.
func (w *witness) addScenario(s *report.Scenario) {
	var last *weave.Item
	for i, partner := range s.Partners() {
		e, as := s.Events[i], writtenAs[s.Events[i].Kind]
		last = w.add(&weave.Item{Event: &ast.Event{Span: w.graph.Span, Kind: as.kind, Name: e.Name}, Role: as.role, Lane: w.lane(e.Instance)})
		switch {
		case partner >= 0:
			last.Peer, last.Link = w.lane(e.Peer), w.chart.Links+int32(min(i, partner))
		case e.Kind.Sends():
			last.Role, last.Event.Address.Name.Text = weave.Nowhere, e.Peer
			last.Event.Annotate().Comment = "not yet taken"
		case e.Kind == msg.SelfSend || e.Kind == msg.SelfReceive:
			last.Event.Name = e.String()
		default:
			last.Event.Address.Name.Text = e.Peer
		}
	}
	w.chart.Links += int32(len(s.Events))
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
		w.marks[last] = "no path has this as well"
	case plain.Overtaking:
		w.marks[last] = "an earlier message is in the way"
	default:
		w.marks[w.addCondition("at rest", w.all)] = "this is no whole run"
	}
}
