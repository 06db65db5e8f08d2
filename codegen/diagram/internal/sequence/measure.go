package sequence

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

// Sizes, in pixels.
const (
	pad        = 8
	margin     = 10
	leastGap   = 110
	labelWidth = 190
	noteWidth  = 170
	overhang   = 30 // of a condition or a reference, past its outer lifelines
	timerArm   = 24
	noteIndent = 22
	regionHalf = 5
)

// A side is a direction from a lifeline.
type side int8

const left, right side = 0, 1

func (s side) sign() int { return 2*int(s) - 1 }

// geometry is what the layout finds out about a row.
type geometry struct {
	low, high int // the lifelines that it spans
	text      *scene.Text
	y, inset  int // of an event on its lifeline
}

var noText scene.Text

type wrapping struct {
	text             string
	font             scene.Font
	limit, mostLines int
}

// wrap is scene.Wrap, once for a text that many rows have.
func (l *layout) wrap(text string, font scene.Font, limit, mostLines int) *scene.Text {
	const mostKept = 1 << 12 // further texts are wrapped anew each time
	key := wrapping{text, font, limit, mostLines}
	wrapped := l.wrapped[key]
	if wrapped == nil {
		if wrapped = new(scene.Wrap(text, font, limit, mostLines)); len(l.wrapped) < mostKept {
			l.wrapped[key] = wrapped
		}
	}
	return wrapped
}

type note struct {
	*scene.Text
	fault bool
}

// An extent is how far things stand out on each side of some lifelines.
type extent struct {
	low, high int
	reach     [2]int
	top       int
}

// need makes room beside a lifeline, in the chart and in the frame that holds the item.
func (l *layout) need(item *weave.Item, lane int, s side, reach int) {
	l.lanes[lane].reach[s] = max(l.lanes[lane].reach[s], reach)
	if item.In == nil {
		return
	}
	if frame := l.frames[item.In.Frame]; frame != nil && lane == [2]int{frame.low, frame.high}[s] {
		frame.reach[s] = max(frame.reach[s], reach+pad)
	}
}

// spread makes lifelines lie at least a width apart.
func (l *layout) spread(low, high, width int) {
	for lane := low + 1; lane <= high; lane++ {
		l.lanes[lane].gap = max(l.lanes[lane].gap, width/(high-low)+1)
	}
}

func (l *layout) measure(r *Row) {
	if r.Symbol == nil {
		r.low, r.high = int(r.Lane), int(r.Lane)
		l.measureEvent(r)
	} else {
		l.measureSymbol(r)
	}
	if l.measureNotes(r); r.Level {
		l.measureNotes(r.Partners[0])
	}
}

func (r *Row) addNote(n note) {
	rare := r.rare()
	rare.notes = append(rare.notes, n)
}

func (l *layout) measureNotes(r *Row) {
	for _, remark := range Remarks(r) {
		r.addNote(note{Text: l.wrap(remark, scene.Small, noteWidth, 4)})
	}
	if mark := l.Marks[r.Item]; mark != "" && r.Part <= Top {
		r.addNote(note{l.wrap("! "+mark, scene.Small, noteWidth, 5), true})
	}
	owner := r.Item
	if r.Part == Top && r.Operand != nil {
		owner = &weave.Item{In: r.Operand}
	}
	for _, n := range r.notes {
		l.need(owner, int(r.firstLane()), right, noteIndent+pad+n.Width)
	}
}

func (r *Row) firstLane() int32 {
	if r.Symbol != nil && len(r.Covers) > 0 {
		return r.Covers[0]
	}
	return r.Lane
}

func (l *layout) measureEvent(r *Row) {
	switch kind := r.Event.Kind; {
	case r.Role == weave.Born:
		l.needHead(r)
	case r.Partners != nil:
		l.measureMessage(r)
	case kind.Sends() || kind.Receives():
		l.measureLooseEnd(r)
	case kind == ast.Action || kind == ast.Create:
		r.text = l.wrap(Caption(r), scene.Plain, labelWidth-40, 4)
		l.needBothSides(r, r.text.Width/2+pad+1)
	case kind == ast.StartTimer || kind == ast.StopTimer || kind == ast.Timeout:
		r.text = l.wrap(Caption(r), scene.Plain, noteWidth, 2)
		l.need(r.Item, r.low, right, timerArm+2*pad+r.text.Width)
	}
}

func (l *layout) needBothSides(r *Row, reach int) {
	l.need(r.Item, r.low, left, reach)
	l.need(r.Item, r.high, right, reach)
}

func (l *layout) needHead(r *Row) {
	half := l.lanes[r.Lane].halfHead()
	l.need(r.Item, int(r.Lane), left, half)
	l.need(r.Item, int(r.Lane), right, half)
}

func (l *layout) measureMessage(r *Row) {
	other := r.Partners[0]
	if r.Receives() {
		if other.Lane == r.Lane {
			l.lanes[r.Lane].loops--
		} else {
			l.lanes[other.Lane].slanting[other.side]--
		}
		return
	}
	if r.text, r.side = l.wrap(Caption(r), scene.Plain, labelWidth, 3), right; other.Lane < r.Lane {
		r.side = left
	}
	switch {
	case r.Level:
		r.low, r.high = min(r.low, int(other.Lane)), max(r.high, int(other.Lane))
		room, gap := r.text.Width+4*pad, int(r.Lane)+int(r.side)
		if other.Role == weave.Born {
			l.needHead(other)
			room += l.lanes[other.Lane].halfHead()
		}
		if r.overtakes = l.lanes[r.Lane].slanting[r.side] > 0; r.overtakes {
			room += r.text.Width
		}
		l.spread(gap-1, gap, room)
	case other.Lane == r.Lane:
		r.rare().reach = max(18, 42-pad*max(0, l.lanes[r.Lane].loops))
		l.lanes[r.Lane].loops++
		l.need(r.Item, r.low, r.side, max(r.reach, r.text.Width+pad+regionHalf))
	default:
		l.lanes[r.Lane].slanting[r.side] += len(r.Partners)
		l.need(r.Item, r.low, r.side, r.text.Width+pad+regionHalf)
	}
}

// measureLooseEnd sends a message of the environment to the nearer edge of the chart.
func (l *layout) measureLooseEnd(r *Row) {
	r.text = l.wrap(Caption(r), scene.Plain, labelWidth, 3)
	r.rare().reach = max(50, r.text.Width+3*pad)
	toward := 0
	switch {
	case r.Role == weave.Environment:
		toward = 2*r.low + 1 - len(l.lanes)
	case r.Target != nil && len(r.Target.Covers) > 0:
		if toward = int(r.Target.Covers[0]) - r.low; r.Sends() {
			l.gated[r.Target] = append(l.gated[r.Target], r)
		}
	}
	if toward > 0 || toward == 0 && r.Sends() {
		r.side = right
	}
	if l.need(r.Item, r.low, r.side, r.reach+pad); r.Role == weave.Environment && r.side == left {
		r.low = 0
	} else if r.Role == weave.Environment {
		r.high = len(l.lanes) - 1
	}
}

func (l *layout) measureSymbol(r *Row) {
	if len(r.Covers) > 0 {
		r.low, r.high = int(r.Covers[0]), int(r.Covers[len(r.Covers)-1])
	}
	switch r.Part {
	case Whole:
		r.text = l.wrap(Caption(r), scene.Plain, labelWidth-30+leastGap*min(r.high-r.low, 3), 3)
		width := r.text.Width + 2*(scene.Slope+pad/2)
		if r.rare().reach = overhang; r.low == r.high {
			r.rare().reach = max(overhang, width/2+1)
		}
		l.needBothSides(r, r.reach)
		l.spread(r.low, r.high, width-2*overhang)
	case Top:
		r.text = l.wrap(Caption(r)+skipped(l.chart, r.Covers), scene.Bold, labelWidth+leastGap, 1)
		frame := &extent{low: r.low, high: r.high, reach: [2]int{overhang + pad, overhang + pad}}
		if l.frames[r.Item] = frame; r.low == r.high {
			frame.reach[right] = max(frame.reach[right], r.text.Width+3*pad-overhang)
		}
		l.spread(r.low, r.high, r.text.Width+3*pad-2*overhang)
	case Bottom:
		l.need(r.Item, r.low, left, l.frames[r.Item].reach[left])
		l.need(r.Item, r.high, right, l.frames[r.Item].reach[right])
	}
}
