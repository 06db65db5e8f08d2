package diagram

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

const contradicts = "cannot be met together with the others"

// A contradiction draws time constraints that cannot all be met.
type contradiction struct {
	*witness
	constraints []*msg.Constraint
	open        map[*msg.Constraint]*weave.Item // the first event of each, until its second comes
	drawn       map[*msg.Constraint]bool
}

// addContradiction draws the charts of a path, with only the constraints that contradict each other.
func (w *witness) addContradiction(example report.Counterexample) {
	c := &contradiction{
		witness:     w,
		constraints: example.Constraints,
		open:        map[*msg.Constraint]*weave.Item{},
		drawn:       map[*msg.Constraint]bool{},
	}
	hasNoChart := func(node int) bool { return w.graph.Nodes[node].Chart == nil }
	charts := slices.DeleteFunc(slices.Clone(example.Path), hasNoChart)

	const most = 12 // of a longer path, the middle is only counted
	if len(charts) <= most {
		c.addCharts(charts)
	} else {
		c.addCharts(charts[:most/2])
		w.addCondition(fmt.Sprint(len(charts)-most, " more charts"), w.all)
		c.addCharts(charts[len(charts)-most/2:])
	}

	// A constraint whose events are not in the picture is put in words.
	for _, constraint := range c.constraints {
		if !c.drawn[constraint] {
			text := constraint.Written + " from " + constraint.From + " to " + constraint.To
			w.addFault(withoutQuotes(text), w.all, contradicts)
		}
	}
}

func (c *contradiction) addCharts(nodes []int) {
	for _, number := range nodes {
		node := &c.graph.Nodes[number]
		for i, item := range c.addNode(node) {
			for _, anchor := range node.Chart.Events[i].Details().Anchors {
				if slices.Contains(c.constraints, anchor.Constraint) {
					c.addAnchor(item, anchor.Constraint)
				}
			}
		}
	}
}

// addAnchor shows a constraint at one of its events. One between two events is
// shown at the second, as a chart would have it, with a label on the first.
func (c *contradiction) addAnchor(item *weave.Item, constraint *msg.Constraint) {
	time := ast.Time{Span: constraint.Span, Text: constraint.Written}
	if constraint.Form == msg.Between {
		first := c.open[constraint]
		if first == nil {
			c.open[constraint] = item
			return
		}
		delete(c.open, constraint)
		label := &first.Event.Annotate().Label
		if label.Text == "" {
			label.Text = fmt.Sprint(slices.Index(c.chart.Block.Items, first))
		}
		time.Target = *label
	}
	details := item.Event.Annotate()
	details.Times = append(details.Times, time)
	c.marks[item] = contradicts
	c.drawn[constraint] = true
}
