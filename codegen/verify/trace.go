package verify

// This file writes the trace of a Result, with the values of its messages.

import (
	"encoding/json"
	"io"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
)

// values are the fields of a message, by name.
type values map[string]json.RawMessage

// A traceLine is an event of Result.Trace with its values.
type traceLine struct {
	machine.TraceEvent
	Values values `json:"values,omitempty"`
}

// setTrace leaves out the guards and computed actions, and a step that fails.
func (r *Result) setTrace(steps []plain.Step) {
	for _, step := range steps {
		if step.IsSilent() || step.Failure != nil {
			continue
		}
		fields := values{}
		for _, b := range step.Values() {
			fields[b.Name] = b.Type.JSON(b.Value)
		}
		r.Trace = append(r.Trace, realize.Traced(0, step.Event))
		r.values = append(r.values, fields)
	}
}

func (r Result) lines() (lines []traceLine) {
	for i, e := range r.Trace {
		line := traceLine{TraceEvent: e}
		if i < len(r.values) {
			line.Values = r.values[i]
		}
		lines = append(lines, line)
	}
	return lines
}

// WriteTrace writes Trace as JSON Lines. If the graph has Data, its events have their values.
func (r Result) WriteTrace(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, line := range r.lines() {
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}

// MarshalJSON writes the trace as WriteTrace does, but as an array.
func (r Result) MarshalJSON() ([]byte, error) {
	type withoutMethods Result
	return json.Marshal(struct {
		withoutMethods
		Trace []traceLine `json:"trace,omitempty"`
	}{withoutMethods(r), r.lines()})
}
