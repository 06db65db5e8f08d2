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
	for number, in := range m.instances {
		m.writeBehaviour(w, in, number)
		m.writeStandIn(w, in, number)
		m.writeMissing(w, in, number)
	}
	return w.Bytes()
}

func (m *model) writeProtocol(w *gocode.Writer) {
	p := m.protocol
	w.Line("var %sTables = z120Locate(&z120Protocol{\n\tName:        %q,\n\tFingerprint: %#016x,", m.own, p.Name, p.Fingerprint)
	w.Line("\tInstances:   %#v,\n\tCharts:      %sCharts,\n\tNodes:       %[2]sNodes,\n}, %[2]sPositions)\n", p.Instances, m.own)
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

var ruleNames = [...]string{"z120PassThrough", "z120AlwaysStop", "z120StopIfResolved", "z120Coordinated"}

func writeEvent(w *gocode.Writer, e *machine.ChartEvent) {
	w.Line("\t\t{Kind: z120%s, Name: %q, Instance: %d, Peer: %d, Partner: %d, After: %s, Call: %d},",
		naming.Camel(e.Kind.String()), e.Name, e.Instance, e.Peer, e.Partner, list(e.After), e.Call)
}

func list(numbers []int) string {
	if len(numbers) == 0 {
		return "nil"
	}
	text := []byte("[]int{")
	for _, n := range numbers {
		text = append(strconv.AppendInt(text, int64(n), 10), ", "...)
	}
	return string(text[:len(text)-2]) + "}"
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
	return w.Bytes()[:w.Len()-1]
}

// writeBehaviour gives each call a function of its own: the Go compiler is slow on one long switch.
func (m *model) writeBehaviour(w *gocode.Writer, in *instance, number int) {
	w.Line("\nfunc %sBehaviour%d(h %s) z120Behaviour {\n\treturn z120Bind(h, %[1]sEvents%[2]d, %[1]sDecisions%[2]d)\n}\n", m.own, number, in.handler)
	w.Line("var %sEvents%d = []func(context.Context, %s, *Packet) (interface{}, error){", m.own, number, in.handler)
	for _, f := range in.methods {
		writeDispatch(w, in, f)
	}
	w.EndList()
	w.Line("var %sDecisions%d = []z120Decision[%s]{", m.own, number, in.handler)
	for _, d := range in.decisions {
		w.Line("\t{%d, func(ctx context.Context, h %s) (int, error) {", d.call, in.handler)
		w.Line("\t\tchoice, err := h.%s(ctx)\n\t\treturn int(choice) - 1, err\n\t}},", d.identifier)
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
	case f.outside == "":
		w.Line("\t\treturn nil, h.%s(ctx)", f.identifier)
	case f.gives():
		w.Line("\t\treturn nil, z120Relay(ctx, h.%s, h.%s)", f.identifier, f.outside)
	default:
		w.Line("\t\treturn nil, z120Relay(ctx, h.%s, h.%s)", f.outside, f.identifier)
	}
	w.Line("\t},")
}

func (m *model) writeStandIn(w *gocode.Writer, in *instance, number int) {
	name := fmt.Sprint(m.own, "Random", number)
	w.Line("type %s struct{ dice z120Dice }", name)
	for _, d := range in.decisions {
		w.Line("\nfunc (r %s) %s(context.Context) (%s, error) {\n\treturn %[3]s(r.dice.Roll(%d) + 1), nil\n}", name, d.identifier, d.enum, len(d.branches))
	}
	writeStubs(w, in, name, func(string) string { return "nil" })
}

// writeMissing puts the methods one level down, so that those of embedded timers come first.
func (m *model) writeMissing(w *gocode.Writer, in *instance, number int) {
	name := fmt.Sprint(m.own, "Missing", number)
	failure := func(method string) string { return fmt.Sprintf("z120Unimplemented(%q)", method) }
	w.Line("\ntype %s struct{}", name)
	for _, d := range in.decisions {
		w.Line("\nfunc (%s) %s(context.Context) (%s, error) {\n\treturn 0, %s\n}", name, d.identifier, d.enum, failure(d.identifier))
	}
	writeStubs(w, in, name, failure)
}

func writeStubs(w *gocode.Writer, in *instance, receiver string, failure func(method string) string) {
	stub := func(method string, message *gocode.Message, gives bool) {
		body := "return "
		if message != nil && gives {
			body = "var m " + message.Identifier + "\n\treturn m, "
		}
		w.Line("\nfunc (%s) %s%s {\n\t%s%s\n}", receiver, method, signature(message, gives, "", ""), body, failure(method))
	}
	for _, f := range in.methods {
		if stub(f.identifier, f.message, f.gives()); f.outside != "" {
			stub(f.outside, f.message, !f.gives())
		}
	}
}

func (m *model) main() []byte {
	w, mode := new(gocode.Writer), "nil"
	if m.Distributed {
		mode = "z120Distributed"
	}
	w.Line("import \"os\"\n\nfunc main() {")
	w.Line("\tsimulation := &z120Simulation{Protocol: %sTables, StandIn: z120StandIn}", m.own)
	w.Line("\tos.Exit(z120Main(simulation, os.Args[1:], os.Stdout, os.Stderr, %s))\n}\n", mode)
	w.Line("func z120StandIn(instance int, seed uint64) z120Behaviour {\n\tswitch instance {")
	for number, in := range m.instances {
		w.Line("\tcase %d:\n\t\treturn %sBehaviour%[1]d(%[3]s(seed))", number, m.own, in.random)
	}
	w.Line("\t}\n\treturn z120Behaviour{}\n}")
	return w.Bytes()
}
