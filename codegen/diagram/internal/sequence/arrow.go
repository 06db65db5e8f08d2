package sequence

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

// drawConnections draws the lines between rows, now that all have their places.
func (l *layout) drawConnections() {
	labelled := map[string]*Row{}
	var timed []*Row
	for _, row := range l.rows {
		for r := range row.ends {
			if r.Symbol != nil || r.Role == weave.Born {
				continue
			}
			l.drawArrows(r)
			details := r.Event.Details()
			if details.Label.Text != "" {
				labelled[details.Label.Text] = r
			}
			if details.Times != nil {
				timed = append(timed, r)
			}
		}
	}
	for _, r := range timed {
		for _, time := range r.Event.Details().Times {
			if other := labelled[time.Target.Text]; other != nil && other != r {
				l.connect(r, other, scene.Faint, 22).Tail = true
			}
		}
	}
	slices.Reverse(l.regions) // the inner closed first, and go on top
	l.Shapes = append(l.regions, l.Shapes...)
}

func (l *layout) drawArrows(r *Row) {
	for _, before := range r.after {
		l.connect(before, r, scene.Accent, min(12+(r.y-before.y)/6, overhang)) // longer ones go further out
	}
	switch kind := r.Event.Kind; {
	case r.Partners == nil && (kind.Sends() || kind.Receives()):
		l.drawLooseEnd(r)
	case r.Sends():
		for _, receive := range r.Partners {
			l.drawMessage(r, receive)
		}
	}
}

// edge returns where an arrow meets an event, on one side of the lifeline.
func (l *layout) edge(r *Row, s side) scene.Point {
	return at(l.lanes[r.Lane].x+s.sign()*r.inset, r.y)
}

func (l *layout) between(from, to *Row, own side, reach int) []scene.Point {
	switch {
	case from.Lane < to.Lane:
		return []scene.Point{l.edge(from, right), l.edge(to, left)}
	case from.Lane > to.Lane:
		return []scene.Point{l.edge(from, left), l.edge(to, right)}
	}
	turn := l.lanes[from.Lane].x + own.sign()*reach
	return []scene.Point{l.edge(from, own), at(turn, from.y), at(turn, to.y), l.edge(to, own)}
}

// connect draws an ordering or a time constraint.
func (l *layout) connect(from, to *Row, colour scene.Colour, reach int) *scene.Line {
	line := l.line(colour, l.between(from, to, left, reach)...)
	line.Dashed, line.Head = true, true
	return line
}

func dashed(kind ast.EventKind) bool {
	return kind == ast.Create || kind == ast.ReplyOut || kind == ast.ReplyIn
}

func (l *layout) drawMessage(send, receive *Row) {
	colour := l.colour(send)
	if l.Marks[receive.Item] != "" {
		colour = scene.Fault
	}
	line := l.line(colour, l.between(send, receive, right, max(send.reach, 18))...)
	line.Head, line.Dashed = true, dashed(send.Event.Kind)
}

func (l *layout) drawLooseEnd(r *Row) {
	const radius = 4
	near := l.edge(r, r.side)
	far, reached := l.gateOf(r)
	switch {
	case reached:
	case r.Role == weave.Environment:
		far = at([2]int{margin, l.Width - margin}[r.side], r.y)
	default:
		far = at(l.lanes[r.Lane].x+r.side.sign()*(r.reach-radius), r.y)
		end := scene.Shape{Box: scene.Around(at(far.X+r.side.sign()*radius, r.y), 2*radius, 2*radius), Form: scene.Circle, Stroke: l.colour(r), Fill: scene.Paper}
		if r.Role == weave.Gated {
			end.Form = scene.Rectangle
		} else if r.Sends() {
			end.Fill = l.colour(r)
		}
		l.Shapes = append(l.Shapes, end)
	}
	if r.Receives() {
		near, far = far, near
	}
	line := l.line(l.colour(r), near, far)
	line.Head, line.Dashed = true, dashed(r.Event.Kind)
}

// gateOf returns where a message meets its reference, unless the arrow would go upward or along the lifeline.
func (l *layout) gateOf(r *Row) (scene.Point, bool) {
	if r.Target == nil || r.Target.low <= int(r.Lane) && int(r.Lane) <= r.Target.high {
		return scene.Point{}, false
	}
	box := r.Target.box
	gate := at([2]int{box.Right, box.Left}[r.side], min(max(r.y, box.Top+pad), box.Bottom-pad))
	return gate, r.Sends() && gate.Y >= r.y || r.Receives() && gate.Y <= r.y
}
