package diagram

import (
	"fmt"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/internal/statetable"
)

// States draws a plain machine with a box for each of its states. A final state has a double outline.
// A par is a frame with a region for each activity.
func States(m plain.Machine) *Picture {
	v := &stateView{newStatechart(m, "machine of ")}
	v.draw(m.States, v.addStart())
	v.addVariables()
	return &Picture{graph: v.picture}
}

// A statechart is what the two pictures of a plain machine have in common.
type statechart struct {
	machine plain.Machine
	wording statetable.Wording
	picture *graph.Graph
}

func newStatechart(m plain.Machine, titlePrefix string) statechart {
	return statechart{
		machine: m,
		wording: statetable.WordingOf(m),
		picture: &graph.Graph{Title: titlePrefix + m.Instance, Curved: true},
	}
}

// addStart adds the start of the machine's own states, which are in no group.
func (c statechart) addStart() graph.Region {
	return graph.Region{Start: c.picture.Add(graph.Start, nil, "start")}
}

// addVariables lists those of the machine, if it has any, in a note.
func (c statechart) addVariables() {
	if declarations := statetable.Variables(c.machine); declarations != nil {
		c.picture.Add(graph.Note, nil, append([]string{"variables"}, declarations...)...)
	}
}

// addState adds the symbol of a state. That of a par has no regions yet.
func (c statechart) addState(state *plain.State, form graph.Form, in graph.Region) *graph.Node {
	lines := []string{state.Name}
	if discards := statetable.ShownDiscards(state); len(discards) > 0 {
		lines = append(lines, "("+c.wording.Discards(discards)+")")
	}
	switch {
	case state.Par != nil:
		return c.picture.AddComposite(lines...)
	case state.Final:
		form = graph.FinalState
	}
	return c.picture.Add(form, in.Group, lines...)
}

// addRegions gives the symbol of a par a region for each activity, and has it filled.
// The regions are numbered, since the first activity that has an event takes it.
func (c statechart) addRegions(symbol *graph.Node, par *plain.Par, fill func(plain.Activity, graph.Region)) {
	for i, index := range par.Activities {
		activity := c.machine.Activities[index]
		fill(activity, c.picture.AddRegion(symbol, fmt.Sprintf("%d. %s", i+1, activity.Name)))
	}
}

type stateView struct{ statechart }

// draw adds the states of the machine, or those of one activity.
func (v *stateView) draw(states []plain.State, in graph.Region) {
	nodes := make([]*graph.Node, len(states))
	for i := range states {
		nodes[i] = v.addState(&states[i], graph.State, in)
	}
	v.picture.Join(in.Start, nodes[0], "")
	for i, state := range states {
		for j, label := range state.Labels() {
			v.join(nodes[i], nodes[state.Next[j].To], phraseOf(label))
		}
		if state.Par == nil {
			continue
		}
		if state.Par.Then != plain.NoState {
			v.join(nodes[i], nodes[state.Par.Then], statetable.AllFinal)
		}
		v.addRegions(nodes[i], state.Par, func(a plain.Activity, region graph.Region) { v.draw(a.States, region) })
	}
}

// phraseOf words a label as the text of a machine does, but with guards and durations as in the other pictures.
func phraseOf(label plain.Label) string {
	if label.Code.IsSilent() {
		return statetable.Silent(label.Code)
	}
	if label.Code != nil {
		label.Name = statetable.ObjectOf(label)
	}
	return statetable.Ranked(label, label.String())
}

// join puts the label on the line if the machine has frames. Beside the line, dot would let it stray across them.
func (v *stateView) join(from, to *graph.Node, label string) {
	if len(v.machine.Activities) == 0 {
		v.picture.Join(from, to, label)
		return
	}
	v.picture.JoinByCases(from, to, []graph.Case{{Causes: []string{label}, IsWide: v.machine.Data != nil}})
}
