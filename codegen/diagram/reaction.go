package diagram

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/internal/statetable"
)

// Reactions draws a plain machine as RFC 9293 draws TCP, which is the view states. It has a box for each state in
// which the machine waits. An arrow has its cause and, under a rule, its effects. A diamond is a state in which
// the machine does not wait, but whose ways on are too many to write on the arrows that lead to it.
func Reactions(m plain.Machine) *Picture {
	reactions := m.Reactions()
	v := &reactionView{
		wording: statetable.WordingOf(m),
		picture: &graph.Graph{Title: "states of " + m.Instance, Curved: true},
	}
	start := v.picture.Add(graph.Start, nil, "start")
	for _, stage := range reactions.Stages {
		v.nodes = append(v.nodes, v.picture.Add(formOf(stage), nil, stage.Name))
	}
	v.join(start, arrowsOf(nil, reactions.Start))
	for i, stage := range reactions.Stages {
		v.join(v.nodes[i], arrowsOf(stage.Reactions, stage.Ways))
	}
	return &Picture{graph: v.picture}
}

type reactionView struct {
	wording statetable.Wording
	picture *graph.Graph
	nodes   []*graph.Node // by stage
}

func formOf(stage plain.Stage) graph.Form {
	switch {
	case stage.Final:
		return graph.FinalState
	case stage.Obliged():
		return graph.Diamond
	}
	return graph.State
}

// An arrow is some ways with the same ends. Each of its causes can have each of its sequences of effects.
type arrow struct {
	to      int
	causes  []plain.Letter
	effects [][]plain.Letter
}

// arrowsOf returns the arrows of a stage's reactions, and of its ways that need no cause.
// Causes that have the same effects and the same end share an arrow.
func arrowsOf(reactions []plain.Reaction, uncaused []plain.Way) []arrow {
	arrows := byEnd(uncaused)
	for _, reaction := range reactions {
		for _, own := range byEnd(reaction.Ways) {
			at := slices.IndexFunc(arrows, own.hasOutcomeOf)
			if at < 0 {
				at = len(arrows)
				arrows = append(arrows, own)
			}
			arrows[at].causes = append(arrows[at].causes, reaction.Cause)
		}
	}
	return arrows
}

// byEnd returns an arrow without a cause for each stage that some ways lead to.
func byEnd(ways []plain.Way) (arrows []arrow) {
	for _, way := range ways {
		at := slices.IndexFunc(arrows, func(a arrow) bool { return a.to == way.To })
		if at < 0 {
			at = len(arrows)
			arrows = append(arrows, arrow{to: way.To})
		}
		arrows[at].effects = append(arrows[at].effects, way.Effects)
	}
	return arrows
}

func (a arrow) hasOutcomeOf(other arrow) bool {
	return a.to == other.to && slices.EqualFunc(a.effects, other.effects, slices.Equal)
}

// join draws the arrows that leave a node, with one edge for all those that have the same end.
func (v *reactionView) join(from *graph.Node, arrows []arrow) {
	var ends []int
	cases := map[int][]graph.Case{} // by end
	for _, a := range arrows {
		if cases[a.to] == nil {
			ends = append(ends, a.to)
		}
		cases[a.to] = append(cases[a.to], v.caseOf(a))
	}
	for _, end := range ends {
		v.picture.JoinByCases(from, v.nodes[end], cases[end])
	}
}

func (v *reactionView) caseOf(a arrow) graph.Case {
	c := graph.Case{Causes: v.wording.AnyOf(a.causes)}
	for i, effects := range a.effects {
		clauses := v.wording.Sequence(effects)
		switch {
		case i == 0:
		case len(clauses) == 1 && len(c.Effects) == i: // each way so far has one line
			clauses[0] = "or " + clauses[0]
		default:
			c.Effects = append(c.Effects, "or")
		}
		c.Effects = append(c.Effects, clauses...)
	}
	return c
}
