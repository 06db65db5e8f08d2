// Package plaingen generates plain machines: for each instance a state type without
// I/O, a handler interface, and a function that drives the one with the other.
package plaingen

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// A model is the generated API, with every name settled.
type model struct {
	gocode.Target
	graph     *msg.Graph
	instances []*instance
	events    []*event
	messages  *gocode.Messages
	durations gocode.Durations
	// carriers holds the type that stands for each message on a port, and for the signal that creates an instance.
	carriers map[string]*string

	// own begins the names that the package keeps to itself.
	own, eventType, runAll, handlers, linesPort string
	byLetter                                    map[plain.Letter]*event
	byName                                      map[string]*instance
}

// An event is a letter, of whichever instance.
type event struct {
	plain.Letter
	constant, method string
	// source is the method that supplies an input's channel, or a timer's duration.
	source  string
	message *gocode.Message
	remarks []string
	sends   int
}

type instance struct {
	plain.Machine
	word, constant, stateType, handler, defaults, unimplemented string
	ports, run, resume, cover                                   string
	states                                                      []*state
	events                                                      []*event
	peers                                                       []*instance
}

type state struct {
	*plain.State
	constant       string
	moves, awaited []*event
	// decide and choice are empty unless there is something to decide. The last of the branches may be to end.
	decide, choice string
	branches       []string
}

// created is the name of the message that creates an instance.
const created = ""

func newModel(g *msg.Graph, machines []plain.Machine, options Options) (*model, error) {
	target := options.Target
	m := &model{
		Target: target, graph: g, messages: gocode.NewMessages(g, true), carriers: map[string]*string{},
		own: "z120" + target.Prefix, byLetter: map[plain.Letter]*event{}, byName: map[string]*instance{},
	}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			m.addEvent(&chart.Events[i])
		}
	}
	slices.SortFunc(m.events, func(a, b *event) int { return a.Compare(b.Letter) })
	slices.SortFunc(m.messages.All, func(a, b *gocode.Message) int { return cmp.Compare(a.Name, b.Name) })
	for _, machine := range machines {
		m.byName[machine.Instance] = &instance{Machine: machine}
		m.instances = append(m.instances, m.byName[machine.Instance])
	}
	for _, in := range m.instances {
		m.addStates(in)
	}
	m.nameWords()
	err := m.messages.AssignPayloads(target)
	m.namePackage()
	return m, cmp.Or(err, m.keep(options.Instances))
}

// keep leaves out the other instances and their events. The names are settled by now, so they are the same either way.
func (m *model) keep(names []string) error {
	for _, name := range names {
		if m.byName[name] == nil {
			return fmt.Errorf("no instance is called %q; use %s", name, source.Enumerate(m.graph.Instances, "or"))
		}
	}
	if names != nil {
		m.instances = slices.DeleteFunc(m.instances, func(in *instance) bool { return !slices.Contains(names, in.Instance) })
		m.events = slices.DeleteFunc(m.events, func(e *event) bool {
			return !slices.ContainsFunc(m.instances, func(in *instance) bool { return slices.Contains(in.events, e) })
		})
	}
	return nil
}

func (m *model) addEvent(written *msg.Event) {
	const mostRemarks = 5
	letter := plain.LetterOf(m.graph, written)
	e := m.byLetter[letter]
	if e == nil {
		e = &event{Letter: letter}
		m.byLetter[letter], m.events = e, append(m.events, e)
	}
	switch e.sends++; letter.Kind {
	case msg.Send, msg.Receive, msg.Output, msg.Input, msg.Found:
		e.message, m.carriers[e.Name] = m.messages.Of(written), new(string)
	case msg.Create, msg.Created:
		m.carriers[created] = new(string)
	}
	if remark := gocode.Sentence("The chart says: ", written.Remark); remark != "" && len(e.remarks) < mostRemarks && !slices.Contains(e.remarks, remark) {
		e.remarks = append(e.remarks, remark)
	}
}

func (m *model) addStates(in *instance) {
	seen := map[*event]bool{}
	for i := range in.States {
		s := &state{State: &in.States[i]}
		for _, t := range s.Next {
			e := m.byLetter[t.Letter]
			if e.Awaited() {
				s.awaited = append(s.awaited, e)
			} else {
				s.moves = append(s.moves, e)
			}
			if !seen[e] {
				seen[e], in.events = true, append(in.events, e)
			}
			if peer := m.byName[e.Peer]; !e.Kind.Local() && !slices.Contains(in.peers, peer) {
				in.peers = append(in.peers, peer)
			}
		}
		in.states = append(in.states, s)
	}
}

func (s *state) decides() bool {
	return len(s.moves) > 1 || len(s.moves) == 1 && (s.Final || len(s.awaited) > 0)
}

func (e *event) isTimer() bool {
	return e.Kind == msg.StartTimer || e.Kind == msg.StopTimer || e.Kind == msg.Timeout
}

func (e *event) isInput() bool { return e.Kind == msg.Input || e.Kind == msg.Found }

func (e *event) key() string { return e.Kind.String() + " " + e.Name + " " + e.Peer }

func (in *instance) has(kinds ...msg.Kind) bool {
	return slices.ContainsFunc(in.events, func(e *event) bool { return slices.Contains(kinds, e.Kind) })
}

// version changes whenever a state's name could come to mean something else.
func (in *instance) version() string {
	hash := sha256.Sum256([]byte(in.String()))
	return fmt.Sprintf("@%x", hash[:4])
}

// nameWords names the instances, the messages and the handlers' methods.
func (m *model) nameWords() {
	instances, timers, words := gocode.Scope{Taken: gocode.SetOf("Env")}, gocode.Scope{}, map[string]*string{}
	for _, in := range m.instances {
		instances.Claim(&in.word, gocode.Word(in.Instance), in.Instance)
	}
	for _, e := range m.events {
		if e.isTimer() && words[e.Name] == nil {
			words[e.Name] = new(string)
			timers.Claim(words[e.Name], gocode.Word(e.Name), e.Name)
		}
	}
	instances.Settle()
	timers.Settle()
	m.messages.NameWords()
	var methods gocode.Scope
	for _, e := range m.events {
		subject, peer := naming.Camel(e.Name), ""
		if e.message != nil {
			subject = e.message.Word
		} else if e.isTimer() {
			subject, e.source = *words[e.Name], "DurationOf"+*words[e.Name]
		}
		if !e.Kind.Local() {
			peer = m.byName[e.Peer].word
		}
		methods.Claim(&e.method, gocode.MethodName(e.Kind, subject, peer), e.key())
	}
	methods.Settle()
}

func (m *model) namePackage() {
	s := gocode.Scope{Taken: gocode.SetOf(strings.Join(bundle.DriverNames, " "))}
	claim := func(name *string, wanted, key string) { s.Claim(name, m.Prefix+wanted, key) }
	m.eventType, m.runAll, m.handlers, m.linesPort = m.Prefix+"Event", m.Prefix+"Run", m.Prefix+"Handlers", m.Prefix+"NewLinesPort"
	for _, name := range []string{m.eventType, m.runAll, m.handlers, m.linesPort} {
		s.Taken[name] = true
	}
	for _, in := range m.instances {
		for form, name := range map[string]*string{
			"%sInstance": &in.constant, "%sState": &in.stateType, "%sHandler": &in.handler, "%sDefaults": &in.defaults, "Unimplemented%s": &in.unimplemented,
			"%sPorts": &in.ports, "Run%s": &in.run, "Resume%s": &in.resume, "Cover%s": &in.cover,
		} {
			claim(name, fmt.Sprintf(form, in.word), form+in.Instance)
		}
	}
	for _, message := range m.messages.All {
		claim(&message.Identifier, message.Word+"Message", "message "+message.Name)
	}
	for _, e := range m.events {
		if claim(&e.constant, e.method, e.key()); e.isInput() {
			e.source = "Await" + strings.TrimPrefix(e.method, "Receive")
		}
	}
	// What follows gives way, since there are many more such names.
	s.Settle()
	s = s.Next()
	if m.signals() {
		claim(m.carriers[created], "CreateSignal", "create")
	}
	for _, message := range m.messages.All {
		if *m.carriers[message.Name] = message.Identifier; message.UsersType != "" {
			claim(m.carriers[message.Name], message.Word+"Envelope", "envelope "+message.Name)
		}
	}
	for _, in := range m.instances {
		for _, state := range in.states {
			m.nameState(in, state, claim)
		}
	}
	s.Settle()
}

func (m *model) nameState(in *instance, s *state, claim func(name *string, wanted, key string)) {
	stem, key := in.word+s.Name, in.Instance+" "+s.Name
	if claim(&s.constant, stem, "state "+key); !s.decides() {
		return
	}
	s.decide, s.branches = "Decide"+s.Name, make([]string, len(s.moves), len(s.moves)+1)
	claim(&s.choice, stem+"Choice", "choice "+key)
	for i, e := range s.moves {
		word := e.method
		if len(in.peers) == 1 && e.Kind == msg.Send {
			word = "Send" + e.message.Word
		}
		claim(&s.branches[i], stem+word, "branch "+key+e.key())
	}
	if s.Final {
		s.branches = append(s.branches, "")
		claim(&s.branches[len(s.moves)], stem+"End", "end "+key)
	}
}

// signals reports whether creation needs a type of its own. A message without a name serves too.
func (m *model) signals() bool {
	return m.carriers[created] != nil && (len(m.messages.All) == 0 || m.messages.All[0].Name != created)
}
