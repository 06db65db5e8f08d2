// Package sequence lays out a basic chart in Z.120's notation.
//
// The text of a chart gives only the order on each lifeline. Scheduling makes
// rows of it, and puts both ends of a message in one row wherever it can.
// Measuring then widens each gap between lifelines for what must go into it.
// Last, each row drops as far up as the lifelines that it spans are free, so
// nothing can overlap, and unrelated things sit side by side.
package sequence

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

// A Part says which line of a frame a row is.
type Part uint8

// The parts. Whatever is no frame is Whole.
const (
	Whole Part = iota
	Top
	Divider
	Bottom
)

// A Row is an event, a symbol or a line of a frame.
type Row struct {
	*weave.Item
	// Partners are the other ends of a message. If it is Level, its one receive has no row of its own.
	Partners  []*Row
	Level     bool
	Part      Part
	placed    bool
	loose     bool // in a coregion, or its end
	overtakes bool
	side      side // of its label or its loose end
	index     int  // in the order of the text
	geometry
	// Rows share ordinary until they call rare to write.
	*rarities
}

// rarities are what a plain message has none of.
type rarities struct {
	// Operand is the one that begins under a Top or a Divider.
	Operand *weave.Block
	// Target is the reference at the other end of a message through a gate.
	Target *Row

	last    int    // the index of a frame's Bottom
	after   []*Row // drawn orders
	crosses []*Row // the sends that start at the same height
	reach   int    // from the lifeline to a loose end, or to the turn of a message to itself
	notes   []note
	box     scene.Box
}

var ordinary rarities

func (r *Row) rare() *rarities {
	if r.rarities == &ordinary {
		r.rarities = new(rarities)
	}
	return r.rarities
}

type scheduler struct {
	all    []*Row
	queues [][]*Row // by lane
	open   []*Row
	rows   []*Row
	pool   []Row
	lanes  []int32 // each at its own index, for rows to share
}

// Schedule returns the rows from top to bottom.
func Schedule(chart *weave.Chart) []*Row {
	s := &scheduler{queues: make([][]*Row, max(1, len(chart.Instances)))}
	s.all, s.rows = make([]*Row, 0, len(chart.Block.Items)), make([]*Row, 0, len(chart.Block.Items))
	for lane := range s.queues {
		s.lanes = append(s.lanes, int32(lane))
	}
	s.flatten(chart.Block)
	s.connect(chart.Links)
	for row := s.next(); row != nil; row = s.next() {
		s.place(row)
	}
	return s.rows
}

func (s *scheduler) add(item *weave.Item, part Part) *Row {
	if len(s.pool) == 0 {
		s.pool = make([]Row, min(len(s.all)+8, 512))
	}
	row := &s.pool[0]
	s.pool, row.Item, row.Part = s.pool[1:], item, part
	row.index, row.rarities, row.text = len(s.all), &ordinary, &noText
	for _, lane := range s.lanesOf(row) {
		queue := s.queues[lane]
		if n := len(queue); n > 0 && queue[n-1].Event != nil {
			kind := queue[n-1].Event.Kind
			row.loose = kind == ast.Concurrent || queue[n-1].loose && kind != ast.EndConcurrent
		}
		s.queues[lane] = append(queue, row)
	}
	s.all = append(s.all, row)
	return row
}

func (s *scheduler) lanesOf(r *Row) []int32 {
	switch {
	case r.Symbol == nil || len(r.Covers) == 0:
		return s.lanes[r.Lane : r.Lane+1]
	case r.Frame != nil || len(r.On) == 0:
		return r.Covers
	}
	return r.On
}

func (s *scheduler) flatten(block *weave.Block) {
	for _, item := range block.Items {
		if item.Symbol == nil || item.Frame == nil {
			s.add(item, Whole)
			continue
		}
		top := s.add(item, Top)
		for i, operand := range item.Operands {
			if i == 0 {
				top.rare().Operand = operand
			} else {
				s.add(item, Divider).rare().Operand = operand
			}
			s.flatten(operand)
		}
		top.rare().last = s.add(item, Bottom).index
	}
}

// linkOf follows a message to the environment through the gate of an enclosing frame.
func linkOf(item *weave.Item) int32 {
	if item.Role != weave.Environment {
		return item.Link
	}
	for in := item.In; in != nil && in.Frame != nil; in = in.Frame.In {
		for _, port := range in.Frame.Ports {
			if port.Link != 0 && port.Admits(item.Receives(), item.Event.Address.Gate, item.Event.Name) {
				return port.Link
			}
		}
	}
	return 0
}

func (s *scheduler) connect(links int32) {
	sends, receives, references := make([][]*Row, links), make([][]*Row, links), map[int32]*Row{}
	join := func(ends []*Row, row *Row) []*Row {
		if ends == nil {
			return s.all[row.index : row.index+1 : row.index+1] // saves an allocation for nearly every message
		}
		return append(ends, row)
	}
	ordered := map[*weave.Item]*Row{}
	for _, row := range s.all {
		switch link := linkOf(row.Item); {
		case row.Symbol != nil && row.Reference != nil:
			for _, port := range row.Ports {
				references[port.Link] = row
			}
		case link != 0 && row.Sends():
			sends[link] = join(sends[link], row)
		case link != 0 && row.Receives():
			receives[link] = join(receives[link], row)
		}
		if row.Order != nil {
			ordered[row.Item] = row
		}
	}
	for link := range sends {
		pair(sends[link], receives[link])
	}
	for _, row := range s.all {
		if row.Role == weave.Gated && row.Partners == nil {
			row.rare().Target = references[row.Link]
		}
		row.connectOrders(ordered)
	}
}

// pair joins the ends in order. Where the branches of an alt each have a copy of one end, all go to the same other.
func pair(sends, receives []*Row) {
	if len(sends) == 1 && len(receives) == 1 {
		sends[0].Partners, receives[0].Partners = receives, sends
		return
	}
	for i := 0; len(sends) > 0 && len(receives) > 0 && i < max(len(sends), len(receives)); i++ {
		send, receive := sends[min(i, len(sends)-1)], receives[min(i, len(receives)-1)]
		send.Partners, receive.Partners = append(send.Partners, receive), append(receive.Partners, send)
	}
}

func (r *Row) connectOrders(ordered map[*weave.Item]*Row) {
	if r.Order == nil {
		return
	}
	for _, item := range r.Order.Before {
		ordered[item].follow(r)
	}
	for _, item := range r.Order.After {
		r.follow(ordered[item])
	}
}

func (r *Row) follow(earlier *Row) {
	rare := r.rare()
	rare.after = append(rare.after, earlier)
}

func (s *scheduler) head(lane int32) *Row {
	if len(s.queues[lane]) == 0 {
		return nil
	}
	return s.queues[lane][0]
}

func unplaced(r *Row) bool { return !r.placed }

// free reports whether nothing but the order of its lifelines holds a row back.
func (r *Row) free() bool {
	if r.Receives() && (slices.ContainsFunc(r.Partners, unplaced) || r.Target != nil && !r.Target.placed) {
		return false
	}
	return !slices.ContainsFunc(r.after, unplaced)
}

func (s *scheduler) atHead(r *Row) bool {
	return !slices.ContainsFunc(s.lanesOf(r), func(lane int32) bool { return s.head(lane) != r })
}

// couldBeLevel reports whether a row is a send that should wait for its receive.
func (r *Row) couldBeLevel() bool {
	if !r.Sends() || len(r.Partners) != 1 {
		return false
	}
	receive := r.Partners[0]
	return len(receive.Partners) == 1 && receive.Lane != r.Lane && receive.In == r.In && !receive.placed
}

// next keeps to the innermost open frame while it can, so that nothing foreign is drawn inside.
func (s *scheduler) next() *Row {
	for i := len(s.open); i >= 0; i-- {
		first, last := 0, len(s.all)
		if i > 0 {
			first, last = s.open[i-1].index, s.open[i-1].last
		}
		if row := s.nextAmong(first, last); row != nil {
			return row
		}
	}
	if row := s.promote(); row != nil {
		return row
	}
	return s.earliest(func(*Row) bool { return true }) // the chart is cyclic
}

func (s *scheduler) earliest(accept func(*Row) bool) (best *Row) {
	for lane := range s.queues {
		if row := s.head(int32(lane)); row != nil && (best == nil || row.index < best.index) && accept(row) {
			best = row
		}
	}
	return best
}

func (s *scheduler) nextAmong(first, last int) *Row {
	ready := func(r *Row) bool { return first <= r.index && r.index <= last && s.atHead(r) && r.free() }
	row := s.earliest(func(r *Row) bool {
		if !ready(r) || !r.couldBeLevel() {
			return ready(r) && !s.awaitsGate(r)
		}
		return s.atHead(r.Partners[0]) && !slices.ContainsFunc(r.Partners[0].after, unplaced)
	})
	if row != nil {
		row.Level = row.couldBeLevel()
		return row
	}
	if row = s.earliest(ready); row != nil && row.couldBeLevel() {
		return s.untangle(row, ready)
	}
	return row
}

// awaitsGate holds a frame back until the messages that enter it have been sent, if they can be.
func (s *scheduler) awaitsGate(r *Row) bool {
	if r.Symbol == nil || r.Part != Top && r.Reference == nil {
		return false
	}
	return s.earliest(func(send *Row) bool {
		return send.Sends() && send.free() && (send.Target == r || slices.ContainsFunc(send.Partners, func(receive *Row) bool {
			return r.index < receive.index && receive.index < r.last
		}))
	}) != nil
}

// untangle follows who waits for whom from a send that cannot be level, and
// slants the sends on the cycle that it comes to: only those cross or are overtaken.
func (s *scheduler) untangle(from *Row, ready func(*Row) bool) *Row {
	var trail []*Row
	for row := from; row != nil && len(row.Partners) > 0; row = s.head(row.Partners[0].Lane) {
		at := slices.Index(trail, row)
		if trail = append(trail, row); at < 0 {
			continue
		}
		cycle := slices.DeleteFunc(trail[at+1:], func(r *Row) bool { return !r.Sends() || !ready(r) })
		if len(cycle) == 0 {
			break
		}
		for _, send := range cycle {
			send.rare().crosses = cycle
		}
		for _, send := range cycle[1:] {
			s.place(send)
		}
		return cycle[0]
	}
	return from
}

// promote takes an event of a coregion out of its written order.
func (s *scheduler) promote() *Row {
	for _, queue := range s.queues {
		for i := 1; i < len(queue) && queue[0].loose && queue[i].loose && queue[i].Event != nil && queue[i].Event.Kind != ast.EndConcurrent; i++ {
			if queue[i].free() {
				return queue[i]
			}
		}
	}
	return nil
}

func (s *scheduler) place(row *Row) {
	s.rows = append(s.rows, row)
	if s.dequeue(row); row.Level {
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
	row.placed = true
	for _, lane := range s.lanesOf(row) {
		queue := s.queues[lane]
		at := slices.Index(queue, row)
		copy(queue[1:], queue[:at])
		s.queues[lane] = queue[1:]
	}
}
