package flow

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/internal/parallel"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/slab"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// buildCharts gives a chart to the segment of each node, on all processors.
func buildCharts(g *Graph, nodes []*node, faults *fault.List) {
	originals, repeats := distinctSegments(nodes)
	unresolved := make([][]ordering, len(originals))
	newWorker := func() func(int) error {
		b := newChartBuilder(g)
		return func(i int) error {
			unresolved[i] = b.build(originals[i])
			return nil
		}
	}
	const batch = 16
	_ = parallel.ForWorkers(len(originals), batch, newWorker) // no job fails
	for _, r := range repeats {
		*r.segment.chart = *r.original.chart
	}
	for _, o := range slices.Concat(unresolved...) {
		o.checkAcrossNodes(faults)
	}
}

// A repeat is a segment in a later pass of a loop. It has a chart of its own, which shares the original's events.
type repeat struct{ segment, original *segment }

// distinctSegments gives each segment an empty chart, and returns those whose events must be built, and the others.
func distinctSegments(nodes []*node) (originals []*segment, repeats []repeat) {
	type eventsInContext struct {
		events  *term.Events
		context *context
	}
	firsts := map[eventsInContext]*segment{}
	originals = make([]*segment, 0, len(nodes))
	for _, n := range nodes {
		s := n.segment
		if s == nil || s.chart != nil {
			continue
		}
		written := s.context.chart.Chart
		s.chart = &msg.Chart{
			Name:    written.Name.Text,
			Span:    written.Name.Span,
			Comment: Remarks(written),
			Extent:  s.extent,
		}
		key := eventsInContext{s.Events, s.context}
		if first := firsts[key]; first != nil {
			repeats = append(repeats, repeat{s, first})
			continue
		}
		originals = append(originals, s)
		if s.extent == msg.Stretch {
			firsts[key] = s
		}
	}
	return originals, repeats
}

// Remarks returns a chart's comment and texts.
func Remarks(chart *ast.Chart) string {
	if len(chart.Texts) == 0 {
		return chart.Comment
	}
	return strings.TrimSpace(chart.Comment + "\n" + strings.Join(chart.Texts, "\n"))
}

// A chartBuilder turns a closed segment into a partial order. Its tables serve one chart after another.
// It refers to an event by its index in chart.Events.
type chartBuilder struct {
	instances ast.Scope
	anchors   map[*weave.Item][]msg.Anchor
	hasData   bool
	events    slab.Slab[msg.Event]
	indexes   slab.Slab[int32] // for Event.After

	chart          *msg.Chart
	bordersCrossed int

	// latest holds, by instance, the events that its next one comes directly after.
	// There are several after a coregion or a par.
	latest    [][]int32
	touched   []int32           // the instances whose latest may not be empty
	coregions map[int32][]int32 // by instance, the events so far of its open coregion
	pars      []openPar         // outermost first

	// The ends of each link that await a partner form a queue. Its head, plus one, is in
	// firstWaiting, and the rest, which is rare, in moreWaiting. A closed segment leaves both empty.
	firstWaiting []int32
	moreWaiting  map[int][]int32

	ordered map[orderedEvent]int32 // the events so far that an ordering may name
	pending []ordering             // those that still lack one of their events
}

// An openPar holds chartBuilder.latest as it was before a par, and the last events of the operands so far.
type openPar struct {
	before, after map[int32][]int32
}

func newChartBuilder(g *Graph) *chartBuilder {
	b := &chartBuilder{
		anchors:      g.anchors,
		hasData:      g.hasData,
		latest:       make([][]int32, len(g.instances)),
		coregions:    map[int32][]int32{},
		firstWaiting: make([]int32, g.links+1),
		moreWaiting:  map[int][]int32{},
		ordered:      map[orderedEvent]int32{},
	}
	for _, instance := range g.instances {
		b.instances.Add(instance)
	}
	return b
}

// build fills in the events of a segment's chart. It returns the orderings whose other event is in another node.
func (b *chartBuilder) build(s *segment) []ordering {
	size := len(s.Items)
	for _, part := range s.parts {
		if part.segment != nil {
			size += len(part.segment.Items)
		}
	}
	b.reset(s.chart)
	b.chart.Events = b.events.Take(size)[:0]
	b.addSegment(s)
	for _, part := range s.parts {
		switch {
		case part.border != nil:
			b.bordersCrossed++
		case part.segment != nil:
			b.addSegment(part.segment)
		case part.marker == parBegin:
			b.beginPar()
		case part.marker == parNext:
			b.endOperand()
		default:
			b.endPar()
		}
	}
	b.chart.Sort()
	return b.pending
}

func (b *chartBuilder) reset(chart *msg.Chart) {
	b.chart = chart
	b.bordersCrossed = 0
	for _, instance := range b.touched {
		b.latest[instance] = b.latest[instance][:0]
	}
	b.touched = b.touched[:0]
	b.pending = nil
	if len(b.ordered) > 0 {
		b.ordered = map[orderedEvent]int32{}
	}
}

func (b *chartBuilder) addSegment(s *segment) {
	for o := range s.all {
		instance := o.instance()
		switch o.item.Event.Kind {
		case ast.Concurrent:
			b.coregions[instance] = []int32{}
		case ast.EndConcurrent:
			if events := b.coregions[instance]; len(events) > 0 {
				b.latest[instance] = events
			}
			delete(b.coregions, instance)
		default:
			b.addEvent(o, instance)
		}
	}
	b.pending = slices.DeleteFunc(b.pending, b.tryOrdering)
}

func (b *chartBuilder) addEvent(o occurrence, instance int32) {
	index := int32(len(b.chart.Events))
	b.chart.Events = b.chart.Events[:index+1]
	e := &b.chart.Events[index]
	o.describe(e, &b.instances)
	if b.hasData {
		if code := o.uncheckedCode(); code != nil {
			e.Annotate().Code = code
		}
	}
	if anchors := b.anchors[o.item]; anchors != nil || b.bordersCrossed > 0 {
		e.Annotate().Anchors = anchors
		e.Annotate().Phase = b.bordersCrossed
	}

	e.After = b.indexes.Take(len(b.latest[instance]))
	copy(e.After, b.latest[instance])
	if len(e.After) == 0 {
		b.touched = append(b.touched, instance)
	}
	// In a coregion latest stays as it is, so that its events do not follow each other.
	if events, open := b.coregions[instance]; open {
		b.coregions[instance] = append(events, index)
	} else {
		b.latest[instance] = append(b.latest[instance][:0], index)
	}

	if o.link != 0 {
		b.pair(o.link, index)
	}
	if o.item.Order != nil {
		b.noteOrderings(o, index)
	}
}

func (b *chartBuilder) beginPar() {
	par := openPar{before: map[int32][]int32{}, after: map[int32][]int32{}}
	for _, instance := range b.touched {
		par.before[instance] = slices.Clone(b.latest[instance])
	}
	b.pars = append(b.pars, par)
}

// endOperand notes the last events of an operand, and goes back to where the par began.
func (b *chartBuilder) endOperand() {
	par := b.pars[len(b.pars)-1]
	slices.Sort(b.touched)
	b.touched = slices.Compact(b.touched)
	for _, instance := range b.touched {
		if !slices.Equal(b.latest[instance], par.before[instance]) {
			par.after[instance] = append(par.after[instance], b.latest[instance]...)
		}
		b.latest[instance] = slices.Clone(par.before[instance])
	}
}

// endPar makes what follows come after the last events of all the operands.
func (b *chartBuilder) endPar() {
	b.endOperand()
	for instance, last := range b.pars[len(b.pars)-1].after {
		b.latest[instance] = last
	}
	b.pars = b.pars[:len(b.pars)-1]
}

// pair joins an event with the oldest waiting end of its link, or lets it wait.
// A link is used more than once by the passes of a loop, and by messages that share a gate.
func (b *chartBuilder) pair(link int, index int32) {
	events := b.chart.Events
	other := b.firstWaiting[link] - 1
	if other < 0 {
		b.firstWaiting[link] = index + 1
		return
	}
	if events[other].Kind.Sends() == events[index].Kind.Sends() {
		b.moreWaiting[link] = append(b.moreWaiting[link], index)
		return
	}
	b.firstWaiting[link] = 0
	if more := b.moreWaiting[link]; len(more) > 0 {
		b.firstWaiting[link] = more[0] + 1
		b.moreWaiting[link] = more[1:]
	}
	if events[index].Kind.Sends() {
		b.connect(index, other)
	} else {
		b.connect(other, index)
	}
}

// connect makes two events the ends of one message.
func (b *chartBuilder) connect(sendIndex, receiveIndex int32) {
	send := &b.chart.Events[sendIndex]
	receive := &b.chart.Events[receiveIndex]
	receive.Name = send.Name // they may differ in case, or across a gate
	if send.Instance == receive.Instance {
		send.Kind = msg.SelfSend
		receive.Kind = msg.SelfReceive
		b.precede(sendIndex, receiveIndex)
		return
	}
	send.Peer = receive.Instance
	send.Partner = receiveIndex
	receive.Peer = send.Instance
	receive.Partner = sendIndex
}

// precede orders two events of one instance.
func (b *chartBuilder) precede(before, after int32) {
	if e := &b.chart.Events[after]; !slices.Contains(e.After, before) {
		e.After = append(e.After, before)
	}
}
