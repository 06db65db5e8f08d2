package diagram

import (
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/weave"
)

// This file writes the values of a run with data into its witness.

// addFailure draws the run to an assertion that is false, or to an expression that has no value.
func (w *witness) addFailure(s *report.Scenario, machines []plain.Machine) {
	items := w.addRun(s.Counterexample)
	noteFates(items, s.Fates(machines))
	w.marks[items[len(items)-1]] = withoutQuotes(s.Failure.Reason()) + "\n" + listValues(s.Failure.Values)
}

// addGuard adds a guard that a run has passed, with the values that made it true.
func (w *witness) addGuard(step plain.Step) *weave.Item {
	item := w.addCondition(step.Name, []int32{w.lane(step.Instance)})
	var values []data.Binding
	for _, v := range step.Option.Code.Guard.Variables() {
		values = append(values, data.Binding{Variable: v, Value: step.Before.Memory.Values[v.Index]})
	}
	item.Remarks.Comment = listValues(values)
	return item
}

// noteValues gives an event the fields of its message or its duration, and a comment with what it has assigned.
func noteValues(item *weave.Item, step plain.Step) {
	item.Event.Arguments = listValues(step.Values())
	if step.IsSilent() {
		item.Event.Name = strings.Join(ast.SplitList(step.Name, ','), ",\n") // a line for each statement
	}
	if step.Assigned != nil {
		addComment(item, listValues(step.Assigned))
	}
	if step.Option.Transition == nil || step.Option.Code == nil || step.Option.Code.Duration == nil {
		return
	}
	duration := step.Option.Code.Duration
	text := duration.String() // if it has no value, the run fails here
	if value, err := step.Before.Memory.Eval(duration); err == nil {
		text = duration.Type.Format(value)
	}
	item.Event.Annotate().Duration = "[" + text + "]"
}

func addComment(item *weave.Item, text string) {
	details := item.Event.Annotate()
	if details.Comment != "" {
		details.Comment += "; "
	}
	details.Comment += text
}

func listValues(values []data.Binding) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value.String()
	}
	return strings.Join(texts, ", ")
}

// inState words a state with the variables of its instance.
func inState(state string, variables []data.Binding) string {
	if len(variables) == 0 {
		return "in state " + state
	}
	return "in state " + state + " with " + listValues(variables)
}
