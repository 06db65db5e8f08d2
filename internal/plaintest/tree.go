package plaintest

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/lower/msg"
)

// A form is a kind of node in the syntax tree of a random protocol.
type form uint8

const (
	single    form = iota // one event
	sequence              // its parts, one after the other
	choice                // one of its parts
	optional              // its part, or nothing
	anyTimes              // its part, any number of times
	someTimes             // its part, at least once
	forever               // its part, without end
	parallel              // its parts are activities and interrupts
	interrupt             // its part, and then the chart is over
)

// A node is a part of a chart.
type node struct {
	form  form
	event event // of a single
	parts []node
	// otherwise is the guard of the way past a guarded opt or loop, which is not written.
	otherwise *code
}

// An event is one line of a chart. A Send or a Receive that is unreliable is written as lost or as found.
type event struct {
	kind                 msg.Kind
	instance, peer, name string
	unreliable           bool
	code                 *code // nil if it does nothing with data
}

func local(instance string, kind msg.Kind, name string) node {
	return node{event: event{kind: kind, instance: instance, name: name}}
}

func message(from, to, name string) node {
	send := node{event: event{kind: msg.Send, instance: from, peer: to, name: name}}
	receive := node{event: event{kind: msg.Receive, instance: to, peer: from, name: name}}
	return frame(sequence, send, receive)
}

func lost(from, to, name string) node {
	return node{event: event{kind: msg.Send, instance: from, peer: to, name: name, unreliable: true}}
}

func found(from, to, name string) node {
	return node{event: event{kind: msg.Receive, instance: to, peer: from, name: name, unreliable: true}}
}

func frame(f form, parts ...node) node { return node{form: f, parts: parts} }

// has reports whether the node or one below it passes a test.
func (n node) has(passes func(node) bool) bool {
	for _, part := range n.parts {
		if part.has(passes) {
			return true
		}
	}
	return passes(n)
}

func (n node) involves(instance string) bool {
	return n.has(func(m node) bool { return m.form == single && m.event.instance == instance })
}

// frameWords holds the keyword of each frame, and what stands between it and "begin".
var frameWords = map[form]struct{ keyword, bounds string }{
	choice:    {"alt", ""},
	optional:  {"opt", ""},
	anyTimes:  {"loop", " <0,inf>"},
	someTimes: {"loop", " <1,inf>"},
	forever:   {"loop", " <inf>"},
	parallel:  {"par", ""},
	interrupt: {"exc", ""},
}

// chartOf returns the text of a chart.
func chartOf(name string, instances []string, body node) string {
	var w writer
	w.chart(name, instances, body)
	return w.text()
}

// A writer collects the lines of a file.
type writer struct {
	lines []string
	// codes holds what each line does with data.
	codes []*code
}

func (w *writer) line(c *code, format string, args ...any) {
	w.lines = append(w.lines, fmt.Sprintf(format, args...))
	w.codes = append(w.codes, c)
}

func (w *writer) text() string { return strings.Join(w.lines, "\n") + "\n" }

func (w *writer) chart(name string, instances []string, body node) {
	w.line(nil, "msc %s;", name)
	for _, instance := range instances {
		w.line(nil, "  %s: instance;", instance)
	}
	w.node(body, "  ")
	w.line(nil, "  all: endinstance;")
	w.line(nil, "endmsc;")
}

func (w *writer) node(n node, indent string) {
	switch n.form {
	case single:
		w.line(n.event.code, "%s%s: %s;", indent, n.event.instance, n.event)
	case sequence:
		for _, part := range n.parts {
			w.node(part, indent)
		}
	default:
		words := frameWords[n.form]
		w.line(n.otherwise, "%sall: %s%s begin;", indent, words.keyword, words.bounds)
		for i, part := range n.parts {
			if i > 0 {
				w.line(nil, "%s%s;", indent, words.keyword)
			}
			w.node(part, indent+"  ")
		}
		w.line(nil, "%s%s end;", indent, words.keyword)
	}
}

// String returns the event in Z.120, without its instance.
func (e event) String() string {
	if e.code != nil && e.code.text != "" {
		switch e.kind {
		case msg.Action:
			return e.code.text
		case msg.StartTimer:
			return "starttimer " + e.name + " [" + e.code.text + "]"
		}
		e.name += "(" + e.code.text + ")"
	}
	switch {
	case e.kind == msg.Send && e.unreliable:
		return "out " + e.name + " to lost " + e.peer
	case e.kind == msg.Send:
		return "out " + e.name + " to " + e.peer
	case e.kind == msg.Receive && e.unreliable:
		return "in " + e.name + " from found " + e.peer
	case e.kind == msg.Receive:
		return "in " + e.name + " from " + e.peer
	}
	return fmt.Sprintf(localFormats[e.kind], e.name)
}

var localFormats = map[msg.Kind]string{
	msg.Input:      "in %s from env",
	msg.Output:     "out %s to env",
	msg.Action:     "action '%s'",
	msg.StartTimer: "starttimer %s [1]",
	msg.StopTimer:  "stoptimer %s",
	msg.Timeout:    "timeout %s",
}
