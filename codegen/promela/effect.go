package promela

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file writes the statements of an event, with what it does with data.

// failedLabel is where a process stays after a failure. Spin takes a label that begins with "end" for a valid end.
const failedLabel = "end_failed"

// check returns the statements that stop the process at the first of a transition's hazards that is true.
func (p *process) check(t plain.Transition, hazards []hazard) (statements []string) {
	for _, h := range hazards {
		kind := "failure"
		assertion := noFailure
		if h.isOfModel {
			kind = "limit"
			assertion = within32Bits
		}
		phrase := fmt.Sprintf("%s of %s in line %d: %s", kind, p.Instance, t.Span.Position().Line, h.what)
		report := printf(phrase, p.show(h.expr.Variables())...)
		statements = append(statements, onlyIf(h.when, report, "assert("+assertion+")", "goto "+failedLabel))
		p.canFail = true
	}
	return statements
}

// show returns the values of those of some variables that the model has.
func (p *process) show(variables []*data.Variable) (values []shown) {
	for _, v := range variables {
		if id := p.idOfVariable[v]; id != "" {
			values = append(values, shown{v, id})
		}
	}
	return values
}

// firstRegisters returns the names of so many local variables. Who sets one must clear it within the same event,
// or Spin would tell states apart by it.
func (p *process) firstRegisters(count int) (registers []string) {
	p.registers = max(p.registers, count)
	for i := range count {
		registers = append(registers, fmt.Sprint("value", i+1))
	}
	return registers
}

func clearing(registers []string) (statements []string) {
	for _, register := range registers {
		statements = append(statements, register+" = 0")
	}
	return statements
}

func showFields(fields []*data.Variable, registers []string) (values []shown) {
	for i, field := range fields {
		values = append(values, shown{field, registers[i]})
	}
	return values
}

func argumentOf(code *data.Code, field *data.Variable) data.Argument {
	if code == nil {
		return data.Argument{}
	}
	return code.Arguments[field.Index]
}

// hazardsOf returns those of an expression that gives a variable or a field its value. It may be nil.
func (p *process) hazardsOf(e *data.Expr, target *data.Variable) []hazard {
	switch {
	case e == nil:
		return nil
	case p.influence.Matters(target):
		return p.translate(e).hazards
	}
	return p.failuresOf(e)
}

// assign returns the statement that puts the value of an expression into a target, or any value if that is nil.
func (p *process) assign(target string, e *data.Expr, of *data.Variable) string {
	if e == nil {
		return p.choose(target, of)
	}
	return target + " = " + p.translate(e).text
}

// act returns the statements of an action, or those that follow a guard that is true.
func (p *process) act(t plain.Transition) []string {
	var hazards []hazard
	for _, assertion := range t.Code.Assertions {
		asserted := p.translate(assertion)
		isFalse := failure(not(asserted.condition()), assertion, "the assertion %s is false")
		hazards = slices.Concat(hazards, asserted.hazards, []hazard{isFalse})
	}
	var assignments []data.Assignment
	var targets []*data.Variable
	for _, a := range t.Code.Assignments {
		hazards = append(hazards, p.hazardsOf(a.Value, a.Variable)...)
		if p.influence.Matters(a.Variable) {
			assignments = append(assignments, a)
			targets = append(targets, a.Variable)
		}
	}
	statements := slices.Concat(p.check(t, hazards), p.assignAll(assignments))
	return append(statements, printf(p.Instance+": "+t.Code.Text, p.show(targets)...))
}

// assignAll returns the statements that make some assignments together.
func (p *process) assignAll(assignments []data.Assignment) (statements []string) {
	if !readsWhatItAssigns(assignments) {
		for _, a := range assignments {
			statements = append(statements, p.assign(p.idOfVariable[a.Variable], a.Value, a.Variable))
		}
		return statements
	}
	registers := p.firstRegisters(len(assignments))
	var copies []string
	for i, a := range assignments {
		statements = append(statements, p.assign(registers[i], a.Value, a.Variable))
		copies = append(copies, p.idOfVariable[a.Variable]+" = "+registers[i])
	}
	return slices.Concat(statements, copies, clearing(registers))
}

// readsWhatItAssigns reports whether one of some assignments reads the variable of an earlier one.
func readsWhatItAssigns(assignments []data.Assignment) bool {
	isAssigned := map[*data.Variable]bool{}
	hasChanged := func(v *data.Variable) bool { return isAssigned[v] }
	for _, a := range assignments {
		if a.Value != nil && slices.ContainsFunc(a.Value.Variables(), hasChanged) {
			return true
		}
		isAssigned[a.Variable] = true
	}
	return false
}

// give returns the statements of a move that is no guard or computed action. The queue is nil unless it gets a message.
func (p *process) give(t plain.Transition, kind msg.Kind, q *queue) []string {
	var hazards []hazard
	if t.Code != nil && t.Code.Duration != nil {
		hazards = p.failuresOf(t.Code.Duration)
	} else if t.Code != nil {
		for _, a := range t.Code.Arguments {
			hazards = append(hazards, p.hazardsOf(a.Value, a.Field)...)
		}
	}
	statements := p.check(t, hazards)
	if q == nil {
		return append(statements, p.say(kind, t.Letter))
	}

	fields := p.fieldsOf(t.Letter)
	registers := p.firstRegisters(len(fields))
	for i, field := range fields {
		statements = append(statements, p.assign(registers[i], argumentOf(t.Code, field).Value, field))
	}
	send := q.id + "!" + q.arguments(p.messageID(t.Arrival(p.Instance)), registers, "0")
	statements = append(statements, send, p.say(kind, t.Letter, showFields(fields, registers)...))
	return append(statements, clearing(registers)...)
}

// receive returns the statements that take a message which is never matched.
func (p *process) receive(t plain.Transition, q *queue) []string {
	registers := p.firstRegisters(len(p.fieldsOf(t.Letter)))
	return append([]string{q.take(registers...)}, p.store(t, t.Kind)...)
}

// store returns the statements of a receive or an input whose fields are in the registers.
func (p *process) store(t plain.Transition, kind msg.Kind) []string {
	fields := p.fieldsOf(t.Letter)
	registers := p.firstRegisters(len(fields))
	statements := []string{p.say(kind, t.Letter, showFields(fields, registers)...)}
	for i, field := range fields {
		if id := p.idOfVariable[argumentOf(t.Code, field).Store]; id != "" {
			statements = append(statements, id+" = "+registers[i])
		}
	}
	return append(statements, clearing(registers)...)
}

// admit returns the statements of a timeout, or of an input or a message from nowhere that is never matched.
func (p *process) admit(t plain.Transition, kind msg.Kind) (statements []string) {
	var stored []*data.Variable
	for _, field := range p.fieldsOf(t.Letter) {
		if target := argumentOf(t.Code, field).Store; p.idOfVariable[target] != "" {
			statements = append(statements, p.choose(p.idOfVariable[target], target))
			stored = append(stored, target)
		}
	}
	return append(statements, p.say(kind, t.Letter, p.show(stored)...))
}
