package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// A stateType is the Go type of an instance's own states, or of those of one activity.
type stateType struct {
	name   string
	states []*state
	// list is the variable with the names of the states, and isFinal says what a final one means.
	list, isFinal string
}

func (m *model) writeStateTypes(w *gocode.Writer, in *instance) {
	w.Line("\n// %s is where the instance is. As text it carries the machine's version, and no other version reads it.",
		in.stateType)
	if in.hasActivities() {
		w.Line("// In a par each activity has a state too, and Next gives only the events that begin an interrupt.")
	}
	if in.hasData {
		w.Line("// Next ignores data. Guards and assignments are no events, and of two ways it gives the first.")
	}
	m.writeStates(w, in, stateType{
		name:    in.stateType,
		states:  in.states[:len(in.States)],
		list:    m.namesOfStates(in),
		isFinal: "a run can be over",
	})
	for _, a := range in.activities {
		w.Line("\n// %s is where the activity %s is, while the instance is in [%s].",
			a.stateType, a.Name, a.par.constant)
		m.writeStates(w, in, stateType{
			name:    a.stateType,
			states:  in.statesOf(a),
			list:    m.namesOfActivity(a),
			isFinal: "the activity can be over",
		})
	}
}

func (m *model) writeStates(w *gocode.Writer, in *instance, of stateType) {
	w.Line("type %s int\n", of.name)
	w.Line("const (")
	var names, finals []string
	for i, s := range of.states {
		value := ""
		if i == 0 {
			value = of.name + " = iota"
		}
		// The next gen reads back a comment beside a constant, to see whether the name keeps its meaning.
		meaning := strings.TrimSpace(source.Printable(s.Meaning))
		if in.hasData && s.isPassedThrough() {
			w.Line("// %s\n%s %s", meaning, s.constant, value)
		} else {
			w.Line("%s %s // %s", s.constant, value, meaning)
		}
		names = append(names, fmt.Sprintf("%q", s.Name))
		if s.Final {
			finals = append(finals, s.constant)
		}
	}
	w.Line(")\n")

	w.Line("// Next returns the state after an event, or s and false if s does not have it.")
	w.Line("func (s %s) Next(e %s) (%[1]s, bool) {", of.name, m.eventType)
	m.writeTransitions(w, of.states)
	w.Line("return s, false\n}\n")

	w.Line("// Final reports whether %s in the state.", of.isFinal)
	w.Line("func (s %s) Final() bool {%s}\n", of.name, isAmong(finals))
	w.Line("// Expected returns the events that the state has.")
	w.Line("func (s %s) Expected() []%s { return z120Expected(s, %[2]s(%d)) }\n",
		of.name, m.eventType, len(m.events)+1)

	list := of.list
	w.Line("func (s %s) String() string { return z120NameOf(s, %s) }\n", of.name, list)
	w.Line("func (s %s) MarshalText() ([]byte, error) { return []byte(s.String() + %q), nil }\n",
		of.name, in.version)
	w.Line("func (s *%s) UnmarshalText(text []byte) error {", of.name)
	w.Line("return z120ParseState(s, text, %q, %s)\n}\n", in.version, list)
	w.Line("var %s = []string{%s}", list, rows(names))
}

// isPassedThrough reports whether no machine ever waits in a state, and the handler has no method for it.
func (s *state) isPassedThrough() bool { return s.Obliged() && !s.MayWaitForGuard() && !s.decides() }

func (m *model) namesOfStates(in *instance) string { return m.own + "NamesOf" + in.word }

// rows lays out the elements of a literal, on several lines if they are many.
func rows(elements []string) string {
	const width = 100
	if oneLine := strings.Join(elements, ", "); len(oneLine) < width/2 {
		return oneLine
	}
	var text strings.Builder
	column := width
	for _, element := range elements {
		if column+len(element) > width {
			text.WriteString("\n")
			column = 0
		}
		text.WriteString(element + ", ")
		column += len(element) + len(", ")
	}
	return text.String() + "\n"
}

// writeTransitions gives a small machine one case for each transition.
// A larger one is read, and runs, better state by state.
func (m *model) writeTransitions(w *gocode.Writer, states []*state) {
	const small = 10
	transitions := 0
	for _, s := range states {
		transitions += len(s.eventful())
	}
	if transitions <= small {
		w.Line("switch {")
		for _, s := range states {
			for _, t := range s.eventful() {
				w.Line("case s == %s && e == %s:", s.constant, m.byLetter[t.Letter].constant)
				w.Line("return %s, true", states[t.To].constant)
			}
		}
		w.Line("}")
		return
	}
	w.Line("switch s {")
	for _, s := range states {
		if len(s.eventful()) == 0 {
			continue
		}
		w.Line("case %s:\nswitch e {", s.constant)
		for _, t := range s.eventful() {
			w.Line("case %s:\nreturn %s, true", m.byLetter[t.Letter].constant, states[t.To].constant)
		}
		w.Line("}")
	}
	w.Line("}")
}

// eventful returns the first transition of a state for each event of the protocol.
func (s *state) eventful() []plain.Transition {
	next := slices.DeleteFunc(slices.Clone(s.Next), func(t plain.Transition) bool { return t.Code.IsSilent() })
	return slices.CompactFunc(next, func(a, b plain.Transition) bool { return a.Letter == b.Letter })
}

// isAmong returns the body of a function that tells whether s is one of some states.
func isAmong(states []string) string {
	switch {
	case len(states) == 0:
		return "return false"
	case len(states) <= 2:
		return "return s == " + strings.Join(states, " || s == ")
	}
	return "\nswitch s {\ncase " + strings.Join(states, ", ") + ":\nreturn true\n}\nreturn false\n"
}
