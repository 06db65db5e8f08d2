package plaingen

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A model is the generated API, with every name settled.
type model struct {
	options  Options
	graph    *msg.Graph
	warnings source.Diagnostics

	// instances are those that are written, and byName has them all.
	instances []*instance
	byName    map[string]*instance
	events    []*event
	byLetter  map[plain.Letter]*event
	messages  *gocode.Messages
	// carriers holds the type that stands for each message on a port, and for the signal that creates an instance.
	carriers map[string]*string

	// own begins the names that the package keeps to itself.
	own                                    string
	eventType, runAll, handlers, linesPort string
	// laterNames gives the spelling of each name of the runtime that may have to give way.
	laterNames map[string]string
	// spelling gives Go's names for those of the protocol's data.
	spelling spelling
}

// An event is a letter, of whichever instance. A coded event is one instance's letter with its code.
type event struct {
	plain.Letter
	constant, method string
	// source is the method that supplies an input's channel, or a timer's duration.
	source  string
	message *gocode.Message
	remarks []string
	// written counts the events of the charts that have the letter.
	written int

	// These are set for a coded event. It has no code if it only stands beside others
	// that have some, and is of no event if it is a guard or a computed action.
	code *data.Code
	of   *event
}

type instance struct {
	plain.Machine
	// states are the machine's own, and then those of each activity, as the runtime numbers them.
	states     []*state
	activities []*activity
	// decisions are the states in which the handler chooses, and the ways out of pars where it does.
	decisions []*state
	events    []*event
	peers     []*instance
	timers    []*timer
	// variants is empty unless some timer is started with several durations.
	variants []plain.VariantStep
	version  string
	// hasData says that it has variables or code, or a message with fields that the charts compute with.
	hasData bool
	coded   []*event
	byCode  map[codedLetter]*event

	// word stands for the instance in the names that follow.
	word, constant, stateType, table       string
	handler, defaults, unimplemented, base string
	stepper, newStepper, newSessions       string
	ports, run, resume, cover              string
	variablesType                          string
}

type state struct {
	*plain.State
	constant       string
	moves, awaited []transition
	// activity is nil for the machine's own states.
	activity *activity
	// leaves is set if this is no state, but the choice to go on from a par with what follows it.
	leaves *state
	// interrupts is set if this is no state, but the choice among the guards that begin the interrupts of a par.
	// Those are the par's guards, and are not among its moves.
	interrupts *state
	guards     []transition
	// decide and choice are empty unless there is something to decide. The last of the branches may be to end.
	decide, choice string
	branches       []string
}

type transition struct {
	*event
	to *state
	// duration is the one that is written at this start of a timer, if the graph has activities.
	duration time.Duration
	span     source.Span
}

// created is the name of the message that creates an instance.
const created = ""

func newModel(g *msg.Graph, machines []plain.Machine, options Options) (*model, error) {
	m := &model{
		options:  options,
		graph:    g,
		byName:   map[string]*instance{},
		byLetter: map[plain.Letter]*event{},
		messages: gocode.NewMessages(g, true),
		carriers: map[string]*string{},
		own:      "z120" + options.Prefix,
	}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			m.addEvent(&chart.Events[i])
		}
	}
	slices.SortFunc(m.events, func(a, b *event) int { return a.Compare(b.Letter) })
	slices.SortFunc(m.messages.All, func(a, b *gocode.Message) int { return cmp.Compare(a.Name, b.Name) })
	for _, machine := range machines {
		in := &instance{Machine: machine}
		m.byName[machine.Instance] = in
		m.instances = append(m.instances, in)
	}
	for _, in := range m.instances {
		m.addStates(in)
		in.version = versionOf(in)
	}
	m.nameWords()
	if err := m.messages.AssignPayloads(options.Target); err != nil {
		return nil, err
	}
	if err := m.refuseComputedPayloads(); err != nil {
		return nil, err
	}
	m.namePackage()
	if err := m.keep(options.Instances); err != nil {
		return nil, err
	}
	if err := m.refuseHiddenBuiltins(); err != nil {
		return nil, err
	}
	for _, in := range m.instances {
		if err := m.addTimers(in); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// keep leaves out the other instances and their events. The names are settled by now, so they are the same either way.
func (m *model) keep(names []string) error {
	if names == nil {
		return nil
	}
	for _, name := range names {
		if m.byName[name] == nil {
			return fmt.Errorf("no instance is called %q; use %s", name, source.Enumerate(m.graph.Instances, "or"))
		}
	}
	isUnwanted := func(in *instance) bool { return !slices.Contains(names, in.Instance) }
	m.instances = slices.DeleteFunc(m.instances, isUnwanted)
	m.events = slices.DeleteFunc(m.events, func(e *event) bool {
		return !slices.ContainsFunc(m.instances, func(in *instance) bool { return slices.Contains(in.events, e) })
	})
	return nil
}

func (m *model) addEvent(written *msg.Event) {
	if written.Details().Code.IsSilent() {
		return
	}
	letter := plain.LetterOf(m.graph, written)
	e := m.byLetter[letter]
	if e == nil {
		e = &event{Letter: letter}
		m.byLetter[letter] = e
		m.events = append(m.events, e)
	}
	e.written++
	switch letter.Kind {
	case msg.Send, msg.Receive, msg.Output, msg.Input, msg.Found:
		e.message = m.messages.Of(written)
		m.carriers[e.Name] = new(string)
	case msg.Create, msg.Created:
		m.carriers[created] = new(string)
	}
	const mostRemarks = 5 // they only go into a doc comment
	remark := gocode.Sentence("The chart says: ", written.Remark)
	if remark != "" && len(e.remarks) < mostRemarks && !slices.Contains(e.remarks, remark) {
		e.remarks = append(e.remarks, remark)
	}
}

func (m *model) addStates(in *instance) {
	for i := range in.States {
		in.states = append(in.states, &state{State: &in.States[i]})
	}
	in.addActivities()
	m.addCodedEvents(in)
	seen := map[*event]bool{}
	for _, s := range in.states {
		for _, t := range s.Next {
			next := transition{event: m.eventOf(in, t), to: in.target(s, t), duration: t.Duration, span: t.Span}
			switch {
			case t.Awaited():
				s.awaited = append(s.awaited, next)
			case s.Par != nil && t.Code.IsGuard():
				s.guards = append(s.guards, next)
			default:
				s.moves = append(s.moves, next)
			}
			e := next.uncoded()
			if e == nil || seen[e] {
				continue
			}
			seen[e] = true
			in.events = append(in.events, e)
			if peer := m.byName[e.Peer]; !e.Kind.Local() && !slices.Contains(in.peers, peer) {
				in.peers = append(in.peers, peer)
			}
		}
	}
	in.addDecisions()
}

// decides reports whether the handler has to choose: among moves, or between a move and waiting or ending.
func (s *state) decides() bool {
	if s.Obliged() {
		return canBeOpenTogether(s.moves)
	}
	return s.leaves != nil || len(s.moves) > 0
}

// mayEnd reports whether one of the state's choices is to end the run.
func (s *state) mayEnd() bool { return s.Final && s.activity == nil }

// decidesWhileWaiting reports whether the choice comes from outside, as one more thing that may happen first.
func (s *state) decidesWhileWaiting() bool {
	isInPar := s.Par != nil || s.leaves != nil || s.activity != nil && s.Final
	return (len(s.awaited) > 0 || isInPar) && s.decides()
}

func (e *event) isTimer() bool {
	return e.Kind == msg.StartTimer || e.Kind == msg.StopTimer || e.Kind == msg.Timeout
}

func (e *event) isInput() bool { return e.Kind == msg.Input || e.Kind == msg.Found }

func (e *event) givesMessage() bool { return e.Kind == msg.Send || e.Kind == msg.Output }

// hasEnvelope reports whether the event's message has a type of the user's, which travels inside another.
func (e *event) hasEnvelope() bool { return e.message != nil && e.message.UsersType != "" }

// key tells an event from all others, for the suffix of a name that clashes.
func (e *event) key() string { return e.Kind.String() + " " + e.Name + " " + e.Peer }

// carrier returns the type of an event's message on a port.
func (m *model) carrier(e *event) string {
	if e.Kind == msg.Create || e.Kind == msg.Created {
		return *m.carriers[created]
	}
	return *m.carriers[e.Name]
}

func (in *instance) has(kinds ...msg.Kind) bool {
	return slices.ContainsFunc(in.events, func(e *event) bool { return slices.Contains(kinds, e.Kind) })
}

// versionOf changes whenever a state's name could come to mean something else. It is part of what users store.
func versionOf(in *instance) string {
	var text string
	switch {
	case in.hasData:
		text = in.outline() + in.outlineOfData()
	case in.hasActivities():
		text = in.outline()
	default:
		text = in.String()
	}
	hash := sha256.Sum256([]byte(text))
	return fmt.Sprintf("@%x", hash[:4])
}
