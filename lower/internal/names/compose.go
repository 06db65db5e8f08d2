package names

import (
	"iter"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/weave"
)

// Continuations returns the function that finds the charts which begin with the global condition that ends one.
func (x *Index) Continuations() func(*ast.Chart) []*ast.Chart {
	beginning := map[string][]*ast.Chart{}
	for _, chart := range x.Charts {
		opening, _ := x.boundaryConditions(chart)
		for _, state := range opening {
			beginning[ast.Fold(state)] = append(beginning[ast.Fold(state)], chart)
		}
	}
	return func(chart *ast.Chart) (next []*ast.Chart) {
		_, closing := x.boundaryConditions(chart)
		for _, state := range closing {
			next = append(next, beginning[ast.Fold(state)]...)
		}
		return next
	}
}

// boundaryConditions returns the states of the global conditions that begin and end a chart.
func (x *Index) boundaryConditions(chart *ast.Chart) (opening, closing []string) {
	if chart.Graph != nil {
		return nil, nil
	}
	woven := x.Weave(chart)
	first := outermostCondition(woven, slices.All(woven.Block.Items))
	last := outermostCondition(woven, slices.Backward(woven.Block.Items))
	if first != nil {
		opening = first.Names
	}
	if last != nil && last != first && last.Kind == ast.Setting {
		closing = last.Names
	}
	return opening, closing
}

// outermostCondition returns the first global condition among some items, if only other conditions come before it.
func outermostCondition(chart *weave.Chart, items iter.Seq2[int, *weave.Item]) *ast.Condition {
	begun := map[int32]bool{} // by lane
	hasBegun := func(lane int32) bool { return begun[lane] }
	for _, item := range items {
		if item.Symbol == nil || item.Condition == nil {
			for lane := range item.Lanes {
				begun[lane] = true
			}
		} else if IsGlobal(chart, item) && !slices.ContainsFunc(item.On, hasBegun) {
			return item.Condition
		}
	}
	return nil
}

// IsGlobal reports whether a condition lies across all the instances of its chart.
func IsGlobal(chart *weave.Chart, condition *weave.Item) bool {
	return len(condition.Covers) == len(chart.Instances)
}
