package plaingen

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/machine/payload"
	"github.com/z120c/z120c/lower/msg"
)

// Options are the settings of Generate.
type Options struct {
	gocode.Target
	// Main adds a program, and Cover the helpers for tests.
	Main, Cover bool
	// Instances are those whose side is written. Without any, all are.
	Instances []string
}

// Generate returns the protocol's own files, and those of the runtime that it needs. An error is one in the options.
func Generate(g *msg.Graph, machines []plain.Machine, options Options) (own, shared []gocode.Part, warnings source.Diagnostics, err error) {
	m, err := newModel(g, machines, options)
	if err != nil {
		return nil, nil, nil, err
	}
	m.durations, warnings = gocode.DurationsOf(g)
	own, needs := []gocode.Part{{Name: "protocol", Text: m.protocol()}}, []string{"driver"}
	if m.usesChannels() {
		needs = append(needs, "input")
	}
	if m.hasPayloads() {
		needs = append(needs, "payload")
	}
	if options.Cover {
		own, needs = append(own, gocode.Part{Name: "cover", Text: m.covers()}), append(needs, "pilot")
	}
	if options.Main {
		own, needs = append(own, gocode.Part{Name: "main", Text: m.main()}), append(needs, "simulation")
	}
	for i := 0; i < len(own) && err == nil; i++ {
		own[i].Text, err = gocode.Format(own[i].Text)
	}
	if err != nil {
		return nil, nil, nil, err
	}
	texts, err := runtime.Build()
	for _, name := range needs {
		shared = append(shared, gocode.Part{Name: name, Text: texts[name]})
	}
	return own, shared, append(warnings, m.messages.Warnings()...), err
}

var runtime = bundle.Recipe{
	Public: bundle.DriverNames,
	Parts:  map[string]string{"driver": "port pipe lines serve trace driver peer timer", "pilot": "cover", "input": "input", "payload": "payload", "simulation": "simulate main"},
	Read: func(name string) ([]byte, error) {
		if name == "payload.go" {
			return payload.Source.ReadFile(name)
		}
		return driver.Source.ReadFile(name)
	},
}

func (m *model) hasPayloads() bool {
	return slices.ContainsFunc(m.messages.All, (*gocode.Message).HasPayload)
}

func (m *model) usesChannels() bool {
	return slices.ContainsFunc(m.events, (*event).isInput) ||
		slices.ContainsFunc(m.instances, func(in *instance) bool { return slices.ContainsFunc(in.states, (*state).decides) })
}

func (m *model) protocol() []byte {
	w, imports := new(gocode.Writer), []string{"context", "io"}
	if !m.hasPayloads() {
		imports = []string{"context", "encoding/json", "io"}
	}
	if slices.ContainsFunc(m.events, (*event).isTimer) {
		imports = append(imports, "time")
	}
	m.messages.Imports.Write(w, imports...)
	if len(m.byName) > 0 {
		w.Line("\n// The instances, as traces and errors name them.\nconst (")
		for _, name := range m.graph.Instances {
			w.Line("%s = %q", m.byName[name].constant, name)
		}
		w.Line(")")
	}
	for _, in := range m.instances {
		m.writeMachine(w, in)
		m.writeHandler(w, in)
		m.writeDriver(w, in)
	}
	m.writeEvents(w)
	m.writeMessages(w)
	if len(m.instances) == len(m.byName) {
		m.writeRunAll(w)
	}
	return w.Bytes()
}

func (m *model) writeEvents(w *gocode.Writer) {
	w.Line("\n// %s is something that an instance does, or that happens to it.\ntype %[1]s int\n", m.eventType)
	names := []string{`""`}
	w.Line("const (\n_ %s = iota", m.eventType)
	for _, e := range m.events {
		w.Line("%s", e.constant)
		names = append(names, fmt.Sprintf("%q", e.method))
	}
	w.Line(")\n\nfunc (e %s) String() string { return z120NameOf(e, %sEventNames) }\n", m.eventType, m.own)
	w.Line("var %sEventNames = []string{%s}\nvar %[1]sLetters = []z120Letter{", m.own, strings.Join(names, ", "))
	for _, e := range m.events {
		w.Line("%s: {%q, %q, %q},", e.constant, e.Kind, e.Peer, e.Name)
	}
	w.Line("}")
}

func (m *model) writeMessages(w *gocode.Writer) {
	var bare []string
	for _, message := range m.messages.All {
		if !message.HasPayload() && !message.HasComment() {
			bare = append(bare, message.Identifier+" struct{}\n")
		} else if m.messages.Write(w, message, gocode.SetOf("MessageName")); message.UsersType != "" {
			w.Line("\n// %s carries a [%s] on a port.\ntype %[1]s struct{ Payload %[2]s }", *m.carriers[message.Name], message.Identifier)
		}
	}
	if bare != nil {
		w.Line("\n// These messages carry nothing.\ntype (\n%s)", strings.Join(bare, ""))
	}
	if m.signals() {
		w.Line("\n// %s tells an instance to begin.\ntype %[1]s struct{}", *m.carriers[created])
	}
	w.Line("")
	var decoders []string
	for _, name := range slices.Sorted(maps.Keys(m.carriers)) {
		w.Line("func (%s) MessageName() string { return %q }", *m.carriers[name], name)
		decoders = append(decoders, fmt.Sprintf("%q: z120As[%s],", name, *m.carriers[name]))
	}
	coding := "json.Marshal, json.Unmarshal"
	if m.hasPayloads() {
		coding = "z120Marshal, z120Unmarshal"
	}
	w.Line("\nvar %sCodec = z120Coding{%s, map[string]func(z120Coding, []byte) (Message, error){", m.own, coding)
	for row := range slices.Chunk(decoders, 4) {
		w.Line("%s", strings.Join(row, " "))
	}
	w.Line("}}\n\n// %s returns a port that carries JSON Lines of at most limit bytes. Closing it closes the stream.", m.linesPort)
	w.Line("func %s(s io.ReadWriteCloser, limit int) Port { return %sCodec.Lines(s, limit) }", m.linesPort, m.own)
}

func (m *model) writeRunAll(w *gocode.Writer) {
	w.Line("\n// %s holds a handler for each instance.\ntype %[1]s struct {", m.handlers)
	for _, in := range m.instances {
		w.Line("%s %s", in.word, in.handler)
	}
	if slices.ContainsFunc(m.instances, func(in *instance) bool { return in.has(msg.Output) }) {
		w.Line(environmentField)
	}
	w.Line("}\n\n// %s runs all the instances in this process, joined by pipes. If one fails, all stop.", m.runAll)
	w.Line("func %s(ctx context.Context, handlers %s, options ...RunOption) error {", m.runAll, m.handlers)
	pipes := map[[2]*instance]string{}
	for _, in := range m.instances {
		for _, peer := range in.peers {
			if pipes[[2]*instance{in, peer}] == "" {
				near, far := fmt.Sprint("port", len(pipes)), fmt.Sprint("port", len(pipes)+1)
				if pipes[[2]*instance{in, peer}], pipes[[2]*instance{peer, in}] = near, far; !slices.Contains(peer.peers, in) {
					far = "_"
				}
				w.Line("%s, %s := Pipe(%d)", near, far, m.room(in, peer))
			}
		}
	}
	w.Line("return z120RunAll(ctx, options,")
	for _, in := range m.instances {
		var ports []string
		for _, peer := range in.peers {
			ports = append(ports, peer.word+": "+pipes[[2]*instance{in, peer}])
		}
		if in.has(msg.Output) {
			ports = append(ports, "Env: handlers.Env")
		}
		w.Line("z120Playing(%s, %s{%s}, handlers.%s),", in.run, in.ports, strings.Join(ports, ", "), in.word)
	}
	w.Line(")\n}")
}

// room lets two instances send all that the charts have for each other before either reads.
func (m *model) room(a, b *instance) int {
	messages := 64
	for _, e := range m.events {
		if e.Kind.Sends() && (e.Peer == a.Instance || e.Peer == b.Instance) {
			messages += e.sends
		}
	}
	return messages / 64 * 64 * 2
}

func (m *model) covers() []byte {
	w := new(gocode.Writer)
	if len(m.instances) > 0 {
		w.Line(`import "context"`)
	}
	for _, in := range m.instances {
		m.writeCover(w, in)
	}
	return w.Bytes()
}

func (m *model) main() []byte {
	w := new(gocode.Writer)
	w.Line("import \"os\"\n\nfunc main() {\nos.Exit(z120Main(os.Args[1:], os.Stdout, os.Stderr,")
	for _, in := range m.instances {
		w.Line("z120Tabulate(%s, %d, %sLetters, map[%s][]%s{", in.constant, len(in.states), m.own, in.stateType, m.eventType)
		for _, s := range in.states {
			var unreliable []string
			for _, t := range s.Next {
				if t.Unreliable {
					unreliable = append(unreliable, m.byLetter[t.Letter].constant)
				}
			}
			if unreliable != nil {
				w.Line("%s: {%s},", s.constant, strings.Join(unreliable, ", "))
			}
		}
		w.Line("}),")
	}
	w.Line("))\n}")
	return w.Bytes()
}
