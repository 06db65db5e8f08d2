package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// A method is one that a handler must have. It takes a context first, and returns an error last.
type method struct {
	name, takes, gives string
	// sees is the type of the variables, which it takes after the context, if the instance has any.
	sees   string
	doc    []string
	inBase baseBehaviour
}

// A baseBehaviour is what a method does in the base type.
type baseBehaviour int

const (
	isLeftOut   baseBehaviour = iota // so that the compiler asks for it
	doesNothing                      // and returns a zero value, if any
	fails                            // for only a driver calls it
)

// phrases describe the method of each kind of event, given its name and its peer. Other kinds have no method.
var phrases = [...]string{
	msg.Send:        "returns the %[1]s to send to %[2]s",
	msg.Receive:     "takes %[1]s from %[2]s",
	msg.Create:      "is called just before %[2]s is told to begin",
	msg.Created:     "is called when %[2]s has told this instance to begin",
	msg.Action:      "does the action: %[1]s",
	msg.Timeout:     "is called when timer %[1]s has run out",
	msg.Output:      "returns the %[1]s to send to the environment",
	msg.Input:       "takes %[1]s from the environment",
	msg.Lost:        "is called where %[1]s is sent and lost",
	msg.Found:       "takes %[1]s from nowhere",
	msg.SelfSend:    "is called where the instance sends %[1]s to itself",
	msg.SelfReceive: "is called where the instance receives %[1]s from itself",
}

func (m *model) methodsOf(in *instance) []method {
	var methods []method
	for _, s := range in.decisions {
		methods = append(methods, decideMethod(s))
	}
	for _, e := range in.events {
		if e.isInput() {
			doc := e.source + " returns the channel on which " + e.Name + " comes. It is asked for each wait."
			methods = append(methods, method{
				name:   e.source,
				gives:  "<-chan " + e.message.Identifier,
				doc:    []string{doc},
				inBase: fails,
			})
		}
		if phrases[e.Kind] != "" && in.asksHandler(e) {
			methods = append(methods, eventMethod(in, e))
		}
	}
	for _, v := range in.defined() {
		name := m.spelling.definer(v)
		doc := name + " returns the value for def " + v.Name + "."
		methods = append(methods, method{name: name, gives: m.spelling.Of(v.Type), doc: []string{doc}})
	}
	for i := range methods {
		methods[i].sees = in.variablesType
	}
	return methods
}

func decideMethod(s *state) method {
	if s.leaves != nil {
		doc := s.decide + " returns the channel of a move that leaves [" + s.leaves.constant + "]. " +
			"It is asked while all activities are final."
		return method{name: s.decide, gives: "<-chan " + s.choice, doc: []string{doc}, inBase: fails}
	}
	if s.interrupts != nil {
		doc := s.decide + " chooses the interrupt of [" + s.interrupts.constant + "], if several guards are true."
		return method{name: s.decide, gives: s.choice, doc: []string{doc}}
	}
	if !s.decidesWhileWaiting() {
		doc := s.decide + " chooses the move in [" + s.constant + "]."
		if slices.ContainsFunc(s.moves, transition.isGuard) {
			doc += " It is asked only if guards leave a choice, and must not choose one that is false."
		}
		return method{name: s.decide, gives: s.choice, doc: []string{doc}}
	}
	doc := s.decide + " returns the channel of a move in [" + s.constant + "]. What the state waits for may come first."
	return method{name: s.decide, gives: "<-chan " + s.choice, doc: []string{doc}, inBase: fails}
}

func eventMethod(in *instance, e *event) method {
	summary := e.method + " " + fmt.Sprintf(phrases[e.Kind], e.Name, e.Peer) + "."
	f := method{name: e.method, doc: append([]string{summary}, e.remarks...), inBase: doesNothing}
	switch {
	case e.message == nil:
	case e.Awaited():
		f.takes = e.message.Identifier
	default:
		f.gives = e.message.Identifier
		if e.message.HasPayload() {
			f.inBase = isLeftOut
		}
		if in.givesInPart(e) {
			f.takes = e.message.Identifier
			f.doc[0] += " It fills in the rest of m. The fields that the chart gives are there, and cannot be changed."
		}
	}
	return f
}

// declared returns the method as the interface has it.
func (f method) declared() string {
	parameters := "ctx context.Context"
	if f.sees != "" {
		parameters += ", v " + f.sees
	}
	if f.takes != "" {
		parameters += ", m " + f.takes
	}
	if f.gives != "" {
		return fmt.Sprintf("%s(%s) (%s, error)", f.name, parameters, f.gives)
	}
	return fmt.Sprintf("%s(%s) error", f.name, parameters)
}

// returning returns the method with a body that only returns an error.
func (f method) returning(err string) string {
	if f.gives != "" {
		return fmt.Sprintf("%s {\nvar zero %s\nreturn zero, %s\n}\n", f.declared(), f.gives, err)
	}
	return fmt.Sprintf("%s { return %s }", f.declared(), err)
}

func (f method) missing() string { return f.returning(fmt.Sprintf("z120Missing(%q)", f.name)) }

const hooksWithVariables = `// Entered is told of each new state, with the variables as they are in it.
Entered(ctx context.Context, v %s, state %s) error
// Unexpected may answer or ignore a message that the state does not allow, or fail. The state stays.
Unexpected(ctx context.Context, v %[1]s, state %[2]s, m Message) (reply Message, err error)`

func (m *model) writeHandler(w *gocode.Writer, in *instance) {
	methods := m.methodsOf(in)
	w.Line("\n// %s is what the instance does. Its methods are called one at a time, and an error ends the run.",
		in.handler)
	if in.hasVariables() {
		w.Line("// Each gets a copy of the variables, as they are before its event.")
	}
	w.Line("type %s interface {", in.handler)
	for _, f := range methods {
		w.Doc("\t", f.doc...)
		w.Line("%s", f.declared())
	}
	askedTimers := slices.DeleteFunc(slices.Clone(in.timers), func(t *timer) bool { return t.computed != nil })
	for _, t := range askedTimers {
		doc := t.durationMethod + " is asked each time that timer " + t.name + " is started."
		if slices.ContainsFunc(in.coded, func(e *event) bool { return e.isTimer() && e.Name == t.name }) {
			doc += " It is not asked where the chart computes the duration."
		}
		if t.hasSeveral {
			doc += " The default gives each start the duration that the chart has for it."
		}
		w.Doc("\t", doc)
		w.Line("%s(%s) time.Duration", t.durationMethod, in.view("v %s"))
	}
	for _, a := range in.activities {
		w.Line("// Entered%s is told of each new state of the activity %[1]s.", a.Name)
		w.Line("Entered%s(ctx context.Context, %sstate %s) error", a.Name, in.view("v %s, "), a.stateType)
	}
	if in.hasVariables() {
		w.Line(hooksWithVariables, in.variablesType, in.stateType)
	} else {
		w.Line("Hooks[%s]", in.stateType)
	}
	w.Line("}\n")

	usual := m.writeUsualHooks(w, in)
	w.Line("// %s stores nothing, fails on what is unexpected, and has the chart's durations. Embed it.", in.defaults)
	w.Line("type %s struct{ %s }\n", in.defaults, usual)
	for _, t := range askedTimers {
		duration := gocode.Duration(t.usual)
		if t.hasSeveral {
			duration += " + z120AsWritten"
		}
		w.Line("func (%s) %s(%s) time.Duration { return %s }",
			in.defaults, t.durationMethod, in.view("v %s"), duration)
	}
	for _, a := range in.activities {
		w.Line("func (%s) Entered%s(ctx context.Context, %sstate %s) error { return nil }",
			in.defaults, a.Name, in.view("v %s, "), a.stateType)
	}
	writeBase(w, in, methods)

	w.Line("\n// %s adds to the defaults every other method, which fails with its name.", in.unimplemented)
	w.Line("type %s struct{ %s }\n", in.unimplemented, in.defaults)
	for _, f := range methods {
		w.Line("func (%s) %s", in.unimplemented, f.missing())
	}
	for _, s := range in.decisions {
		m.writeChoices(w, in, s)
	}
}

// writeUsualHooks writes the default hooks with the instance's own types, so that go doc shows those, and returns the
// name of their type. Were they methods of the defaults, they would clash with hooks that a user embeds beside those.
func (m *model) writeUsualHooks(w *gocode.Writer, in *instance) string {
	if !in.hasVariables() {
		return "z120Usual[" + in.stateType + "]" // code in the same package may name this field
	}
	name := m.own + "HooksOf" + in.word
	parameters := "ctx context.Context, " + in.view("v %s, ") + "state " + in.stateType
	w.Line("type %s struct{}\n", name)
	w.Line("// Entered does nothing.")
	w.Line("func (%s) Entered(%s) error { return nil }\n", name, parameters)
	w.Line("// Unexpected fails with [ErrProtocol].")
	w.Line("func (%s) Unexpected(%s, m Message) (Message, error) {\nreturn nil, ErrProtocol\n}\n", name, parameters)
	return name
}

func writeBase(w *gocode.Writer, in *instance, methods []method) {
	w.Line("")
	w.Doc("", in.base+" adds to the defaults the methods that can do nothing. A handler that embeds it needs only "+
		"its decisions, and the messages that have fields. The methods that return channels fail with their name, "+
		"and are called only by ["+in.run+"].")
	w.Line("type %s struct{ %s }\n", in.base, in.defaults)
	for _, f := range methods {
		switch f.inBase {
		case doesNothing:
			w.Line("func (%s) %s", in.base, f.returning("nil"))
		case fails:
			w.Line("func (%s) %s", in.base, f.missing())
		}
	}
}

func (m *model) writeChoices(w *gocode.Writer, in *instance, s *state) {
	switch {
	case s.leaves != nil:
		w.Line("\n// %s is a move that leaves [%s]. Zero is none.", s.choice, s.leaves.constant)
	case s.interrupts != nil:
		w.Line("\n// %s is a guard that interrupts [%s]. Zero is none.", s.choice, s.interrupts.constant)
	default:
		w.Line("\n// %s is a move in [%s]. Zero is none.", s.choice, s.constant)
	}
	w.Line("type %s int\n", s.choice)
	w.Line("const (\n%s %s = iota + 1\n%s\n)", s.branches[0], s.choice, strings.Join(s.branches[1:], "\n"))
	if s.decidesWhileWaiting() {
		w.Line("\nfunc (c %s) move() (*z120Table, int, int) { return %s, %s, int(c) }",
			s.choice, in.table, m.numberOfDecision(in, s))
	}
}
