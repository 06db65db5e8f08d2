package term

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/weave"
)

// A stage is some events, or one symbol.
type stage struct {
	events []*weave.Item
	symbol *weave.Item
}

// schedule cuts the items of a block into stages at its symbols.
//
// A symbol need not cover every lifeline, and weak concatenation lets the others' events stand on either side of it.
// Events that must stay together, because messages tie them, form a group. Groups without a symbol go as early as they
// can, so that they neither blur a choice nor wait behind an endless loop, and such groups in a row make one stage.
// A group with a symbol is cut at it, which leaves messages open for flow.Fuse. Its events
// join those of no other group, so that no more than necessary is fused.
func schedule(items []*weave.Item) []stage {
	var stages []stage
	canJoin := false // an event may join the last stage
	for _, group := range groups(items) {
		hasSymbol := slices.ContainsFunc(group, func(item *weave.Item) bool { return item.Symbol != nil })
		if hasSymbol {
			canJoin = false
		}
		for _, item := range group {
			switch {
			case item.Symbol != nil:
				stages = append(stages, stage{symbol: item})
			case canJoin:
				last := &stages[len(stages)-1]
				last.events = append(last.events, item)
			default:
				stages = append(stages, stage{events: []*weave.Item{item}})
			}
			canJoin = item.Symbol == nil
		}
		if hasSymbol {
			canJoin = false
		}
	}
	return stages
}

// groups returns the strongly connected components of the items' constraints, in topological order.
// Of those that are ready it takes a guard first, where a choice can see it,
// and a frame or a reference last. Otherwise it follows the order of the items.
func groups(items []*weave.Item) [][]*weave.Item {
	const guardRank, eventsRank, frameRank = 0, 1, 2
	successors := constraints(items)
	component, count := digraph.Components(successors)
	members := make([][]*weave.Item, count)
	ranks := make([]int, count)
	condensed := make([][]int, count)
	for i, item := range items {
		c := component[i]
		isFirst := members[c] == nil
		switch {
		case item.Symbol != nil && item.Condition == nil:
			ranks[c] = frameRank*len(items) + i
		case isFirst && item.Symbol != nil && item.Condition.Kind != ast.Setting:
			ranks[c] = guardRank*len(items) + i
		case isFirst:
			ranks[c] = eventsRank*len(items) + i
		}
		members[c] = append(members[c], item)
		for _, j := range successors[i] {
			if component[j] != c {
				condensed[c] = append(condensed[c], component[j])
			}
		}
	}
	ordered := make([][]*weave.Item, 0, count)
	for _, c := range digraph.Sort(condensed, func(c int) int { return ranks[c] }) {
		ordered = append(ordered, members[c])
	}
	return ordered
}

// A tie is something that items share and that keeps them in one node. One field is set.
type tie struct {
	link     int32
	ordered  *weave.Item // an event that an ordering names
	coregion *weave.Item // its beginning
}

// constraints returns a graph on the items. An edge leads to the next item on each lifeline,
// and edges lead both ways between items that share a tie. A frame has the ties of all that is inside it.
func constraints(items []*weave.Item) [][]int {
	successors := make([][]int, len(items))
	latest := map[int32]int{}            // by lane
	coregions := map[int32]*weave.Item{} // by lane, the latest beginning
	firstWith := map[tie]int{}
	for i, item := range items {
		for lane := range item.Lanes {
			if before, ok := latest[lane]; ok {
				successors[before] = append(successors[before], i)
			}
			latest[lane] = i
		}
		addTie := func(t tie) {
			first, ok := firstWith[t]
			if !ok {
				firstWith[t] = i
			} else if first != i {
				successors[i] = append(successors[i], first)
				successors[first] = append(successors[first], i)
			}
		}
		alone := weave.Block{Items: items[i : i+1]}
		alone.Walk(func(inner *weave.Item) { visitTies(inner, coregions, addTie) })
	}
	return successors
}

// visitTies visits those of one item, and keeps coregions up to date.
func visitTies(item *weave.Item, coregions map[int32]*weave.Item, visit func(tie)) {
	if item.Symbol != nil {
		for _, port := range item.Ports {
			if port.Link != 0 {
				visit(tie{link: port.Link})
			}
		}
		return
	}
	if item.Link != 0 {
		visit(tie{link: item.Link})
	}
	switch item.Event.Kind {
	case ast.Concurrent:
		coregions[item.Lane] = item
		visit(tie{coregion: item})
	case ast.EndConcurrent:
		visit(tie{coregion: coregions[item.Lane]})
	}
	if item.Order == nil {
		return
	}
	visit(tie{ordered: item})
	for _, other := range slices.Concat(item.Order.Before, item.Order.After) {
		// On one lifeline the order holds anyway, and into a frame it cannot be kept.
		if other.Lane != item.Lane && other.In == item.In {
			visit(tie{ordered: other})
		}
	}
}
