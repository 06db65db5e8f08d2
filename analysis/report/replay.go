package report

// What the steps of a run say of its machines. The letters alone would not: one may stand for several transitions.

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
)

// machineOf needs a report whose machines could be made.
func (r *Report) machineOf(instance string) *plain.Machine {
	machines, _ := r.plain.Machines()
	return machineNamed(machines, instance)
}

func machineNamed(machines []plain.Machine, instance string) *plain.Machine {
	return &machines[slices.IndexFunc(machines, func(m plain.Machine) bool { return m.Instance == instance })]
}

// statesOf returns a machine's own states, and those of its activities.
func statesOf(m *plain.Machine) []plain.State {
	states := slices.Clone(m.States)
	for _, activity := range m.Activities {
		states = append(states, activity.States...)
	}
	return states
}

// variablesAt returns all those of a machine, with their values.
func variablesAt(m *plain.Machine, p plain.Position) []data.Binding {
	return bindingsOf(m.Variables, p.Memory)
}

func bindingsOf(variables []*data.Variable, memory data.Memory) (bindings []data.Binding) {
	for _, v := range variables {
		bindings = append(bindings, data.Binding{Variable: v, Value: memory.Values[v.Index]})
	}
	return bindings
}

// readBy returns the variables that some expressions read, each once, with their values.
func readBy(expressions []*data.Expr, memory data.Memory) []data.Binding {
	var variables []*data.Variable
	for _, e := range expressions {
		for _, v := range e.Variables() {
			if !slices.Contains(variables, v) {
				variables = append(variables, v)
			}
		}
	}
	return bindingsOf(variables, memory)
}
