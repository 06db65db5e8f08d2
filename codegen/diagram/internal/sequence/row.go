package sequence

import (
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
	// Partners are the other ends of a message. There are several if the branches of an alt each have a copy.
	Partners []*Row
	// Level is set on a send whose one receive is drawn with it, and is left out of the schedule.
	Level bool
	Part  Part

	scheduled  bool
	inCoregion bool // or the end of one
	overtakes  bool // a level message that passes a slanting one
	side       side // of its label or its loose end
	index      int  // in the order of the text

	// The layout sets these.
	low, high int // the lanes that it spans
	text      *scene.Text
	y         int // of an event on its lifeline, or of a symbol's top; zero until it is drawn
	inset     int // from the lifeline to where an arrow meets the event

	// This is never nil, so it can be read. It must be written through ownExtras.
	*extras
}

// extras are the fields that a level message does not need. A chart can have
// millions of those, so rows share noExtras until they have something to store.
type extras struct {
	// Operand is the one that begins under a Top or a Divider.
	Operand *weave.Block
	// Target is the reference at the other end of a message through a gate.
	Target *Row

	last    int    // for a Top, the index of the frame's Bottom
	after   []*Row // the events that an ordering puts before this one
	crosses []*Row // the sends that start at the same height
	reach   int    // from the lifeline to a loose end, a symbol's edge, or the turn of a message to itself
	notes   []note
	box     scene.Box // of a symbol, or for a Bottom of the whole frame
}

var noExtras extras

func (r *Row) ownExtras() *extras {
	if r.extras == &noExtras {
		r.extras = new(extras)
	}
	return r.extras
}

// ends yields a row and, if it is a level message, its receive.
func (r *Row) ends(yield func(*Row) bool) {
	if yield(r) && r.Level {
		yield(r.Partners[0])
	}
}

func (r *Row) firstLane() int32 {
	if r.Symbol != nil && len(r.Covers) > 0 {
		return r.Covers[0]
	}
	return r.Lane
}

// isFirstOfItem is false for the later lines of a frame, which do not repeat what is said of it.
func (r *Row) isFirstOfItem() bool { return r.Part == Whole || r.Part == Top }

func isMessage(kind ast.EventKind) bool { return kind.Sends() || kind.Receives() }

func isTimer(kind ast.EventKind) bool {
	return kind == ast.StartTimer || kind == ast.StopTimer || kind == ast.Timeout
}

// isDashed reports whether Z.120 draws the arrow of an event with dashes.
func isDashed(kind ast.EventKind) bool {
	return kind == ast.Create || kind == ast.ReplyOut || kind == ast.ReplyIn
}
