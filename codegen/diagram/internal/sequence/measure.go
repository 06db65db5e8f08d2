package sequence

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

var noText scene.Text

// A wrapping holds the arguments of scene.Wrap.
type wrapping struct {
	text             string
	font             scene.Font
	limit, mostLines int
}

// wrap is scene.Wrap, once for a text that many rows have.
func (l *layout) wrap(text string, font scene.Font, limit, mostLines int) *scene.Text {
	const mostKept = 1 << 12 // further texts are wrapped anew each time
	key := wrapping{text, font, limit, mostLines}
	if kept := l.wrapped[key]; kept != nil {
		return kept
	}
	wrapped := new(scene.Wrap(text, font, limit, mostLines))
	if len(l.wrapped) < mostKept {
		l.wrapped[key] = wrapped
	}
	return wrapped
}

// A note is a remark or a fault that hangs beside a row.
type note struct {
	*scene.Text
	fault bool
}

// A frame holds the measures of an inline expression.
type frame struct {
	low, high int    // its outer lanes
	reach     [2]int // by side: how far it stands out from those
	top       int
}

// reserve makes room beside a lifeline for something in a block.
// If that is an outer lifeline of the block's frame, the frame grows too.
func (l *layout) reserve(in *weave.Block, lane int, s side, reach int) {
	l.lanes[lane].reach[s] = max(l.lanes[lane].reach[s], reach)
	if in == nil {
		return
	}
	if f := l.frames[in.Frame]; f != nil && lane == s.choose(f.low, f.high) {
		f.reach[s] = max(f.reach[s], reach+pad)
	}
}

func (l *layout) reserveBothSides(r *Row, reach int) {
	l.reserve(r.In, r.low, left, reach)
	l.reserve(r.In, r.high, right, reach)
}

// reserveHead makes room for the head of an instance that is created.
func (l *layout) reserveHead(r *Row) {
	half := l.lanes[r.Lane].halfHead()
	l.reserve(r.In, int(r.Lane), left, half)
	l.reserve(r.In, int(r.Lane), right, half)
}

// separate makes two lifelines lie at least a width apart. The gaps between them share it evenly.
func (l *layout) separate(low, high, width int) {
	for lane := low + 1; lane <= high; lane++ {
		l.lanes[lane].gap = max(l.lanes[lane].gap, width/(high-low)+1)
	}
}

// measure wraps a row's texts, finds the lanes that it spans, and makes them wide enough.
func (l *layout) measure(r *Row) {
	if r.Symbol == nil {
		l.measureEvent(r)
	} else {
		l.measureSymbol(r)
	}
	for end := range r.ends {
		l.measureNotes(end)
	}
}

func (r *Row) addNote(n note) {
	own := r.ownExtras()
	own.notes = append(own.notes, n)
}

func (l *layout) measureNotes(r *Row) {
	for _, remark := range remarks(r) {
		r.addNote(note{Text: l.wrap(remark, scene.Small, noteWidth, 4)})
	}
	if mark := l.Marks[r.Item]; mark != "" && r.isFirstOfItem() {
		r.addNote(note{Text: l.wrap("! "+mark, scene.Small, noteWidth, 5), fault: true})
	}
	in := r.In
	if r.Part == Top && r.Operand != nil {
		in = r.Operand // a frame's notes are drawn inside it
	}
	for _, n := range r.notes {
		l.reserve(in, int(r.firstLane()), right, noteIndent+pad+n.Width)
	}
}

func (l *layout) measureEvent(r *Row) {
	r.low = int(r.Lane)
	r.high = r.low
	switch kind := r.Event.Kind; {
	case r.Role == weave.Born:
		l.reserveHead(r)
	case r.Partners != nil && r.Receives():
		l.noteArrival(r)
	case r.Partners != nil:
		l.measureSend(r)
	case isMessage(kind):
		l.measureLooseEnd(r)
	case kind == ast.Action || kind == ast.Create:
		r.text = l.wrap(caption(r), scene.Plain, labelWidth-40, 4)
		l.reserveBothSides(r, r.text.Width/2+pad+1)
	case isTimer(kind):
		r.text = l.wrap(caption(r), scene.Plain, noteWidth, 2)
		l.reserve(r.In, r.low, right, timerArm+2*pad+r.text.Width)
	}
}

// noteArrival counts a message as no longer under way.
func (l *layout) noteArrival(receive *Row) {
	send := receive.Partners[0]
	if send.Lane == receive.Lane {
		l.lanes[send.Lane].loops--
	} else {
		l.lanes[send.Lane].slanting[send.side]--
	}
}

// measureSend makes room for a message's label, which stands beside the sender.
func (l *layout) measureSend(r *Row) {
	receive := r.Partners[0]
	ln := &l.lanes[r.Lane]
	r.text = l.wrap(caption(r), scene.Plain, labelWidth, 3)
	r.side = right
	if receive.Lane < r.Lane {
		r.side = left
	}
	labelReach := r.text.Width + pad + regionHalf
	switch {
	case r.Level:
		l.measureLevel(r, receive)
	case receive.Lane == r.Lane:
		// Each further message to itself turns nearer to the lifeline, so that the arrows stay apart.
		r.ownExtras().reach = max(leastTurn, 42-pad*max(0, ln.loops))
		ln.loops++
		l.reserve(r.In, r.low, r.side, max(r.reach, labelReach))
	default:
		ln.slanting[r.side] += len(r.Partners)
		l.reserve(r.In, r.low, r.side, labelReach)
	}
}

// measureLevel widens the gap next to the sender, which holds the label.
func (l *layout) measureLevel(send, receive *Row) {
	send.low = min(send.low, int(receive.Lane))
	send.high = max(send.high, int(receive.Lane))
	width := send.text.Width + 4*pad
	if receive.Role == weave.Born {
		l.reserveHead(receive)
		width += l.lanes[receive.Lane].halfHead()
	}
	send.overtakes = l.lanes[send.Lane].slanting[send.side] > 0
	if send.overtakes {
		width += send.text.Width // the label has to keep clear of the slanting arrow
	}
	leftOfGap := int(send.Lane) + send.side.choose(-1, 0)
	l.separate(leftOfGap, leftOfGap+1, width)
}

func (l *layout) measureLooseEnd(r *Row) {
	r.text = l.wrap(caption(r), scene.Plain, labelWidth, 3)
	r.ownExtras().reach = max(50, r.text.Width+3*pad)
	r.side = l.sideOfLooseEnd(r)
	l.reserve(r.In, r.low, r.side, r.reach+pad)
	if r.hasTarget() && r.Sends() {
		l.gated[r.Target] = append(l.gated[r.Target], r)
	}

	// An arrow to the environment spans all the lanes up to the chart's frame.
	if r.Role == weave.Environment && r.side == left {
		r.low = 0
	} else if r.Role == weave.Environment {
		r.high = len(l.lanes) - 1
	}
}

func (r *Row) hasTarget() bool { return r.Target != nil && len(r.Target.Covers) > 0 }

// sideOfLooseEnd returns the side of the nearer edge of the chart for a message of the environment,
// and that of the reference for one through a gate. Other arrows point from left to right.
func (l *layout) sideOfLooseEnd(r *Row) side {
	rightward := 0
	if r.Role == weave.Environment {
		lanesOnLeft := int(r.Lane)
		lanesOnRight := len(l.lanes) - 1 - lanesOnLeft
		rightward = lanesOnLeft - lanesOnRight
	} else if r.hasTarget() {
		rightward = int(r.Target.Covers[0] - r.Lane)
	}
	if rightward > 0 || rightward == 0 && r.Sends() {
		return right
	}
	return left
}

func (l *layout) measureSymbol(r *Row) {
	if len(r.Covers) > 0 {
		r.low = int(r.Covers[0])
		r.high = int(r.Covers[len(r.Covers)-1])
	}
	switch r.Part {
	case Whole:
		l.measureWholeSymbol(r)
	case Top:
		l.measureTop(r)
	case Bottom:
		// All that the frame holds is measured, so its own width is known.
		l.reserve(r.In, r.low, left, l.frames[r.Item].reach[left])
		l.reserve(r.In, r.high, right, l.frames[r.Item].reach[right])
	}
}

// measureWholeSymbol measures a condition or a reference. One over several lifelines
// moves them apart for its text. One on a single lifeline grows to both sides.
func (l *layout) measureWholeSymbol(r *Row) {
	gaps := r.high - r.low
	r.text = l.wrap(caption(r), scene.Plain, labelWidth-30+leastGap*min(gaps, 3), 3)
	width := r.text.Width + 2*(scene.Slope+pad/2)
	reach := overhang
	if gaps == 0 {
		reach = max(overhang, width/2+1)
	}
	r.ownExtras().reach = reach
	l.reserveBothSides(r, reach)
	l.separate(r.low, r.high, width-2*overhang)
}

// measureTop makes a frame wide enough for the tab with its operator.
func (l *layout) measureTop(r *Row) {
	r.text = l.wrap(caption(r)+skipped(l.chart, r.Covers), scene.Bold, labelWidth+leastGap, 1)
	width := r.text.Width + 3*pad
	f := &frame{low: r.low, high: r.high, reach: [2]int{overhang + pad, overhang + pad}}
	if r.low == r.high {
		f.reach[right] = max(f.reach[right], width-overhang)
	}
	l.frames[r.Item] = f
	l.separate(r.low, r.high, width-2*overhang)
}
