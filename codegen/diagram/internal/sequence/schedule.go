package sequence

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/weave"
)

// A scheduler sorts the rows topologically. A row stands in the queue of each
// of its lanes, and can be scheduled when it is at the head of them all.
type scheduler struct {
	written  []*Row   // in the order of the text
	queues   [][]*Row // by lane: the rows that are not yet scheduled
	open     []*Row   // the Tops of the frames that have begun and not ended
	schedule []*Row

	pool  []Row   // rows are allocated many at a time
	lanes []int32 // each at its own index, so that a list of one lane needs no allocation
}

// Schedule returns the rows from top to bottom.
func Schedule(chart *weave.Chart) []*Row {
	s := &scheduler{
		written:  make([]*Row, 0, len(chart.Block.Items)),
		queues:   make([][]*Row, max(1, len(chart.Instances))),
		schedule: make([]*Row, 0, len(chart.Block.Items)),
	}
	for lane := range s.queues {
		s.lanes = append(s.lanes, int32(lane))
	}
	s.addBlock(chart.Block)
	connect(s.written, chart.Links)
	for row := s.next(); row != nil; row = s.next() {
		s.take(row)
	}
	return s.schedule
}

func (s *scheduler) addBlock(block *weave.Block) {
	for _, item := range block.Items {
		if item.Symbol == nil || item.Frame == nil {
			s.add(item, Whole)
			continue
		}
		top := s.add(item, Top)
		for i, operand := range item.Operands {
			above := top
			if i > 0 {
				above = s.add(item, Divider)
			}
			above.ownExtras().Operand = operand
			s.addBlock(operand)
		}
		bottom := s.add(item, Bottom)
		top.ownExtras().last = bottom.index
	}
}

func (s *scheduler) add(item *weave.Item, part Part) *Row {
	if len(s.pool) == 0 {
		s.pool = make([]Row, min(len(s.written)+8, 512))
	}
	row := &s.pool[0]
	s.pool = s.pool[1:]
	*row = Row{Item: item, Part: part, index: len(s.written), text: &noText, extras: &noExtras}

	for _, lane := range s.lanesOf(row) {
		queue := s.queues[lane]
		if len(queue) > 0 && queue[len(queue)-1].Event != nil {
			previous := queue[len(queue)-1]
			row.inCoregion = previous.Event.Kind == ast.Concurrent || previous.isUnordered()
		}
		s.queues[lane] = append(queue, row)
	}
	s.written = append(s.written, row)
	return row
}

// isUnordered reports whether a row is an event inside a coregion.
func (r *Row) isUnordered() bool {
	return r.inCoregion && r.Event != nil && r.Event.Kind != ast.EndConcurrent
}

// lanesOf returns the lanes in whose queues a row stands.
func (s *scheduler) lanesOf(r *Row) []int32 {
	switch {
	case r.Symbol == nil || len(r.Covers) == 0:
		return s.lanes[r.Lane : r.Lane+1]
	case r.Frame != nil || len(r.On) == 0:
		return r.Covers
	}
	return r.On
}

func (s *scheduler) head(lane int32) *Row {
	if len(s.queues[lane]) == 0 {
		return nil
	}
	return s.queues[lane][0]
}

func (s *scheduler) isAtHead(r *Row) bool {
	return !slices.ContainsFunc(s.lanesOf(r), func(lane int32) bool { return s.head(lane) != r })
}

func allScheduled(rows []*Row) bool {
	return !slices.ContainsFunc(rows, func(r *Row) bool { return !r.scheduled })
}

// isEnabled reports whether nothing but the order of its lifelines holds a row back.
func (r *Row) isEnabled() bool {
	if r.Receives() {
		awaitsReference := r.Target != nil && !r.Target.scheduled
		if awaitsReference || !allScheduled(r.Partners) {
			return false
		}
	}
	return allScheduled(r.after)
}

// couldBeLevel reports whether a row is a send that should wait for its receive.
func (r *Row) couldBeLevel() bool {
	if !r.Sends() || len(r.Partners) != 1 {
		return false
	}
	receive := r.Partners[0]
	return len(receive.Partners) == 1 && receive.Lane != r.Lane && receive.In == r.In && !receive.scheduled
}

// next returns the row to schedule, or nil at the end. It keeps to the
// innermost open frame while it can, so that nothing foreign is drawn inside.
func (s *scheduler) next() *Row {
	for _, top := range slices.Backward(s.open) {
		if row := s.nextAmong(top.index, top.last); row != nil {
			return row
		}
	}
	if row := s.nextAmong(0, len(s.written)); row != nil {
		return row
	}
	if row := s.nextInCoregion(); row != nil {
		return row
	}
	// If any row is left, the chart is cyclic, and some arrow has to point upward.
	return s.earliest(func(*Row) bool { return true })
}

// earliest returns the accepted head of a queue that comes first in the text, or nil.
func (s *scheduler) earliest(accept func(*Row) bool) *Row {
	var best *Row
	for lane := range s.queues {
		row := s.head(int32(lane))
		if row != nil && (best == nil || row.index < best.index) && accept(row) {
			best = row
		}
	}
	return best
}

// nextAmong chooses among the rows with indexes from first to last. It prefers one that gains
// nothing by waiting. Only if there is none does it let a message slant that could have been level.
func (s *scheduler) nextAmong(first, last int) *Row {
	isReady := func(r *Row) bool {
		return first <= r.index && r.index <= last && s.isAtHead(r) && r.isEnabled()
	}
	if row := s.earliest(func(r *Row) bool { return isReady(r) && !s.gainsByWaiting(r) }); row != nil {
		row.Level = row.couldBeLevel()
		return row
	}
	row := s.earliest(isReady)
	if row != nil && row.couldBeLevel() {
		return s.breakWaitCycle(row, isReady)
	}
	return row
}

// gainsByWaiting reports whether a row that is ready would look better later.
func (s *scheduler) gainsByWaiting(r *Row) bool {
	if r.couldBeLevel() {
		receive := r.Partners[0]
		return !s.isAtHead(receive) || !allScheduled(receive.after)
	}
	return s.awaitsGate(r)
}

// awaitsGate reports whether a row begins a frame or is a reference, and a message into it can be sent first.
func (s *scheduler) awaitsGate(r *Row) bool {
	hasGates := r.Symbol != nil && (r.Part == Top || r.Reference != nil)
	if !hasGates {
		return false
	}
	isInside := func(receive *Row) bool { return r.index < receive.index && receive.index < r.last }
	enters := func(send *Row) bool {
		return send.Sends() && send.isEnabled() && (send.Target == r || slices.ContainsFunc(send.Partners, isInside))
	}
	return s.earliest(enters) != nil
}

// breakWaitCycle chooses the messages that slant. A send waits for the head of its receiver's
// queue, which may wait for another. If that leads to a cycle, only the sends on it have to cross
// or be overtaken. It schedules all but one of them, and returns that. Otherwise it returns from.
func (s *scheduler) breakWaitCycle(from *Row, isReady func(*Row) bool) *Row {
	cycle := slices.DeleteFunc(s.waitCycle(from), func(r *Row) bool { return !r.Sends() || !isReady(r) })
	if len(cycle) == 0 {
		return from
	}
	for _, send := range cycle {
		send.ownExtras().crosses = cycle
	}
	for _, send := range cycle[1:] {
		s.take(send)
	}
	return cycle[0]
}

// waitCycle returns the cycle of waiting that a row leads to, or nil. The row at which it was entered comes last.
func (s *scheduler) waitCycle(from *Row) []*Row {
	var path []*Row
	for row := from; row != nil && len(row.Partners) > 0; row = s.head(row.Partners[0].Lane) {
		if entry := slices.Index(path, row); entry >= 0 {
			return append(path[entry+1:], row)
		}
		path = append(path, row)
	}
	return nil
}

// nextInCoregion returns an event of a coregion that can come before those that are written above it, or nil.
func (s *scheduler) nextInCoregion() *Row {
	for _, queue := range s.queues {
		if len(queue) == 0 || !queue[0].inCoregion {
			continue
		}
		for _, row := range queue[1:] {
			if !row.isUnordered() {
				break
			}
			if row.isEnabled() {
				return row
			}
		}
	}
	return nil
}

// take puts a row at the end of the schedule.
func (s *scheduler) take(row *Row) {
	s.schedule = append(s.schedule, row)
	s.dequeue(row)
	if row.Level {
		s.dequeue(row.Partners[0])
	}
	switch row.Part {
	case Top:
		s.open = append(s.open, row)
	case Bottom:
		s.open = slices.DeleteFunc(s.open, func(top *Row) bool { return top.Item == row.Item })
	}
}

func (s *scheduler) dequeue(row *Row) {
	row.scheduled = true
	for _, lane := range s.lanesOf(row) {
		// The row is at or near the head, so it is the rows before it that move.
		queue := s.queues[lane]
		before := queue[:slices.Index(queue, row)]
		copy(queue[1:], before)
		s.queues[lane] = queue[1:]
	}
}
