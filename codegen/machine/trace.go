package machine

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"sync"
	"time"
)

// A TraceEvent is an event that has happened. Its JSON form is a line of a trace.
type TraceEvent struct {
	Run      int    `json:"run"`
	Instance string `json:"instance,omitempty"` // empty in the line that ends a run
	Kind     string `json:"kind"`               // such as "send"; "end" or "cut" ends a run
	Peer     string `json:"peer,omitempty"`
	Message  string `json:"message,omitempty"`
	Timer    string `json:"timer,omitempty"`
	Text     string `json:"text,omitempty"` // of an action
	Position string `json:"-"`              // file:line:column in the chart
}

// An Observer is told of each event once its handler has returned. Instances call it concurrently.
type Observer func(TraceEvent)

// Describe returns an event as a trace shows it.
func (p *Protocol) Describe(e *ChartEvent) TraceEvent {
	t := TraceEvent{Instance: p.Instances[e.Instance], Kind: kindNames[e.Kind], Position: e.Position}
	if e.Kind.Sends() || e.Kind.Receives() {
		t.Peer = p.Instances[e.Peer]
	}
	switch e.Kind {
	case Action:
		t.Text = e.Name
	case StartTimer, StopTimer, Timeout:
		t.Timer = e.Name
	default:
		t.Message = e.Name
	}
	return t
}

// A TraceWriter writes the JSON Lines that z120c conform reads. It is safe for concurrent use.
type TraceWriter struct {
	// Now, if it is set before the first event, gives each its time, for z120c conform --timed.
	Now func() time.Time

	mu      sync.Mutex // guards the rest
	encoder *json.Encoder
	run     int
	err     error // the first in writing, after which nothing more is written
}

// A traceLine is an event as it is written.
type traceLine struct {
	TraceEvent
	Time string `json:"time,omitempty"`
}

// NewTraceWriter returns a writer that is at run 0.
func NewTraceWriter(w io.Writer) *TraceWriter {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return &TraceWriter{encoder: encoder}
}

// Observe is an Observer. It writes an event, with the number of the writer's current
// run. An event without an instance ends that run. End returns any error in writing.
func (t *TraceWriter) Observe(e TraceEvent) {
	t.mu.Lock()
	defer t.mu.Unlock()
	e.Run = t.run
	if t.err == nil {
		line := traceLine{TraceEvent: e}
		if t.Now != nil {
			line.Time = t.Now().Format(time.RFC3339Nano)
		}
		t.err = t.encoder.Encode(line)
	}
	if e.Instance == "" {
		t.run++
	}
}

// End marks the end of a run, so that the next event begins another. It returns the first error in writing.
func (t *TraceWriter) End() error {
	t.Observe(TraceEvent{Kind: "end"})
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.err
}

// LogObserver returns an observer that logs each event at a level.
func LogObserver(logger *slog.Logger, level slog.Level) Observer {
	return func(e TraceEvent) {
		fields := [...]struct{ key, value string }{
			{"instance", e.Instance},
			{"peer", e.Peer},
			{"message", e.Message},
			{"timer", e.Timer},
			{"text", e.Text},
			{"position", e.Position},
		}
		var attributes []slog.Attr
		for _, field := range fields {
			if field.value != "" {
				attributes = append(attributes, slog.String(field.key, field.value))
			}
		}
		logger.LogAttrs(context.Background(), level, e.Kind, attributes...)
	}
}
