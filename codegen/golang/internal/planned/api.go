package planned

import (
	"strconv"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// api writes the file that users read.
func (m *model) api() []byte {
	w := m.newWriter(220, 0)
	m.messages.Imports.Write(w, "context")
	m.writeRunAll(w)
	for _, in := range m.instances {
		m.writeHandler(w, in)
		m.writeRun(w, in)
		writeTimers(w, in)
	}
	for _, c := range m.choices {
		m.writeEnum(w, c)
	}
	for _, message := range m.messages.All {
		m.messages.Write(w, message, nil)
	}
	return w.Bytes()
}

func (m *model) writeRunAll(w *gocode.Writer) {
	fields := make([]gocode.Field, len(m.instances))
	for i, in := range m.instances {
		fields[i] = gocode.Field{Name: in.word, Type: in.handler}
	}
	w.Line("")
	w.Doc("",
		m.handlers+" holds a handler for each instance of "+m.graph.Name+".",
		gocode.Sentence("The chart says: ", m.graph.Comment))
	w.Struct(m.handlers, fields)
	w.Line("")
	w.Doc("", m.runAll+" does one run of "+m.graph.Name+" in this process. The instances run concurrently, and "+
		"it returns when they all have finished. If one fails, all stop, and the error is an [*InstanceError].")
	w.Line("func %s(ctx context.Context, handlers %s, options ...RunOption) error {", m.runAll, m.handlers)
	w.Line("\tbehaviours := make([]z120Behaviour, %d)", len(m.instances))
	for i, in := range m.instances {
		w.Line("\tbehaviours[%d] = %s(handlers.%s)", i, m.private("Behaviour", in), in.word)
	}
	w.Line("\treturn z120RunAll(ctx, %sTables, behaviours, options)\n}", m.own)
}

func (m *model) writeHandler(w *gocode.Writer, in *instance) {
	w.Line("")
	w.Doc("", in.constant+" is the name by which transports and traces know the instance.")
	w.Line("const %s = %q\n", in.constant, in.name)
	w.Doc("", in.handler+" is what "+in.name+" does. Its methods are called one at a time, in an order that the "+
		"chart allows. An error from any of them ends the run for every instance.")
	if len(in.methods)+len(in.decisions) == 0 {
		w.Line("type %s interface{}", in.handler)
		return
	}
	w.Line("type %s interface {", in.handler)
	for _, d := range in.decisions {
		w.Doc("\t", d.identifier+" chooses the branch at "+d.name+".")
		w.Line("\t%s(ctx context.Context) (%s, error)", d.identifier, d.enum)
	}
	for _, f := range in.methods {
		w.Doc("\t", m.methodDoc(f)...)
		w.Line("\t%s%s", f.identifier, f.signature().named())
		if f.environment != "" {
			w.Doc("\t", describeMethod(f.environment, f.kind, f.name, ""))
			w.Line("\t%s%s", f.environment, f.environmentSignature().named())
		}
	}
	w.Line("}")
}

// givesPayload reports whether the method returns its message's payload, if there is one. Otherwise it takes it.
func (f *method) givesPayload() bool { return f.kind == msg.Send || f.kind == msg.Output }

// A signature is that of a handler's method, which takes a context first and returns an error last.
type signature struct {
	message *gocode.Message // nil if there is no payload
	gives   bool
}

func (f *method) signature() signature { return signature{f.message, f.givesPayload()} }

// environmentSignature is the opposite: the environment takes what the instance gives.
func (f *method) environmentSignature() signature { return signature{f.message, !f.givesPayload()} }

func (s signature) named() string   { return s.format("ctx ", "m ") }
func (s signature) unnamed() string { return s.format("", "") }

func (s signature) format(contextName, payloadName string) string {
	context := contextName + "context.Context"
	switch {
	case s.message == nil:
		return "(" + context + ") error"
	case s.gives:
		return "(" + context + ") (" + s.message.Identifier + ", error)"
	}
	return "(" + context + ", " + payloadName + s.message.Identifier + ") error"
}

// writeRun writes the function that plays an instance, and the two handlers that come ready-made.
func (m *model) writeRun(w *gocode.Writer, in *instance) {
	w.Line("")
	w.Doc("", in.run+" plays "+in.name+" in one run, and returns when it has no more events. "+
		"Its error is an [*InstanceError].")
	w.Line("func %s(ctx context.Context, transport Transport, handler %s, options ...RunOption) error {",
		in.run, in.handler)
	w.Line("\treturn z120RunInstance(ctx, %sTables, %d, transport, %s(handler), options)",
		m.own, in.number, m.private("Behaviour", in))
	w.Line("}\n")

	w.Doc("", in.random+" returns a stand-in for "+in.name+" that decides at random, "+
		"sends zero values and never waits. "+
		"It is for tests: in a real handler it would send zero values for messages that the chart gains later.")
	w.Line("func %s(seed uint64) %s {", in.random, in.handler)
	w.Line("\treturn %s{z120NewDice(seed)}", m.private("Random", in))
	w.Line("}\n")

	w.Doc("", in.unimplemented+" has every method of ["+in.handler+"], and each fails with its name. "+
		"Embed it in a handler to write only some of them.")
	w.Line("type %s struct{ %s }", in.unimplemented, m.private("Missing", in))
}

// private returns an unexported identifier that belongs to an instance, such as z120Events0.
func (m *model) private(word string, in *instance) string {
	return m.own + word + strconv.Itoa(in.number)
}

func writeTimers(w *gocode.Writer, in *instance) {
	if len(in.timers) == 0 {
		return
	}
	fields := make([]gocode.Field, len(in.timers))
	for i, t := range in.timers {
		fields[i] = gocode.Field{Name: t.field, Type: "Timer"}
		if t.duration > 0 {
			fields[i].Doc = t.field + " runs for " + t.duration.String() + " unless its Duration is set."
		}
	}
	w.Line("")
	w.Doc("", in.timersType+" has the timer methods of ["+in.handler+"]. "+
		"Embed it in a handler, and set each Duration that the chart does not give. "+
		"It goes beside ["+in.unimplemented+"] as it is; beside a whole handler, wrap that in a struct of its own.")
	w.Struct(in.timersType, fields)
	for _, f := range in.methods {
		if f.timer != nil {
			writeTimerMethod(w, in, f)
		}
	}
}

func writeTimerMethod(w *gocode.Writer, in *instance, f *method) {
	w.Line("")
	w.Doc("", describeMethod(f.identifier, f.kind, f.name, ""))
	w.Line("func (t *%s) %s(ctx context.Context) error {", in.timersType, f.identifier)
	switch f.kind {
	case msg.StartTimer:
		w.Line("\treturn z120SetTimer(&t.%s, %q, %d)", f.timer.field, f.name, f.timer.duration)
	case msg.StopTimer:
		w.Line("\tt.%s.Stop()", f.timer.field)
		w.Line("\treturn nil")
	default:
		w.Line("\treturn z120AwaitTimer(ctx, &t.%s, %q, %d)", f.timer.field, f.name, f.timer.duration)
	}
	w.Line("}")
}

func (m *model) writeEnum(w *gocode.Writer, c *choice) {
	w.Line("")
	w.Doc("", c.enum+" is a branch at "+c.name+".", m.describeDeciders(c)+" The branches are:")
	for _, b := range c.branches {
		w.Item(m.describeBranch(b))
	}
	w.Line("type %s int\n", c.enum)

	w.Line("// The branches. Zero is none of them.")
	w.Line("const (")
	w.Line("\t%s %s = iota + 1", c.branches[0].constant, c.enum)
	for _, b := range c.branches[1:] {
		w.Line("\t%s", b.constant)
	}
	w.Line(")\n")

	labels := make([]string, len(c.branches))
	for i, b := range c.branches {
		labels[i] = strconv.Quote(b.Label)
	}
	w.Line("// String returns the name of the branch.")
	w.Line("func (c %s) String() string {", c.enum)
	w.Line("\treturn z120BranchName(int(c), %s)", strings.Join(labels, ", "))
	w.Line("}")
}
