package planned

import (
	"fmt"
	"strconv"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// tables writes the file that joins the API to the engine.
func (m *model) tables() []byte {
	w := m.newWriter(450, 130)
	if len(m.instances) > 0 {
		w.Line("import \"context\"\n")
	}
	m.writeProtocol(w)
	for _, in := range m.instances {
		m.writeBehaviour(w, in)
		m.writeStandIn(w, in)
		m.writeMissing(w, in)
	}
	return w.Bytes()
}

func (m *model) writeProtocol(w *gocode.Writer) {
	p := m.protocol
	w.Line("var %sTables = z120Locate(&z120Protocol{", m.own)
	w.Line("\tName:        %q,", p.Name)
	w.Line("\tFingerprint: %#016x,", p.Fingerprint)
	w.Line("\tInstances:   %#v,", p.Instances)
	w.Line("\tCharts:      %sCharts,", m.own)
	w.Line("\tNodes:       %sNodes,", m.own)
	w.Line("}, %sPositions)\n", m.own)

	w.Line("var %sCharts = [][]z120ChartEvent{", m.own)
	for _, events := range p.Charts {
		if len(events) == 0 {
			w.Line("\t{},")
			continue
		}
		w.Line("\t{")
		for i := range events {
			writeEvent(w, &events[i])
		}
		w.Line("\t},")
	}
	w.EndList()
	w.Line("var %sNodes = []z120Node{", m.own)
	for _, n := range p.Nodes {
		w.Line("\t{Name: %q, Chart: %d, Next: %s, Rule: %s, Triggers: %s, Later: %s, Leader: %d, Call: %d},",
			n.Name, n.Chart, list(n.Next), ruleNames[n.Rule], list(n.Triggers), list(n.Later), n.Leader, n.Call)
	}
	w.Line("}")
}

var ruleNames = [...]string{
	machine.PassThrough:    "z120PassThrough",
	machine.AlwaysStop:     "z120AlwaysStop",
	machine.StopIfResolved: "z120StopIfResolved",
	machine.Coordinated:    "z120Coordinated",
}

func writeEvent(w *gocode.Writer, e *machine.ChartEvent) {
	w.Line("\t\t{Kind: z120%s, Name: %q, Instance: %d, Peer: %d, Partner: %d, After: %s, Call: %d},",
		naming.Camel(e.Kind.String()), e.Name, e.Instance, e.Peer, e.Partner, list(e.After), e.Call)
}

// list returns a slice as a Go expression.
func list(numbers []int) string {
	if len(numbers) == 0 {
		return "nil"
	}
	text := []byte("[]int{")
	for i, n := range numbers {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = strconv.AppendInt(text, int64(n), 10)
	}
	return string(text) + "}"
}

// positions writes the one file that changes when lines move. They come in the order that Locate takes.
func (m *model) positions() []byte {
	w := m.newWriter(0, 30)
	w.Line("var %sPositions = []string{", m.own)
	for _, events := range m.protocol.Charts {
		for i := range events {
			w.Line("\t%q,", events[i].Position)
		}
	}
	for _, node := range m.protocol.Nodes {
		if len(node.Next) > 1 {
			w.Line("\t%q,", node.Position)
		}
	}
	w.EndList()
	return w.Bytes()[:w.Len()-1] // without the blank line after the list
}

// writeBehaviour writes the tables through which the engine calls a handler.
// Each call has a function of its own, since the Go compiler is slow on one long switch.
func (m *model) writeBehaviour(w *gocode.Writer, in *instance) {
	events := m.private("Events", in)
	decisions := m.private("Decisions", in)
	w.Line("\nfunc %s(h %s) z120Behaviour {", m.private("Behaviour", in), in.handler)
	w.Line("\treturn z120Bind(h, %s, %s)", events, decisions)
	w.Line("}\n")

	w.Line("var %s = []func(context.Context, %s, *Packet) (interface{}, error){", events, in.handler)
	for _, f := range in.methods {
		writeDispatch(w, in, f)
	}
	w.EndList()

	w.Line("var %s = []z120Decision[%s]{", decisions, in.handler)
	for _, d := range in.decisions {
		w.Line("\t{%d, func(ctx context.Context, h %s) (int, error) {", d.call, in.handler)
		w.Line("\t\tchoice, err := h.%s(ctx)", d.identifier)
		w.Line("\t\treturn int(choice) - 1, err")
		w.Line("\t}},")
	}
	w.EndList()
}

func writeDispatch(w *gocode.Writer, in *instance, f *method) {
	w.Line("\tfunc(ctx context.Context, h %s, p *Packet) (interface{}, error) {", in.handler)
	switch {
	case f.kind == msg.Send:
		w.Line("\t\treturn h.%s(ctx)", f.identifier)
	case f.kind == msg.Receive:
		w.Line("\t\treturn nil, z120Take(ctx, p, h.%s)", f.identifier)
	case f.environment == "":
		w.Line("\t\treturn nil, h.%s(ctx)", f.identifier)
	case f.givesPayload():
		w.Line("\t\treturn nil, z120Relay(ctx, h.%s, h.%s)", f.identifier, f.environment)
	default:
		w.Line("\t\treturn nil, z120Relay(ctx, h.%s, h.%s)", f.environment, f.identifier)
	}
	w.Line("\t},")
}

// writeStandIn writes the handler that decides at random.
func (m *model) writeStandIn(w *gocode.Writer, in *instance) {
	name := m.private("Random", in)
	w.Line("type %s struct{ dice z120Dice }", name)
	for _, d := range in.decisions {
		w.Line("\nfunc (r %s) %s(context.Context) (%s, error) {", name, d.identifier, d.enum)
		w.Line("\treturn %s(r.dice.Roll(%d) + 1), nil", d.enum, len(d.branches))
		w.Line("}")
	}
	writeStubs(w, in, name, func(string) string { return "nil" })
}

// writeMissing writes the handler whose methods all fail. The exported type embeds it,
// which puts its methods one level down, so that those of embedded timers come first.
func (m *model) writeMissing(w *gocode.Writer, in *instance) {
	name := m.private("Missing", in)
	failure := func(method string) string { return fmt.Sprintf("z120Unimplemented(%q)", method) }
	w.Line("\ntype %s struct{}", name)
	for _, d := range in.decisions {
		w.Line("\nfunc (%s) %s(context.Context) (%s, error) {", name, d.identifier, d.enum)
		w.Line("\treturn 0, %s", failure(d.identifier))
		w.Line("}")
	}
	writeStubs(w, in, name, failure)
}

// writeStubs writes a method for each event. It returns a zero payload, and the error that failure gives.
func writeStubs(w *gocode.Writer, in *instance, receiver string, failure func(method string) string) {
	writeStub := func(method string, s signature) {
		body := "return "
		if s.message != nil && s.gives {
			body = "var m " + s.message.Identifier + "\n\treturn m, "
		}
		w.Line("\nfunc (%s) %s%s {\n\t%s%s\n}", receiver, method, s.unnamed(), body, failure(method))
	}
	for _, f := range in.methods {
		writeStub(f.identifier, f.signature())
		if f.environment != "" {
			writeStub(f.environment, f.environmentSignature())
		}
	}
}
