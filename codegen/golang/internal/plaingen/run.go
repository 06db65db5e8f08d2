package plaingen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

const environmentField = "Env func(context.Context, Message) error // if set, takes what is sent to the environment"

// writeRun writes the functions that give an instance's stepper to a driver, or to a table of sessions.
func (m *model) writeRun(w *gocode.Writer, in *instance) {
	w.Line("\n// %s are the instance's ways to the others.", in.ports)
	w.Line("type %s struct {", in.ports)
	arguments := []string{"nil"}
	for _, peer := range in.peers {
		w.Line("%s Port", peer.word)
		arguments = append(arguments, "ports."+peer.word)
	}
	if in.has(msg.Output) {
		w.Line(environmentField)
		arguments[0] = "ports.Env"
	}
	w.Line("}\n")

	parameters := fmt.Sprintf("ports %s, h %s, options ...RunOption", in.ports, in.handler)
	w.Line("// %s plays the instance in one run. Its error is an [*InstanceError].", in.run)
	w.Line("func %s(ctx context.Context, %s) error {", in.run, parameters)
	driver := fmt.Sprintf("d := z120NewDriver(%s, options, %s)", in.table, strings.Join(arguments, ", "))
	if in.isActor() {
		w.Line("%s\nreturn d.Run(ctx, &%s(h, d.Host()).core, 0)\n}\n", driver, m.create(in))
	} else {
		w.Line("return %s(ctx, %s, ports, h, options...)\n}\n", in.resume, in.states[0].constant)
	}

	w.Line("// %s is [%s] from a state that was stored. A timer that it waits for starts anew.", in.resume, in.run)
	if in.hasActivities() {
		w.Line("// It refuses the state of a par, which does not say where the activities are.")
	}
	if in.hasVariables() {
		w.Line("// The variables must be those that the handler's Entered was given with the state.")
	}
	w.Line("func %s(ctx context.Context, %ss %s, %s) error {\n%s",
		in.resume, in.view("v %s, "), in.stateType, parameters, driver)
	if in.isActor() {
		w.Line("m := %s(h, d.Host())\nm.activities.Forget()", m.create(in))
		if in.hasVariables() {
			w.Line("m.vars = v")
		}
		w.Line("return d.Run(ctx, &m.core, int(s))\n}")
	} else {
		w.Line("return d.Run(ctx, &%s(h, d.Host()).core, int(s))\n}", m.create(in))
	}

	if m.options.Sessions {
		m.writeSessions(w, in)
	}
}

func (m *model) writeSessions(w *gocode.Writer, in *instance) {
	sessions := m.laterNames["Sessions"]
	w.Line("\n// %s returns a table of runs of the instance. Call its Run, or give it to [%s].",
		in.newSessions, m.laterNames["ServePackets"])
	w.Line("func %s[K comparable](config %s[K, %s]) *%s[K] {",
		in.newSessions, m.laterNames["SessionConfig"], in.handler, sessions)
	w.Line("return z120NewSessions(%s, config, func(h %s, host *z120Host) *z120Core {", in.table, in.handler)
	w.Line("return &%s(h, host).core\n})\n}", m.create(in))
}

func (m *model) writeRunAll(w *gocode.Writer) {
	w.Line("\n// %s holds a handler for each instance.", m.handlers)
	w.Line("type %s struct {", m.handlers)
	for _, in := range m.instances {
		w.Line("%s %s", in.word, in.handler)
	}
	if slices.ContainsFunc(m.instances, func(in *instance) bool { return in.has(msg.Output) }) {
		w.Line(environmentField)
	}
	w.Line("}\n")
	w.Line("// %s runs all the instances in this process, joined by pipes. If one fails, all stop.", m.runAll)
	w.Line("func %s(ctx context.Context, handlers %s, options ...RunOption) error {", m.runAll, m.handlers)
	ends := m.writePipes(w)
	w.Line("return z120RunAll(ctx, options,")
	for _, in := range m.instances {
		var ports []string
		for _, peer := range in.peers {
			ports = append(ports, peer.word+": "+ends[pipeEnd{in, peer}])
		}
		if in.has(msg.Output) {
			ports = append(ports, "Env: handlers.Env")
		}
		w.Line("z120Playing(%s, %s{%s}, handlers.%s),", in.run, in.ports, strings.Join(ports, ", "), in.word)
	}
	w.Line(")\n}")
}

type pipeEnd struct{ of, toward *instance }

// writePipes makes a pipe for each pair of peers, and returns the variable of each end.
func (m *model) writePipes(w *gocode.Writer) map[pipeEnd]string {
	ends := map[pipeEnd]string{}
	for _, in := range m.instances {
		for _, peer := range in.peers {
			if ends[pipeEnd{in, peer}] != "" {
				continue
			}
			near := fmt.Sprint("port", len(ends))
			far := fmt.Sprint("port", len(ends)+1)
			ends[pipeEnd{in, peer}] = near
			ends[pipeEnd{peer, in}] = far
			if !slices.Contains(peer.peers, in) {
				far = "_" // every message to it is lost
			}
			w.Line("%s, %s := Pipe(%d)", near, far, m.room(in, peer))
		}
	}
	return ends
}

// room lets two instances send all that the charts have for each other before either reads.
// It is rounded, so that most edits of a chart leave it as it is.
func (m *model) room(a, b *instance) int {
	const round = 64
	messages := round
	for _, e := range m.events {
		if e.Kind.Sends() && (e.Peer == a.Instance || e.Peer == b.Instance) {
			messages += e.written
		}
	}
	return messages / round * round * 2
}

// covers returns the file of helpers for tests.
func (m *model) covers() []byte {
	w := new(gocode.Writer)
	if len(m.instances) > 0 {
		w.Line(`import "context"`)
	}
	if slices.ContainsFunc(m.instances, (*instance).matchesDurations) {
		w.Line(`import "time"`)
	}
	for _, in := range m.instances {
		w.Line("")
		w.Doc("", in.cover+" is for tests. It plays all the rest against new handlers, "+
			"sending the samples in turn or else zero values.")
		w.Line("func %s(ctx context.Context, newHandler func() %s, samples ...Message) (Coverage, error) {",
			in.cover, in.handler)
		cover := "z120Cover"
		if in.hasData {
			cover = "z120CoverData"
		}
		w.Line("return %s(ctx, %s, samples, func(host *z120Host) *z120Core {", cover, in.table)
		w.Line("return &%s(newHandler(), host).core\n})\n}", m.create(in))
		m.writeFit(w, in)
	}
	return w.Bytes()
}

// main returns the file of a program that simulates the machines.
func (m *model) main() []byte {
	w := new(gocode.Writer)
	w.Line("import \"os\"\n")
	w.Line("func main() {\nos.Exit(z120Main(os.Args[1:], os.Stdout, os.Stderr,")
	for _, in := range m.instances {
		w.Line("z120Tabulate(%s, map[int][]%s{", in.table, m.eventType)
		for _, s := range in.states {
			var unreliable []string
			for _, t := range s.Next {
				if t.Unreliable {
					unreliable = append(unreliable, m.byLetter[t.Letter].constant)
				}
			}
			if unreliable != nil {
				w.Line("%s: {%s},", m.numberOf(s), strings.Join(unreliable, ", "))
			}
		}
		w.Line("}),")
	}
	w.Line("))\n}")
	return w.Bytes()
}
