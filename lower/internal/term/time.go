package term

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
	"github.com/z120c/z120c/lower/weave"
)

// A timetable holds the time constraints of the charts that have been read into it, by what they are tied to.
type timetable struct {
	unit        time.Duration
	constraints []*msg.Constraint
	events      map[*weave.Item][]msg.Anchor
	symbols     map[*weave.Item]*msg.Symbol
	nodes       map[*ast.Node]*msg.Symbol
	charts      map[*weave.Chart]bool
	graphs      map[*ast.Graph]bool
}

func newTimetable(unit time.Duration) *timetable {
	return &timetable{
		unit: unit, events: map[*weave.Item][]msg.Anchor{}, symbols: map[*weave.Item]*msg.Symbol{},
		nodes: map[*ast.Node]*msg.Symbol{}, charts: map[*weave.Chart]bool{}, graphs: map[*ast.Graph]bool{},
	}
}

func (t *timetable) hasSymbols() bool { return len(t.symbols)+len(t.nodes) > 0 }

func (t *timetable) add(span source.Span, text string, form msg.Form) *msg.Constraint {
	c := &msg.Constraint{Span: span, Written: strings.Join(strings.Fields(text), ""), Form: form}
	values, absolute, err := interval.Parse(c.Written, t.unit)
	if c.Values, t.constraints = values, append(t.constraints, c); err != nil {
		c.Skipped = err.Error()
	} else if absolute && form != msg.Timer {
		c.Form, c.From = msg.Absolute, "the start"
	}
	return c
}

// An end is something that a constraint can be tied to.
type end struct {
	name string
	// tie is nil for what has no time. An event has no edges.
	tie      func(msg.Anchor)
	hasEdges bool
}

func (e end) take(c *msg.Constraint, second bool, edge string) {
	name := e.name
	if e.hasEdges {
		name = "the " + edge + " of " + name
	}
	if e.tie(msg.Anchor{Constraint: c, Second: second, Bottom: edge == "bottom"}); second {
		c.To = name
	} else {
		c.From = name
	}
}

// read ties a constraint that is written on one thing, and may name another.
func (t *timetable) read(written ast.Time, form msg.Form, own, far end) {
	c := t.add(written.Span, written.Value, form)
	switch named := written.Target.Text != ""; {
	case c.Skipped != "":
	case own.tie == nil:
		c.Skipped = "it stands on something that takes no time"
	case c.Form == msg.Absolute && !named:
		own.take(c, true, cmp.Or(written.Edge, "top"))
	case c.Form == msg.Absolute:
		c.Skipped = "an absolute time has only one end"
	case !named && own.hasEdges:
		c.Form = msg.Lasting
		own.take(c, false, "top")
		own.take(c, true, "bottom")
	case !named:
		c.Skipped = "it names no other event"
	case far.tie == nil:
		c.Skipped = source.Quote(written.Target.Text) + " labels nothing else that has a time"
	case own.hasEdges && written.Edge == "" || far.hasEdges && written.TargetEdge == "" && (own.hasEdges || written.Edge == ""):
		c.Skipped = "it does not say whether the top or the bottom is meant"
	default:
		own.take(c, false, written.Edge)
		far.take(c, true, cmp.Or(written.TargetEdge, written.Edge))
	}
}

func (t *timetable) readChart(chart *weave.Chart) {
	if !chart.Timed || t.charts[chart] {
		return
	}
	t.charts[chart] = true
	chart.Block.Walk(func(item *weave.Item) {
		times := []ast.Time(nil)
		if item.Symbol != nil {
			times = item.Remarks.Times
		} else if details := item.Event.Details(); item.Role != weave.Born {
			if times = details.Times; details.Duration != "" {
				c := t.add(item.Span(), details.Duration, msg.Timer)
				c.From, c.To = "the start of timer "+source.Quote(item.Event.Name), "its timeout"
				t.events[item] = append(t.events[item], msg.Anchor{Constraint: c})
			}
		}
		for _, written := range times {
			t.read(written, msg.Between, t.itemEnd(chart, item), t.itemEnd(chart, chart.Targets[written.Span]))
		}
	})
}

func (t *timetable) itemEnd(chart *weave.Chart, item *weave.Item) end {
	switch {
	case item == nil, item.Symbol != nil && item.Condition != nil, item.Symbol == nil && item.Event.Kind >= ast.Stop:
		return end{}
	case item.Symbol == nil:
		name := source.Quote(chart.Instances[item.Lane].Name.Text + ": " + item.Event.Kind.String() + " " + item.Event.Name)
		return end{name: name, tie: func(a msg.Anchor) { t.events[item] = append(t.events[item], a) }}
	case item.Frame != nil:
		return symbolEnd(t.symbols, item, cmp.Or(item.Frame.Label.Text, string(item.Frame.Operator)))
	}
	return symbolEnd(t.symbols, item, cmp.Or(item.Reference.Label.Text, item.Reference.Expr.String()))
}

func symbolEnd[K comparable](symbols map[K]*msg.Symbol, key K, name string) end {
	return end{name: source.Quote(name), hasEdges: true, tie: func(a msg.Anchor) {
		if symbols[key] == nil {
			symbols[key] = &msg.Symbol{Name: name}
		}
		symbols[key].Anchors = append(symbols[key].Anchors, a)
	}}
}

func (t *timetable) readGraph(graph *ast.Graph) {
	if t.graphs[graph] || !slices.ContainsFunc(graph.Nodes, func(n *ast.Node) bool { return n.Times != nil }) {
		return
	}
	t.graphs[graph] = true
	ends := map[string]end{}
	for _, node := range graph.Nodes {
		if node.Expr != nil || node.Operands != nil {
			ends[node.Label.Text] = symbolEnd(t.nodes, node, node.Label.Text)
			if folded := ast.Fold(node.Label.Text) + "\x00"; ends[folded].tie == nil {
				ends[folded] = ends[node.Label.Text]
			}
		}
	}
	for _, node := range graph.Nodes {
		for _, written := range node.Times {
			far, exact := ends[written.Target.Text]
			if !exact {
				far = ends[ast.Fold(written.Target.Text)+"\x00"]
			}
			t.read(written, msg.Link, ends[node.Label.Text], far)
		}
	}
}
