package planned

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
)

// A model is the generated API, with every name settled.
type model struct {
	graph     *msg.Graph
	protocol  *machine.Protocol
	instances []*instance
	messages  *gocode.Messages
	choices   []*choice
	Options
	// runAll and handlers are the names Run and Handlers, and own begins those that the package keeps to itself.
	runAll, handlers, own string
}

// reserved holds what the runtime exports, and what every package has.
var reserved = gocode.SetOf(strings.Join(bundle.EngineNames, " ") + " Run Handlers")

type instance struct {
	name, word                             string
	constant, handler, run, random, timers string
	unimplemented                          string
	methods                                []*method
	decisions                              []*decision
	clocks                                 []*clock

	byKey map[methodKey]*method
}

type methodKey struct {
	kind msg.Kind
	name string
	peer int32
}

// A method stands for all of an instance's events with one kind, name and peer.
type method struct {
	methodKey
	identifier string
	call       int
	events     []*msg.Event
	message    *gocode.Message
	clock      *clock
	// outside is the method that plays the environment, for a message to or from it that has a payload.
	outside string
}

type clock struct {
	name, word, field string
	usual             time.Duration
}

// A choice stands for all the copies that lowering made of one symbol.
type choice struct {
	name, word, enum string
	call             int
	node             *msg.Node
	branches         []*branch
	deciders         []int
	early            bool
}

type branch struct {
	msg.Edge
	constant string
}

type decision struct {
	*choice
	identifier string
}

func newModel(a *analysis.Analysis, options Options) (*model, error) {
	m := &model{graph: a.Graph(), protocol: realize.Tables(a), Options: options}
	m.messages, m.runAll, m.handlers, m.own = gocode.NewMessages(m.graph, false), m.Prefix+"Run", m.Prefix+"Handlers", "z120"+m.Prefix
	for _, name := range m.graph.Instances {
		m.instances = append(m.instances, &instance{name: name, byKey: map[methodKey]*method{}})
	}
	for i, chart := range m.graph.Charts() {
		for j := range chart.Events {
			m.protocol.Charts[i][j].Call = m.addEvent(&chart.Events[j]).call
		}
	}
	m.addChoices(a.Decisions())
	for _, in := range m.instances {
		slices.SortFunc(in.decisions, func(a, b *decision) int { return a.call - b.call })
	}
	if err := m.messages.AssignPayloads(m.Target); err != nil {
		return nil, err
	}
	m.nameWords()
	m.namePackage()
	for _, in := range m.instances {
		m.nameMethods(in)
	}
	return m, nil
}

func (m *model) addEvent(e *msg.Event) *method {
	in, key := m.instances[e.Instance], methodKey{e.Kind, e.Name, -1}
	if !e.Kind.Local() {
		key.peer = e.Peer
	}
	f := in.byKey[key]
	if f == nil {
		f = &method{methodKey: key, call: len(in.methods)}
		in.byKey[key], in.methods = f, append(in.methods, f)
		if e.Kind == msg.StartTimer || e.Kind == msg.StopTimer || e.Kind == msg.Timeout {
			f.clock = in.clock(e.Name)
		}
	}
	if f.events = append(f.events, e); e.Kind == msg.Send || e.Kind == msg.Receive || m.EnvironmentPayloads && (e.Kind == msg.Output || e.Kind == msg.Input) {
		f.message = m.messages.Of(e)
	}
	return f
}

func (in *instance) clock(name string) *clock {
	for _, kind := range []msg.Kind{msg.StartTimer, msg.StopTimer, msg.Timeout} {
		if f := in.byKey[methodKey{kind, name, -1}]; f != nil && f.clock != nil {
			return f.clock
		}
	}
	in.clocks = append(in.clocks, &clock{name: name})
	return in.clocks[len(in.clocks)-1]
}

func (m *model) addChoices(decisions []analysis.Decision) {
	byKey := map[string]*choice{}
	for _, d := range decisions {
		if len(d.Deciders) == 0 {
			continue
		}
		fresh := m.newChoice(&m.graph.Nodes[d.Node])
		c := cmp.Or(byKey[fresh.key()], fresh)
		if c == fresh {
			byKey[c.key()], m.choices = c, append(m.choices, c)
		}
		m.protocol.Nodes[d.Node].Call, c.early = c.call, c.early || d.Early
		for _, decider := range d.Deciders {
			if in := m.instances[decider]; !slices.Contains(c.deciders, decider) {
				c.deciders, in.decisions = append(c.deciders, decider), append(in.decisions, &decision{choice: c})
			}
		}
	}
}

func (m *model) newChoice(node *msg.Node) *choice {
	c := &choice{name: node.Name, node: node, call: len(m.choices)}
	if at := strings.LastIndexByte(c.name, '#'); at > 0 && !strings.HasSuffix(c.name, node.Title) {
		c.name = c.name[:at]
	}
	for _, edge := range node.Next {
		edge.Label = cmp.Or(edge.Label, m.graph.Nodes[edge.To].Title, m.graph.Nodes[edge.To].Name)
		c.branches = append(c.branches, &branch{Edge: edge})
	}
	return c
}

func (c *choice) key() string {
	key := c.name
	for _, b := range c.branches {
		key += "\x00" + b.Label
	}
	return key
}

// nameWords names the things of which longer names are made.
func (m *model) nameWords() {
	var instances, choices gocode.Scope
	for _, in := range m.instances {
		instances.Claim(&in.word, gocode.Word(in.name), in.name)
		var clocks gocode.Scope
		for _, c := range in.clocks {
			clocks.Claim(&c.word, gocode.Word(c.name), c.name)
		}
		clocks.Settle()
	}
	m.messages.NameWords()
	titles := map[string]int{}
	for _, c := range m.choices {
		titles[c.node.Title]++
	}
	for _, c := range m.choices {
		name := c.name
		if own := c.node.Title; own != "" && titles[own] == 1 {
			name = own
		}
		choices.Claim(&c.word, gocode.Word(name), c.key())
	}
	instances.Settle()
	choices.Settle()
}

func (m *model) namePackage() {
	s := gocode.Scope{Taken: maps.Clone(reserved)}
	s.Taken[m.runAll], s.Taken[m.handlers] = true, true
	for _, in := range m.instances {
		s.Claim(&in.constant, m.Prefix+in.word+"Instance", "instance "+in.name)
		s.Claim(&in.handler, m.Prefix+in.word+"Handler", "handler "+in.name)
		s.Claim(&in.run, m.Prefix+"Run"+in.word, "run "+in.name)
		s.Claim(&in.random, m.Prefix+"Random"+in.word, "random "+in.name)
		s.Claim(&in.timers, m.Prefix+in.word+"Timers", "timers "+in.name)
	}
	for _, message := range m.messages.All {
		s.Claim(&message.Identifier, m.Prefix+message.Word+"Message", "message "+message.Name)
	}
	for _, c := range m.choices {
		s.Claim(&c.enum, m.Prefix+c.word+"Choice", "choice "+c.key())
		for i, b := range c.branches {
			s.Claim(&b.constant, m.Prefix+c.word+cmp.Or(naming.Camel(b.Label), "Branch"), c.key()+strconv.Itoa(i))
		}
	}
	s.Settle()
	// These came later, so they give way to the released names.
	s = s.Next()
	for _, in := range m.instances {
		s.Claim(&in.unimplemented, m.Prefix+"Unimplemented"+in.word, "unimplemented "+in.name)
	}
	s.Settle()
}

func (m *model) nameMethods(in *instance) {
	var s gocode.Scope
	for _, f := range in.methods {
		key := f.kind.String() + " " + f.name
		if f.peer >= 0 {
			key += " " + m.instances[f.peer].name
		}
		s.Claim(&f.identifier, m.methodName(f), key)
		if f.message != nil && f.kind == msg.Output {
			s.Claim(&f.outside, "Deliver"+f.message.Word+"ToEnv", "deliver "+key)
		} else if f.message != nil && f.kind == msg.Input {
			s.Claim(&f.outside, "Await"+f.message.Word+"FromEnv", "await "+key)
		}
	}
	for _, d := range in.decisions {
		s.Claim(&d.identifier, "Decide"+d.word, d.key())
	}
	for _, c := range in.clocks {
		s.Claim(&c.field, c.word, c.name)
	}
	s.Settle()
}

func (m *model) methodName(f *method) string {
	var subject, peer string
	switch {
	case f.message != nil:
		subject = f.message.Word
	case f.clock != nil:
		subject = f.clock.word
	default:
		subject = naming.Camel(f.name)
	}
	if f.peer >= 0 {
		peer = m.instances[f.peer].word
	}
	return gocode.MethodName(f.kind, subject, peer)
}
