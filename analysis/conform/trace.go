package conform

import (
	"bufio"
	"encoding/json"
	"io"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Trace is a source of events: JSON Lines from ReadLines, or a chart from ReadChart.
type Trace struct {
	next         func() (line, bool)
	head         line
	ready        bool
	err          error
	timeWarnings source.Diagnostics
}

// A line is an event, or the end of a run.
type line struct {
	Event
	run    int
	ending string // "end" or "cut"
	// fault says why the text is no line of a trace.
	fault string
	place func() source.Span
	// A line of JSON may have a time, and one that is drawn in a chart ties.
	time  json.RawMessage
	drawn bool
	ties  []tie
}

func (t *Trace) peek() (*line, bool) {
	if !t.ready {
		t.head, t.ready = t.next()
	}
	return &t.head, t.ready
}

// ReadLines reads JSON Lines, or a JSON array, as they are needed. Fields that it does not know are ignored.
func ReadLines(name string, r io.Reader) *Trace {
	const longestLine = 16 << 20 // a longer one is an error of reading
	scanner, objects, t := bufio.NewScanner(r), new(splitter), new(Trace)
	scanner.Buffer(nil, longestLine)
	scanner.Split(objects.split)
	place := func() source.Span {
		file := &source.File{Name: name, Text: strings.ToValidUTF8(scanner.Text(), "\uFFFD"), LinesBefore: objects.line}
		return file.Span(0, len(file.Text))
	}
	t.next = func() (line, bool) {
		if t.err == nil && scanner.Scan() {
			l := decode(scanner.Bytes())
			l.place = place
			return l, true
		}
		t.err = scanner.Err()
		return line{}, false
	}
	return t
}

// MarshalJSON writes the event as a line of a trace.
func (e Event) MarshalJSON() ([]byte, error) {
	l := jsonLine{Instance: e.Instance, Kind: e.Kind.String(), Peer: e.Peer}
	*l.name(e.Kind) = e.Name
	return json.Marshal(l)
}

type jsonLine struct {
	Run      int             `json:"run"`
	Instance string          `json:"instance"`
	Kind     string          `json:"kind"`
	Peer     string          `json:"peer,omitempty"`
	Message  string          `json:"message,omitempty"`
	Text     string          `json:"text,omitempty"`
	Timer    string          `json:"timer,omitempty"`
	Time     json.RawMessage `json:"time,omitempty"`
}

// name returns the field that names an event of a kind.
func (l *jsonLine) name(kind msg.Kind) *string {
	switch kind {
	case msg.Action:
		return &l.Text
	case msg.StartTimer, msg.StopTimer, msg.Timeout:
		return &l.Timer
	}
	return &l.Message
}

func decode(text []byte) line {
	var fields jsonLine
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
	e := Event{Kind: kind, Instance: fields.Instance, Peer: fields.Peer, Name: *fields.name(kind)}
	if kind == msg.Create || kind == msg.Created {
		e.Name = ""
	}
	return line{Event: e, run: fields.Run, time: fields.Time}
}
