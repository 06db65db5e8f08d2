package conform

import (
	"bufio"
	"encoding/json"
	"io"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Trace is a source of events: JSON Lines from ReadLines, or charts from ReadCharts. It can be read once.
type Trace struct {
	next func() (line, bool)
	err  error // of reading; next then returns false
	// If hasHead, head is the line that peek has read and that is not yet consumed.
	head    line
	hasHead bool
	// timeWarnings are reported only if times are checked.
	timeWarnings source.Diagnostics
}

// A line is an event, the end of a run, or text that is neither.
type line struct {
	Event
	run    int
	ending string // endingEnd or endingCut, if the line ends its run
	fault  string // why the text is no line of a trace, if it is not
	// span says where the line is. It is a function because few are ever needed, and it must be called before
	// the trace's next line is read.
	span func() source.Span

	// A line that is drawn in a chart may have constraints, and one of JSON may have a time.
	drawn       bool
	constraints []drawnConstraint
	time        json.RawMessage
	values      json.RawMessage // of its message
}

// The kinds of the lines that end a run.
const (
	endingEnd = "end" // it is over
	endingCut = "cut" // it was stopped early
)

// peek returns the next line, and false if there is none. It returns the same until that is consumed.
func (t *Trace) peek() (*line, bool) {
	if !t.hasHead {
		t.head, t.hasHead = t.next()
	}
	return &t.head, t.hasHead
}

func (t *Trace) consume() { t.hasHead = false }

// ReadLines reads JSON Lines, or a JSON array, as they are needed. Fields that it does not know are ignored.
func ReadLines(name string, r io.Reader) *Trace {
	const longestLine = 16 << 20 // a longer one is an error of reading
	objects := new(splitter)
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, longestLine)
	scanner.Split(objects.split)

	// The trace is not kept, so a span lies in a file that has just the one object.
	spanOfLatest := func() source.Span {
		text := strings.ToValidUTF8(scanner.Text(), "\uFFFD")
		file := &source.File{Name: name, Text: text, LinesBefore: objects.linesBeforeToken}
		return file.Span(0, len(text))
	}
	t := new(Trace)
	t.next = func() (line, bool) {
		if t.err != nil || !scanner.Scan() {
			t.err = scanner.Err()
			return line{}, false
		}
		l := decodeLine(scanner.Bytes())
		l.span = spanOfLatest
		return l, true
	}
	return t
}

// MarshalJSON writes the event as a line of a trace.
func (e Event) MarshalJSON() ([]byte, error) {
	l := jsonLine{Instance: e.Instance, Kind: e.Kind.String(), Peer: e.Peer}
	*l.nameField(e.Kind) = e.Name
	return json.Marshal(l)
}

// A jsonLine is a line as it is stored.
type jsonLine struct {
	Run      int             `json:"run"`
	Instance string          `json:"instance"`
	Kind     string          `json:"kind"`
	Peer     string          `json:"peer,omitempty"`
	Message  string          `json:"message,omitempty"`
	Text     string          `json:"text,omitempty"`
	Timer    string          `json:"timer,omitempty"`
	Time     json.RawMessage `json:"time,omitempty"`
	Values   json.RawMessage `json:"values,omitempty"`
}

// nameField returns the field that holds the name of an event of a kind.
func (l *jsonLine) nameField(kind msg.Kind) *string {
	switch kind {
	case msg.Action:
		return &l.Text
	case msg.StartTimer, msg.StopTimer, msg.Timeout:
		return &l.Timer
	default:
		return &l.Message
	}
}

// decodeLine returns a line without its span.
func decodeLine(text []byte) line {
	var fields jsonLine
	if json.Unmarshal(text, &fields) != nil {
		return line{fault: "this line is not a JSON object with the fields of a trace"}
	}
	if fields.Kind == endingEnd || fields.Kind == endingCut {
		return line{run: fields.Run, ending: fields.Kind}
	}
	kind, known := msg.KindNamed(fields.Kind)
	if !known {
		return line{fault: source.Quote(fields.Kind) + " is no kind of event"}
	}
	if fields.Instance == "" {
		return line{fault: "this event names no instance"}
	}
	e := Event{Kind: kind, Instance: fields.Instance, Peer: fields.Peer, Name: *fields.nameField(kind)}
	if kind == msg.Create || kind == msg.Created {
		e.Name = "" // a creation has no name in a graph, whatever the trace calls it
	}
	return line{Event: e, run: fields.Run, time: fields.Time, values: fields.Values}
}
