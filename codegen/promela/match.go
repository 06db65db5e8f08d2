package promela

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A matching is a receive or an input whose fields the machine compares somewhere. It has one option for all states,
// which puts the fields into the registers. The takers are then tried in order, and the first that fits has the event.
type matching struct {
	plain.Letter
	takers []taker
	// fromQueue and fromOutside are the labels of those tries. Each is empty if nothing comes from there.
	fromQueue, fromOutside string
}

// A taker is a transition that a waiting machine has under a condition.
type taker struct {
	plain.Transition
	when    condition
	arrival []string
}

// isOpenToOutside reports whether it is an input, or a receive whose message can come from nowhere.
func (t taker) isOpenToOutside() bool { return !t.Kind.Receives() || t.Unreliable }

func (p *process) addMatchings(v *variable) {
	for _, state := range v.states {
		for _, t := range state.Next {
			if t.Awaited() && t.Code.HasValues() && p.matchingOf(t.Letter) == nil {
				p.matchings = append(p.matchings, &matching{Letter: t.Letter})
			}
		}
	}
}

func (p *process) matchingOf(l plain.Letter) *matching {
	for _, m := range p.matchings {
		if m.Letter == l {
			return m
		}
	}
	return nil
}

// writeArrivals writes the options of the matchings. It must follow writeOptions, which finds their takers.
func (p *process) writeArrivals() {
	for _, m := range p.matchings {
		fields := p.fieldsOf(m.Letter)
		registers := p.firstRegisters(len(fields))
		if q := p.queueWith(m.Letter); q != nil {
			m.fromQueue = p.names.add("match", p.Instance, m.Name)
			p.option(allOf(m.hasTaker(), p.isFirst(q, m.Letter)), q.take(registers...), "goto "+m.fromQueue)
		}
		if isOpen := m.isOpenToOutside(); isOpen != never {
			m.fromOutside = p.names.add("offer", p.Instance, m.Name)
			var statements []string
			for i, field := range fields {
				statements = append(statements, p.chooseField(m, field, registers[i]))
			}
			p.option(isOpen, append(statements, "goto "+m.fromOutside)...)
		}
	}
}

func (m *matching) hasTaker() condition {
	var whens []condition
	for _, t := range m.takers {
		whens = append(whens, t.when)
	}
	return anyOf(slices.Compact(whens)...)
}

// isOpenToOutside returns the condition that some taker is, and that no earlier one always takes its place.
func (m *matching) isOpenToOutside() condition {
	var ways []condition
	for i, t := range m.takers {
		if !t.isOpenToOutside() {
			continue
		}
		parts := []condition{t.when}
		for _, earlier := range m.takers[:i] {
			if !earlier.isOpenToOutside() && (!earlier.Code.HasValues() || earlier.Code == t.Code) {
				parts = append(parts, not(earlier.when))
			}
		}
		ways = append(ways, allOf(parts...))
	}
	return anyOf(slices.Compact(ways)...)
}

// chooseField returns the statement that gives a value to a field that comes from outside.
// The values that the takers compare it with are always among the choices.
func (p *process) chooseField(m *matching, field *data.Variable, register string) string {
	var matched []string
	isStored := false
	for _, t := range m.takers {
		a := argumentOf(t.Code, field)
		isStored = isStored || t.isOpenToOutside() && p.idOfVariable[a.Store] != ""
		if a.Value == nil {
			continue
		}
		wanted := p.translate(a.Value)
		hasValue := []condition{t.when}
		for _, h := range wanted.hazards {
			hasValue = append(hasValue, not(h.when))
		}
		matched = append(matched, fmt.Sprintf("%s -> %s = %s", allOf(hasValue...), register, wanted.text))
	}
	if isStored || field.Type.Kind == data.Bool || isSmall(field.Type) && len(matched) > math.MaxInt8 {
		return p.choose(register, field, matched...)
	}
	// All that counts is which of those it equals. Of so many numbers, one equals none.
	var others []string
	for number := range len(matched) + 1 {
		others = append(others, strconv.Itoa(number))
	}
	return oneOf(register, others, matched...)
}

func (p *process) writeMatchings() {
	for _, m := range p.matchings {
		giveUp := append(clearing(p.firstRegisters(len(p.fieldsOf(m.Letter)))), gotoDone)
		if m.fromQueue != "" {
			p.body.linef("%s:", m.fromQueue)
			for _, t := range m.takers {
				p.writeTry(t, slices.Concat(p.store(t.Transition, t.Kind), t.arrival))
			}
			p.statements(p.reportHole(m.Name, m.Peer))
			p.statements(giveUp...)
		}
		if m.fromOutside != "" {
			p.writeTriesFromOutside(m, giveUp)
		}
	}
}

// writeTriesFromOutside ends in some statements if the values are for no taker that is open to them.
// Such values have not come.
func (p *process) writeTriesFromOutside(m *matching, giveUp []string) {
	kind := m.Kind
	if kind.Receives() {
		kind = msg.Found
	}
	p.body.linef("%s:", m.fromOutside)
	for _, t := range m.takers {
		if t.isOpenToOutside() {
			p.writeTry(t, slices.Concat(p.store(t.Transition, kind), t.arrival))
		} else {
			p.writeTry(t, giveUp)
		}
	}
	p.statements(giveUp...)
}

// writeTry writes some statements that run if a taker fits the fields in the registers.
// It compares those from left to right, and evaluates nothing after one that differs.
func (p *process) writeTry(t taker, statements []string) {
	fits := t.when
	fields := p.fieldsOf(t.Letter)
	for i, register := range p.firstRegisters(len(fields)) {
		if value := argumentOf(t.Code, fields[i]).Value; value != nil {
			wanted := p.translate(value)
			p.statements(p.check(t.Transition, onlyWhen(fits, wanted.hazards))...)
			fits = allOf(fits, condition(register+" == "+wanted.text))
		}
	}
	p.statements(onlyIf(fits, statements...))
}
