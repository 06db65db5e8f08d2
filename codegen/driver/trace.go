package driver

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"sync"
	"time"
)

// A Letter is an event as the chart has it.
type Letter struct{ Kind, Peer, Name string }

// By returns the letter as a line of an instance's trace.
func (l Letter) By(instance string) TraceEvent {
	switch {
	case l.Kind == "action":
		return TraceEvent{Instance: instance, Kind: l.Kind, Text: l.Name}
	case l.isOfTimer():
		return TraceEvent{Instance: instance, Kind: l.Kind, Timer: l.Name}
	}
	return TraceEvent{Instance: instance, Kind: l.Kind, Peer: l.Peer, Message: l.Name}
}

func (l Letter) isOfTimer() bool {
	return l.Kind == "start-timer" || l.Kind == "stop-timer" || l.Kind == "timeout"
}

// receives reports whether the letter takes a message from a peer.
func (l Letter) receives() bool { return l.Kind == "receive" || l.Kind == "created" }

// sender returns whose message the letter takes, if it takes one.
func (l Letter) sender() (from string, takes bool) {
	switch {
	case l.receives():
		return l.Peer, true
	case l.Kind == "input":
		return Environment, true
	case l.Kind == "found":
		return Nowhere, true
	}
	return "", false
}

// awaited reports whether the letter happens to the instance. The others are its moves.
func (l Letter) awaited() bool {
	_, takes := l.sender()
	return takes || l.Kind == "timeout"
}

// A TraceEvent is an event that has happened. Its JSON form is a line of a trace.
type TraceEvent struct {
	Run      int    `json:"run"`
	Instance string `json:"instance,omitempty"`
	Kind     string `json:"kind"`
	Peer     string `json:"peer,omitempty"`
	Message  string `json:"message,omitempty"`
	Timer    string `json:"timer,omitempty"`
	Text     string `json:"text,omitempty"`
	Time     string `json:"time,omitempty"`
	// Values has the fields of the message that the charts compute with.
	Values TraceValues `json:"values,omitempty"`
}

// TraceValues is the text of a JSON object such as {"block":7}, or is empty. As a string, it keeps events comparable.
type TraceValues string

// MarshalJSON returns the object.
func (v TraceValues) MarshalJSON() ([]byte, error) {
	if v == "" {
		return []byte("{}"), nil
	}
	return []byte(v), nil
}

// UnmarshalJSON keeps the text as it is.
func (v *TraceValues) UnmarshalJSON(text []byte) error {
	if string(text) != "null" {
		*v = TraceValues(text)
	}
	return nil
}

// An Observer is told of each event once its handler has returned. Instances call it concurrently.
type Observer func(TraceEvent)

// LogObserver returns an observer that logs each event at a level.
func LogObserver(logger *slog.Logger, level slog.Level) Observer {
	return func(e TraceEvent) {
		name := e.Message + e.Timer + e.Text // it has only one of them
		attributes := []any{"instance", e.Instance, "peer", e.Peer, "name", name}
		if e.Values != "" {
			attributes = append(attributes, "values", e.Values)
		}
		logger.Log(context.Background(), level, e.Kind, attributes...)
	}
}

// A TraceWriter writes the JSON Lines that z120c conform reads. It is safe for concurrent use.
type TraceWriter struct {
	// Now, if it is set before the first event, gives each its time.
	Now func() time.Time

	mu      sync.Mutex
	encoder *json.Encoder
	run     int
}

// NewTraceWriter returns a writer that is at run 0.
func NewTraceWriter(w io.Writer) *TraceWriter { return &TraceWriter{encoder: json.NewEncoder(w)} }

// Observe writes an event. It is an Observer.
func (t *TraceWriter) Observe(e TraceEvent) { _ = t.write(e) }

// End marks the end of a run, so that the next event begins another. It returns the first error in writing.
func (t *TraceWriter) End() error { return t.write(TraceEvent{Kind: "end"}) }

func (t *TraceWriter) write(e TraceEvent) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	e.Run = t.run
	if e.Instance == "" {
		t.run++
	}
	if t.Now != nil {
		e.Time = t.Now().Format(time.RFC3339Nano)
	}
	return t.encoder.Encode(e)
}
