package driver

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// A Player is a machine as a table. Its first state is the start.
type Player struct {
	Instance string
	States   []Situation
}

// A Situation is a state of a Player.
type Situation struct {
	Final bool
	Next  []Transition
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
	players []Player
	states  []int
	queues  map[[2]string][]string // by sender and receiver
	random  *rand.Rand
}

// Run simulates the run with a number. The last event that it reports is "end" or "cut".
func (s Simulation) Run(number int, observe Observer) {
	r := simulatedRun{s.Players, make([]int, len(s.Players)), map[[2]string][]string{}, rand.New(rand.NewPCG(s.Seed, uint64(number)))}
	for events := 0; ; events++ {
		player, options := r.pick()
		if options == nil || events == s.MaxEvents && events > 0 {
			observe(TraceEvent{Run: number, Kind: map[bool]string{true: "end", false: "cut"}[options == nil]})
			return
		}
		e := r.take(player, options[r.random.IntN(len(options))])
		e.Run = number
		observe(e)
	}
}

// options returns what an instance can do. Here Unreliable says that the message does go astray.
func (r simulatedRun) options(player int) (options []Transition) {
	for _, t := range r.players[player].States[r.states[player]].Next {
		if t.Unreliable {
			options = append(options, t)
		}
		if queue := r.queues[[2]string{t.Peer, r.players[player].Instance}]; !t.receives() || len(queue) > 0 && queue[0] == t.Name {
			options = append(options, Transition{t.Letter, t.To, false})
		}
	}
	return options
}

// pick returns an instance that can go on. Where the machines may rest, they do so now and then.
func (r simulatedRun) pick() (player int, options []Transition) {
	mayRest := r.random.IntN(4) == 0
	for i, first := 0, r.random.IntN(cmp.Or(len(r.players), 1)); i < len(r.players); i++ {
		player = (first + i) % len(r.players)
		options = r.options(player)
		takes := slices.ContainsFunc(options, func(t Transition) bool { return t.receives() && !t.Unreliable })
		if options != nil && (!mayRest || takes || !r.players[player].States[r.states[player]].Final) {
			return player, options
		}
	}
	return 0, nil
}

func (r simulatedRun) take(player int, t Transition) TraceEvent {
	self := r.players[player].Instance
	switch r.states[player] = t.To; {
	case t.Unreliable:
		t.Kind = map[bool]string{true: "found", false: "lost"}[t.receives()]
	case t.receives():
		r.queues[[2]string{t.Peer, self}] = r.queues[[2]string{t.Peer, self}][1:]
	case t.Peer != "":
		r.queues[[2]string{self, t.Peer}] = append(r.queues[[2]string{self, t.Peer}], t.Name)
	}
	return t.By(self)
}
