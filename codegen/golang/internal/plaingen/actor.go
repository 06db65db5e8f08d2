package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// This file writes what is special in the stepper and the table of an instance with activities. Each method has a
// case for each event, decision or activity, so the code is linear in the size of the machine.

func (m *model) namesOfActivity(a *activity) string { return m.own + "NamesIn" + a.stateType }

// offsetOf returns the constant that the runtime adds to the states of an activity.
func (m *model) offsetOf(a *activity) string { return m.own + "OffsetOf" + a.stateType }

// numberOf returns the expression for a state as the runtime numbers it.
func (m *model) numberOf(s *state) string {
	if s.activity == nil {
		return "int(" + s.constant + ")"
	}
	return m.offsetOf(s.activity) + " + int(" + s.constant + ")"
}

// numberOfDecision returns the expression for the state whose moves a decision chooses among.
func (m *model) numberOfDecision(in *instance, s *state) string {
	if s.leaves != nil {
		return m.numberOf(in.states[s.leaves.Par.Then])
	}
	if s.interrupts != nil {
		return m.numberOf(s.interrupts)
	}
	return m.numberOf(s)
}

func (m *model) writeActivityStates(w *gocode.Writer, in *instance) {
	for _, a := range in.activities {
		w.Line("\n// %sState returns the state of that activity, and whether the machine is in [%s].",
			a.Name, a.par.constant)
		w.Line("func (m *%s) %sState() (%s, bool) {", in.stepper, a.Name, a.stateType)
		w.Line("state, isActive := m.activities.StateOf(%s)", m.offsetOf(a))
		w.Line("return %s(state), isActive\n}", a.stateType)
	}
}

// writeActor writes the methods of the runtime's Reactor and Actor.
func (m *model) writeActor(w *gocode.Writer, in *instance) {
	w.Line("\nfunc (m *%s) resume(ctx context.Context) error { return m.activities.Resume(ctx) }", in.stepper)
	w.Line("\nfunc (m *%s) offer(o *z120Offer) { m.activities.Offer(o) }", in.stepper)
	m.writeReceive(w, in)
	m.writeTimeout(w, in)
	m.writeMoves(w, in)
	if in.hasData {
		m.writeGuards(w, in)
		m.writeMatches(w, in)
	}
	m.writeDecide(w, in)
	m.writeEntered(w, in)
	m.writeDurations(w, in)
	m.writeOffers(w, in)
}

// writeSwitch writes a switch, unless it has no cases.
func writeSwitch(w *gocode.Writer, subject string, cases *gocode.Writer) {
	if text := cases.String(); text != "" {
		w.Line("switch %s {\n%s}", subject, text)
	}
}

func (m *model) writeMoves(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for _, e := range in.madeEvents() {
		if !e.Awaited() && !e.code.IsGuard() {
			cases.Line("case %s:", e.constant)
			m.writeEffect(cases, in, e)
		}
	}
	w.Line("\nfunc (m *%s) move(ctx context.Context, event int) error {", in.stepper)
	writeSwitch(w, m.eventType+"(event)", cases)
	w.Line("return nil\n}")
}

func (m *model) writeDecide(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for _, s := range in.decisions {
		if !s.decidesWhileWaiting() {
			cases.Line("case %s:\nchoice, err := %s", m.numberOfDecision(in, s), in.call(s.decide))
			cases.Line("return int(choice), err")
		}
	}
	w.Line("\nfunc (m *%s) decide(ctx context.Context, state int) (int, error) {", in.stepper)
	writeSwitch(w, "state", cases)
	w.Line("return 0, errZ120Undecided\n}")
}

func (m *model) writeEntered(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for index, a := range in.activities {
		cases.Line("case %d:\nreturn %s", index, in.call("Entered"+a.Name, a.stateType+"(state)"))
	}
	w.Line("\nfunc (m *%s) entered(ctx context.Context, activity, state int) error {", in.stepper)
	writeSwitch(w, "activity", cases)
	w.Line("return %s\n}", in.call("Entered", in.stateType+"(state)"))
}

func (m *model) writeDurations(w *gocode.Writer, in *instance) {
	cases := new(gocode.Writer)
	for index, t := range in.timers {
		if t.computed == nil {
			cases.Line("case %d:\nreturn %s", index, in.askDuration(t.durationMethod))
		} else if !t.computed.MayFail() {
			cases.Line("case %d:\nreturn z120_max(%s, time.Nanosecond)", index, m.expression(t.computed))
		}
	}
	w.Line("\nfunc (m *%s) durationOf(timer int) time.Duration {", in.stepper)
	writeSwitch(w, "timer", cases)
	w.Line("return 0\n}")
}

func (m *model) writeOffers(w *gocode.Writer, in *instance) {
	inputs := new(gocode.Writer)
	for _, e := range in.events {
		if e.isInput() {
			inputs.Line("case %s:", e.constant)
			m.writeOfferOfInput(inputs, in, e)
		}
	}
	w.Line("\nfunc (m *%s) offerInput(o *z120Offer, event int) {", in.stepper)
	writeSwitch(w, m.eventType+"(event)", inputs)
	w.Line("}")

	// The state that follows a par has one decision while the machine is in the par, and may have another after.
	decisions := new(gocode.Writer)
	for _, s := range in.decisions {
		if !s.decidesWhileWaiting() {
			continue
		}
		condition := "state == " + m.numberOfDecision(in, s)
		if s.leaves != nil {
			condition += " && m.State() == " + s.leaves.constant
		} else if s.activity == nil {
			condition += " && m.State() == " + s.constant
		}
		decisions.Line("case %s:\nz120OfferDecision(o, %s)", condition, in.asker(s.decide))
	}
	w.Line("\nfunc (m *%s) offerDecision(o *z120Offer, state int) {", in.stepper)
	writeSwitch(w, "", decisions)
	w.Line("}")
}

func (m *model) writeOffsets(w *gocode.Writer, in *instance) {
	if !in.hasActivities() {
		return
	}
	w.Line("\n// The runtime numbers the states of each activity after the instance's own.\nconst (")
	for _, a := range in.activities {
		w.Line("%s = %d", m.offsetOf(a), a.offset)
	}
	w.Line(")")
}

// endTableOfActivities writes the last fields of a table, and the state types that are added to it.
func (m *model) endTableOfActivities(w *gocode.Writer, in *instance) {
	var pars, discards []string
	for _, par := range in.pars() {
		pars = append(pars, m.numberOf(par)+": "+m.parLiteral(in, par.Par))
	}
	for _, s := range in.states {
		var events []string
		for _, letter := range s.Discards {
			events = append(events, "int("+m.byLetter[letter].constant+")")
		}
		if events != nil {
			discards = append(discards, fmt.Sprintf("%s: {%s}", m.numberOf(s), rows(events)))
		}
	}
	writeField(w, "Pars", "map[int]*z120Par", pars)
	writeField(w, "Discards", "map[int][]int", discards)
	writeField(w, "Shadowed", "map[int][]int", m.shadowedRows(in))
	w.Line("}),")
	for _, a := range in.activities {
		w.Line("z120ActivityOf[%s, %s](%s),", a.stateType, m.eventType, m.namesOfActivity(a))
	}
	w.Line(")")
}

func (m *model) shadowedRows(in *instance) (entries []string) {
	for _, s := range in.states {
		var events []string
		for _, t := range s.Next {
			if t.Shadowed {
				events = append(events, "int("+m.eventOf(in, t).constant+")")
			}
		}
		if events != nil {
			entries = append(entries, fmt.Sprintf("%s: {%s}", m.numberOf(s), rows(events)))
		}
	}
	return entries
}

func (m *model) parLiteral(in *instance, par *plain.Par) string {
	var starts, timers []string
	for _, index := range par.Activities {
		starts = append(starts, m.offsetOf(in.activities[index]))
	}
	then := "z120NoState"
	if par.Then != plain.NoState {
		then = m.numberOf(in.states[par.Then])
	}
	fields := []string{"Starts: []int{" + rows(starts) + "}", "Then: " + then}
	for index, t := range in.timers {
		if slices.Contains(par.Timers, t.name) {
			timers = append(timers, fmt.Sprint(index))
		}
	}
	if timers != nil {
		fields = append(fields, "Timers: []int{"+rows(timers)+"}")
	}
	return "{\n" + strings.Join(fields, ",\n") + ",\n}"
}
