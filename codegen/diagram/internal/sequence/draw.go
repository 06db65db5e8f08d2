package sequence

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

func at(x, y int) scene.Point { return scene.Point{X: x, Y: y} }

func (l *layout) line(colour scene.Colour, points ...scene.Point) *scene.Line {
	l.Lines = append(l.Lines, scene.Line{Points: points, Colour: colour})
	return &l.Lines[len(l.Lines)-1]
}

func (l *layout) colour(r *Row) scene.Colour {
	if l.Marks[r.Item] != "" {
		return scene.Fault
	}
	return scene.Ink
}

func (l *layout) draw(r *Row) {
	switch {
	case r.Symbol == nil:
		l.drawEvent(r)
	case r.Part == Whole:
		l.drawSymbol(r)
	default:
		l.drawFrame(r)
	}
	for end := range r.ends {
		l.drawNotes(end)
	}
}

// seat gives an event its place, with room above and below, and under all that comes before it.
func (l *layout) seat(r *Row, above, below int) {
	const leastSlant = 26
	least := 0
	for end := range r.ends {
		for _, before := range end.after {
			least = max(least, before.y+2*pad)
		}
	}
	for _, other := range r.crosses {
		if least = max(least, other.y); other.y == 0 {
			least = max(least, l.lanes[other.Lane].free+other.text.Height()+5)
		}
	}
	if r.Receives() {
		for _, send := range r.Partners {
			least = max(least, send.y+leastSlant)
		}
		if r.Target != nil {
			least = max(least, r.Target.box.Top+pad)
		}
	}
	y := l.take(r.low, r.high, least-above, above+below) + above
	for end := range r.ends {
		ln := &l.lanes[end.Lane]
		if end.y, ln.to = y, 0; len(ln.regions) > 0 {
			end.inset = regionHalf
		}
		if ln.ended > 0 && (ln.latest.Event.Kind == ast.EndMethod && end.Sends() || ln.latest.Event.Kind == ast.EndSuspension && end.Receives()) {
			l.regions[ln.ended-1].Bottom, end.inset = y, regionHalf
		}
		ln.latest, ln.ended = end, 0
	}
}

func (l *layout) drawEvent(r *Row) {
	ln := &l.lanes[r.Lane]
	switch kind := r.Event.Kind; {
	case r.Partners != nil || kind.Sends() || kind.Receives():
		l.drawMessageEnd(r)
	case kind == ast.Action || kind == ast.Create:
		half := r.text.Height()/2 + pad/2
		l.seat(r, half+2, half+pad)
		l.Shapes = append(l.Shapes, scene.Shape{Box: scene.Around(at(ln.x, r.y), r.text.Width+2*pad, 2*half), Stroke: l.colour(r), Fill: scene.Paper})
		l.centre(r.text, at(ln.x, r.y), l.colour(r), "")
	case kind == ast.StartTimer || kind == ast.StopTimer || kind == ast.Timeout:
		l.drawTimer(r, ln.x)
	case kind == ast.Stop:
		l.seat(r, 2*pad, 2*pad)
		if l.drawCross(at(ln.x, r.y), pad+1); r.In == nil || r.In.Frame == nil {
			ln.to = r.y
		}
	case kind == ast.Concurrent || kind == ast.Method || kind == ast.Suspension:
		call := ln.latest
		if l.seat(r, 2, 2); call != nil && call.In == r.In && (kind == ast.Method && call.Event.Kind.Receives() || kind == ast.Suspension && call.Event.Kind.Sends()) {
			r.y, call.inset = call.y, regionHalf
		}
		ln.regions = append(ln.regions, r)
	default:
		if l.seat(r, 2, pad); len(ln.regions) > 0 {
			l.closeRegion(ln, r.y)
			ln.ended = len(l.regions)
		}
	}
}

// closeRegion puts a region under the shapes that are drawn in it.
func (l *layout) closeRegion(ln *lane, bottom int) {
	start := ln.regions[len(ln.regions)-1]
	ln.regions = ln.regions[:len(ln.regions)-1]
	region := scene.Shape{Box: scene.Box{Left: ln.x - regionHalf, Top: start.y, Right: ln.x + regionHalf, Bottom: bottom}, Stroke: scene.Ink, Fill: scene.Paper}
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

func (l *layout) drawCross(c scene.Point, half int) {
	l.line(scene.Ink, at(c.X-half, c.Y-half), at(c.X+half, c.Y+half))
	l.line(scene.Ink, at(c.X-half, c.Y+half), at(c.X+half, c.Y-half))
}

func (l *layout) drawTimer(r *Row, x int) {
	half := max(pad+1, (r.text.Height()+1)/2)
	l.seat(r, half+2, half+4)
	c := at(x+timerArm+2, r.y)
	l.line(scene.Ink, c, at(x+r.inset, r.y)).Head = r.Event.Kind == ast.Timeout
	if r.Event.Kind == ast.StopTimer {
		l.drawCross(c, 6)
	} else {
		l.line(scene.Ink, at(c.X-6, c.Y-pad), at(c.X+6, c.Y-pad), at(c.X-6, c.Y+pad), at(c.X+6, c.Y+pad), at(c.X-6, c.Y-pad))
	}
	l.Labels = append(l.Labels, scene.Label{Text: r.text, At: at(c.X+pad+4, r.y-r.text.Height()/2), Colour: l.colour(r), Ground: scene.Paper, Flush: true})
}

// drawMessageEnd draws the label. The arrow waits until both ends have their places.
func (l *layout) drawMessageEnd(r *Row) {
	above, below := max(pad+2, r.text.Height()+5), pad+2
	for end := range r.ends {
		if ln := &l.lanes[end.Lane]; end.Role == weave.Born {
			half := ln.name.Height()/2 + pad/2
			above, below = max(above, half+ln.kind.Height()+4), half+pad
			defer func() {
				l.drawHead(ln, end.y-half, 2*half)
				end.inset = max(overhang, ln.name.Width/2+pad+2)
			}()
		}
	}
	l.seat(r, above, below)
	x := l.lanes[r.Lane].x
	centre := x + r.side.sign()*(r.text.Width/2+pad+regionHalf)
	if r.Level {
		neighbour := &l.lanes[int(r.Lane)+r.side.sign()]
		if centre = (x + neighbour.x) / 2; r.Partners[0].Role == weave.Born && r.high-r.low == 1 {
			centre -= r.side.sign() * neighbour.halfHead() / 2
		} else if r.overtakes { // the slower message cuts through the sender's half
			centre = neighbour.x - r.side.sign()*(r.text.Width/2+2*pad)
		}
	}
	l.centre(r.text, at(centre, r.y-3-(r.text.Height()+1)/2), l.colour(r), scene.Paper)
}

func (l *layout) drawSymbol(r *Row) {
	height := r.text.Height() + pad + 2
	if r.Reference != nil {
		height += pad + 2
	}
	r.y = l.take(r.low, r.high, l.highestGate(r), height+pad+4) + 4
	r.rare().box = scene.Box{Left: l.lanes[r.low].x - r.reach, Top: r.y, Right: l.lanes[r.high].x + r.reach, Bottom: r.y + height}
	shape := scene.Shape{Box: r.box, Form: scene.Hexagon, Stroke: l.colour(r), Fill: scene.Sand}
	if r.Reference != nil {
		shape.Form, shape.Fill = scene.Rounded, scene.Mist
	}
	l.Shapes = append(l.Shapes, shape)
	ground := scene.Colour("")
	for lane := r.low + 1; lane < r.high; lane++ {
		if _, covered := slices.BinarySearch(r.Covers, int32(lane)); !covered { // Z.120 draws such a lifeline in front
			x := l.lanes[lane].x
			l.Shapes, ground = append(l.Shapes, scene.Shape{Box: scene.Box{Left: x, Top: r.box.Top, Right: x + 1, Bottom: r.box.Bottom}, Fill: scene.Faint}), shape.Fill
		}
	}
	if l.centre(r.text, r.box.Centre(), l.colour(r), ground); r.Reference != nil && l.Link != nil && r.text.Lines != nil {
		l.Labels[len(l.Labels)-1].Link = l.Link(r.Reference.Expr)
	}
}

// highestGate keeps a reference from lying above the messages that have been sent to it.
func (l *layout) highestGate(r *Row) (y int) {
	for _, send := range l.gated[r] {
		y = max(y, send.y-2*pad-4)
	}
	return y
}

func (l *layout) drawFrame(r *Row) {
	frame := l.frames[r.Item]
	from, to := l.lanes[r.low].x-frame.reach[left], l.lanes[r.high].x+frame.reach[right]
	switch r.Part {
	case Top:
		height := r.text.Height() + 4
		r.y = l.take(r.low, r.high, 0, height+pad+2) + 4
		frame.top = r.y
		tab := scene.Box{Left: from, Top: r.y, Right: from + r.text.Width + 2*pad + 4, Bottom: r.y + height}
		l.Shapes = append(l.Shapes, scene.Shape{Box: tab, Form: scene.Tab, Stroke: l.colour(r), Fill: scene.Mist})
		l.centre(r.text, tab.Centre(), l.colour(r), "")
	case Divider:
		r.y = l.take(r.low, r.high, 0, 2*pad) + pad
		l.line(scene.Ink, at(from, r.y), at(to, r.y)).Dashed = true
	default:
		r.y = l.take(r.low, r.high, 0, 2*pad) + pad - 2
		r.rare().box = scene.Box{Left: from, Top: frame.top, Right: to, Bottom: r.y}
		l.Shapes = append(l.Shapes, scene.Shape{Box: r.box, Stroke: l.colour(r)})
	}
}

// drawNotes hangs each from a dashed line, in an open bracket.
func (l *layout) drawNotes(r *Row) {
	lane := int(r.firstLane())
	x := l.lanes[lane].x
	for _, n := range r.notes {
		colour := scene.Faint
		if n.fault {
			colour = scene.Fault
		}
		top := l.take(lane, lane, 0, n.Height()+pad)
		edge, bottom := x+noteIndent, top+n.Height()+2
		l.line(colour, at(x, max(r.y, r.box.Bottom)), at(edge, (top+bottom)/2)).Dashed = true
		l.line(colour, at(edge+5, top), at(edge, top), at(edge, bottom), at(edge+5, bottom))
		l.Labels = append(l.Labels, scene.Label{Text: n.Text, At: at(edge+6, top+1), Colour: colour, Ground: scene.Paper, Flush: true})
	}
}
