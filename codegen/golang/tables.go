package golang

import (
	"strconv"
	"strings"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// tables writes the file that joins the API to the engine.
func (m *model) tables(header string) []byte {
	w := m.newWriter(header, 300, 160)
	if len(m.instances) > 0 {
		w.line("import \"context\"\n")
	}
	m.writeProtocol(w)
	for number, in := range m.instances {
		writeBehaviour(w, in, number)
		writeStandIn(w, in, number)
	}
	return w.Bytes()
}

func (m *model) writeProtocol(w *writer) {
	p := m.protocol
	w.line("var z120Tables = &z120Protocol{\n\tName:        %q,\n\tFingerprint: %#016x,", p.Name, p.Fingerprint)
	w.line("\tInstances:   %#v,\n\tCharts:      z120Charts,\n\tNodes:       z120Nodes,\n}\n", p.Instances)
	w.line("var z120Charts = [][]z120ChartEvent{")
	for _, events := range p.Charts {
		if len(events) == 0 {
			w.line("\t{},")
			continue
		}
		w.line("\t{")
		for i := range events {
			writeEvent(w, &events[i])
		}
		w.line("\t},")
	}
	w.endList()
	w.line("var z120Nodes = []z120Node{")
	for _, n := range p.Nodes {
		w.line("\t{Name: %q, Position: %q, Chart: %d, Next: %s, Rule: %s, Triggers: %s, Later: %s, Leader: %d, Call: %d},",
			n.Name, n.Position, n.Chart, list(n.Next), ruleNames[n.Rule], list(n.Triggers), list(n.Later), n.Leader, n.Call)
	}
	w.line("}")
}

var ruleNames = [...]string{"z120PassThrough", "z120AlwaysStop", "z120StopIfResolved", "z120Coordinated"}

var kindNames = strings.Fields("Send Receive Create Created Action StartTimer StopTimer Timeout Output Input Lost Found SelfSend SelfReceive")

func writeEvent(w *writer, e *machine.ChartEvent) {
	w.line("\t\t{Kind: z120%s, Name: %q, Instance: %d, Peer: %d, Partner: %d, After: %s, Call: %d, Position: %q},",
		kindNames[e.Kind], e.Name, e.Instance, e.Peer, e.Partner, list(e.After), e.Call, e.Position)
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

// writeBehaviour gives each call a function of its own: the Go compiler is slow on one long switch.
func writeBehaviour(w *writer, in *instance, number int) {
	w.line("\nfunc z120Behaviour%d(h %s) z120Behaviour {\n\treturn z120Bind(h, z120Events%[1]d, z120Decisions%[1]d)\n}\n", number, in.handler)
	w.line("var z120Events%d = []func(context.Context, %s, *Packet) (any, error){", number, in.handler)
	for _, f := range in.methods {
		writeDispatch(w, in, f)
	}
	w.endList()
	w.line("var z120Decisions%d = []z120Decision[%s]{", number, in.handler)
	for _, d := range in.decisions {
		w.line("\t{%d, func(ctx context.Context, h %s) (int, error) {", d.call, in.handler)
		w.line("\t\tchoice, err := h.%s(ctx)\n\t\treturn int(choice) - 1, err\n\t}},", d.identifier)
	}
	w.endList()
}

func writeDispatch(w *writer, in *instance, f *method) {
	w.line("\tfunc(ctx context.Context, h %s, p *Packet) (any, error) {", in.handler)
	switch f.kind {
	case msg.Send:
		w.line("\t\treturn h.%s(ctx)", f.identifier)
	case msg.Receive:
		w.line("\t\treturn nil, z120Take(ctx, p, h.%s)", f.identifier)
	default:
		w.line("\t\treturn nil, h.%s(ctx)", f.identifier)
	}
	w.line("\t},")
}

func writeStandIn(w *writer, in *instance, number int) {
	w.line("type z120Random%d struct{ dice z120Dice }", number)
	for _, d := range in.decisions {
		w.line("\nfunc (r z120Random%d) %s(context.Context) (%s, error) {\n\treturn %[3]s(r.dice.Roll(%d) + 1), nil\n}", number, d.identifier, d.enum, len(d.branches))
	}
	for _, f := range in.methods {
		body := "return nil"
		if f.kind == msg.Send {
			body = "var m " + f.message.identifier + "\n\treturn m, nil"
		}
		w.line("\nfunc (z120Random%d) %s%s {\n\t%s\n}", number, f.identifier, f.signature("", ""), body)
	}
}

func (m *model) main(header string, distributed bool) []byte {
	w, mode := new(writer), "nil"
	if distributed {
		mode = "z120Distributed"
	}
	w.line("%simport \"os\"\n\nfunc main() {", header)
	w.line("\tsimulation := &z120Simulation{Protocol: z120Tables, StandIn: z120StandIn}")
	w.line("\tos.Exit(z120Main(simulation, os.Args[1:], os.Stdout, os.Stderr, %s))\n}\n", mode)
	w.line("func z120StandIn(instance int, seed uint64) z120Behaviour {\n\tswitch instance {")
	for number, in := range m.instances {
		w.line("\tcase %d:\n\t\treturn z120Behaviour%[1]d(%s(seed))", number, in.random)
	}
	w.line("\t}\n\treturn z120Behaviour{}\n}")
	return w.Bytes()
}
