package conform

// Plain machines can do runs that no chart has, as when an acknowledgement arrives after its timeout. Protocols with
// sequence numbers are made to bear just those runs. So where there is data, a trace may leave the charts as a whole,
// with a warning, if each instance keeps to its own view of them and each message arrives as it was sent.

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// An apart follows each instance by itself, and the queues between them.
type apart struct {
	*session
	runs   []*Run // by instance
	queues map[route]channel
}

// allowsImplied is false if there are times or drawn orders, which no instance could be held to by itself.
func (s *session) allowsImplied() bool {
	hasOrders := func(chart *msg.Chart) bool { return len(chart.Orders) > 0 }
	isForMachines := s.Unreliable && s.hasData() && s.side == everyone
	return isForMachines && !s.Timed && !slices.ContainsFunc(s.graph.Charts(), hasOrders)
}

func (s *session) startApart() *apart {
	a := &apart{session: s, queues: map[route]channel{}}
	for instance := range s.graph.Instances {
		if instance == len(s.sides) {
			s.sides = append(s.sides, NewForInstance(s.graph, instance, s.limits))
			s.sides[instance].Unreliable = true
		}
		a.runs = append(a.runs, s.sides[instance].Start())
	}
	return a
}

// canStray reports whether the charts have an event as a message that is lost or found, which is the kind to ask for.
func (s *session) canStray(e Event, kind msg.Kind) bool {
	if s.strays == nil {
		s.strays = map[Event]bool{}
		for _, chart := range s.graph.Charts() {
			for i := range chart.Events {
				stray := EventOf(s.graph, &chart.Events[i])
				stray.Peer = chart.Events[i].Details().Intended
				s.strays[stray] = stray.Peer != "" && stray.Kind.Local()
			}
		}
	}
	return s.strays[Event{Kind: kind, Instance: e.Instance, Peer: e.Peer, Name: e.Name}]
}

// asSeenByInstance returns an event as its machine sees it, which cannot tell that a message is lost or found.
func (s *session) asSeenByInstance(e Event) Event {
	switch {
	case e.Kind == msg.Lost && s.canStray(e, msg.Lost):
		e.Kind = msg.Send
	case e.Kind == msg.Found && s.canStray(e, msg.Found):
		e.Kind = msg.Receive
	}
	return e
}

// step is Run.step.
func (a *apart) step(event Event, values []data.Value) error {
	instance, known := a.instances[event.Instance]
	if !known {
		return ErrNoFit
	}
	run := a.runs[instance]
	e := a.resolve(instance, event, values)
	if e.Kind.Receives() && e.hasRoute {
		if at, received := a.find(e); at >= 0 {
			err := run.step(event, received)
			if err == nil {
				a.queues[e.route] = a.queues[e.route][at+1:]
			}
			return err
		}
		event.Kind = msg.Found // nothing else is left for it to be
	}
	if event.Kind == msg.Found {
		if err := run.Clone().step(event, values); err != nil {
			return err
		}
	}
	err := run.step(a.asSeenByInstance(event), values)
	if err == nil && e.Kind.Sends() {
		a.queues[e.route] = append(a.queues[e.route], message{name: e.Name, values: run.interleaving.latestValues})
	}
	return err
}

// find returns the place in its queue of the oldest message that a receive can take, or -1, and that message's values.
// Those before it must have been lost.
func (a *apart) find(e resolvedEvent) (int, []data.Value) {
	for i, m := range a.queues[e.route] {
		if m.name == e.Name {
			if values, changed := asReceived(a.fieldsOf(e.Event), m.values, e.values); changed == nil {
				return i, values
			}
		}
		if !a.canStray(Event{Instance: e.Peer, Peer: e.Instance, Name: m.name}, msg.Lost) {
			break
		}
	}
	return -1, nil
}

// explainUnsent reports whether a receive is refused since its queue has no such message, and says so.
func (a *apart) explainUnsent(d *source.Diagnostic, e resolvedEvent) bool {
	if at, _ := a.find(e); at >= 0 || !e.Kind.Receives() {
		return false
	}
	queue := a.queues[e.route]
	if len(queue) > 0 && queue[0].name == e.Name {
		_, changed := asReceived(a.fieldsOf(e.Event), queue[0].values, e.values)
		changed.explain(d)
	} else {
		d.Message += "; that is not the next message under way"
	}
	d.Hintf("a message arrives after it is sent, in the order and with the values with which it was")
	return true
}

// takeAsImplied tries the candidates again, with their run no longer held to the charts as a whole.
func (s *session) takeAsImplied() bool {
	run := s.runs[s.candidates[0].head.run]
	if run == nil || run.apart == nil || run.isImplied {
		return false
	}
	run.isImplied = true
	if !s.takeAnyCandidate() {
		run.isImplied = false
		return false
	}
	if s.warnings == nil {
		s.warnings.Warnf(run.latest[s.lastInstance], source.ImpliedScenario,
			"no chart has run %d as a whole from here on, so each instance is checked by itself, with the queues",
			run.number).
			Hintf("plain machines can do such a run, as when a message crosses a timeout")
	}
	return true
}

// step adds an event to whichever of the charts' run and the instances' own still fit.
func (r *openRun) step(e Event, values []data.Value) error {
	if r.isImplied {
		return r.apart.step(e, values)
	}
	err := r.Run.step(e, values)
	if err == nil && r.apart != nil && r.apart.step(e, values) != nil {
		r.apart = nil
	}
	return err
}

func (r *openRun) isInFlight(receive Event) bool {
	if !r.isImplied {
		return r.interleaving.isInFlight(receive)
	}
	at, _ := r.apart.find(r.resolve(r.instances[receive.Instance], receive, nil))
	return at >= 0
}

// of returns the run that follows an instance.
func (r *openRun) of(instance int) *Run {
	if r.isImplied {
		return r.apart.runs[instance]
	}
	return r.Run
}

// whole returns the runs that together follow all instances.
func (r *openRun) whole() []*Run {
	if r.isImplied {
		return r.apart.runs
	}
	return []*Run{r.Run}
}

// finish is Run.finish.
func (r *openRun) finish() error {
	for _, run := range r.whole() {
		if err := run.finish(); err != nil {
			return err
		}
	}
	return nil
}

// Expected is Run.Expected.
func (r *openRun) Expected() (expected []Expectation) {
	for _, run := range r.whole() {
		for _, e := range run.Expected() {
			if instance := r.instances[e.Instance]; !r.isImplied || run.sees(instance) {
				expected = append(expected, e)
			}
		}
	}
	return expected
}

// agreedValues returns those on which the effects of all steps agree.
func agreedValues(steps []step) []data.Value {
	values := slices.Clone(steps[0].effect.values)
	for _, s := range steps[1:] {
		for i, value := range s.effect.values {
			if value != values[i] {
				values[i] = data.Unknown
			}
		}
	}
	return values
}
