package protocols

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing/synctest"
	"time"
)

// A stepper has the methods that every generated one has.
type stepper interface {
	Start(ctx context.Context, now time.Time) error
	Restore(ctx context.Context, now time.Time, stored []byte) error
	Store(now time.Time) ([]byte, error)
	Receive(ctx context.Context, now time.Time, from string, m Message) error
	Closed(ctx context.Context, now time.Time, peer string) error
	Deadline() (time.Time, bool)
	Advance(ctx context.Context, now time.Time) error
	Done() bool
}

type inputTaker interface {
	Input(ctx context.Context, now time.Time, m Message) error
}

type chooser interface {
	Choose(ctx context.Context, now time.Time, choice z120Choice) error
}

// An arrival is a line of a script: a choice, an input, a peer's message, or else a peer's close.
type arrival struct {
	at      time.Duration
	from    string
	message Message
	choice  z120Choice
}

// A solo is what one instance has done with a script.
type solo struct {
	Events  []event
	Calls   []string
	Outcome string
}

// A comparison has one script given to a stepper, to one that is restored before each line, and to a driver.
type comparison struct {
	Instance                  string
	Stepper, Restored, Driver solo
}

const scriptLength = 20

// A soloist plays one instance.
type soloist struct {
	*actor
	*journal
	protocol *protocol
	role     role

	// These are for a stepper.
	stepper stepper
	elapsed time.Duration
	err     error
}

func newSoloist(p *protocol, r role, m machine, seed uint64) *soloist {
	s := &soloist{actor: newActor(m, seed, 0), journal: new(journal), protocol: p, role: r}
	s.offers = map[string]func(any){}
	s.refused = map[string]int{}
	s.now = func() time.Duration { return s.elapsed }
	return s
}

func (s *soloist) observer() RunOption { return WithObserver(func(e TraceEvent) { s.observe(e) }) }

func (s *soloist) send(_ context.Context, to string, m Message) error {
	if to != "" {
		s.calls = append(s.calls, m.MessageName()+" goes to "+to)
	}
	return nil
}

func (s *soloist) time() time.Time { return time.Unix(0, 0).Add(s.elapsed) }

func (s *soloist) start() {
	s.stepper = s.role.newStepper(s.actor, s.send, s.observer())
	s.err = s.stepper.Start(context.Background(), s.time())
}

// advance fires each timer at its deadline, and reports whether the run goes on after that.
func (s *soloist) advance(to time.Duration) bool {
	for s.err == nil {
		deadline, ok := s.stepper.Deadline()
		due := s.elapsed + max(deadline.Sub(s.time()), 0)
		if !ok || due > to {
			break
		}
		s.elapsed = due
		s.err = s.stepper.Advance(context.Background(), s.time())
	}
	s.elapsed = to
	return s.err == nil && !s.stepper.Done()
}

func (s *soloist) give(a arrival) {
	ctx := context.Background()
	switch {
	case a.choice != nil:
		s.err = s.stepper.(chooser).Choose(ctx, s.time(), a.choice)
	case a.message == nil:
		s.err = s.stepper.Closed(ctx, s.time(), a.from)
	case a.from == "":
		s.err = s.stepper.(inputTaker).Input(ctx, s.time(), a.message)
	default:
		s.err = s.stepper.Receive(ctx, s.time(), a.from, a.message)
	}
}

func (s *soloist) storeAndRestore() {
	stored, err := s.stepper.Store(s.time())
	s.stepper = s.role.newStepper(s.actor, s.send, s.observer())
	s.err = errors.Join(err, s.stepper.Restore(context.Background(), s.time(), stored))
}

func (s *soloist) result() solo {
	if s.err == nil && !s.stepper.Done() {
		return solo{s.events, s.calls, "waits"}
	}
	return solo{s.events, s.calls, outcomeOf(s.err)}
}

// compare makes up a script while a stepper runs it, and then gives that to the others.
func compare(p *protocol, r role, m machine, seed uint64) comparison {
	first := newSoloist(p, r, m, seed)
	author := &author{soloist: first, random: rand.New(rand.NewPCG(seed, 3)), latest: map[string]posted{}}
	var script []arrival
	first.start()
	for range scriptLength {
		if !first.advance(first.elapsed + author.pause()) {
			break
		}
		if a, ok := author.next(); ok {
			script = append(script, a)
			first.give(a)
		}
	}
	end := first.elapsed + time.Second
	first.advance(end)

	restored := newSoloist(p, r, m, seed)
	restored.start()
	for _, a := range script {
		if restored.advance(a.at) {
			restored.storeAndRestore()
			restored.give(a)
		}
	}
	restored.advance(end)
	return comparison{r.name, first.result(), restored.result(), newSoloist(p, r, m, seed).drive(script, end)}
}

// drive gives a script to a driver.
func (s *soloist) drive(script []arrival, end time.Duration) solo {
	began := time.Now()
	s.now = func() time.Duration { return time.Since(began) }
	ctx, cancel := context.WithTimeout(context.Background(), end)
	defer cancel()
	peers := map[string]*port{}
	portTo := func(peer string) Port {
		near, far := newLink(scriptLength)
		near.drops = func(m Message) bool { return s.send(ctx, peer, m) == nil }
		peers[peer] = far
		return near
	}
	outcome := make(chan error, 1)
	go func() { outcome <- s.role.run(ctx, s.actor, portTo, s.observer()) }()
	for _, a := range script {
		time.Sleep(a.at - s.now())
		synctest.Wait()
		switch {
		case a.choice != nil:
			s.offers[decisionKey](a.choice)
		case a.message == nil:
			peers[a.from].Close()
		case a.from == "":
			s.offers[a.message.MessageName()](a.message)
		default:
			peers[a.from].out <- a.message
		}
	}
	err := <-outcome
	return solo{s.events, s.calls, outcomeOf(err)}
}
