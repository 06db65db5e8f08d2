package editor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
)

// In the texts of these tests, + is a slot of instance b, * is one that needs a prefix, and ! marks it as too early.
var withoutSlots = strings.NewReplacer("+", "", "*", "", "!", "")

func expectSlots(t *testing.T, text string, find func(statements []statement, event source.Span) []slot) {
	t.Helper()
	s, at := load("msc A; "+withoutSlots.Replace(text)+" endmsc;", z120c.Options{})
	var event source.Span
	if item := s.eventAt(at); item != nil {
		event = item.Span()
	}
	statements := s.statementsAround(at)
	var edits []Edit
	for _, slot := range find(statements, event) {
		sign := "+"
		if slot.prefix != "" {
			sign = "*"
		}
		if slot.tooEarly {
			sign += "!"
		}
		edits = append(edits, insertion(at.File, slot.previous.End, sign))
	}
	want := "msc A; " + strings.Replace(text, cursor, "", 1) + " endmsc;"
	expectEqual(t, "slots", apply(extentOf(statements), edits), want)
}

func TestSlotsOf(t *testing.T) {
	for _, text := range []string{
		"a: instance; endinstance; b: instance;+ action 'x';+ endinstance; c: instance;",
		"b: instance;* a: instance; action 'x';* a: endinstance;* b: endinstance;",
		"b: instance;+ label e; action 'x'; time e [1];+ endinstance;",
		"b: instance;+ opt begin;+ stop;+ opt end;+ endinstance;",
		"b: instance;* a: instance;* all: alt begin;* a: action 'x';* alt;* a: action 'y';* alt end;*",
		"b: instance;* a, b: condition C; condition D;*",
	} {
		expectSlots(t, text, func(statements []statement, _ source.Span) []slot { return slotsOf(statements, "b") })
	}
}

func TestSlotsBeside(t *testing.T) {
	const a = "a: instance; "
	for _, text := range []string{
		a + "‸out m to b; b: instance;+ condition C shared all;+ opt begin; opt end;+ endinstance;",
		a + "condition C shared b; ‸out m to b; b: instance;+ condition C shared a;+ endinstance;",
		a + "opt begin; opt end; ‸out m to b; b: instance;+ endinstance;",
		a + "reference R shared b; ‸out m to b; b: instance; reference R shared a;+ endinstance;",
		a + "‸out m to b; reference R shared b; b: instance;+ reference R shared a; endinstance;",
		a + "opt begin shared b; ‸out m to b; opt end; b: instance; opt begin shared a;+ opt end; endinstance;",
		a + "in x from b; ‸out m to b; b: instance;+! out x to a;+ endinstance;",
		a + "out x to b; ‸out m to b; b: instance;+! in x from a;+ endinstance;",
		a + "in y from c; ‸out m to b; c: instance; out x to b; out y to a; b: instance;+ in x from c;+ endinstance;",
		a + "action 'x'; ‸out m to b; b: instance;+ action 'y';+ endinstance;",
		a + "reference R shared b; b: instance;+ reference R shared a;+ opt begin; opt end;+ endinstance;",
	} {
		expectSlots(t, text, func(statements []statement, event source.Span) []slot {
			return slotsBeside(statements, "b", event)
		})
	}
}

func TestOutermostSlots(t *testing.T) {
	const text = "b: instance; a: instance; all: condition C;* b: action 'x'; b: action 'y';* " +
		"all: condition D; a: endinstance; b: endinstance;"
	expectSlots(t, text, func(statements []statement, _ source.Span) []slot {
		slots := slotsOf(statements, "b")
		return []slot{outermostSlot(slots, true), outermostSlot(slots, false)}
	})
}

func TestLikeliestSlots(t *testing.T) {
	statements := fileWith(strings.Repeat("stop; ", 5)).outline().statements
	for _, c := range []struct {
		tooEarly, event int // the number of slots that are too early, and the index of the event's statement
		isSend          bool
		want            string
	}{
		{0, 2, true, "2310"},
		{0, 2, false, "1230"},
		{0, 4, true, "0123"},
		{3, 1, true, "3210"},
		{1, 4, true, "1230"},
		{4, 1, true, "3210"},
	} {
		var slots []slot
		for i := range 4 {
			slots = append(slots, slot{&statements[i], &statements[i+1], fmt.Sprint(i), i < c.tooEarly})
		}
		got := ""
		for _, s := range likeliestSlots(slots, statements[c.event].Span, c.isSend) {
			got += s.prefix
		}
		expectEqual(t, fmt.Sprint(c), got, c.want)
	}
}

func TestFillKeepsTheLayout(t *testing.T) {
	for text, want := range map[string]string{
		"stop; stop;":            "stop; X; stop;",
		"stop; /* a */\n  stop;": "stop; /* a */\n  X;\n  stop;",
		"stop; /* a\nb */ stop;": "stop; X; /* a\nb */ stop;",
	} {
		statements := fileWith(text).outline().statements
		edit := slot{previous: &statements[0], next: &statements[1]}.fill("X;")
		expectEqual(t, text, apply(extentOf(statements), []Edit{edit}), want)
	}
}
