package conform

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Trace is a source of events: JSON Lines from ReadLines, or a chart from ReadChart.
type Trace struct {
	next  func() (line, bool)
	head  line
	ready bool
	err   error
}

// A line is an event, or the end of a run.
type line struct {
	Event
	run    int
	ending string // "end" or "cut"
	// fault says why the text is no line of a trace.
	fault string
	place func() source.Span
}

func (t *Trace) peek() (*line, bool) {
	if !t.ready {
		t.head, t.ready = t.next()
	}
	return &t.head, t.ready
}

// ReadLines reads JSON Lines as they are needed. Fields that it does not know are ignored.
func ReadLines(name string, r io.Reader) *Trace {
	const longestLine = 16 << 20
	scanner, number, t := bufio.NewScanner(r), 0, new(Trace)
	scanner.Buffer(nil, longestLine)
	place := func() source.Span {
		file := &source.File{Name: name, Text: strings.ToValidUTF8(scanner.Text(), "\uFFFD"), LinesBefore: number - 1}
		return file.Span(0, len(file.Text))
	}
	t.next = func() (line, bool) {
		for t.err == nil && scanner.Scan() {
			number++
			if text := bytes.TrimSpace(bytes.TrimPrefix(scanner.Bytes(), []byte("\uFEFF"))); len(text) > 0 {
				l := decode(text)
				l.place = place
				return l, true
			}
		}
		t.err = scanner.Err()
		return line{}, false
	}
	return t
}

func decode(text []byte) line {
	var fields struct {
		Run      int    `json:"run"`
		Instance string `json:"instance"`
		Kind     string `json:"kind"`
		Peer     string `json:"peer"`
		Message  string `json:"message"`
		Text     string `json:"text"`
		Timer    string `json:"timer"`
	}
	if json.Unmarshal(text, &fields) != nil {
		return line{fault: "this line is not a JSON object with the fields of a trace"}
	}
	kind, known := msg.KindNamed(fields.Kind)
	switch {
	case fields.Kind == "end" || fields.Kind == "cut":
		return line{run: fields.Run, ending: fields.Kind}
	case !known:
		return line{fault: source.Quote(fields.Kind) + " is no kind of event"}
	case fields.Instance == "":
		return line{fault: "this event names no instance"}
	}
	e := Event{Kind: kind, Instance: fields.Instance, Peer: fields.Peer, Name: fields.Message}
	switch kind {
	case msg.Action:
		e.Name = fields.Text
	case msg.StartTimer, msg.StopTimer, msg.Timeout:
		e.Name = fields.Timer
	case msg.Create, msg.Created:
		e.Name = ""
	}
	return line{Event: e, run: fields.Run}
}

// ReadChart takes the events of a graph that is one path, as one run. It returns nil for any other graph.
func ReadChart(g *msg.Graph) *Trace {
	var lines []line
	for node, steps := msg.Start, 0; len(g.Nodes[node].Next) > 0; steps++ {
		if g.Nodes[node].IsChoice() || steps > len(g.Nodes) {
			return nil
		}
		node = g.Nodes[node].Next[0].To
		lines = appendEvents(lines, g, g.Nodes[node].Events())
	}
	lines = append(lines, line{ending: "end", place: func() source.Span { return g.Span }})
	return &Trace{next: func() (next line, ok bool) {
		if ok = len(lines) > 0; ok {
			next, lines = lines[0], lines[1:]
		}
		return next, ok
	}}
}

func appendEvents(lines []line, g *msg.Graph, events []msg.Event) []line {
	first := len(lines) + 1
	for i := range events {
		e := &events[i]
		l := line{Event: Event{Kind: e.Kind, Instance: g.Instances[e.Instance], Name: e.Name}, place: func() source.Span { return e.Span }}
		if e.Kind.Sends() {
			l.Peer, l.Link = g.Instances[e.Peer], first+i
		} else if e.Kind.Receives() {
			l.Peer, l.Link = g.Instances[e.Peer], first+int(e.Partner)
		}
		lines = append(lines, l)
	}
	return lines
}
