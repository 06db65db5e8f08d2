package timed_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/interval"
)

// observation reads an event of a trace: an instance, the event's name, and any of these:
//
//	@3        its time
//	#1        its link
//	>[1,2]    the time to the event that has <[1,2]
func observation(t *testing.T, text string) (instance string, o *timed.Observation) {
	t.Helper()
	words := strings.Fields(text)
	file := &source.File{Text: strings.Join(words[:2], " ")}
	o = &timed.Observation{
		Matches: func(e *msg.Event) bool { return e.Name == words[1] },
		Span:    file.Span(0, len(file.Text)),
	}
	for _, word := range words[2:] {
		if word[0] == '#' {
			o.Link = int(word[1] - '0')
			continue
		}
		c := timed.TraceConstraint{ID: 1, Later: word[0] == '<'}
		written := word[1:]
		if word[0] == '@' {
			c.ID = timed.Absolute
			written = "[" + written + "]"
		}
		var err error
		c.Values, _, err = interval.Parse(written, time.Second)
		if err != nil {
			t.Fatal(err)
		}
		o.Constraints = append(o.Constraints, c)
	}
	return words[0], o
}

// monitor words the answer to a trace, whose events are separated by semicolons. A partial run ends in "; ...".
func monitor(t *testing.T, m *timed.Model, trace string) string {
	t.Helper()
	mon := m.Monitor()
	trace, partial := strings.CutSuffix(trace, "; ...")
	for i, text := range strings.Split(trace, ";") {
		instance, o := observation(t, text)
		miss, known := mon.Observe(slices.Index(m.Graph.Instances, instance), o)
		if miss != nil || !known {
			return fmt.Sprintf("after %d: %s", i+1, wordMiss(mon, miss))
		}
	}
	miss, known := mon.End(partial)
	if miss != nil || !known {
		return "at the end: " + wordMiss(mon, miss)
	}
	return "ok"
}

func wordMiss(mon *timed.Monitor, miss *timed.Miss) string {
	if miss == nil && mon.OutOfWork() {
		return "out of work"
	}
	if miss == nil {
		return "too many readings"
	}
	text := miss.Span.Text()
	for _, c := range miss.Constraints {
		text += " misses " + c.Written
	}
	if miss.Late {
		text += " late"
	}
	return text + " by " + miss.By.Standard().In(time.Second)
}

func TestMonitor(t *testing.T) {
	pair := chart(do("a", "b [2,4]") + do("b") + do("c"))
	union := chart(do("a", "b [1,2]+[8,9]") + do("b"))
	message := chart("out m to q;", "in m from p;")
	unordered := chart(do("s", "a [1]", "b [2]") + coregion(do("a")+do("b")))
	twins := chart(coregion("out m to q; time @[1]; out m to r; time @[2];"), "in m from p;", "in m from p;")
	branches := chart(do("a", "d [0,5]") + alt(do("b"), do("c")) + do("d"))
	// Both branches begin with an action x.
	alike := chart(alt(
		"label x1; action 'x'; time y1 [1]; label y1; action 'y';",
		"label x2; action 'x'; time y2 [5]; label y2; action 'y'; time z [1];"+alt(do("z"), do("w"))))
	turns := chart(loop(do("a", "b [1]")+do("b")), loop(do("c")))
	symbol := graph("a: reference A time [0,2]; connect b; b: reference B connect z;")
	spanning := "msc Top; initial connect a; a: reference M time [0,2]; connect z; z: final; endmsc;" +
		chart(do("a")+alt(do("b"), do("c")))
	mayBeEmpty := "msc Top; initial connect a; a: reference M time [0,2]; connect z; z: final; endmsc;" +
		chart(do("a")+do("b")+alt(do("c"), ""))
	endless := graph("a: reference A time [0,2]; connect b; b: connect b;")
	mayIdle := graph("a: reference A time [0,2]; connect b, c; b: connect b; c: reference C connect z;")

	for _, test := range []struct{ name, text, trace, want string }{
		{"in time", pair, "p a @1; p b @5; p c @5", "ok"},
		{"late", pair, "p a @1; p b @6.5; p c @7", "after 3: p b misses [2,4] late by 1.5"},
		{"early", pair, "p a @1; p b @2; p c @7", "after 3: p b misses [2,4] by 1"},
		{"an event without a time", pair, "p a @1; p b; p c @3", "ok"},
		{"which no time fits", pair, "p a @1; p b; p c @2", "after 3: p c misses [2,4] by 1"},
		{"times before the start", pair, "p a @-5; p b @-3; p c @0", "ok"},
		{"against the order", message, "p m @3; q m @1", "after 2: q m by 2"},
		{"links that agree", message, "p m #1; q m #1", "ok"},
		{"links that differ", message, "p m #1; q m #2", "after 2: q m by 0"},
		{"the nearer part of a union below", union, "p a @0; p b @3", "after 2: p b misses [1,2]+[8,9] late by 1"},
		{"the nearer part of a union above", union, "p a @0; p b @7", "after 2: p b misses [1,2]+[8,9] by 1"},

		{"the trace's own constraint", pair, "p a >[4,9]; p b <[4,9]; p c", "ok"},
		{"which is too long", pair, "p a >[5,9]; p b <[5,9]; p c", "after 3: p b misses [2,4] late by 1"},
		{"its later end is met first", message, "p m <[1,2]; q m >[1,2]", "after 2: q m by 1"},
		{"it spans nodes", branches, "p a >[6]; p b; p d <[6]", "after 3: p d misses [0,5] late by 1"},

		{"a coregion in another order", unordered, "p s @0; p b @2; p a @1", "ok"},
		{"a coregion that is late", unordered, "p s @0; p a @1; p b @3", "after 3: p b misses [2] late by 1"},
		{"equal events told apart by time", twins, "p m @2; p m @1; q m; r m", "ok"},
		{"each is matched once", twins, "p m @1; p m @1; q m; r m", "after 4: p m misses @[2] by 1"},

		{"across a choice", branches, "p a @0; p c @1; p d @5", "ok"},
		{"late across a choice", branches, "p a @0; p c @1; p d @7", "after 3: p d misses [0,5] late by 2"},
		{"only the times tell the branch", alike, "p x @0; p y @1", "ok"},
		{"the furthest reading is blamed", alike, "p x @0; p y @5; p z @8", "after 3: p z misses [1] late by 2"},
		{"one instance is ahead", turns, "p a @0; p b @1; p a @2; p b @4; q c; q c",
			"after 6: p b misses [1] late by 1"},

		{"a partial run within a node", pair, "p a @0; p b @3; ...", "ok"},
		{"which is checked at its end", pair, "p a @0; p b @9; ...", "at the end: p b misses [2,4] late by 5"},
		{"a partial run whose future is not checked", branches, "p a @0; p b @9; ...", "ok"},
		{"a whole run that stops within a node", pair, "p a @0; p b @3", "at the end: p b by 0"},
		{"a whole run that stops between nodes", branches, "p a @0; p b @1", "at the end: p b by 0"},
		{"a partial run leaves a symbol", symbol, "p a1 @0; p a2 @3; ...", "after 2: p a2 misses [0,2] late by 1"},
		{"a partial run within a symbol", spanning, "p a @0; ...", "ok"},
		{"a symbol of several nodes", spanning, "p a @0; p c @3", "after 2: p c misses [0,2] late by 1"},
		{"a partial run that may still be within a symbol", mayBeEmpty, "p a @0; p b @3; ...", "ok"},
		{"a run that ends in a silent cycle", endless, "p a1 @0; p a2 @1", "ok"},
		{"which is checked like any other", endless, "p a1 @0; p a2 @3", "after 2: p a2 misses [0,2] late by 1"},
		{"a silent cycle as one branch", mayIdle, "p a1 @0; p a2 @1", "ok"},
		{"and the other branch", mayIdle, "p a1 @0; p a2 @1; p c1; p c2", "ok"},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got := monitor(t, modelOf(t, test.text, source.Limits{}), test.trace); got != test.want {
				t.Errorf("got  %s\nwant %s\n%s%s", got, test.want, test.text, test.trace)
			}
		})
	}
}
