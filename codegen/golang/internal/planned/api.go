package planned

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// api writes the file that users read.
func (m *model) api() []byte {
	w := m.newWriter(220, 0)
	m.messages.Imports.Write(w, "context")
	m.writeRunAll(w)
	for number, in := range m.instances {
		m.writeHandler(w, in)
		m.writeRun(w, in, number)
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
	w.Doc("", m.handlers+" holds a handler for each instance of "+m.graph.Name+".", gocode.Sentence("The chart says: ", m.graph.Comment))
	w.Struct(m.handlers, fields)
	w.Line("")
	w.Doc("", m.runAll+" does one run of "+m.graph.Name+" in this process. The instances run concurrently, and "+
		"it returns when they all have finished. If one fails, all stop, and the error is an [*InstanceError].")
	w.Line("func %s(ctx context.Context, handlers %s, options ...RunOption) error {", m.runAll, m.handlers)
	w.Line("\tbehaviours := make([]z120Behaviour, %d)", len(m.instances))
	for i, in := range m.instances {
		w.Line("\tbehaviours[%d] = %sBehaviour%[1]d(handlers.%[3]s)", i, m.own, in.word)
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
		w.Line("\t%s%s", f.identifier, f.signature("ctx ", "m "))
		if f.outside != "" {
			w.Doc("\t", f.outside+" "+fmt.Sprintf(methodPhrases[f.kind], f.name)+".")
			w.Line("\t%s%s", f.outside, signature(f.message, f.kind == msg.Input, "ctx ", "m "))
		}
	}
	w.Line("}")
}

func (f *method) gives() bool { return f.kind == msg.Send || f.kind == msg.Output }

func (f *method) signature(ctx, m string) string { return signature(f.message, f.gives(), ctx, m) }

func signature(message *gocode.Message, gives bool, ctx, m string) string {
	switch {
	case message == nil:
		return "(" + ctx + "context.Context) error"
	case gives:
		return "(" + ctx + "context.Context) (" + message.Identifier + ", error)"
	}
	return "(" + ctx + "context.Context, " + m + message.Identifier + ") error"
}

var methodPhrases = [...]string{
	msg.Send: "returns the %[1]s to send to %[2]s", msg.Receive: "takes %[1]s from %[2]s",
	msg.Create: "is called just before %[2]s is told to begin", msg.Created: "is called when %[2]s has told this instance to begin",
	msg.Action: "does the action: %[1]s", msg.StartTimer: "starts timer %[1]s", msg.StopTimer: "stops timer %[1]s",
	msg.Timeout: "returns when timer %[1]s has run out",
	msg.Output:  "sends %[1]s to the environment", msg.Input: "returns when %[1]s has come from the environment",
	msg.Lost: "is called where %[1]s is sent and lost", msg.Found: "returns when %[1]s has come from nowhere",
	msg.SelfSend: "is called where the instance sends %[1]s to itself", msg.SelfReceive: "is called where the instance receives %[1]s from itself",
}

func (m *model) methodDoc(f *method) []string {
	const mostRemarks = 5
	peer := ""
	if f.peer >= 0 {
		peer = m.instances[f.peer].name
	}
	phrase, paragraphs := methodPhrases[f.kind], []string{""}
	if f.outside != "" {
		phrase, peer = methodPhrases[map[msg.Kind]msg.Kind{msg.Output: msg.Send, msg.Input: msg.Receive}[f.kind]], "the environment"
	}
	for _, e := range f.events {
		for _, remark := range []string{gocode.Sentence("The chart says: ", e.Remark), localArguments(e)} {
			if remark != "" && len(paragraphs) <= mostRemarks && !slices.Contains(paragraphs, remark) {
				paragraphs = append(paragraphs, remark)
			}
		}
	}
	paragraphs[0] = f.identifier + " " + fmt.Sprintf(phrase, f.name, peer) + "."
	return paragraphs
}

// localArguments are those that no message type shows.
func localArguments(e *msg.Event) string {
	if e.Kind == msg.Send || e.Kind == msg.Receive {
		return ""
	}
	return gocode.Sentence("Its parameters are: ", e.Arguments)
}

func (m *model) writeRun(w *gocode.Writer, in *instance, number int) {
	w.Line("")
	w.Doc("", in.run+" plays "+in.name+" in one run, and returns when it has no more events. Its error is an [*InstanceError].")
	w.Line("func %s(ctx context.Context, transport Transport, handler %s, options ...RunOption) error {", in.run, in.handler)
	w.Line("\treturn z120RunInstance(ctx, %sTables, %d, transport, %[1]sBehaviour%[2]d(handler), options)\n}\n", m.own, number)
	w.Doc("", in.random+" returns a stand-in for "+in.name+" that decides at random, sends zero values and never waits. "+
		"It is for tests: in a real handler it would send zero values for messages that the chart gains later.")
	w.Line("func %s(seed uint64) %s {\n\treturn %sRandom%d{z120NewDice(seed)}\n}\n", in.random, in.handler, m.own, number)
	w.Doc("", in.unimplemented+" has every method of ["+in.handler+"], and each fails with its name. "+
		"Embed it in a handler to write only some of them.")
	w.Line("type %s struct{ %sMissing%d }", in.unimplemented, m.own, number)
}

func writeTimers(w *gocode.Writer, in *instance) {
	if len(in.clocks) == 0 {
		return
	}
	fields := make([]gocode.Field, len(in.clocks))
	for i, c := range in.clocks {
		fields[i] = gocode.Field{Name: c.field, Type: "Timer"}
		if c.usual > 0 {
			fields[i].Doc = c.field + " runs for " + c.usual.String() + " unless its Duration is set."
		}
	}
	w.Line("")
	w.Doc("", in.timers+" has the timer methods of ["+in.handler+"]. Embed it in a handler, and set each Duration that the chart does not give. "+
		"It goes beside ["+in.unimplemented+"] as it is; beside a whole handler, wrap that in a struct of its own.")
	w.Struct(in.timers, fields)
	bodies := map[msg.Kind]string{msg.StartTimer: "return z120SetTimer(&t.%s, %q, %d)", msg.StopTimer: "t.%[1]s.Stop()\n\treturn nil", msg.Timeout: "return z120AwaitTimer(ctx, &t.%s, %q, %d)"}
	for _, f := range in.methods {
		if f.clock != nil {
			w.Line("")
			w.Doc("", f.identifier+" "+fmt.Sprintf(methodPhrases[f.kind], f.name)+".")
			w.Line("func (t *%s) %s(ctx context.Context) error {\n\t%s\n}", in.timers, f.identifier, fmt.Sprintf(bodies[f.kind], f.clock.field, f.name, f.clock.usual))
		}
	}
}

func (m *model) writeEnum(w *gocode.Writer, c *choice) {
	timing := "It is asked when it comes to the choice."
	if c.early {
		timing = "It is asked early, before the events that lead up to the choice are over: more than one instance can " +
			"start after the choice, so the decision has to travel with a message that they all hear of."
	}
	w.Line("")
	w.Doc("", c.enum+" is a branch at "+c.name+".",
		"The one who decides is "+source.Enumerate(m.graph.InstanceNames(c.deciders), "or")+". "+timing+" The branches are:")
	for _, b := range c.branches {
		w.Item("[" + b.constant + "]" + m.describeBranch(b))
	}
	w.Line("type %s int\n\n// The branches. Zero is none of them.\nconst (", c.enum)
	names := make([]string, len(c.branches))
	for i, b := range c.branches {
		if names[i] = strconv.Quote(b.Label); i == 0 {
			w.Line("\t%s %s = iota + 1", b.constant, c.enum)
		} else {
			w.Line("\t%s", b.constant)
		}
	}
	w.Line(")\n\n// String returns the name of the branch.")
	w.Line("func (c %s) String() string {\n\treturn z120BranchName(int(c), %s)\n}", c.enum, strings.Join(names, ", "))
}

func (m *model) describeBranch(b *branch) string {
	text := " begins when " + source.Enumerate(m.openings(b.To), "or") + "."
	if len(m.openings(b.To)) == 0 {
		text = " has no event of its own."
	}
	if b.To == msg.End {
		text = " ends the run."
	}
	if b.Guard != "" {
		text += " " + gocode.Sentence("Its guard is: ", b.Guard)
	}
	return text
}

// openings describes how a branch begins: its first events, and its first message if that is not among them.
func (m *model) openings(node int) (phrases []string) {
	const farthest = 100
	for range farthest {
		if n := &m.graph.Nodes[node]; len(n.Events()) == 0 && len(n.Next) == 1 {
			node = n.Next[0].To
		}
	}
	events, sent := m.graph.Nodes[node].Events(), false
	for i := range events {
		switch e := &events[i]; {
		case len(e.After) == 0 && !e.Kind.Receives():
			phrases, sent = append(phrases, m.graph.Describe(e)), sent || e.Kind.Sends()
		case e.Kind.Sends() && !sent:
			phrases[len(phrases)-1], sent = phrases[len(phrases)-1]+", and then "+m.graph.Describe(e), true
		}
	}
	return phrases
}
