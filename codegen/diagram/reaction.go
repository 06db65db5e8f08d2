package diagram

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/internal/statetable"
)

// Reactions draws a plain machine as RFC 9293 draws TCP, which is the view states. It has a box for each state in
// which the machine waits. An arrow has its cause, its guards and, under a rule, its effects. A diamond is a state in
// which the machine does not wait, but whose ways on cannot be written on the arrows that lead to it.
// A par is a frame with a region for each activity.
func Reactions(m plain.Machine) *Picture {
	v := &reactionView{newStatechart(m, "states of ")}
	v.draw(m.Reactions(), v.addStart())
	v.addVariables()
	return &Picture{graph: v.picture}
}

type reactionView struct{ statechart }

// draw adds the stages of the machine, or those of one activity.
func (v *reactionView) draw(reactions plain.Reactions, in graph.Region) {
	var nodes []*graph.Node // by stage
	for _, stage := range reactions.Stages {
		form := graph.State
		if !stage.Waits() {
			form = graph.Diamond
		}
		nodes = append(nodes, v.addState(stage.State, form, in))
	}
	v.join(in.Start, nodes, arrowsOf(nil, reactions.Start))
	for i, stage := range reactions.Stages {
		v.join(nodes[i], nodes, arrowsOf(stage.Reactions, stage.Ways))
		if stage.Par == nil {
			continue
		}
		if stage.Then != plain.NoState {
			v.picture.JoinByCases(nodes[i], nodes[stage.Then], []graph.Case{{Causes: []string{statetable.AllFinal}}})
		}
		v.addRegions(nodes[i], stage.Par, func(a plain.Activity, region graph.Region) { v.draw(a.Reactions(), region) })
	}
}

// An arrow is some ways with the same ends and guards. Each of its causes can have each of its sequences of effects.
type arrow struct {
	to      int
	causes  []plain.Label
	guards  []plain.Label
	effects [][]plain.Label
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

// byEnd returns an arrow without a cause for each stage that some ways lead to, and each of their guards.
func byEnd(ways []plain.Way) (arrows []arrow) {
	for _, way := range ways {
		hasWay := func(a arrow) bool { return a.to == way.To && slices.Equal(a.guards, way.Guards) }
		at := slices.IndexFunc(arrows, hasWay)
		if at < 0 {
			at = len(arrows)
			arrows = append(arrows, arrow{to: way.To, guards: way.Guards})
		}
		arrows[at].effects = append(arrows[at].effects, way.Effects)
	}
	return arrows
}

func (a arrow) hasOutcomeOf(other arrow) bool {
	return a.to == other.to && slices.Equal(a.guards, other.guards) &&
		slices.EqualFunc(a.effects, other.effects, slices.Equal)
}

func (a arrow) hasGuard() bool {
	return len(a.guards) > 0 || slices.ContainsFunc(a.causes, func(l plain.Label) bool { return l.Code.IsGuard() })
}

// join draws the arrows that leave a node, with one edge for all those that have the same end.
// One with a guard has its own, since a guard below the effects of another would seem to belong to those.
func (v *reactionView) join(from *graph.Node, stages []*graph.Node, arrows []arrow) {
	var ends []int
	cases := map[int][]graph.Case{} // by end
	for _, a := range arrows {
		if a.hasGuard() {
			v.picture.JoinByCases(from, stages[a.to], []graph.Case{v.caseOf(a)})
			continue
		}
		if cases[a.to] == nil {
			ends = append(ends, a.to)
		}
		cases[a.to] = append(cases[a.to], v.caseOf(a))
	}
	for _, end := range ends {
		v.picture.JoinByCases(from, stages[end], cases[end])
	}
}

func (v *reactionView) caseOf(a arrow) graph.Case {
	c := graph.Case{
		Causes: append(v.wording.AnyOf(a.causes), v.wording.Sequence(a.guards)...),
		IsWide: v.machine.Data != nil,
	}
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
