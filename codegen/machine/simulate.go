package machine

import (
	"context"
	"math/rand/v2"
	"slices"
)

// A Simulation runs all the instances in one goroutine, in an order that depends only on its seed.
type Simulation struct {
	Protocol *Protocol
	// StandIn returns an instance's behaviour for one run.
	StandIn   func(instance int, seed uint64) Behaviour
	Seed      uint64
	Shuffle   bool // the network delays and reorders packets; otherwise each arrives at once
	MaxEvents int  // in a run, or zero for no limit
	Window    int  // as for NewMachine
}

// Run simulates the run with the given number. Unless it fails, the last event that it
// reports is "end", or "cut" if the run was stopped at a limit.
func (s *Simulation) Run(ctx context.Context, number int, observe Observer) error {
	observeNumbered := func(e TraceEvent) {
		e.Run = number
		observe(e)
	}
	observers := []Observer{observeNumbered}
	r := &simulatedRun{
		settings:    s,
		random:      rand.New(rand.NewPCG(s.Seed, uint64(number))),
		isCandidate: make([]bool, len(s.Protocol.Instances)),
	}
	for instance := range s.Protocol.Instances {
		r.actors = append(r.actors, actor{
			machine:   NewMachine(s.Protocol, instance, s.Window),
			behaviour: s.StandIn(instance, r.random.Uint64()),
			observers: observers,
		})
		r.addCandidate(instance)
	}
	ending, err := r.play(ctx)
	if err != nil {
		return err
	}
	observeNumbered(TraceEvent{Kind: ending})
	return nil
}

// A simulatedRun is one run of a [Simulation]. Any change to the order in which it
// draws random numbers changes the trace that a seed gives.
type simulatedRun struct {
	settings *Simulation
	random   *rand.Rand
	actors   []actor // by instance
	inFlight []*Packet
	steps    []Step // the buffer of pickStep

	// The candidates are every instance that can take a step, and perhaps others.
	// They save asking all the instances before each step.
	candidates  []int
	isCandidate []bool // by instance
}

// play takes steps until none is left or a limit is reached, and returns the kind of the trace's last line.
func (r *simulatedRun) play(ctx context.Context) (ending string, err error) {
	// Random decisions can take very long to find the way out of nested loops of empty charts.
	const maxDecisionsInARow = 1 << 22
	events := 0
	decisionsInARow := 0
	for ctx.Err() == nil {
		a, step := r.pickStep()
		if a == nil {
			return "end", r.checkEnd()
		}
		if step.Event != nil {
			events++
			decisionsInARow = 0
		} else {
			decisionsInARow++
		}
		tooManyEvents := r.settings.MaxEvents > 0 && events > r.settings.MaxEvents
		if tooManyEvents || decisionsInARow > maxDecisionsInARow {
			return "cut", nil
		}
		if err := a.takeStep(ctx, step); err != nil {
			return "", err
		}
		r.sendOutgoing(a.machine)
	}
	return "", ctx.Err()
}

// pickStep draws among the candidates and the packets in flight, and delivers each
// packet that it draws, until it has drawn an instance with a step. It returns nil
// if nothing can happen any more. The step is valid until the next call.
func (r *simulatedRun) pickStep() (*actor, *Step) {
	for len(r.candidates)+len(r.inFlight) > 0 {
		n := r.random.IntN(len(r.candidates) + len(r.inFlight))
		if n >= len(r.candidates) {
			n -= len(r.candidates)
			packet := r.inFlight[n]
			r.inFlight = swapRemove(r.inFlight, n)
			r.deliver(packet)
			continue
		}
		instance := r.candidates[n]
		a := &r.actors[instance]
		r.steps = a.machine.Steps(r.steps[:0])
		if len(r.steps) > 0 {
			return a, &r.steps[r.random.IntN(len(r.steps))]
		}
		r.candidates = swapRemove(r.candidates, n)
		r.isCandidate[instance] = false
	}
	return nil, nil
}

// swapRemove removes the nth item, by putting the last in its place.
func swapRemove[T any](items []T, n int) []T {
	last := len(items) - 1
	items[n] = items[last]
	return items[:last]
}

func (r *simulatedRun) sendOutgoing(from *Machine) {
	if r.settings.Shuffle {
		r.inFlight = append(r.inFlight, from.Outgoing()...)
		return
	}
	// A delivery can come back to this machine, which would then reuse the slice.
	for _, packet := range slices.Clone(from.Outgoing()) {
		r.deliver(packet)
	}
}

func (r *simulatedRun) deliver(packet *Packet) {
	receiver := r.actors[packet.to].machine
	receiver.Accept(packet)
	r.addCandidate(packet.to)
	r.sendOutgoing(receiver)
}

func (r *simulatedRun) addCandidate(instance int) {
	if !r.isCandidate[instance] {
		r.isCandidate[instance] = true
		r.candidates = append(r.candidates, instance)
	}
}

// checkEnd returns nil if every instance has finished. A violation is reported before
// a deadlock, since it leaves the other instances waiting.
func (r *simulatedRun) checkEnd() error {
	names := r.settings.Protocol.Instances
	for instance, name := range names {
		if err := r.actors[instance].machine.Err(); err != nil {
			return &InstanceError{Instance: name, Err: err}
		}
	}
	for instance, name := range names {
		if !r.actors[instance].machine.Finished() {
			return &InstanceError{Instance: name, Err: errDeadlock}
		}
	}
	return nil
}
