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
	doc                []string
}

var phrases = [...]string{
	msg.Send: "returns the %[1]s to send to %[2]s", msg.Receive: "takes %[1]s from %[2]s",
	msg.Create: "is called just before %[2]s is told to begin", msg.Created: "is called when %[2]s has told this instance to begin",
	msg.Action: "does the action: %[1]s", msg.Timeout: "is called when timer %[1]s has run out",
	msg.Output: "returns the %[1]s to send to the environment", msg.Input: "takes %[1]s from the environment",
	msg.Lost: "is called where %[1]s is sent and lost", msg.Found: "takes %[1]s from nowhere",
	msg.SelfSend: "is called where the instance sends %[1]s to itself", msg.SelfReceive: "is called where the instance receives %[1]s from itself",
}

func (in *instance) methods() (methods []method) {
	for _, s := range in.states {
		if s.decides() && len(s.awaited) == 0 {
			methods = append(methods, method{name: s.decide, gives: s.choice, doc: []string{s.decide + " chooses the move in [" + s.constant + "]."}})
		} else if s.decides() {
			methods = append(methods, method{name: s.decide, gives: "<-chan " + s.choice, doc: []string{
				s.decide + " returns the channel of a move in [" + s.constant + "]. What the state waits for may come first.",
			}})
		}
	}
	for _, e := range in.events {
		if e.isInput() {
			methods = append(methods, method{name: e.source, gives: "<-chan " + e.message.Identifier, doc: []string{e.source + " returns the channel on which " + e.Name + " comes. It is asked for each wait."}})
		}
		if phrases[e.Kind] == "" {
			continue
		}
		f := method{name: e.method, doc: append([]string{e.method + " " + fmt.Sprintf(phrases[e.Kind], e.Name, e.Peer) + "."}, e.remarks...)}
		if e.message != nil && e.Awaited() {
			f.takes = e.message.Identifier
		} else if e.message != nil {
			f.gives = e.message.Identifier
		}
		methods = append(methods, f)
	}
	return methods
}

func (f method) declared() string {
	switch {
	case f.takes != "":
		return fmt.Sprintf("%s(ctx context.Context, m %s) error", f.name, f.takes)
	case f.gives != "":
		return fmt.Sprintf("%s(ctx context.Context) (%s, error)", f.name, f.gives)
	}
	return f.name + "(ctx context.Context) error"
}

func (f method) missing() string {
	switch {
	case f.takes != "":
		return fmt.Sprintf("%s(context.Context, %s) error { return z120Missing(%[1]q) }", f.name, f.takes)
	case f.gives != "":
		return fmt.Sprintf("%s(context.Context) (m %s, _ error) { return m, z120Missing(%[1]q) }", f.name, f.gives)
	}
	return fmt.Sprintf("%s(context.Context) error { return z120Missing(%[1]q) }", f.name)
}

// timers returns one event for each of the instance's timers.
func (in *instance) timers() (timers []*event) {
	for _, e := range in.events {
		if e.isTimer() && !slices.ContainsFunc(timers, func(other *event) bool { return other.Name == e.Name }) {
			timers = append(timers, e)
		}
	}
	return timers
}

func (m *model) writeHandler(w *gocode.Writer, in *instance) {
	w.Line("\n// %s is what the instance does. Its methods are called one at a time, and an error ends the run.", in.handler)
	w.Line("type %s interface {", in.handler)
	for _, f := range in.methods() {
		w.Doc("\t", f.doc...)
		w.Line("%s", f.declared())
	}
	for _, e := range in.timers() {
		w.Doc("\t", e.source+" is asked each time that timer "+e.Name+" is started.")
		w.Line("%s() time.Duration", e.source)
	}
	w.Line("Hooks[%s]\n}\n", in.stateType)
	w.Line("// %s stores nothing, fails on what is unexpected, and has the chart's durations. Embed it.", in.defaults)
	w.Line("type %s struct{ z120Usual[%s] }\n", in.defaults, in.stateType)
	for _, e := range in.timers() {
		w.Line("func (%s) %s() time.Duration { return %s }", in.defaults, e.source, gocode.Duration(m.durations.Of(slices.Index(m.graph.Instances, in.Instance), e.Name)))
	}
	w.Line("\n// %s adds to the defaults every other method, which fails with its name.", in.unimplemented)
	w.Line("type %s struct{ %s }\n", in.unimplemented, in.defaults)
	for _, f := range in.methods() {
		w.Line("func (%s) %s", in.unimplemented, f.missing())
	}
	for _, s := range in.states {
		if s.decides() {
			w.Line("\n// %s is a move in [%s]. Zero is none.\ntype %[1]s int\n", s.choice, s.constant)
			w.Line("const (\n%s %s = iota + 1\n%s\n)", s.branches[0], s.choice, strings.Join(s.branches[1:], "\n"))
		}
	}
}
