package driver

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// A Player is a machine as a table. Its first state is the start. The states of its activities follow its own.
type Player struct {
	Instance string
	States   []Situation
}

// A Situation is a state of a Player.
type Situation struct {
	Final bool
	Next  []Transition
	// Par is nil unless the machine has activities here.
	Par *Par
	// Discards are the receives of activities that an interrupt has abandoned.
	Discards []Letter
}

// isObliged reports whether the state is not final, and has only moves.
func (s *Situation) isObliged() bool {
	return !s.Final && s.Par == nil && len(s.Next) > 0 && !slices.ContainsFunc(s.Next, Transition.awaited)
}

// A Transition is Unreliable if the network may drop its message, or make it up.
type Transition struct {
	Letter
	To         int
	Unreliable bool
}

// A Simulation runs machines in one goroutine, in an order that depends only on its seed.
// Links are first in, first out, and a timeout or an input may come at any time.
type Simulation struct {
	Players   []Player
	Seed      uint64
	MaxEvents int // in a run, or zero for no limit
}

type simulatedRun struct {
	players []playing
	queues  map[link][]string
	random  *rand.Rand
}

type link struct{ from, to string }

// Run simulates the run with a number. The last event that it reports is "end" or "cut".
func (s Simulation) Run(number int, observe Observer) {
	r := simulatedRun{
		players: make([]playing, len(s.Players)),
		queues:  map[link][]string{},
		random:  rand.New(rand.NewPCG(s.Seed, uint64(number))),
	}
	for i := range r.players {
		r.players[i].Player = s.Players[i]
		r.players[i].enter(0)
	}
	for events := 0; ; events++ {
		player, options := r.pick()
		if options == nil {
			observe(TraceEvent{Run: number, Kind: "end"})
			return
		}
		if events == s.MaxEvents && events > 0 {
			observe(TraceEvent{Run: number, Kind: "cut"})
			return
		}
		e := r.take(player, options[r.random.IntN(len(options))])
		e.Run = number
		observe(e)
	}
}

// options returns what an instance can do. Here Unreliable says that the message does go astray.
func (r simulatedRun) options(player int) (options []simulatedStep) {
	self := &r.players[player]
	for _, t := range self.steps() {
		if t.Unreliable {
			options = append(options, t)
		}
		waiting := r.queues[link{t.Peer, self.Instance}]
		if !t.receives() || len(waiting) > 0 && waiting[0] == t.Name {
			t.Unreliable = false
			options = append(options, t)
		}
	}
	return options
}

// pick returns an instance that can go on. Where the machines may rest, they do so now and then.
func (r simulatedRun) pick() (player int, options []simulatedStep) {
	mayRest := r.random.IntN(4) == 0
	first := r.random.IntN(cmp.Or(len(r.players), 1))
	for i := range r.players {
		player = (first + i) % len(r.players)
		options = r.options(player)
		hasMessage := slices.ContainsFunc(options, func(t simulatedStep) bool { return t.receives() && !t.Unreliable })
		rests := mayRest && !hasMessage && r.players[player].isFinal()
		if options != nil && !rests {
			return player, options
		}
	}
	return 0, nil
}

func (r simulatedRun) take(player int, t simulatedStep) TraceEvent {
	self := r.players[player].Instance
	r.players[player].advance(t)
	incoming := link{t.Peer, self}
	outgoing := link{self, t.Peer}
	switch {
	case t.Unreliable && t.receives():
		t.Kind = "found"
	case t.Unreliable:
		t.Kind = "lost"
	case t.receives():
		r.queues[incoming] = r.queues[incoming][1:]
	case t.Peer != "":
		r.queues[outgoing] = append(r.queues[outgoing], t.Name)
	}
	return t.By(self)
}
