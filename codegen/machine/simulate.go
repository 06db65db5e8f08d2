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
	Shuffle   bool // the network delays and reorders
	MaxEvents int  // in a run, or zero for no limit
	Window    int
}

type simulatedRun struct {
	settings   *Simulation
	random     *rand.Rand
	machines   []*Machine
	behaviours []Behaviour
	awake      []int // every instance that can take a step, and perhaps others
	isAwake    []bool
	inFlight   []*Packet
	steps      []Step
}

// Run simulates the run with a number. The last event that it reports is "end" or "cut".
func (s *Simulation) Run(ctx context.Context, number int, observe Observer) error {
	r := &simulatedRun{settings: s, random: rand.New(rand.NewPCG(s.Seed, uint64(number))), isAwake: make([]bool, len(s.Protocol.Instances))}
	for instance := range s.Protocol.Instances {
		r.machines = append(r.machines, NewMachine(s.Protocol, instance, s.Window))
		r.behaviours = append(r.behaviours, s.StandIn(instance, r.random.Uint64()))
		r.wake(instance)
	}
	ending, err := r.play(ctx, []Observer{func(e TraceEvent) {
		e.Run = number
		observe(e)
	}})
	if err == nil {
		observe(TraceEvent{Run: number, Kind: ending})
	}
	return err
}

func (r *simulatedRun) play(ctx context.Context, observers []Observer) (ending string, err error) {
	const mostDecisionsInARow = 1 << 22 // dice can take very long to leave a maze of empty charts
	for events, decisions := 0, 0; ctx.Err() == nil; {
		m, step, ok := r.pick()
		if !ok {
			return "end", r.verdict()
		}
		if decisions++; step.Event != nil {
			events, decisions = events+1, 0
		}
		if r.settings.MaxEvents > 0 && events > r.settings.MaxEvents || decisions > mostDecisionsInARow {
			return "cut", nil
		}
		if err := (&actor{machine: m, behaviour: r.behaviours[m.self], observers: observers}).take(ctx, &step); err != nil {
			return "", err
		}
		r.carry(m)
	}
	return "", ctx.Err()
}

// pick delivers packets at random until it has chosen a step.
func (r *simulatedRun) pick() (*Machine, Step, bool) {
	for len(r.awake)+len(r.inFlight) > 0 {
		n := r.random.IntN(len(r.awake) + len(r.inFlight))
		if n >= len(r.awake) {
			r.deliver(takeOut(&r.inFlight, n-len(r.awake)))
			continue
		}
		m := r.machines[r.awake[n]]
		if r.steps = m.Steps(r.steps[:0]); len(r.steps) > 0 {
			return m, r.steps[r.random.IntN(len(r.steps))], true
		}
		r.isAwake[takeOut(&r.awake, n)] = false
	}
	return nil, Step{}, false
}

func takeOut[T any](items *[]T, n int) T {
	item, last := (*items)[n], len(*items)-1
	(*items)[n], *items = (*items)[last], (*items)[:last]
	return item
}

func (r *simulatedRun) carry(from *Machine) {
	for _, packet := range slices.Clone(from.Outgoing()) {
		if r.settings.Shuffle {
			r.inFlight = append(r.inFlight, packet)
		} else {
			r.deliver(packet)
		}
	}
}

func (r *simulatedRun) deliver(packet *Packet) {
	r.machines[packet.to].Accept(packet)
	r.wake(packet.to)
	r.carry(r.machines[packet.to])
}

func (r *simulatedRun) wake(instance int) {
	if !r.isAwake[instance] {
		r.isAwake[instance], r.awake = true, append(r.awake, instance)
	}
}

func (r *simulatedRun) verdict() error {
	for _, m := range r.machines {
		if m.Err() != nil {
			return &InstanceError{Instance: r.settings.Protocol.Instances[m.self], Err: m.Err()}
		}
	}
	for _, m := range r.machines {
		if !m.Finished() {
			return &InstanceError{Instance: r.settings.Protocol.Instances[m.self], Err: errDeadlock}
		}
	}
	return nil
}
