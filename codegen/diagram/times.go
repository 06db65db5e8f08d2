package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// addContradiction draws the charts of a path, with only the constraints that contradict each other.
func (w *witness) addContradiction(example report.Counterexample) {
	const mostCharts = 12 // the picture counts the others, and still shows every constraint
	charts := slices.DeleteFunc(slices.Clone(example.Path), func(node int) bool { return w.graph.Nodes[node].Chart == nil })
	open, drawn := map[*msg.Constraint]*weave.Item{}, map[*msg.Constraint]bool{}
	for step, node := range charts {
		if left := len(charts) - mostCharts; left > 0 && step >= mostCharts/2 && step < mostCharts/2+left {
			if step == mostCharts/2 {
				w.addCondition(fmt.Sprint(left, " more charts"), w.all)
			}
			continue
		}
		for i, item := range w.addNode(&w.graph.Nodes[node]) {
			for _, anchor := range w.graph.Nodes[node].Chart.Events[i].Details().Anchors {
				if slices.Contains(example.Constraints, anchor.Constraint) {
					drawn[anchor.Constraint] = w.addEnd(item, anchor.Constraint, open) || drawn[anchor.Constraint]
				}
			}
		}
	}
	for _, c := range example.Constraints {
		if !drawn[c] {
			text := strings.ReplaceAll(c.Written+" from "+c.From+" to "+c.To, "`", "")
			w.marks[w.addCondition(text, w.all)] = "cannot be met together with the others"
		}
	}
}

// addEnd reports whether the constraint can now be seen.
func (w *witness) addEnd(item *weave.Item, c *msg.Constraint, open map[*msg.Constraint]*weave.Item) bool {
	time, details := ast.Time{Span: c.Span, Text: c.Written}, item.Event.Annotate()
	if c.Form == msg.Between {
		other := open[c]
		if delete(open, c); other == nil {
			open[c] = item
			return false
		}
		if label := &other.Event.Annotate().Label; label.Text == "" {
			label.Text = fmt.Sprint(slices.Index(w.chart.Block.Items, other))
		}
		time.Target = other.Event.Details().Label
	}
	details.Times, w.marks[item] = append(details.Times, time), "cannot be met together with the others"
	return true
}
