package conform

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/bitset"
	"github.com/z120c/z120c/lower/msg"
)

// A reading is one way to lay the trace on the graph: a doubly linked list of cells, in the order of the path.
// Its last cell is always an endless gap.
type reading struct {
	first *cell
	// cursors gives, for each instance, a cell before which it has nothing left to do.
	cursors []*cell
}

// A cell is a gap, or else a node in which some events have happened and some have not.
type cell struct {
	previous, next *cell
	gap            *gap

	// The rest is set only if gap is nil.
	node int
	progress
	links map[int32]int // the Link of each send whose message is in flight; nil if no send had one
}

func (at *cell) isGap() bool { return at.gap != nil }

// A move is an event that can come next in a reading.
type move struct {
	reading *reading
	cell    *cell
	entry   entry // where the cell is to be split, if it is a gap
	node    int
	event   int32
}

func (c *Checker) eventOf(m move) *msg.Event {
	return &c.graph.Nodes[m.node].Chart.Events[m.event]
}

func (c *Checker) firstReading() *reading {
	instances := len(c.graph.Instances)
	only := &cell{gap: c.gapOf(msg.Start, endless, bitset.New(instances))}
	return &reading{first: only, cursors: slices.Repeat([]*cell{only}, instances)}
}

// eachMove visits the moves of an instance. It goes along the cells until it comes to one that the instance cannot
// pass: a node in which it has events left, or a gap in which it must have one. The last gap is always such.
func (c *Checker) eachMove(r *reading, instance int, visit func(move)) {
	visitOwn := func(m move, ready []int32) {
		for _, event := range ready {
			m.event = event
			if int(c.eventOf(m).Instance) == instance {
				visit(m)
			}
		}
	}
	for at := r.cursors[instance]; ; at = at.next {
		if at.isGap() {
			for _, e := range c.entriesOf(at.gap, instance) {
				visitOwn(move{reading: r, cell: at, entry: e, node: e.node}, c.orderOf(e.node).start.ready)
			}
			if c.pass(at.gap, instance) == nil {
				return
			}
		} else if at.left[instance] > 0 {
			visitOwn(move{reading: r, cell: at, node: at.node}, at.ready)
			return
		}
	}
}

// apply makes a move of an instance, and changes its reading.
func (c *Checker) apply(m move, instance, link int) {
	r := m.reading
	from := r.cursors[instance]
	target := m.cell
	if target.isGap() {
		target = c.split(target, m.entry)
	}
	r.cursors[instance] = target
	c.happen(c.orderOf(target.node), &target.progress, m.event)
	c.trackLink(target, m, link)

	// The instance has passed the gaps on its way here, so it has no event in them.
	for at := from; at != target; at = at.next {
		if at.isGap() {
			at.gap = c.pass(at.gap, instance)
		}
		r.dropIfRedundant(at)
	}
	// The node may be finished, and then two gaps may have become neighbours. A split also made a new gap after it.
	r.dropIfRedundant(target)
	after := target.next
	if r.dropIfRedundant(after) {
		r.dropIfRedundant(after.next)
	}
}

// split turns a gap into a gap, a node and a gap, and returns the node's cell.
// The first part stays in the old cell, because the cursors of other instances may be there.
func (c *Checker) split(at *cell, e entry) *cell {
	node := &cell{previous: at, node: e.node, progress: c.orderOf(e.node).start.cloneProgress()}
	node.next = &cell{previous: node, next: at.next, gap: e.after}
	if at.next != nil {
		at.next.previous = node.next
	}
	at.gap = e.before
	at.next = node
	return node
}

// trackLink keeps the link of a send until its message is received. One side alone never sees that, so it keeps none.
func (c *Checker) trackLink(at *cell, m move, link int) {
	if e := c.eventOf(m); e.Kind.Receives() {
		delete(at.links, e.Partner)
		return
	}
	if link == 0 || c.side != everyone {
		return
	}
	if at.links == nil {
		at.links = map[int32]int{}
	}
	at.links[m.event] = link
}

// dropIfRedundant drops a cell that adds nothing to a reading, and reports whether it did.
// The cell keeps its own pointers, so that a loop can go on from it.
func (r *reading) dropIfRedundant(at *cell) bool {
	switch {
	case at.isFinished():
		r.drop(at, at.next)
	case at.repeatsPrevious():
		r.drop(at, at.previous)
	default:
		return false
	}
	return true
}

// isFinished reports whether no event can happen in a cell any more.
func (at *cell) isFinished() bool {
	if at.isGap() {
		return !at.gap.canHaveEvents
	}
	return len(at.ready) == 0
}

// repeatsPrevious reports whether a cell and the one before it are gaps that together allow no more than one does.
func (at *cell) repeatsPrevious() bool {
	if !at.isGap() || at.gap.loopKey == "" {
		return false
	}
	before := at.previous
	return before != nil && before.isGap() && before.gap.loopKey == at.gap.loopKey
}

// drop unlinks a cell that is not the last, and moves the cursors that are there to another.
func (r *reading) drop(at, cursorsTo *cell) {
	at.next.previous = at.previous
	if at.previous == nil {
		r.first = at.next
	} else {
		at.previous.next = at.next
	}
	for instance, cursor := range r.cursors {
		if cursor == at {
			r.cursors[instance] = cursorsTo
		}
	}
}

// isComplete reports whether the run can be over: no node is unfinished, and no gap needs an event.
func (r *reading) isComplete() bool {
	for at := r.first; at != nil; at = at.next {
		if !at.isGap() || !at.gap.canBeSilent {
			return false
		}
	}
	return true
}

// clone returns a copy of the reading, and in it the copy of one cell, which may be nil.
func (r *reading) clone(of *cell) (*reading, *cell) {
	count := 0
	for at := r.first; at != nil; at = at.next {
		count++
	}
	copies := make([]cell, count)
	clone := &reading{first: &copies[0], cursors: make([]*cell, len(r.cursors))}
	var wanted *cell
	at := r.first
	for i := range copies {
		copied := &copies[i]
		*copied = cell{gap: at.gap, node: at.node, progress: at.cloneProgress(), links: maps.Clone(at.links)}
		if i > 0 {
			copied.previous = &copies[i-1]
			copied.previous.next = copied
		}
		for instance, cursor := range r.cursors {
			if cursor == at {
				clone.cursors[instance] = copied
			}
		}
		if at == of {
			wanted = copied
		}
		at = at.next
	}
	return clone, wanted
}

// key is equal for readings that have the same cells. It leaves out the cursors, which only save time.
func (r *reading) key() string {
	key := make([]byte, 0, 64)
	put := func(n int) { key = binary.AppendVarint(key, int64(n)) }
	for at := r.first; at != nil; at = at.next {
		if at.isGap() {
			put(-1 - at.gap.id) // negative, unlike a node
			continue
		}
		put(at.node)
		put(len(at.ready))
		put(len(at.links))
		for _, event := range at.ready {
			put(int(event))
		}
		if at.links == nil {
			continue
		}
		for _, send := range slices.Sorted(maps.Keys(at.links)) {
			put(int(send))
			put(at.links[send])
		}
	}
	return string(key)
}
