package machine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A system is all the machines of a graph, and the packets between them.
type system struct {
	*analysis.Analysis
	protocol *machine.Protocol
	machines []*machine.Machine
	network  []*machine.Packet
	trace    []msgtest.Label
}

func newSystem(g *msg.Graph, window int) *system {
	s := &system{Analysis: analysis.New(g, source.Limits{})}
	s.protocol = realize.Tables(s.Analysis)
	for instance := range g.Instances {
		s.machines = append(s.machines, machine.NewMachine(s.protocol, instance, window))
	}
	return s
}

type move struct {
	instance, branch int
	machine.Step
}

func (s *system) moves() (moves []move) {
	for instance, m := range s.machines {
		for _, step := range m.Steps(nil) {
			moves = append(moves, move{instance, 0, step})
			for branch := 1; step.Choice != nil && branch < len(step.Choice.Next); branch++ {
				moves = append(moves, move{instance, branch, step})
			}
		}
	}
	return moves
}

func (s *system) take(mv move) {
	m := s.machines[mv.instance]
	if mv.Choice != nil {
		m.Decide(mv.branch)
	} else {
		e := s.protocol.Describe(mv.Event)
		label := msgtest.Label{Kind: msg.Kind(mv.Event.Kind), Instance: e.Instance, Peer: e.Peer, Name: mv.Event.Name}
		s.trace = append(slices.Clip(s.trace), label)
		m.Do(mv.Step, nil)
	}
	s.network = append(s.network, m.Outgoing()...)
}

// deliver sends a packet through the wire format, and may leave a copy in the network.
func (s *system) deliver(t *testing.T, n int, again bool) {
	t.Helper()
	data, _ := s.network[n].MarshalBinary()
	packet, err := s.protocol.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	if !again {
		s.network = slices.Delete(s.network, n, n+1)
	}
	to, _ := machine.Inspect(packet)
	s.machines[to].Accept(packet)
	s.network = append(s.network, s.machines[to].Outgoing()...)
}

// wander makes one random run over a network that reorders and duplicates, and checks it.
func (s *system) wander(t *testing.T, r *rand.Rand) {
	t.Helper()
	deciders := map[int][]int{}
	for _, d := range s.Decisions() {
		deciders[d.Node] = d.Deciders
	}
	stuck := false
	for steps := 0; len(s.trace) < 24 && steps < 400 && !stuck; steps++ {
		moves := s.moves()
		switch n := r.IntN(max(1, len(moves)+len(s.network))); {
		case n < len(moves):
			if c := moves[n].Choice; c != nil && !slices.Contains(deciders[c.Call], moves[n].instance) {
				t.Fatalf("instance %d is asked to decide %s, and has no method for it, in\n%s", moves[n].instance, c.Name, s.Graph())
			}
			s.take(moves[n])
		case len(s.network) > 0:
			s.deliver(t, n-len(moves), r.IntN(8) == 0)
		default:
			stuck = true
		}
	}
	prefix, whole := msgtest.Allows(s.Graph(), s.trace)
	for _, m := range s.machines {
		if m.Err() != nil || stuck && !m.Finished() {
			t.Fatalf("deadlock or breach (%v) after %v in\n%s", m.Err(), s.trace, s.Graph())
		}
	}
	if !prefix || stuck && !whole {
		t.Fatalf("%v is no run of\n%s", s.trace, s.Graph())
	}
}

const short = 4

// produce gathers every short trace. A packet that is delivered at once can only enable more.
func (s *system) produce(t *testing.T, traces, seen map[string]bool) {
	t.Helper()
	for len(s.network) > 0 {
		s.deliver(t, 0, false)
	}
	key := fmt.Sprint(s.trace)
	traces[key] = true
	for _, m := range s.machines {
		key += m.Key()
	}
	if seen[key] || len(s.trace) == short {
		return
	}
	seen[key] = true
	for _, mv := range s.moves() {
		next := *s
		next.machines, next.network = nil, nil
		for _, m := range s.machines {
			next.machines = append(next.machines, m.Clone())
		}
		next.take(mv)
		next.produce(t, traces, seen)
	}
}

func specified(g *msg.Graph, trace []msgtest.Label, traces map[string]bool) {
	if prefix, _ := msgtest.Allows(g, trace); !prefix {
		return
	}
	traces[fmt.Sprint(trace)] = true
	if len(trace) < short {
		for _, label := range msgtest.Alphabet(g) {
			specified(g, append(slices.Clip(trace), label), traces)
		}
	}
}

func checkRealization(t *testing.T, g *msg.Graph, runs int) {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 1))
	for run := range runs {
		newSystem(g, []int{0, 1, 2}[run%3]).wander(t, r)
	}
	if s := newSystem(g, 0); s.Class() != analysis.UncontrollableMSG {
		got, want := map[string]bool{}, map[string]bool{}
		s.produce(t, got, map[string]bool{})
		specified(g, nil, want)
		if !maps.Equal(got, want) {
			t.Fatalf("the machines produce %d short traces, and the graph has %d:\n%s", len(got), len(want), g)
		}
	}
}

func TestRandomGraphs(t *testing.T) {
	for _, class := range []analysis.Class{analysis.LocalChoice, analysis.ControllableChoice, analysis.UncontrollableMSG} {
		t.Run(string(class), func(t *testing.T) {
			t.Parallel()
			for seed, graphs := 0, 0; graphs < msgtest.Trials(50, 500); seed++ {
				if g := msgtest.Random(seed); analysis.New(g, source.Limits{}).Class() == class {
					graphs++
					checkRealization(t, g, 9)
				}
			}
		})
	}
}

// The paper's Algorithm 1 deadlocks on both.
func TestCounterexamplesToPolling(t *testing.T) {
	quit := msgtest.Chart("Q", "a b quit")
	for _, text := range []string{
		"msc M; reference A alt Q; endmsc;" + quit + msgtest.Chart("A", "a p x", "a b go", "b p y"),
		"msc M; reference (A seq (B alt C)) alt Q; endmsc;" + quit +
			msgtest.Chart("A", "a p x", "a b go") + msgtest.Chart("B", "b p y") + msgtest.Chart("C", "b a no"),
	} {
		checkRealization(t, msgtest.Lower(t, text), 300)
	}
}
