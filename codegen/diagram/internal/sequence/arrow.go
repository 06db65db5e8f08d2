package sequence

import (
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
		l.drawTimeConstraints(r, labelled)
	}
}

// drawTimeConstraints draws a two-headed arrow to each event that a constraint names by its label.
func (l *layout) drawTimeConstraints(r *Row, labelled map[string]*Row) {
	const reach = 22
	for _, time := range r.Event.Details().Times {
		if other := labelled[time.Target.Text]; other != nil && other != r {
			line := l.drawRelation(r, other, scene.Faint, reach)
			line.Tail = true
		}
	}
}

// drawArrows draws the orderings that end at an event, and the messages that start or have their only event there.
func (l *layout) drawArrows(r *Row) {
	for _, before := range r.after {
		reach := min(12+(r.y-before.y)/6, overhang) // longer ones go further out
		l.drawRelation(before, r, scene.Accent, reach)
	}
	switch {
	case r.Partners == nil && isMessage(r.Event.Kind):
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

// between returns the points of an arrow. If both events are on one lifeline,
// it goes out to one side, and turns at a distance of reach.
func (l *layout) between(from, to *Row, out side, reach int) []scene.Point {
	switch {
	case from.Lane < to.Lane:
		return []scene.Point{l.edge(from, right), l.edge(to, left)}
	case from.Lane > to.Lane:
		return []scene.Point{l.edge(from, left), l.edge(to, right)}
	}
	turn := l.lanes[from.Lane].x + out.sign()*reach
	return []scene.Point{l.edge(from, out), at(turn, from.y), at(turn, to.y), l.edge(to, out)}
}

// drawRelation draws an ordering or a time constraint.
func (l *layout) drawRelation(from, to *Row, colour scene.Colour, reach int) *scene.Line {
	line := l.line(colour, l.between(from, to, left, reach)...)
	line.Dashed = true
	line.Head = true
	return line
}

func (l *layout) drawMessage(send, receive *Row) {
	colour := l.colour(send)
	if l.Marks[receive.Item] != "" {
		colour = scene.Fault
	}
	line := l.line(colour, l.between(send, receive, right, max(send.reach, leastTurn))...)
	line.Head = true
	line.Dashed = isDashed(send.Event.Kind)
}

func (l *layout) drawLooseEnd(r *Row) {
	from := l.edge(r, r.side)
	to := l.drawFarEnd(r)
	if r.Receives() {
		from, to = to, from
	}
	line := l.line(l.colour(r), from, to)
	line.Head = true
	line.Dashed = isDashed(r.Event.Kind)
}

// drawFarEnd returns where the arrow of a loose end stops: at a reference, at the chart's frame,
// or at a mark that it draws. That is a square for a gate, a dot if lost, and a ring if found.
func (l *layout) drawFarEnd(r *Row) scene.Point {
	const radius = 4
	if gate, ok := l.gateOf(r); ok {
		return gate
	}
	if r.Role == weave.Environment {
		return at(r.side.choose(margin, l.Width-margin), r.y)
	}

	centre := at(l.lanes[r.Lane].x+r.side.sign()*r.reach, r.y)
	mark := scene.Shape{
		Box:    scene.Around(centre, 2*radius, 2*radius),
		Form:   scene.Circle,
		Stroke: l.colour(r),
		Fill:   scene.Paper,
	}
	if r.Role == weave.Gated {
		mark.Form = scene.Rectangle
	} else if r.Sends() {
		mark.Fill = l.colour(r)
	}
	l.shape(mark)
	return at(centre.X-r.side.sign()*radius, r.y)
}

// gateOf returns where a message meets its reference, unless the arrow would go upward or along the lifeline.
func (l *layout) gateOf(r *Row) (scene.Point, bool) {
	if r.Target == nil {
		return scene.Point{}, false
	}
	box := r.Target.box
	gate := at(r.side.choose(box.Right, box.Left), min(max(r.y, box.Top+pad), box.Bottom-pad))
	coversLifeline := r.Target.low <= int(r.Lane) && int(r.Lane) <= r.Target.high
	goesDown := r.Sends() && gate.Y >= r.y || r.Receives() && gate.Y <= r.y
	return gate, goesDown && !coversLifeline
}
