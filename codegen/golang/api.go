package golang

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
)

// api writes the file that users read.
func (m *model) api(header string) []byte {
	w := m.newWriter(header, 220, 0)
	m.writeImports(w)
	m.writeRunAll(w)
	for number, in := range m.instances {
		m.writeHandler(w, in)
		writeRun(w, in, number)
		writeTimers(w, in)
	}
	for _, c := range m.choices {
		m.writeEnum(w, c)
	}
	for _, message := range m.messages {
		writeMessage(w, message)
	}
	return w.Bytes()
}

func (m *model) writeImports(w *writer) {
	if len(m.imports) == 0 {
		w.line(`import "context"`)
		return
	}
	w.line("import (\n\t\"context\"\n")
	for _, path := range slices.Sorted(maps.Keys(m.imports)) {
		w.line("\t%s %q", m.imports[path], path)
	}
	w.line(")")
}

func (m *model) writeRunAll(w *writer) {
	fields := make([]field, len(m.instances))
	for i, in := range m.instances {
		fields[i] = field{name: in.word, typeName: in.handler}
	}
	w.line("")
	w.doc("", "Handlers holds a handler for each instance of "+m.graph.Name+".", sentence("The chart says: ", m.graph.Comment))
	w.structType("Handlers", fields)
	w.line("")
	w.doc("", "Run does one run of "+m.graph.Name+" in this process. The instances run concurrently, and "+
		"it returns when they all have finished. If one fails, all stop, and the error is an [*InstanceError].")
	w.line("func Run(ctx context.Context, handlers Handlers, options ...RunOption) error {")
	w.line("\tbehaviours := make([]z120Behaviour, %d)", len(m.instances))
	for i, in := range m.instances {
		w.line("\tbehaviours[%d] = z120Behaviour%[1]d(handlers.%s)", i, in.word)
	}
	w.line("\treturn z120RunAll(ctx, z120Tables, behaviours, options)\n}")
}

func (m *model) writeHandler(w *writer, in *instance) {
	w.line("")
	w.doc("", in.constant+" is the name by which transports and traces know the instance.")
	w.line("const %s = %q\n", in.constant, in.name)
	w.doc("", in.handler+" is what "+in.name+" does. Its methods are called one at a time, in an order that the "+
		"chart allows. An error from any of them ends the run for every instance.")
	if len(in.methods)+len(in.decisions) == 0 {
		w.line("type %s interface{}", in.handler)
		return
	}
	w.line("type %s interface {", in.handler)
	for _, d := range in.decisions {
		w.doc("\t", d.identifier+" chooses the branch at "+d.name+places([]source.Span{d.node.Span})+".")
		w.line("\t%s(ctx context.Context) (%s, error)", d.identifier, d.enum)
	}
	for _, f := range in.methods {
		w.doc("\t", m.methodDoc(f)...)
		w.line("\t%s%s", f.identifier, f.signature("ctx ", "m "))
	}
	w.line("}")
}

func (f *method) signature(ctx, m string) string {
	switch f.kind {
	case msg.Send:
		return "(" + ctx + "context.Context) (" + f.message.identifier + ", error)"
	case msg.Receive:
		return "(" + ctx + "context.Context, " + m + f.message.identifier + ") error"
	}
	return "(" + ctx + "context.Context) error"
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
	spans, paragraphs := make([]source.Span, len(f.events)), []string{""}
	for i, e := range f.events {
		spans[i] = e.Span
		for _, remark := range []string{sentence("The chart says: ", e.Remark), localArguments(e)} {
			if remark != "" && len(paragraphs) <= mostRemarks && !slices.Contains(paragraphs, remark) {
				paragraphs = append(paragraphs, remark)
			}
		}
	}
	paragraphs[0] = f.identifier + " " + fmt.Sprintf(methodPhrases[f.kind], f.name, peer) + places(spans) + "."
	return paragraphs
}

// localArguments are those that no message type shows.
func localArguments(e *msg.Event) string {
	if e.Kind == msg.Send || e.Kind == msg.Receive {
		return ""
	}
	return sentence("Its parameters are: ", e.Arguments)
}

func places(spans []source.Span) string {
	const most = 3
	var positions []string
	for _, span := range spans {
		if len(positions) == most {
			positions = append(positions, "…")
			break
		}
		if position := realize.Position(span); position != "" && !slices.Contains(positions, position) {
			positions = append(positions, position)
		}
	}
	if len(positions) == 0 {
		return ""
	}
	return " (" + strings.Join(positions, ", ") + ")"
}

func writeRun(w *writer, in *instance, number int) {
	w.line("")
	w.doc("", in.run+" plays "+in.name+" in one run, and returns when it has no more events. Its error is an [*InstanceError].")
	w.line("func %s(ctx context.Context, transport Transport, handler %s, options ...RunOption) error {", in.run, in.handler)
	w.line("\treturn z120RunInstance(ctx, z120Tables, %d, transport, z120Behaviour%[1]d(handler), options)\n}\n", number)
	w.doc("", in.random+" returns a stand-in for "+in.name+" that decides at random, sends zero values and never waits. "+
		"Embed it in a handler to write only some of the methods.")
	w.line("func %s(seed uint64) %s {\n\treturn z120Random%d{z120NewDice(seed)}\n}", in.random, in.handler, number)
}

func writeTimers(w *writer, in *instance) {
	if len(in.clocks) == 0 {
		return
	}
	fields := make([]field, len(in.clocks))
	for i, c := range in.clocks {
		fields[i] = field{name: c.field, typeName: "Timer"}
	}
	w.line("")
	w.doc("", in.timers+" has the timer methods of ["+in.handler+"]. Embed it in a handler, and set each Duration.")
	w.structType(in.timers, fields)
	bodies := map[msg.Kind]string{msg.StartTimer: "t.%s.Start()\n\treturn nil", msg.StopTimer: "t.%s.Stop()\n\treturn nil", msg.Timeout: "return t.%s.Wait(ctx)"}
	for _, f := range in.methods {
		if f.clock != nil {
			w.line("")
			w.doc("", f.identifier+" "+fmt.Sprintf(methodPhrases[f.kind], f.name)+".")
			w.line("func (t *%s) %s(ctx context.Context) error {\n\t%s\n}", in.timers, f.identifier, fmt.Sprintf(bodies[f.kind], f.clock.field))
		}
	}
}

func (m *model) writeEnum(w *writer, c *choice) {
	timing := "It is asked when it comes to the choice."
	if c.early {
		timing = "It is asked early, before the events that lead up to the choice are over: more than one instance can " +
			"start after the choice, so the decision has to travel with a message that they all hear of."
	}
	w.line("")
	w.doc("", c.enum+" is a branch at "+c.name+places([]source.Span{c.node.Span})+".",
		"The one who decides is "+source.Enumerate(m.graph.InstanceNames(c.deciders), "or")+". "+timing+" The branches are:")
	for _, b := range c.branches {
		w.item("[" + b.constant + "]" + m.describeBranch(b))
	}
	w.line("type %s int\n\n// The branches. Zero is none of them.\nconst (", c.enum)
	names := make([]string, len(c.branches))
	for i, b := range c.branches {
		if names[i] = strconv.Quote(b.Label); i == 0 {
			w.line("\t%s %s = iota + 1", b.constant, c.enum)
		} else {
			w.line("\t%s", b.constant)
		}
	}
	w.line(")\n\n// String returns the name of the branch.")
	w.line("func (c %s) String() string {\n\treturn z120BranchName(int(c), %s)\n}", c.enum, strings.Join(names, ", "))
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
		text += " " + sentence("Its guard is: ", b.Guard)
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

func writeMessage(w *writer, m *message) {
	if m.usersType == m.identifier {
		return
	}
	w.line("")
	w.doc("", m.identifier+" is the payload of "+m.name+places([]source.Span{m.first.Span})+".", sentence("The chart says: ", m.declaration.Comment))
	if m.usersType != "" {
		w.line("type %s = %s", m.identifier, m.usersType)
		return
	}
	fields := make([]field, len(m.parameters))
	for i, name := range m.fieldNames() {
		p := m.parameters[i]
		fields[i] = field{name: name, typeName: p.fieldType()}
		if p.chartType != "" {
			fields[i].doc = sentence(name+" has the chart's type ", p.chartType)
		} else if p.example != p.name {
			fields[i].doc = sentence(name+" is written in the chart as ", p.example)
		}
	}
	w.structType(m.identifier, fields)
}
