package planned

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
)

// A model is the generated API, with every name settled.
type model struct {
	Options
	graph     *msg.Graph
	protocol  *machine.Protocol
	instances []*instance
	messages  *gocode.Messages
	choices   []*choice

	runAll   string // the function Run
	handlers string // the type Handlers
	own      string // begins the names that the package keeps to itself
}

type instance struct {
	number int
	name   string // in the charts
	word   string // stands for it in identifiers

	// These are identifiers. The examples are those of an instance called shop.
	constant      string // ShopInstance
	handler       string // ShopHandler
	run           string // RunShop
	random        string // RandomShop
	timersType    string // ShopTimers
	unimplemented string // UnimplementedShop

	methods   []*method   // in the order of their calls
	decisions []*decision // likewise
	timers    []*timer
	byKey     map[methodKey]*method
}

type methodKey struct {
	kind msg.Kind
	name string
	peer int32 // or noPeer
}

const noPeer = -1

// A method stands for all of an instance's events with one kind, name and peer.
type method struct {
	methodKey
	identifier string
	call       int // the number by which the engine calls it
	events     []*msg.Event
	message    *gocode.Message // nil if there is no payload
	timer      *timer          // nil unless it starts, stops or awaits one
	// environment is the method that plays the environment, for a message to or from it that has a payload.
	environment string
}

type timer struct {
	name     string
	word     string
	field    string        // in the instance's timersType
	duration time.Duration // zero if the charts give none
}

// A choice stands for all the copies that lowering made of one symbol.
type choice struct {
	name     string
	word     string
	enum     string    // the type of its branches
	call     int       // the number by which the engine asks for it
	node     *msg.Node // the first copy
	branches []*branch
	deciders []int
	early    bool // some copy is decided before the events that lead to it are over
}

type branch struct {
	msg.Edge
	constant string
}

// A decision is the method with which one instance makes a choice.
type decision struct {
	*choice
	identifier string
}

func newModel(a *analysis.Analysis, options Options) (*model, error) {
	m := &model{
		Options:  options,
		graph:    a.Graph(),
		protocol: realize.Tables(a),
		messages: gocode.NewMessages(a.Graph(), false),
		runAll:   options.Prefix + "Run",
		handlers: options.Prefix + "Handlers",
		own:      "z120" + options.Prefix,
	}
	for number, name := range m.graph.Instances {
		m.instances = append(m.instances, &instance{number: number, name: name, byKey: map[methodKey]*method{}})
	}
	for i, chart := range m.graph.Charts() {
		for j := range chart.Events {
			f := m.addEvent(&chart.Events[j])
			m.protocol.Charts[i][j].Call = f.call
		}
	}
	m.addChoices(a.Decisions())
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

// addEvent returns the method of an event.
func (m *model) addEvent(e *msg.Event) *method {
	key := methodKey{e.Kind, e.Name, noPeer}
	if !e.Kind.Local() {
		key.peer = e.Peer
	}
	f := m.instances[e.Instance].method(key)
	f.events = append(f.events, e)
	if m.hasPayload(e.Kind) {
		f.message = m.messages.Of(e)
	}
	return f
}

func (m *model) hasPayload(kind msg.Kind) bool {
	if kind == msg.Output || kind == msg.Input {
		return m.EnvironmentPayloads
	}
	return kind == msg.Send || kind == msg.Receive
}

var timerKinds = []msg.Kind{msg.StartTimer, msg.StopTimer, msg.Timeout}

// method returns the method with a key, which it adds if need be.
func (in *instance) method(key methodKey) *method {
	if f := in.byKey[key]; f != nil {
		return f
	}
	f := &method{methodKey: key, call: len(in.methods)}
	if slices.Contains(timerKinds, key.kind) {
		f.timer = in.timer(key.name)
	}
	in.byKey[key] = f
	in.methods = append(in.methods, f)
	return f
}

// timer returns the timer with a name, which it adds if no method has it yet.
func (in *instance) timer(name string) *timer {
	for _, kind := range timerKinds {
		if f := in.byKey[methodKey{kind, name, noPeer}]; f != nil {
			return f.timer
		}
	}
	t := &timer{name: name}
	in.timers = append(in.timers, t)
	return t
}

func (m *model) addChoices(decisions []analysis.Decision) {
	byKey := map[string]*choice{}
	for _, d := range decisions {
		if len(d.Deciders) == 0 {
			continue
		}
		c := m.newChoice(&m.graph.Nodes[d.Node])
		if earlier := byKey[c.key()]; earlier != nil {
			c = earlier
		} else {
			byKey[c.key()] = c
			m.choices = append(m.choices, c)
		}
		m.protocol.Nodes[d.Node].Call = c.call
		c.early = c.early || d.Early
		for _, decider := range d.Deciders {
			if !slices.Contains(c.deciders, decider) {
				c.deciders = append(c.deciders, decider)
			}
		}
	}
	for _, c := range m.choices {
		for _, decider := range c.deciders {
			in := m.instances[decider]
			in.decisions = append(in.decisions, &decision{choice: c})
		}
	}
}

func (m *model) newChoice(node *msg.Node) *choice {
	c := &choice{name: node.Name, node: node, call: len(m.choices)}
	// Lowering numbers the copies of a symbol, as in retry#2. A # in the user's own title is no such number.
	if at := strings.LastIndexByte(c.name, '#'); at > 0 && !strings.HasSuffix(c.name, node.Title) {
		c.name = c.name[:at]
	}
	for _, edge := range node.Next {
		to := &m.graph.Nodes[edge.To]
		edge.Label = cmp.Or(edge.Label, to.Title, to.Name)
		c.branches = append(c.branches, &branch{Edge: edge})
	}
	return c
}

// key is the same for the copies of a choice that have the same branches.
func (c *choice) key() string {
	key := c.name
	for _, b := range c.branches {
		key += "\x00" + b.Label
	}
	return key
}
