package sequence

import (
	"slices"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

func at(x, y int) scene.Point { return scene.Point{X: x, Y: y} }

// line adds a line. The pointer is good until the next is added.
func (l *layout) line(colour scene.Colour, points ...scene.Point) *scene.Line {
	l.Lines = append(l.Lines, scene.Line{Points: points, Colour: colour})
	return &l.Lines[len(l.Lines)-1]
}

func (l *layout) shape(s scene.Shape) { l.Shapes = append(l.Shapes, s) }

// centre adds a label around a point, unless its text is empty.
func (l *layout) centre(text *scene.Text, middle scene.Point, colour, ground scene.Colour) {
	if text.Lines == nil {
		return
	}
	box := scene.Around(middle, text.Width, text.Height())
	l.Labels = append(l.Labels, scene.Label{Text: text, At: at(box.Left, box.Top), Colour: colour, Ground: ground})
}

// flush adds a label that is set to the left, and hides the lines behind it.
func (l *layout) flush(text *scene.Text, topLeft scene.Point, colour scene.Colour) {
	l.Labels = append(l.Labels, scene.Label{Text: text, At: topLeft, Colour: colour, Ground: scene.Paper, Flush: true})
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

// drawSymbol draws a condition or a reference.
func (l *layout) drawSymbol(r *Row) {
	shape := scene.Shape{Form: scene.Hexagon, Stroke: l.colour(r), Fill: scene.Sand}
	height := r.text.Height() + pad + 2
	if r.Reference != nil {
		shape.Form = scene.Rounded
		shape.Fill = scene.Mist
		height += pad + 2
	}
	r.y = l.occupy(r.low, r.high, l.leastTop(r), height+pad+4) + 4
	shape.Box = scene.Box{
		Left:   l.lanes[r.low].x - r.reach,
		Top:    r.y,
		Right:  l.lanes[r.high].x + r.reach,
		Bottom: r.y + height,
	}
	r.ownExtras().box = shape.Box
	l.shape(shape)

	// Z.120 draws a lifeline that takes no part in front of the symbol. The text then has to hide it.
	var ground scene.Colour
	for lane := r.low + 1; lane < r.high; lane++ {
		if _, takesPart := slices.BinarySearch(r.Covers, int32(lane)); !takesPart {
			x := l.lanes[lane].x
			lifeline := scene.Box{Left: x, Top: shape.Top, Right: x + 1, Bottom: shape.Bottom}
			l.shape(scene.Shape{Box: lifeline, Fill: scene.Faint})
			ground = shape.Fill
		}
	}
	l.centre(r.text, shape.Centre(), l.colour(r), ground)
	if r.Reference != nil && l.Link != nil && r.text.Lines != nil {
		l.Labels[len(l.Labels)-1].Link = l.Link(r.Reference.Expr)
	}
}

// leastTop keeps a reference from lying above the messages that have been sent to it.
func (l *layout) leastTop(r *Row) int {
	top := 0
	for _, send := range l.gated[r] {
		top = max(top, send.y-2*pad-4)
	}
	return top
}

// drawFrame draws one line of a frame. The outline is drawn with the Bottom, when its height is known.
func (l *layout) drawFrame(r *Row) {
	f := l.frames[r.Item]
	from := l.lanes[r.low].x - f.reach[left]
	to := l.lanes[r.high].x + f.reach[right]
	switch r.Part {
	case Top:
		height := r.text.Height() + 4
		r.y = l.occupy(r.low, r.high, 0, height+pad+2) + 4
		f.top = r.y
		tab := scene.Box{Left: from, Top: r.y, Right: from + r.text.Width + 2*pad + 4, Bottom: r.y + height}
		l.shape(scene.Shape{Box: tab, Form: scene.Tab, Stroke: l.colour(r), Fill: scene.Mist})
		l.centre(r.text, tab.Centre(), l.colour(r), "")
	case Divider:
		r.y = l.occupy(r.low, r.high, 0, 2*pad) + pad
		divider := l.line(scene.Ink, at(from, r.y), at(to, r.y))
		divider.Dashed = true
	case Bottom:
		r.y = l.occupy(r.low, r.high, 0, 2*pad) + pad - 2
		r.ownExtras().box = scene.Box{Left: from, Top: f.top, Right: to, Bottom: r.y}
		l.shape(scene.Shape{Box: r.box, Stroke: l.colour(r)})
	}
}

// drawNotes hangs each of a row's notes from a dashed line, in an open bracket.
func (l *layout) drawNotes(r *Row) {
	const serif = 5
	lane := int(r.firstLane())
	x := l.lanes[lane].x
	edge := x + noteIndent
	for _, n := range r.notes {
		colour := scene.Faint
		if n.fault {
			colour = scene.Fault
		}
		top := l.occupy(lane, lane, 0, n.Height()+pad)
		bottom := top + n.Height() + 2
		leader := l.line(colour, at(x, max(r.y, r.box.Bottom)), at(edge, (top+bottom)/2))
		leader.Dashed = true
		l.line(colour, at(edge+serif, top), at(edge, top), at(edge, bottom), at(edge+serif, bottom))
		l.flush(n.Text, at(edge+serif+1, top+1), colour)
	}
}
