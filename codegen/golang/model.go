package golang

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
)

// A model is the generated API, with every name settled.
type model struct {
	graph     *msg.Graph
	protocol  *machine.Protocol
	instances []*instance
	messages  []*message
	choices   []*choice
	imports   imports

	byName map[string]*message
}

type instance struct {
	name, word                             string
	constant, handler, run, random, timers string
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
	message    *message
	clock      *clock
}

type clock struct{ name, word, field string }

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

func newModel(a *analysis.Analysis, payloads map[string]string) (*model, error) {
	m := &model{graph: a.Graph(), protocol: realize.Tables(a), byName: map[string]*message{}}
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
	if err := m.assignPayloads(payloads); err != nil {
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
		switch e.Kind {
		case msg.Send, msg.Receive:
			f.message = m.message(e.Name)
		case msg.StartTimer, msg.StopTimer, msg.Timeout:
			f.clock = in.clock(e.Name)
		}
	}
	if f.events = append(f.events, e); f.message != nil {
		f.message.observe(e)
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
	var instances, messages, choices scope
	for _, in := range m.instances {
		instances.claim(&in.word, exported(camel(in.name)), in.name)
		var clocks scope
		for _, c := range in.clocks {
			clocks.claim(&c.word, exported(camel(c.name)), c.name)
		}
		clocks.settle()
	}
	for _, message := range m.messages {
		messages.claim(&message.word, exported(camel(message.name)), message.name)
	}
	titles := map[string]int{}
	for _, c := range m.choices {
		titles[c.node.Title]++
	}
	for _, c := range m.choices {
		name := c.name
		if own := c.node.Title; own != "" && titles[own] == 1 {
			name = own
		}
		choices.claim(&c.word, exported(camel(name)), c.key())
	}
	instances.settle()
	messages.settle()
	choices.settle()
}

func (m *model) namePackage() {
	s := scope{taken: reserved}
	for _, in := range m.instances {
		s.claim(&in.constant, in.word+"Instance", "instance "+in.name)
		s.claim(&in.handler, in.word+"Handler", "handler "+in.name)
		s.claim(&in.run, "Run"+in.word, "run "+in.name)
		s.claim(&in.random, "Random"+in.word, "random "+in.name)
		s.claim(&in.timers, in.word+"Timers", "timers "+in.name)
	}
	for _, message := range m.messages {
		s.claim(&message.identifier, message.word+"Message", "message "+message.name)
	}
	for _, c := range m.choices {
		s.claim(&c.enum, c.word+"Choice", "choice "+c.key())
		for i, b := range c.branches {
			s.claim(&b.constant, c.word+cmp.Or(camel(b.Label), "Branch"), c.key()+strconv.Itoa(i))
		}
	}
	s.settle()
}

func (m *model) nameMethods(in *instance) {
	var s scope
	for _, f := range in.methods {
		key := f.kind.String() + " " + f.name
		if f.peer >= 0 {
			key += " " + m.instances[f.peer].name
		}
		s.claim(&f.identifier, m.methodName(f), key)
	}
	for _, d := range in.decisions {
		s.claim(&d.identifier, "Decide"+d.word, d.key())
	}
	for _, c := range in.clocks {
		s.claim(&c.field, c.word, c.name)
	}
	s.settle()
}

var methodForms = [...]struct{ verb, link string }{
	msg.Send: {"Send", "To"}, msg.Receive: {"Receive", "From"}, msg.Create: {"Create", ""}, msg.Created: {"CreatedBy", ""},
	msg.Action: {"Do", ""}, msg.StartTimer: {"Start", ""}, msg.StopTimer: {"Stop", ""}, msg.Timeout: {"Timeout", ""},
	msg.Output: {"Send", "ToEnv"}, msg.Input: {"Receive", "FromEnv"}, msg.Lost: {"SendLost", ""}, msg.Found: {"ReceiveFound", ""},
	msg.SelfSend: {"Send", "ToSelf"}, msg.SelfReceive: {"Receive", "FromSelf"},
}

func (m *model) methodName(f *method) string {
	var subject, peer string
	switch {
	case f.message != nil:
		subject = f.message.word
	case f.clock != nil:
		subject = f.clock.word
	default:
		subject = camel(f.name)
	}
	if f.peer >= 0 {
		peer = m.instances[f.peer].word
	}
	return methodForms[f.kind].verb + subject + methodForms[f.kind].link + peer
}
