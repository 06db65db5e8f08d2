package sequence

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

func (l *layout) drawEvent(r *Row) {
	switch kind := r.Event.Kind; {
	case r.Partners != nil || isMessage(kind):
		l.drawMessageEnd(r)
	case kind == ast.Action || kind == ast.Create:
		l.drawAction(r)
	case isTimer(kind):
		l.drawTimer(r)
	case kind == ast.Stop:
		l.drawStop(r)
	case kind == ast.Concurrent || kind == ast.Method || kind == ast.Suspension:
		l.drawRegionStart(r)
	default:
		l.drawRegionEnd(r)
	}
}

// place gives an event its y, with so much room above and below it.
func (l *layout) place(r *Row, above, below int) {
	y := l.occupy(r.low, r.high, l.leastY(r)-above, above+below) + above
	for end := range r.ends {
		ln := &l.lanes[end.Lane]
		end.y = y
		if len(ln.regions) > 0 {
			end.inset = regionHalf
		}
		// The bar of a method or a suspension reaches down to the reply.
		if ln.ended > 0 && isReplyAfter(ln.latest.Event.Kind, end) {
			l.regions[ln.ended-1].Bottom = y
			end.inset = regionHalf
		}
		ln.latest = end
		ln.ended = 0
		ln.to = 0
	}
}

func isReplyAfter(regionEnd ast.EventKind, r *Row) bool {
	return regionEnd == ast.EndMethod && r.Sends() || regionEnd == ast.EndSuspension && r.Receives()
}

func isCallBefore(regionStart, event ast.EventKind) bool {
	return regionStart == ast.Method && event.Receives() || regionStart == ast.Suspension && event.Sends()
}

// leastY returns how high an event may stand, given the events on other lifelines that come before it.
func (l *layout) leastY(r *Row) int {
	const leastSlant = 26
	least := 0
	for end := range r.ends {
		for _, before := range end.after {
			least = max(least, before.y+2*pad)
		}
	}
	// Messages that cross start at one height, so the first to be drawn leaves room for the others.
	for _, other := range r.crosses {
		y := other.y
		if y == 0 {
			y = l.lanes[other.Lane].free + other.labelHeight()
		}
		least = max(least, y)
	}
	if r.Receives() {
		for _, send := range r.Partners {
			least = max(least, send.y+leastSlant)
		}
		if r.Target != nil {
			least = max(least, r.Target.box.Top+pad)
		}
	}
	return least
}

// labelHeight returns the room that a message's label takes above its arrow.
func (r *Row) labelHeight() int { return r.text.Height() + 5 }

// position returns where an event is on its lifeline, once it has its place.
func (l *layout) position(r *Row) scene.Point { return at(l.lanes[r.Lane].x, r.y) }

func (l *layout) drawAction(r *Row) {
	half := r.text.Height()/2 + pad/2
	l.place(r, half+2, half+pad)
	box := scene.Around(l.position(r), r.text.Width+2*pad, 2*half)
	l.shape(scene.Shape{Box: box, Stroke: l.colour(r), Fill: scene.Paper})
	l.centre(r.text, l.position(r), l.colour(r), "")
}

func (l *layout) drawStop(r *Row) {
	l.place(r, 2*pad, 2*pad)
	l.drawCross(l.position(r), pad+1)
	// After a stop in a frame the lifeline goes on, for the other branches.
	if r.In == nil || r.In.Frame == nil {
		l.lanes[r.Lane].to = r.y
	}
}

func (l *layout) drawCross(c scene.Point, half int) {
	l.line(scene.Ink, at(c.X-half, c.Y-half), at(c.X+half, c.Y+half))
	l.line(scene.Ink, at(c.X-half, c.Y+half), at(c.X+half, c.Y-half))
}

// drawTimer draws a cross for a stop, and otherwise an hourglass, from which an arrow comes at a timeout.
func (l *layout) drawTimer(r *Row) {
	const halfWidth = 6
	halfHeight := max(pad+1, (r.text.Height()+1)/2)
	l.place(r, halfHeight+2, halfHeight+4)
	c := at(l.lanes[r.Lane].x+timerArm+2, r.y)
	arm := l.line(scene.Ink, c, l.edge(r, right))
	arm.Head = r.Event.Kind == ast.Timeout
	if r.Event.Kind == ast.StopTimer {
		l.drawCross(c, halfWidth)
	} else {
		b := scene.Around(c, 2*halfWidth, 2*pad)
		topLeft := at(b.Left, b.Top)
		l.line(scene.Ink, topLeft, at(b.Right, b.Top), at(b.Left, b.Bottom), at(b.Right, b.Bottom), topLeft)
	}
	l.flush(r.text, at(c.X+pad+4, r.y-r.text.Height()/2), l.colour(r))
}

func (l *layout) drawRegionStart(r *Row) {
	ln := &l.lanes[r.Lane]
	previous := ln.latest
	l.place(r, 2, 2)
	// The bar of a method or a suspension reaches up to the call.
	if previous != nil && previous.In == r.In && isCallBefore(r.Event.Kind, previous.Event.Kind) {
		r.y = previous.y
		previous.inset = regionHalf
	}
	ln.regions = append(ln.regions, r)
}

func (l *layout) drawRegionEnd(r *Row) {
	ln := &l.lanes[r.Lane]
	l.place(r, 2, pad)
	if len(ln.regions) > 0 {
		l.closeRegion(ln, r.y)
		ln.ended = len(l.regions)
	}
}

// closeRegion draws the bar of the innermost region that is open on a lane.
func (l *layout) closeRegion(ln *lane, bottom int) {
	start := ln.regions[len(ln.regions)-1]
	ln.regions = ln.regions[:len(ln.regions)-1]
	region := scene.Shape{
		Box:    scene.Box{Left: ln.x - regionHalf, Top: start.y, Right: ln.x + regionHalf, Bottom: bottom},
		Stroke: scene.Ink,
		Fill:   scene.Paper,
	}
	switch start.Event.Kind {
	case ast.Concurrent:
		region.Dashed = true
		l.line(scene.Ink, at(ln.x-pad-2, start.y), at(ln.x+pad+2, start.y))
		l.line(scene.Ink, at(ln.x-pad-2, bottom), at(ln.x+pad+2, bottom))
	case ast.Method:
		region.Fill = scene.Faint
	}
	l.regions = append(l.regions, region)
}

// drawMessageEnd draws the label, and the head of an instance that the message creates.
// The arrow waits until both ends have their places.
func (l *layout) drawMessageEnd(r *Row) {
	above := max(pad+2, r.labelHeight())
	below := pad + 2
	var created *Row
	var halfHeight int // of its head
	for end := range r.ends {
		if end.Role == weave.Born {
			ln := &l.lanes[end.Lane]
			created = end
			halfHeight = ln.name.Height()/2 + pad/2
			above = max(above, halfHeight+ln.kind.Height()+4)
			below = halfHeight + pad
		}
	}
	l.place(r, above, below)
	l.centre(r.text, at(l.labelX(r), r.y-3-(r.text.Height()+1)/2), l.colour(r), scene.Paper)
	if created != nil {
		ln := &l.lanes[created.Lane]
		l.drawHead(ln, created.y-halfHeight, 2*halfHeight)
		created.inset = ln.halfBox()
	}
}

// labelX returns the middle of a message's label.
func (l *layout) labelX(r *Row) int {
	x := l.lanes[r.Lane].x
	sign := r.side.sign()
	if !r.Level {
		return x + sign*(r.text.Width/2+pad+regionHalf)
	}
	neighbour := &l.lanes[int(r.Lane)+sign]
	middle := (x + neighbour.x) / 2
	createsNeighbour := r.Partners[0].Role == weave.Born && r.high-r.low == 1
	switch {
	case createsNeighbour:
		return middle - sign*neighbour.halfHead()/2
	case r.overtakes: // the slower message cuts through the sender's half of the gap
		return neighbour.x - sign*(r.text.Width/2+2*pad)
	}
	return middle
}
