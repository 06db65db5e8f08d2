package lower

import (
	"iter"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/weave"
)

// continuations returns the function that finds the charts which follow one under Compose.
func (s *Spec) continuations() func(*ast.Chart) []*ast.Chart {
	if !s.options.Compose {
		return func(*ast.Chart) []*ast.Chart { return nil }
	}
	beginning := map[string][]*ast.Chart{}
	for _, chart := range s.charts {
		opening, _ := s.boundaryConditions(chart)
		for _, state := range opening {
			beginning[ast.Fold(state)] = append(beginning[ast.Fold(state)], chart)
		}
	}
	return func(chart *ast.Chart) (next []*ast.Chart) {
		_, closing := s.boundaryConditions(chart)
		for _, state := range closing {
			next = append(next, beginning[ast.Fold(state)]...)
		}
		return next
	}
}

// boundaryConditions returns the states of the global conditions that begin and end a chart.
func (s *Spec) boundaryConditions(chart *ast.Chart) (opening, closing []string) {
	if chart.Graph != nil {
		return nil, nil
	}
	woven := s.Weave(chart)
	first, last := outermostCondition(woven, slices.All(woven.Block.Items)), outermostCondition(woven, slices.Backward(woven.Block.Items))
	if first != nil {
		opening = first.Names
	}
	if last != nil && last != first && last.Kind == ast.Setting {
		closing = last.Names
	}
	return opening, closing
}

// outermostCondition returns the global condition that only other conditions come before.
func outermostCondition(chart *weave.Chart, items iter.Seq2[int, *weave.Item]) *ast.Condition {
	busy := map[int32]bool{}
	for _, item := range items {
		if item.Symbol == nil || item.Condition == nil {
			for lane := range item.Lanes {
				busy[lane] = true
			}
		} else if isGlobal(chart, item) && !slices.ContainsFunc(item.On, func(lane int32) bool { return busy[lane] }) {
			return item.Condition
		}
	}
	return nil
}

func isGlobal(chart *weave.Chart, condition *weave.Item) bool {
	return len(condition.Covers) == len(chart.Instances)
}

// compose expands a chart and all that can continue it, and returns the piece at which they end.
func (l *lowering) compose(first *ast.Chart, c *context, from *piece) *piece {
	continuations, end := l.spec.continuations(), l.junction()
	entries := map[*ast.Chart]*piece{first: from.then(l.junction())}
	for queue := []*ast.Chart{first}; len(queue) > 0; queue = queue[1:] {
		chart := queue[0]
		exit := l.chart(chart, c.enter(chart, nil), entries[chart])
		exit.name(c, chart.Name)
		next := continuations(chart)
		if len(next) == 0 {
			exit.then(end)
		}
		for _, successor := range next {
			if entries[successor] == nil {
				entries[successor], queue = l.junction(), append(queue, successor)
			}
			exit.branch(successor.Name.Text, entries[successor])
		}
	}
	return end
}
