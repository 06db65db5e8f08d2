package conform

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/lower/msg"
)

// lanes is a chart's order, turned so that it can be walked forward.
type lanes struct {
	then   [][]int32 // the events that wait for each
	waits  []int32   // how many events each waits for
	ready  []int32   // those that wait for none
	counts map[int]int
}

func (c *Checker) lanesOf(chart *msg.Chart) *lanes {
	if l := c.lanes[chart]; l != nil {
		return l
	}
	l := &lanes{then: make([][]int32, len(chart.Events)), waits: make([]int32, len(chart.Events)), counts: map[int]int{}}
	link := func(before, after int32) {
		l.then[before] = append(l.then[before], after)
		l.waits[after]++
	}
	for _, order := range chart.Orders {
		link(order.Before, order.After)
	}
	var free []int32
	for i := range chart.Events {
		l.counts[int(chart.Events[i].Instance)]++
		for cause := range chart.Events[i].Causes {
			link(cause, int32(i))
		}
		if l.waits[i] == 0 {
			free = append(free, int32(i))
		}
	}
	c.lanes[chart] = l
	l.ready = c.admit(chart, l.waits, nil, free...)
	return l
}

// A cell is a gap, or else a node that is partly done.
type cell struct {
	previous, next *cell
	gap            *gap

	node  int
	waits []int32
	ready []int32     // ascending; they tell exactly what is done
	left  map[int]int // by instance, the events still to come
	links map[int32]int
}

// A reading is one way to lay the trace on the graph. Its last cell is the open gap.
type reading struct {
	first   *cell
	cursors []*cell // by instance: it has nothing to do before this cell
}

// A move is an event that can come next in a reading.
type move struct {
	reading *reading
	cell    *cell
	entry   entry // where the cell is split, if it is a gap
	node    int
	event   int32
}

func (c *Checker) firstReading() *reading {
	only := &cell{gap: c.gapOf(msg.Start, open, bitset.New(len(c.graph.Instances)))}
	return &reading{only, slices.Repeat([]*cell{only}, len(c.graph.Instances))}
}

func (c *Checker) eachMove(r *reading, instance int, visit func(move)) {
	offer := func(m move, ready []int32) {
		for _, m.event = range ready {
			if int(c.event(m).Instance) == instance {
				visit(m)
			}
		}
	}
	for at := r.cursors[instance]; ; at = at.next {
		if at.gap == nil && at.left[instance] > 0 {
			offer(move{reading: r, cell: at, node: at.node}, at.ready)
			return
		} else if at.gap == nil {
			continue
		}
		for _, e := range c.entriesOf(at.gap, instance) {
			offer(move{reading: r, cell: at, entry: e, node: e.node}, c.lanesOf(c.graph.Nodes[e.node].Chart).ready)
		}
		if c.pass(at.gap, instance) == nil {
			return
		}
	}
}

func (c *Checker) apply(m move, instance, link int) {
	r, target := m.reading, m.cell
	from := r.cursors[instance]
	if target.gap != nil {
		target = c.split(target, m.entry)
	}
	r.cursors[instance] = target
	c.do(target, m.event, link)
	for at := from; ; at = at.next {
		if at.gap != nil {
			at.gap = c.pass(at.gap, instance)
		}
		if r.dropIfSpent(at); at == target {
			break
		}
	}
	if next := target.next; r.dropIfSpent(next) {
		r.dropIfSpent(next.next)
	}
}

// split leaves the first part in the gap's own cell, where other instances' cursors may be, and returns the node's.
func (c *Checker) split(at *cell, e entry) *cell {
	l := c.lanesOf(c.graph.Nodes[e.node].Chart)
	node := &cell{previous: at, node: e.node, waits: slices.Clone(l.waits), ready: slices.Clone(l.ready), left: maps.Clone(l.counts)}
	node.next = &cell{previous: node, next: at.next, gap: e.after}
	if at.next != nil {
		at.next.previous = node.next
	}
	at.gap, at.next = e.before, node
	return node
}

func (c *Checker) do(at *cell, event int32, link int) {
	chart := c.graph.Nodes[at.node].Chart
	e := &chart.Events[event]
	at.ready = slices.DeleteFunc(at.ready, func(other int32) bool { return other == event })
	at.left[int(e.Instance)]--
	for _, next := range c.lanesOf(chart).then[event] {
		if at.waits[next]--; at.waits[next] == 0 {
			at.ready = c.admit(chart, at.waits, at.ready, next)
		}
	}
	if e.Kind.Receives() {
		delete(at.links, e.Partner)
	} else if link != 0 && c.side == everyone {
		if at.links == nil {
			at.links = map[int32]int{}
		}
		at.links[event] = link
	}
}

// dropIfSpent drops a cell in which nothing more can happen, or which adds nothing to the one before it.
func (r *reading) dropIfSpent(at *cell) bool {
	heir := at.next
	switch before := at.previous; {
	case at.gap == nil && len(at.ready) == 0, at.gap != nil && !at.gap.eventful:
	case at.gap != nil && at.gap.shape != "" && before != nil && before.gap != nil && before.gap.shape == at.gap.shape:
		heir = before
	default:
		return false
	}
	if at.next.previous = at.previous; at.previous == nil {
		r.first = at.next
	} else {
		at.previous.next = at.next
	}
	for instance, cursor := range r.cursors {
		if cursor == at {
			r.cursors[instance] = heir
		}
	}
	return true
}

func (c *Checker) complete(r *reading) bool {
	for at := r.first; at != nil; at = at.next {
		if at.gap == nil || !at.gap.silent {
			return false
		}
	}
	return true
}

// clone returns a copy, and the copy of one of its cells.
func (r *reading) clone(of *cell) (*reading, *cell) {
	copies := map[*cell]*cell{}
	for at := r.first; at != nil; at = at.next {
		twin := &cell{
			previous: copies[at.previous], gap: at.gap, node: at.node,
			waits: slices.Clone(at.waits), ready: slices.Clone(at.ready), left: maps.Clone(at.left), links: maps.Clone(at.links),
		}
		if copies[at] = twin; twin.previous != nil {
			twin.previous.next = twin
		}
	}
	clone := &reading{copies[r.first], slices.Clone(r.cursors)}
	for instance, cursor := range r.cursors {
		clone.cursors[instance] = copies[cursor]
	}
	return clone, copies[of]
}

// key leaves out the cursors, which only save time.
func (r *reading) key() string {
	var key []byte
	put := func(n int) { key = binary.AppendVarint(key, int64(n)) }
	for at := r.first; at != nil; at = at.next {
		if at.gap != nil {
			put(-1 - at.gap.id)
			continue
		}
		put(at.node)
		put(len(at.ready))
		put(len(at.links))
		for _, event := range at.ready {
			put(int(event))
		}
		for _, send := range slices.Sorted(maps.Keys(at.links)) {
			put(int(send))
			put(at.links[send])
		}
	}
	return string(key)
}
