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

// A timetable holds the time constraints of the charts that have been read into it.
type timetable struct {
	unit        time.Duration
	constraints []*msg.Constraint

	// The ends of the constraints, by what they are on.
	events  map[*weave.Item][]msg.Anchor
	symbols map[*weave.Item]*msg.Symbol
	nodes   map[*ast.Node]*msg.Symbol

	// Each is read once, however often it is used.
	chartsRead map[*weave.Chart]bool
	graphsRead map[*ast.Graph]bool
}

func newTimetable(unit time.Duration) *timetable {
	return &timetable{
		unit:       unit,
		events:     map[*weave.Item][]msg.Anchor{},
		symbols:    map[*weave.Item]*msg.Symbol{},
		nodes:      map[*ast.Node]*msg.Symbol{},
		chartsRead: map[*weave.Chart]bool{},
		graphsRead: map[*ast.Graph]bool{},
	}
}

func (t *timetable) hasSymbols() bool { return len(t.symbols)+len(t.nodes) > 0 }

// add makes a constraint without ends. One with an @ is absolute, whatever form is asked for, unless it is a timer's.
func (t *timetable) add(span source.Span, text string, form msg.Form) *msg.Constraint {
	c := &msg.Constraint{Span: span, Written: strings.Join(strings.Fields(text), ""), Form: form}
	t.constraints = append(t.constraints, c)
	values, absolute, err := interval.Parse(c.Written, t.unit)
	if err != nil {
		c.Skipped = err.Error()
		return c
	}
	c.Values = values
	if absolute && form != msg.Timer {
		c.Form = msg.Absolute
		c.From = "the start"
	}
	return c
}

// An endpoint is something that a constraint can begin or end on. The zero endpoint stands for what has no time.
type endpoint struct {
	name      string
	addAnchor func(msg.Anchor)
	hasEdges  bool // a frame or a reference has a top and a bottom, and an event has neither
}

func (e endpoint) hasTime() bool { return e.addAnchor != nil }

func (e endpoint) begin(c *msg.Constraint, edge string) {
	e.addAnchor(msg.Anchor{Constraint: c, Bottom: edge == "bottom"})
	c.From = e.describe(edge)
}

func (e endpoint) end(c *msg.Constraint, edge string) {
	e.addAnchor(msg.Anchor{Constraint: c, Second: true, Bottom: edge == "bottom"})
	c.To = e.describe(edge)
}

func (e endpoint) describe(edge string) string {
	if e.hasEdges {
		return "the " + edge + " of " + e.name
	}
	return e.name
}

// read adds a constraint that is written on own, and may name far. One that makes no sense is kept, with the reason.
func (t *timetable) read(written ast.Time, form msg.Form, own, far endpoint) {
	c := t.add(written.Span, written.Value, form)
	if c.Skipped != "" {
		return
	}
	namesOther := written.Target.Text != ""
	// An event needs no edge, so one that is written on it is meant for the far end.
	farEdge := written.TargetEdge
	if !own.hasEdges {
		farEdge = cmp.Or(farEdge, written.Edge)
	}
	switch {
	case !own.hasTime():
		c.Skipped = "it stands on something that takes no time"
	case c.Form == msg.Absolute && !namesOther:
		own.end(c, cmp.Or(written.Edge, "top"))
	case c.Form == msg.Absolute:
		c.Skipped = "an absolute time has only one end"
	case !namesOther && own.hasEdges:
		c.Form = msg.Lasting
		own.begin(c, "top")
		own.end(c, "bottom")
	case !namesOther:
		c.Skipped = "it names no other event"
	case !far.hasTime():
		c.Skipped = source.Quote(written.Target.Text) + " labels nothing else that has a time"
	case own.hasEdges && written.Edge == "", far.hasEdges && farEdge == "":
		c.Skipped = "it does not say whether the top or the bottom is meant"
	default:
		own.begin(c, written.Edge)
		far.end(c, cmp.Or(farEdge, written.Edge))
	}
}

// readChart adds the constraints and the timers' durations of a basic chart.
func (t *timetable) readChart(chart *weave.Chart) {
	if !chart.Timed || t.chartsRead[chart] {
		return
	}
	t.chartsRead[chart] = true
	chart.Block.Walk(func(item *weave.Item) {
		var times []ast.Time
		if item.Symbol != nil {
			times = item.Remarks.Times
		} else if item.Role != weave.Born { // which shares its Event with the create
			t.readDuration(item)
			times = item.Event.Details().Times
		}
		for _, written := range times {
			far := t.itemEndpoint(chart, chart.Targets[written.Span])
			t.read(written, msg.Between, t.itemEndpoint(chart, item), far)
		}
	})
}

func (t *timetable) readDuration(event *weave.Item) {
	duration := event.Event.Details().Duration
	if duration == "" {
		return
	}
	c := t.add(event.Span(), duration, msg.Timer)
	c.From = "the start of timer " + source.Quote(event.Event.Name)
	c.To = "its timeout"
	t.events[event] = append(t.events[event], msg.Anchor{Constraint: c})
}

// itemEndpoint accepts nil, for a label that stands for nothing.
func (t *timetable) itemEndpoint(chart *weave.Chart, item *weave.Item) endpoint {
	switch {
	case item == nil:
		return endpoint{}
	case item.Symbol == nil:
		return t.eventEndpoint(chart, item)
	case item.Frame != nil:
		return symbolEndpoint(t.symbols, item, cmp.Or(item.Frame.Label.Text, string(item.Frame.Operator)))
	case item.Reference != nil:
		return symbolEndpoint(t.symbols, item, cmp.Or(item.Reference.Label.Text, item.Reference.Expr.String()))
	}
	return endpoint{} // a condition
}

func (t *timetable) eventEndpoint(chart *weave.Chart, item *weave.Item) endpoint {
	event := item.Event
	if event.Kind >= ast.Stop { // these kinds are no events of a run
		return endpoint{}
	}
	return endpoint{
		name:      source.Quote(chart.Instances[item.Lane].Name.Text + ": " + event.Kind.String() + " " + event.Name),
		addAnchor: func(a msg.Anchor) { t.events[item] = append(t.events[item], a) },
	}
}

// symbolEndpoint enters a symbol into symbols only when it gets an anchor, since each entry costs borders.
func symbolEndpoint[K comparable](symbols map[K]*msg.Symbol, key K, name string) endpoint {
	addAnchor := func(a msg.Anchor) {
		if symbols[key] == nil {
			symbols[key] = &msg.Symbol{Name: name}
		}
		symbols[key].Anchors = append(symbols[key].Anchors, a)
	}
	return endpoint{name: source.Quote(name), addAnchor: addAnchor, hasEdges: true}
}

// readGraph adds the constraints of a high-level chart.
func (t *timetable) readGraph(graph *ast.Graph) {
	if t.graphsRead[graph] || !slices.ContainsFunc(graph.Nodes, func(n *ast.Node) bool { return n.Times != nil }) {
		return
	}
	t.graphsRead[graph] = true
	byLabel := map[string]endpoint{}
	byFoldedLabel := map[string]endpoint{} // the first of each
	for _, node := range graph.Nodes {
		if node.Expr == nil && node.Operands == nil {
			continue
		}
		label := node.Label.Text
		byLabel[label] = symbolEndpoint(t.nodes, node, label)
		if folded := ast.Fold(label); !byFoldedLabel[folded].hasTime() {
			byFoldedLabel[folded] = byLabel[label]
		}
	}
	for _, node := range graph.Nodes {
		for _, written := range node.Times {
			far, exact := byLabel[written.Target.Text]
			if !exact {
				far = byFoldedLabel[ast.Fold(written.Target.Text)]
			}
			t.read(written, msg.Link, byLabel[node.Label.Text], far)
		}
	}
}
