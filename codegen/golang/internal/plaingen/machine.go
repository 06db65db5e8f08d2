package plaingen

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// writeMachine writes the layer that does no I/O. What follows each state's name is read back by the next gen.
func (m *model) writeMachine(w *gocode.Writer, in *instance) {
	w.Line("\n// %s is where the instance is. As text it carries the machine's version, and no other version reads it.", in.stateType)
	w.Line("type %s int\n\nconst (", in.stateType)
	var names, finals []string
	for i, s := range in.states {
		value := ""
		if i == 0 {
			value = in.stateType + " = iota"
		}
		w.Line("%s %s // %s", s.constant, value, strings.TrimSpace(source.Printable(s.Meaning)))
		if names = append(names, fmt.Sprintf("%q", s.Name)); s.Final {
			finals = append(finals, s.constant)
		}
	}
	w.Line(")\n\n// Next returns the state after an event, or s and false if s does not have it.")
	w.Line("func (s %s) Next(e %s) (%[1]s, bool) {", in.stateType, m.eventType)
	m.writeTransitions(w, in)
	w.Line("}\nreturn s, false\n}\n\n// Final reports whether a run can be over in the state.\nfunc (s %s) Final() bool {%s}\n", in.stateType, isAmong(finals))
	w.Line("// Expected returns the events that the state has.")
	w.Line("func (s %s) Expected() []%s { return z120Expected(s, %[2]s(%d)) }\n", in.stateType, m.eventType, len(m.events)+1)
	list, version := m.own+"NamesOf"+in.word, in.version()
	w.Line("func (s %s) String() string { return z120NameOf(s, %s) }", in.stateType, list)
	w.Line("func (s %s) MarshalText() ([]byte, error) { return []byte(s.String() + %q), nil }", in.stateType, version)
	w.Line("func (s *%s) UnmarshalText(b []byte) error { return z120Restore(s, b, %q, %s) }\n", in.stateType, version, list)
	w.Line("var %s = []string{%s}", list, strings.Join(names, ", "))
}

// writeTransitions gives a small machine one case for each transition. A larger one is read, and runs, better state by state.
func (m *model) writeTransitions(w *gocode.Writer, in *instance) {
	const small = 10
	transitions := 0
	for _, s := range in.states {
		transitions += len(s.Next)
	}
	if transitions <= small {
		w.Line("switch {")
		for _, s := range in.states {
			for _, t := range s.Next {
				w.Line("case s == %s && e == %s:\nreturn %s, true", s.constant, m.byLetter[t.Letter].constant, in.states[t.To].constant)
			}
		}
		return
	}
	w.Line("switch s {")
	for _, s := range in.states {
		if len(s.Next) > 0 {
			w.Line("case %s:\nswitch e {", s.constant)
			for _, t := range s.Next {
				w.Line("case %s:\nreturn %s, true", m.byLetter[t.Letter].constant, in.states[t.To].constant)
			}
			w.Line("}")
		}
	}
}

func isAmong(states []string) string {
	switch {
	case len(states) == 0:
		return "return false"
	case len(states) <= 2:
		return "return s == " + strings.Join(states, " || s == ")
	}
	return "\nswitch s {\ncase " + strings.Join(states, ", ") + ":\nreturn true\n}\nreturn false\n"
}
