package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// This file writes the control flow of a stepper: the methods of the runtime's Reactor.

// writeReceive writes the start of the reaction to a message or an input. It has a case for each type of message.
func (m *model) writeReceive(w *gocode.Writer, in *instance) {
	var carriers []string
	byCarrier := map[string][]*event{}
	usesMessage := false
	for _, e := range in.events {
		if !e.Kind.Receives() && !e.isInput() {
			continue
		}
		carrier := m.carrier(e)
		if byCarrier[carrier] == nil {
			carriers = append(carriers, carrier)
		}
		byCarrier[carrier] = append(byCarrier[carrier], e)
		usesMessage = usesMessage || e.message != nil
	}
	if carriers == nil {
		w.Line("\nfunc (m *%s) receive(context.Context, string, Message) error { return errZ120NotTaken }", in.stepper)
		return
	}
	w.Line("\nfunc (m *%s) receive(ctx context.Context, from string, message Message) error {", in.stepper)
	switch {
	case usesMessage && in.hasData:
		w.Line("switch fields := message.(type) {")
	case usesMessage:
		w.Line("switch message := message.(type) {")
	default:
		w.Line("switch message.(type) {")
	}
	for _, carrier := range carriers {
		w.Line("case %s:", carrier)
		for _, e := range byCarrier[carrier] {
			m.writeTaking(w, in, e)
		}
	}
	w.Line("}\nreturn errZ120NotTaken\n}")
}

func (m *model) writeTaking(w *gocode.Writer, in *instance, e *event) {
	if in.hasData {
		m.writeTakingWithData(w, in, e)
		return
	}
	arguments := "ctx"
	if e.hasEnvelope() {
		arguments += ", message.Payload"
	} else if e.message != nil {
		arguments += ", message"
	}
	handling := fmt.Sprintf("if err := m.handler.%s(%s); err != nil {\nreturn z120UnlessIgnored(err)\n}",
		e.method, arguments)
	if in.hasActivities() {
		w.Line("if from == %s && m.activities.Has(int(%s)) {\n%s", m.sender(e), e.constant, handling)
		w.Line("return m.activities.Take(ctx, int(%s))\n}", e.constant)
		return
	}
	w.Line("if next, ok := m.State().Next(%s); ok && from == %s {\n%s", e.constant, m.sender(e), handling)
	w.Line("m.core.Observe(int(%s))", e.constant)
	w.Line("return m.proceed(ctx, next, true)\n}")
}

// sender returns the constant for where an event's message comes from.
func (m *model) sender(e *event) string {
	switch e.Kind {
	case msg.Input:
		return "z120Environment"
	case msg.Found:
		return "z120Nowhere"
	}
	return m.byName[e.Peer].constant
}

func (m *model) writeTimeout(w *gocode.Writer, in *instance) {
	if !in.has(msg.Timeout) {
		w.Line("\nfunc (m *%s) timeout(context.Context, int) error { return errZ120NotTaken }", in.stepper)
		return
	}
	w.Line("\nfunc (m *%s) timeout(ctx context.Context, timer int) error {", in.stepper)
	w.Line("var event %s\nvar err error\nswitch timer {", m.eventType)
	for index, t := range in.timers {
		if t.timeout != nil {
			w.Line("case %d:\nevent = %s\nerr = %s", index, t.timeout.constant, in.call(t.timeout.method))
		}
	}
	w.Line("}\nif err != nil {\nreturn err\n}")
	if in.isActor() {
		w.Line("return m.activities.Take(ctx, int(event))\n}")
		return
	}
	w.Line("m.core.Observe(int(event))")
	w.Line("next, _ := m.State().Next(event)")
	w.Line("return m.proceed(ctx, next, true)\n}")
}

// writeProceed writes the rest of every reaction: a loop with a case for each state that does more than wait.
func (m *model) writeProceed(w *gocode.Writer, in *instance) {
	w.Line("\n// proceed enters a state, unless the machine is in it, and makes moves until the machine waits.")
	w.Line("func (m *%s) proceed(ctx context.Context, state %s, enters bool) error {", in.stepper, in.stateType)
	w.Line("for ; ; enters = true {")
	w.Line("if enters {\nm.core.Enter(int(state))")
	w.Line("if err := m.handler.Entered(ctx, state); err != nil {\nreturn err\n}\n}")
	w.Line("if m.core.Interrupted(ctx) {\nreturn ctx.Err()\n}")
	w.Line("switch state {")
	writeCases(w, in, func(s *state) string { return m.movesOf(in, s) })
	w.Line("default:\nreturn nil\n}\n}\n}")
}

// writeCases gives the states that have the same body one case, and those with an empty one none.
func writeCases(w *gocode.Writer, in *instance, bodyOf func(*state) string) {
	var bodies []string
	states := map[string][]string{}
	for _, s := range in.states {
		body := bodyOf(s)
		if body != "" && states[body] == nil {
			bodies = append(bodies, body)
		}
		states[body] = append(states[body], s.constant)
	}
	for _, body := range bodies {
		var lines []string
		for line := range slices.Chunk(states[body], 4) {
			lines = append(lines, strings.Join(line, ", "))
		}
		w.Line("case %s:\n%s", strings.Join(lines, ",\n"), strings.TrimSpace(body))
	}
}

// movesOf returns the statements that set state to the next one, or return.
func (m *model) movesOf(in *instance, s *state) string {
	w := new(gocode.Writer)
	switch {
	case len(s.Next) == 0:
		w.Line("return errZ120Done")
	case s.decidesWhileWaiting():
		w.Line("switch %s(m.core.TakeChoice()) {\ncase 0:", s.choice)
		w.WriteString(waitingOf(in, s))
		w.Line("return nil")
		m.writeBranches(w, in, s)
	case s.decides():
		w.Line("choice, err := m.handler.%s(ctx)\nif err != nil {\nreturn err\n}\nswitch choice {", s.decide)
		m.writeBranches(w, in, s)
	case len(s.moves) > 0:
		m.writeMove(w, in, s.moves[0])
	case waitingOf(in, s) != "":
		w.Line("%sreturn nil", waitingOf(in, s))
	}
	return w.String()
}

// waitingOf starts each timer that a state waits for and that is not running, as after a resume.
func waitingOf(in *instance, s *state) string {
	w := new(gocode.Writer)
	for _, t := range s.awaited {
		if t.Kind == msg.Timeout {
			w.Line("if !m.core.Runs(%d) {", in.timerOf(t.event))
			writeStart(w, in, t.event)
			w.Line("}")
		}
	}
	return w.String()
}

func writeStart(w *gocode.Writer, in *instance, e *event) {
	w.Line("if err := m.core.StartTimer(%d, int(%s), %s); err != nil {\nreturn err\n}",
		in.timerOf(e), e.constant, in.askDuration(e.source))
}

func (m *model) writeBranches(w *gocode.Writer, in *instance, s *state) {
	for i, branch := range s.branches {
		w.Line("case %s:", branch)
		if i < len(s.moves) {
			m.writeMove(w, in, s.moves[i])
		} else {
			w.Line("return errZ120Done")
		}
	}
	w.Line("default:\nreturn errZ120Undecided\n}")
}

func (m *model) writeMove(w *gocode.Writer, in *instance, t transition) {
	m.writeEffect(w, in, t.event)
	w.Line("state = %s", t.to.constant)
}

// writeEffect has observers told of a send before it is made, so that in a trace it comes before its receive.
func (m *model) writeEffect(w *gocode.Writer, in *instance, e *event) {
	switch {
	case e.code.IsSilent():
		m.writeAction(w, in, e.code)
		return
	case e.givesMessage() && in.hasData:
		m.writeSendWithData(w, in, e)
		return
	case e.Kind == msg.Lost && e.code != nil:
		m.writeLostWithData(w, in, e)
		return
	case e.givesMessage():
		w.Line("message, err := %s\nif err != nil {\nreturn err\n}", in.call(e.method))
	case e.Kind == msg.StartTimer && e.code != nil:
		m.writeChecks(w, "return ", e.code.Duration)
		w.Line("m.core.StartComputedTimer(%d, %s)", in.timerOf(e), m.expression(e.code.Duration))
	case e.Kind == msg.StartTimer:
		writeStart(w, in, e)
	case e.Kind == msg.StopTimer:
		w.Line("m.core.StopTimer(%d)", in.timerOf(e))
	default:
		w.Line("if err := %s; err != nil {\nreturn err\n}", in.call(e.method))
	}
	w.Line("m.core.Observe(int(%s))", e.constant)
	if e.Kind.Sends() || e.Kind == msg.Output {
		to, message := m.outgoing(e)
		w.Line("if err := m.core.Host.Send(ctx, %s, %s); err != nil {\nreturn z120SendFailed(%s, err)\n}",
			to, message, e.constant)
	}
}

// outgoing returns the expressions for the peer and the message of an event that sends.
func (m *model) outgoing(e *event) (to, message string) {
	to = "z120Environment"
	if e.Kind != msg.Output {
		to = m.byName[e.Peer].constant
	}
	switch {
	case e.Kind == msg.Create:
		return to, m.carrier(e) + "{}"
	case e.hasEnvelope():
		return to, m.carrier(e) + "{message}"
	}
	return to, "message"
}

// writeOffer writes the method by which a driver gets the handler's channels.
func (m *model) writeOffer(w *gocode.Writer, in *instance) {
	if !in.hasChannels() {
		w.Line("\nfunc (m *%s) offer(*z120Offer) {}", in.stepper)
		return
	}
	w.Line("\nfunc (m *%s) offer(o *z120Offer) {\nswitch m.State() {", in.stepper)
	writeCases(w, in, func(s *state) string { return m.offersOf(in, s) })
	w.Line("}\n}")
}

func (m *model) offersOf(in *instance, s *state) string {
	w := new(gocode.Writer)
	for _, t := range s.awaited {
		if t.isInput() {
			m.writeOfferOfInput(w, in, t.event)
		}
	}
	if s.decidesWhileWaiting() {
		w.Line("z120OfferDecision(o, m.handler.%s)", s.decide)
	}
	return w.String()
}

func (m *model) writeOfferOfInput(w *gocode.Writer, in *instance, e *event) {
	wrap := "z120Itself[" + e.message.Identifier + "]"
	if e.hasEnvelope() {
		wrap = fmt.Sprintf("func(value %s) Message { return %s{value} }", e.message.Identifier, m.carrier(e))
	}
	w.Line("z120OfferInput(o, %s, %s, %s)", m.sender(e), in.asker(e.source), wrap)
}
