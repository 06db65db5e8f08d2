// This harness is copied into a package of generated protocols. It runs them, and writes down what happens.
// The test that has made the package judges that. All it knows of a protocol is in glue_test.go and machines.json.
package protocols

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// A protocol is what the glue says of one.
type protocol struct {
	prefix   string
	messages []Message
	roles    []role
}

// A role is one instance of a protocol.
type role struct {
	name string
	// run calls the driver. The function gives it the port to a peer.
	run        func(context.Context, *actor, func(peer string) Port, ...RunOption) error
	newStepper func(*actor, sendFunc, ...RunOption) stepper
	// choices make the constant of a move, in each state that decides while it waits.
	choices map[string]func(number int) z120Choice
}

type sendFunc = func(ctx context.Context, to string, m Message) error

func (p *protocol) message(name string) Message {
	return p.messages[slices.IndexFunc(p.messages, func(m Message) bool { return m.MessageName() == name })]
}

// A machine is that of an instance, as the analysis has it.
type machine struct{ States []state }

type state struct {
	Name           string
	Final          bool
	Moves, Awaited []letter
}

type letter struct {
	Kind, Peer, Name string
	Unreliable       bool
}

func (l letter) isFromPeer() bool { return l.Kind == "receive" || l.Kind == "created" }

// An event is a line of a journal.
type event struct {
	Instance, Kind, Peer, Name string
	At                         time.Duration
	// IsDropped says that the link has lost the message of this send.
	IsDropped bool
}

// A journal has the events of a run in the order in which they happen.
type journal struct {
	mu     sync.Mutex
	now    func() time.Duration
	events []event
}

// observe returns how many events there are.
func (j *journal) observe(e TraceEvent) int {
	j.mu.Lock()
	defer j.mu.Unlock()
	name := e.Message + e.Timer + e.Text
	j.events = append(j.events, event{Instance: e.Instance, Kind: e.Kind, Peer: e.Peer, Name: name, At: j.now()})
	return len(j.events)
}

// dropLatest marks the latest event of an instance.
func (j *journal) dropLatest(instance string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for i := len(j.events) - 1; ; i-- {
		if j.events[i].Instance == instance {
			j.events[i].IsDropped = true
			return
		}
	}
}

// A pace draws delays, up to the longest. Half of them are none.
type pace struct {
	*rand.Rand
	longest time.Duration
}

func (p pace) delay() time.Duration {
	if p.longest == 0 || p.IntN(2) == 0 {
		return 0
	}
	return time.Duration(p.Int64N(int64(p.longest)))
}

// An actor is behind every method of a handler.
type actor struct {
	pace
	machine machine
	state   *state
	// calls lists what the handler was asked to do, and what was sent.
	calls []string

	// offers is nil unless the actor follows a script. It has a way to fill each channel that the driver has asked for.
	offers map[string]func(value any)
	// refused counts the unexpected messages of each name.
	refused map[string]int
}

func newActor(m machine, seed uint64, longest time.Duration) *actor {
	return &actor{pace: pace{rand.New(rand.NewPCG(seed, 0)), longest}, machine: m, state: &m.States[0]}
}

func (a *actor) call(method string) error {
	a.calls = append(a.calls, method)
	time.Sleep(a.delay())
	return nil
}

func (a *actor) entered(s fmt.Stringer) error {
	a.state = &a.machine.States[slices.IndexFunc(a.machine.States, func(t state) bool { return t.Name == s.String() })]
	return a.call("Entered " + s.String())
}

func (a *actor) unexpected(m Message) (Message, error) {
	if a.offers == nil {
		return nil, ErrProtocol
	}
	a.refused[m.MessageName()]++
	return nil, a.call("Unexpected " + m.MessageName())
}

// pickMove returns the number of a move, or of the end. It does not end where a message may still come.
func (a *actor) pickMove(random *rand.Rand) int {
	choices := len(a.state.Moves)
	if a.state.Final && !slices.ContainsFunc(a.state.Awaited, letter.isFromPeer) {
		choices++
	}
	return 1 + random.IntN(choices)
}

func decide[C ~int](a *actor) (C, error) { return C(a.pickMove(a.Rand)), a.call("Decide") }

// decisionKey is that of a decision among an actor's offers. The key of an input is its name.
const decisionKey = "decision"

func offerDecision[C ~int](a *actor) (<-chan C, error) {
	if a.offers != nil {
		return scripted[C](a, decisionKey), nil
	}
	return later(a, C(a.pickMove(a.Rand))), nil
}

func offerInput[M Message](a *actor) (<-chan M, error) {
	var input M
	if a.offers != nil {
		return scripted[M](a, input.MessageName()), nil
	}
	return later(a, input), nil
}

func scripted[T any](a *actor, key string) <-chan T {
	channel := make(chan T, 1)
	a.offers[key] = func(value any) { channel <- value.(T) }
	return channel
}

// later gives a value soon, or after every timer, or in a final state perhaps never.
func later[T any](a *actor, value T) <-chan T {
	if a.state.Final && a.IntN(3) == 0 {
		return nil
	}
	delay := a.delay()
	if a.IntN(4) == 0 {
		delay = time.Hour + time.Duration(a.Int64N(int64(time.Hour)))
	}
	channel := make(chan T, 1)
	time.AfterFunc(delay, func() { channel <- value })
	return channel
}
