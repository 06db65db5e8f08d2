package flow

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/spread"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A chartBuilder turns balanced steps into a chart. Its tables are reused from one chart to the next.
type chartBuilder struct {
	instances ast.Scope
	anchors   map[*weave.Item][]msg.Anchor
	phase     int
	chart     *msg.Chart
	// latest holds, for each instance, the events that its next event comes directly after.
	latest    [][]int32
	touched   []int32
	coregions map[int32][]int32 // the events so far of each open one
	pars      []parFrontier
	// waiting holds, by link, one more than the first event that lacks a partner. Those behind it are in queued.
	waiting []int32
	queued  map[int][]int32
	indexes []int32 // backing for the events' After

	ordered   map[orderedEvent]int32
	orderings []ordering
}

// A parFrontier holds latest as it was before a par, and as the operands so far have left it.
type parFrontier struct {
	before, after map[int32][]int32
}

type orderedEvent struct {
	item *weave.Item
	base int // tells the uses of a chart apart
}

type ordering struct {
	before, after orderedEvent
	span          source.Span
}

// buildCharts gives a chart to the content of each piece, on all processors.
func buildCharts(net *Net, pieces []*piece, faults *fault.List) {
	type run struct {
		*term.Events
		*context
	}
	var contents []*content
	firsts := map[run]*content{} // the passes of a loop are charts of their own, with the same events
	for _, p := range pieces {
		if c := p.content; c != nil && c.chart == nil && firsts[run{c.Events, c.in}] == nil {
			written := c.in.chart
			c.chart = &msg.Chart{Name: written.Name.Text, Span: written.Name.Span, Comment: Remarks(written.Chart), Extent: c.extent}
			if contents = append(contents, c); c.extent == msg.Stretch {
				firsts[run{c.Events, c.in}] = c
			}
		}
	}
	strays := make([][]ordering, len(contents))
	spread.Jobs(len(contents), func() func(int) {
		b := newChartBuilder(net)
		return func(i int) { strays[i] = b.build(contents[i]) }
	})
	for _, p := range pieces {
		if c := p.content; c != nil && c.chart == nil {
			c.chart = new(*firsts[run{c.Events, c.in}].chart)
		}
	}
	for _, o := range slices.Concat(strays...) {
		judgeStray(o, faults)
	}
}

// Remarks returns a chart's comment and texts.
func Remarks(chart *ast.Chart) string {
	if len(chart.Texts) == 0 {
		return chart.Comment
	}
	return strings.TrimSpace(chart.Comment + "\n" + strings.Join(chart.Texts, "\n"))
}

func newChartBuilder(net *Net) *chartBuilder {
	b := &chartBuilder{
		anchors: net.anchors, latest: make([][]int32, len(net.instances)), waiting: make([]int32, net.links+1),
		coregions: map[int32][]int32{}, queued: map[int][]int32{}, ordered: map[orderedEvent]int32{},
	}
	for _, instance := range net.instances {
		b.instances.Add(instance)
	}
	return b
}

// build fills in the events of some content, and returns the orderings whose other event is elsewhere.
func (b *chartBuilder) build(c *content) []ordering {
	parts, size := c.parts, 0
	if parts == nil {
		parts = []*piece{{content: c}}
	}
	for _, p := range parts {
		if p.content != nil {
			size += len(p.content.Items)
		}
	}
	c.chart.Events = make([]msg.Event, 0, size)
	b.reset(c.chart)
	for _, p := range parts {
		b.add(p)
	}
	c.chart.Sort()
	return b.orderings
}

func (b *chartBuilder) reset(chart *msg.Chart) {
	b.phase = 0
	for _, instance := range b.touched {
		b.latest[instance] = b.latest[instance][:0]
	}
	b.chart, b.touched, b.orderings, b.indexes = chart, b.touched[:0], nil, make([]int32, 0, cap(chart.Events))
	if len(b.ordered) > 0 {
		b.ordered = map[orderedEvent]int32{}
	}
}

func (b *chartBuilder) add(p *piece) {
	if p.border != nil {
		b.phase++
		return
	}
	if p.content == nil {
		b.mark(p.mark)
		return
	}
	for s := range p.content.steps {
		instance := s.instance()
		switch s.item.Event.Kind {
		case ast.Concurrent:
			b.coregions[instance] = []int32{}
		case ast.EndConcurrent:
			if events := b.coregions[instance]; len(events) > 0 {
				b.latest[instance] = events
			}
			delete(b.coregions, instance)
		default:
			b.event(s, instance)
		}
	}
	b.orderings = slices.DeleteFunc(b.orderings, b.order)
}

// mark starts each operand of a par from where the par began, and goes on after them all.
func (b *chartBuilder) mark(mark parMark) {
	if mark == parBegin {
		before := map[int32][]int32{}
		for _, instance := range b.touched {
			before[instance] = slices.Clone(b.latest[instance])
		}
		b.pars = append(b.pars, parFrontier{before, map[int32][]int32{}})
		return
	}
	par := b.pars[len(b.pars)-1]
	slices.Sort(b.touched)
	b.touched = slices.Compact(b.touched)
	for _, instance := range b.touched {
		if !slices.Equal(b.latest[instance], par.before[instance]) {
			par.after[instance] = append(par.after[instance], b.latest[instance]...)
		}
		if b.latest[instance] = slices.Clone(par.before[instance]); mark == parEnd && par.after[instance] != nil {
			b.latest[instance] = par.after[instance]
		}
	}
	if mark == parEnd {
		b.pars = b.pars[:len(b.pars)-1]
	}
}

func (b *chartBuilder) event(s step, instance int32) {
	index := int32(len(b.chart.Events))
	e := describe(s)
	if annotate(&e, s, &b.instances); b.phase > 0 || len(b.anchors) > 0 && b.anchors[s.item] != nil {
		e.Annotate().Anchors, e.Annotate().Phase = b.anchors[s.item], b.phase
	}
	first := len(b.indexes)
	b.indexes = append(b.indexes, b.latest[instance]...)
	e.Instance, e.After = instance, slices.Clip(b.indexes[first:])
	b.chart.Events = append(b.chart.Events, e)
	if len(b.latest[instance]) == 0 {
		b.touched = append(b.touched, instance)
	}
	if events, open := b.coregions[instance]; open {
		b.coregions[instance] = append(events, index)
	} else {
		b.latest[instance] = append(b.latest[instance][:0], index)
	}
	if s.link != 0 {
		b.pair(s.link, index)
	}
	if s.item.Order != nil {
		b.noteOrderings(s, index)
	}
}

// pair joins the ends of a link in the order in which they come.
func (b *chartBuilder) pair(link int, index int32) {
	events, other := b.chart.Events, b.waiting[link]-1
	switch {
	case other < 0:
		b.waiting[link] = index + 1
		return
	case events[other].Kind.Sends() == events[index].Kind.Sends():
		b.queued[link] = append(b.queued[link], index)
		return
	}
	if b.waiting[link] = 0; len(b.queued[link]) > 0 {
		b.waiting[link], b.queued[link] = b.queued[link][0]+1, b.queued[link][1:]
	}
	if events[index].Kind.Sends() {
		index, other = other, index
	}
	send, receive := &events[other], &events[index]
	receive.Name = send.Name
	if send.Instance == receive.Instance {
		send.Kind, receive.Kind = msg.SelfSend, msg.SelfReceive
		b.precede(other, index)
		return
	}
	send.Peer, send.Partner = receive.Instance, index
	receive.Peer, receive.Partner = send.Instance, other
}

func (b *chartBuilder) precede(before, after int32) {
	if e := &b.chart.Events[after]; !slices.Contains(e.After, before) {
		e.After = append(e.After, before)
	}
}

func (b *chartBuilder) noteOrderings(s step, index int32) {
	this := orderedEvent{s.item, s.in.linkBase}
	b.ordered[this] = index
	for _, later := range s.item.Order.Before {
		b.orderings = append(b.orderings, ordering{this, orderedEvent{later, this.base}, s.item.Span()})
	}
	for _, earlier := range s.item.Order.After {
		b.orderings = append(b.orderings, ordering{orderedEvent{earlier, this.base}, this, s.item.Span()})
	}
}

// order adds an ordering, if both its events are in the chart by now.
func (b *chartBuilder) order(o ordering) bool {
	before, hasBefore := b.ordered[o.before]
	after, hasAfter := b.ordered[o.after]
	switch {
	case !hasBefore || !hasAfter:
		return false
	case b.chart.Events[before].Instance == b.chart.Events[after].Instance:
		b.precede(before, after)
	default:
		b.chart.Orders = append(b.chart.Orders, msg.Order{Before: before, After: after, Span: o.span})
	}
	return true
}

// judgeStray is for an ordering whose events lie in different nodes.
func judgeStray(o ordering, faults *fault.List) {
	before, after := o.before.item, o.after.item
	if before.Lane != after.Lane {
		faults.WarnOnce(o.span, source.UnenforcedOrder, "this ordering joins two instances across the edge of a frame, where it cannot be shown that a message enforces it").
			Hintf("send a message after the earlier event, and receive it before the later one, in place of the ordering")
	} else if before.Order.Sequence > after.Order.Sequence && !faults.Repeats(o.span, source.CyclicChart) {
		faults.Errorf(o.span, source.CyclicChart, "this ordering goes against the order of the lifeline").
			Relatef(after.Span(), "this event is written first").Hintf("swap the two events, or remove the ordering")
	}
}
