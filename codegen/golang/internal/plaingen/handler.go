package plaingen

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// A method is one that a handler must have. It takes a context first, and returns an error last.
type method struct {
	name, takes, gives string
	doc                []string
	inBase             baseBehaviour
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

func (in *instance) methods() []method {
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
		if phrases[e.Kind] != "" {
			methods = append(methods, eventMethod(e))
		}
	}
	return methods
}

func decideMethod(s *state) method {
	if s.leaves != nil {
		doc := s.decide + " returns the channel of a move that leaves [" + s.leaves.constant + "]. " +
			"It is asked while all activities are final."
		return method{name: s.decide, gives: "<-chan " + s.choice, doc: []string{doc}, inBase: fails}
	}
	if !s.decidesWhileWaiting() {
		doc := s.decide + " chooses the move in [" + s.constant + "]."
		return method{name: s.decide, gives: s.choice, doc: []string{doc}}
	}
	doc := s.decide + " returns the channel of a move in [" + s.constant + "]. What the state waits for may come first."
	return method{name: s.decide, gives: "<-chan " + s.choice, doc: []string{doc}, inBase: fails}
}

func eventMethod(e *event) method {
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
	}
	return f
}

// declared returns the method as the interface has it.
func (f method) declared() string {
	switch {
	case f.takes != "":
		return fmt.Sprintf("%s(ctx context.Context, m %s) error", f.name, f.takes)
	case f.gives != "":
		return fmt.Sprintf("%s(ctx context.Context) (%s, error)", f.name, f.gives)
	}
	return f.name + "(ctx context.Context) error"
}

// returning returns the method with a body that only returns an error.
func (f method) returning(err string) string {
	switch {
	case f.takes != "":
		return fmt.Sprintf("%s(context.Context, %s) error { return %s }", f.name, f.takes, err)
	case f.gives != "":
		return fmt.Sprintf("%s(context.Context) (m %s, _ error) { return m, %s }", f.name, f.gives, err)
	}
	return fmt.Sprintf("%s(context.Context) error { return %s }", f.name, err)
}

func (f method) missing() string { return f.returning(fmt.Sprintf("z120Missing(%q)", f.name)) }

func (m *model) writeHandler(w *gocode.Writer, in *instance) {
	methods := in.methods()
	w.Line("\n// %s is what the instance does. Its methods are called one at a time, and an error ends the run.",
		in.handler)
	w.Line("type %s interface {", in.handler)
	for _, f := range methods {
		w.Doc("\t", f.doc...)
		w.Line("%s", f.declared())
	}
	for _, t := range in.timers {
		doc := t.durationMethod + " is asked each time that timer " + t.name + " is started."
		if t.hasSeveral {
			doc += " The default gives each start the duration that the chart has for it."
		}
		w.Doc("\t", doc)
		w.Line("%s() time.Duration", t.durationMethod)
	}
	for _, a := range in.activities {
		w.Line("// Entered%s is told of each new state of the activity %[1]s.", a.Name)
		w.Line("Entered%s(ctx context.Context, state %s) error", a.Name, a.stateType)
	}
	w.Line("Hooks[%s]\n}\n", in.stateType)

	w.Line("// %s stores nothing, fails on what is unexpected, and has the chart's durations. Embed it.", in.defaults)
	w.Line("type %s struct{ z120Usual[%s] }\n", in.defaults, in.stateType)
	for _, t := range in.timers {
		duration := gocode.Duration(t.usual)
		if t.hasSeveral {
			duration += " + z120AsWritten"
		}
		w.Line("func (%s) %s() time.Duration { return %s }", in.defaults, t.durationMethod, duration)
	}
	for _, a := range in.activities {
		w.Line("func (%s) Entered%s(context.Context, %s) error { return nil }", in.defaults, a.Name, a.stateType)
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
	if s.leaves != nil {
		w.Line("\n// %s is a move that leaves [%s]. Zero is none.", s.choice, s.leaves.constant)
	} else {
		w.Line("\n// %s is a move in [%s]. Zero is none.", s.choice, s.constant)
	}
	w.Line("type %s int\n", s.choice)
	w.Line("const (\n%s %s = iota + 1\n%s\n)", s.branches[0], s.choice, strings.Join(s.branches[1:], "\n"))
	if s.decidesWhileWaiting() {
		w.Line("\nfunc (c %s) move() (*z120Table, int, int) { return %s, %s, int(c) }",
			s.choice, in.table, m.numberOfDecision(in, s))
	}
}
