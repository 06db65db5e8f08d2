package report

// The words for the steps of a run, with their values.

import (
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
)

// describeStep returns one line of a run, such as "b receives data(n = 1) from a; now got = 1".
func describeStep(step plain.Step) string {
	event := step.Event
	event.Name = withValues(event.Name, step.Values())
	line := event.String()
	code := codeOf(step)
	if code.IsSilent() {
		line = step.Instance + ": " + code.Text
	}
	switch {
	case step.Failure != nil:
		return line + "; this fails" + clause(", with ", step.Failure.Values)
	case code.IsGuard():
		return line + clause("; ", readBy(code.Expressions(), step.Before.Memory))
	case code != nil && code.Duration != nil:
		if duration, err := step.Before.Memory.Eval(code.Duration); err == nil {
			return line + " [" + code.Duration.Type.Format(duration) + "]"
		}
	}
	return line + clause("; now ", step.Assigned)
}

// codeOf returns nil for a step that does nothing with data, and for a message that is dropped.
func codeOf(step plain.Step) *data.Code {
	if step.Option.Transition == nil {
		return nil
	}
	return step.Option.Code
}

// withValues returns a message as in "ack(block = 2)", or its name alone if there are no values.
func withValues(name string, values []data.Binding) string {
	if len(values) == 0 {
		return name
	}
	return name + clause("(", values) + ")"
}

// clause lists some values after a lead, and is empty if there are none.
func clause(lead string, values []data.Binding) string {
	if len(values) == 0 {
		return ""
	}
	texts := make([]string, len(values))
	for i, binding := range values {
		texts[i] = binding.String()
	}
	return lead + strings.Join(texts, ", ")
}
