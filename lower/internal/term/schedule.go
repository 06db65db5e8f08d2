package term

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/weave"
)

// A stage is a run of events, or one symbol.
type stage struct {
	events []*weave.Item
	symbol *weave.Item
}

// schedule cuts a block into stages at its symbols.
//
// A symbol need not cover every lifeline, and weak concatenation lets the
// others' events stand on either side of it. Events that must stay together,
// because messages tie them, form a group. Groups without a symbol go as early
// as they can, so that they neither blur a choice nor wait behind an endless
// loop. A group that holds a symbol is left open, for fusion to close.
func schedule(block *weave.Block, idle func(*weave.Item) bool) []stage {
	if !slices.ContainsFunc(block.Items, func(item *weave.Item) bool { return item.Symbol != nil && !idle(item) }) {
		return []stage{{events: block.Items}}
	}
	var stages []stage
	extend := false
	for _, group := range groups(slices.DeleteFunc(slices.Clone(block.Items), idle)) {
		closed := !slices.ContainsFunc(group, func(item *weave.Item) bool { return item.Symbol != nil })
		extend = extend && closed
		for _, item := range group {
			switch {
			case item.Symbol != nil:
				stages = append(stages, stage{symbol: item})
			case extend:
				stages[len(stages)-1].events = append(stages[len(stages)-1].events, item)
			default:
				stages = append(stages, stage{events: []*weave.Item{item}})
			}
			extend = item.Symbol == nil
		}
		extend = extend && closed
	}
	return stages
}

// groups returns the strongly connected components of the items, under the
// order of the lifelines and with ties both ways, in the order to expand them.
func groups(items []*weave.Item) [][]*weave.Item {
	successors := constraints(items)
	component, count := digraph.Components(successors)
	members, ranks := make([][]*weave.Item, count), make([]int, count)
	condensed := make([][]int, count)
	for i, item := range items {
		c := component[i]
		if members[c] == nil {
			ranks[c] = len(items) + i
		}
		members[c] = append(members[c], item)
		if item.Symbol != nil && item.Condition == nil {
			ranks[c] = 2*len(items) + i
		} else if item.Symbol != nil && len(members[c]) == 1 && item.Condition.Kind != ast.Setting {
			ranks[c] = i // a guard comes first, where a choice can see it
		}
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

// A tie is something that items share and that keeps them in one node.
type tie struct {
	link     int32
	ordered  *weave.Item
	coregion *weave.Item
}

func constraints(items []*weave.Item) [][]int {
	successors := make([][]int, len(items))
	last, holders, coregions := map[int32]int{}, map[tie]int{}, map[int32]*weave.Item{}
	for i, item := range items {
		for lane := range item.Lanes {
			if before, ok := last[lane]; ok {
				successors[before] = append(successors[before], i)
			}
			last[lane] = i
		}
		hold := func(t tie) {
			if other, ok := holders[t]; !ok {
				holders[t] = i
			} else if other != i {
				successors[i], successors[other] = append(successors[i], other), append(successors[other], i)
			}
		}
		(&weave.Block{Items: items[i : i+1]}).Walk(func(inner *weave.Item) { visitTies(inner, coregions, hold) })
	}
	return successors
}

func visitTies(item *weave.Item, coregions map[int32]*weave.Item, hold func(tie)) {
	if item.Symbol != nil {
		for _, port := range item.Ports {
			if port.Link != 0 {
				hold(tie{link: port.Link})
			}
		}
		return
	}
	if item.Link != 0 {
		hold(tie{link: item.Link})
	}
	if item.Event.Kind == ast.Concurrent {
		coregions[item.Lane] = item
	}
	if item.Event.Kind == ast.Concurrent || item.Event.Kind == ast.EndConcurrent {
		hold(tie{coregion: coregions[item.Lane]})
	}
	if item.Order == nil {
		return
	}
	hold(tie{ordered: item})
	for _, other := range slices.Concat(item.Order.Before, item.Order.After) {
		if other.Lane != item.Lane && other.In == item.In {
			hold(tie{ordered: other})
		}
	}
}
