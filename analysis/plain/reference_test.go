package plain_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// randomGraph has coregions, local events, timers and losses. Every third has one sender at each choice.
func randomGraph(seed int) *msg.Graph {
	r := rand.New(rand.NewPCG(uint64(seed), 2))
	if seed%3 == 0 {
		return senderDriven(r)
	}
	g := msgtest.Random(seed)
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			switch e := &chart.Events[i]; {
			case (e.Kind == msg.Lost || e.Kind == msg.Found) && r.IntN(3) > 0:
				e.Annotate().Intended = g.Instances[(int(e.Instance)+1)%len(g.Instances)]
			case e.Kind == msg.Output:
				e.Kind = []msg.Kind{msg.Output, msg.Input, msg.StartTimer, msg.Timeout}[r.IntN(4)]
			}
		}
	}
	return g
}

func senderDriven(r *rand.Rand) *msg.Graph {
	states := 2 + r.IntN(5)
	text, charts := "msc Main; initial connect s0;\n", ""
	for state := range states {
		from, branches := r.IntN(3), ""
		for branch := range 1 + r.IntN(2) {
			name := fmt.Sprint("c", state, "x", branch)
			next := state + 1 + r.IntN(states-state)
			if r.IntN(6) == 0 {
				next = r.IntN(states)
			}
			branches += ", " + name
			text += fmt.Sprintf("%s: reference %[1]s connect s%d;\n", name, next)
			charts += msgtest.Chart(name, fmt.Sprint("p", from, " p", (from+1+r.IntN(2))%3, " m", r.IntN(2)))
		}
		text += fmt.Sprintf("s%d: connect %s;\n", state, branches[2:])
	}
	g, _ := msgtest.Compile(fmt.Sprintf("%ss%d: final; endmsc;\n%s", text, states, charts))
	return g
}

// A configuration is the machines after some events, kept in the plainest way.
type configuration struct {
	states []int
	queues map[string][]string
	trace  []conform.Event
}

type reference struct {
	graph    *msg.Graph
	machines []plain.Machine
	patient  bool
}

func (r reference) start() configuration {
	return configuration{states: make([]int, len(r.machines)), queues: map[string][]string{}}
}

func (r reference) state(c configuration, instance string) plain.State {
	i := slices.Index(r.graph.Instances, instance)
	return r.machines[i].States[c.states[i]]
}

func (r reference) successors(c configuration) (next []configuration) {
	for i, m := range r.machines {
		for _, t := range m.States[c.states[i]].Next {
			step := func(kind msg.Kind, queue string, content []string) {
				after := configuration{
					states: slices.Clone(c.states),
					queues: maps.Clone(c.queues),
					trace:  append(slices.Clip(c.trace), event(m.Instance, kind, t.Name, t.Peer)),
				}
				after.states[i] = t.To
				after.queues[queue] = content
				next = append(next, after)
			}
			in := t.Peer + ">" + m.Instance
			out := m.Instance + ">" + t.Peer
			switch {
			case t.Kind.Sends():
				step(t.Kind, out, append(slices.Clip(c.queues[out]), t.Name))
			case t.Kind.Local():
				step(t.Kind, "", nil)
			case len(c.queues[in]) > 0 && c.queues[in][0] == t.Name:
				step(t.Kind, in, c.queues[in][1:])
			}
			if t.Unreliable {
				step(map[msg.Kind]msg.Kind{msg.Send: msg.Lost, msg.Receive: msg.Found}[t.Kind], "", nil)
			}
		}
	}
	urgent := func(after configuration) bool {
		state := r.state(c, after.last().Instance)
		waits := slices.ContainsFunc(state.Next, plain.Transition.Awaited)
		return after.last().Kind.Receives() || !state.Final && !waits
	}
	if r.patient && slices.ContainsFunc(next, urgent) {
		return slices.DeleteFunc(next, func(after configuration) bool { return after.last().Kind == msg.Timeout })
	}
	return next
}

func (c configuration) last() conform.Event { return c.trace[len(c.trace)-1] }

func (r reference) faulty(c configuration) bool {
	labels := make([]msgtest.Label, len(c.trace))
	for i, e := range c.trace {
		labels[i] = msgtest.Label{Kind: e.Kind, Instance: e.Instance, Peer: e.Peer, Name: e.Name}
		if e.Kind.Local() {
			labels[i].Peer = ""
		}
	}
	prefix, whole := msgtest.Allows(r.graph, labels)
	return !prefix || !whole && !slices.ContainsFunc(r.successors(c), func(after configuration) bool {
		return after.last().Kind.Receives() || !r.state(c, after.last().Instance).Final
	})
}

// shortestFault tries every run up to a length, or until there are too many. It returns how far it got.
func (r reference) shortestFault(longest int) (length int, found bool) {
	const mostRuns = 150
	level := []configuration{r.start()}
	for ; ; length++ {
		if slices.ContainsFunc(level, r.faulty) {
			return length, true
		}
		byHistories := map[string]configuration{}
		for _, c := range level {
			for _, after := range r.successors(c) {
				sorted := slices.Clone(after.trace)
				slices.SortStableFunc(sorted, func(a, b conform.Event) int {
					return slices.Index(r.graph.Instances, a.Instance) - slices.Index(r.graph.Instances, b.Instance)
				})
				if key := fmt.Sprintf("%#v", sorted); byHistories[key].trace == nil {
					byHistories[key] = after
				}
			}
		}
		if length == longest || len(byHistories) > mostRuns {
			return length, false
		}
		level = level[:0]
		for _, key := range slices.Sorted(maps.Keys(byHistories)) {
			level = append(level, byHistories[key])
		}
	}
}

func (r reference) replay(events []conform.Event) (c configuration, possible bool) {
	c = r.start()
	for _, e := range events {
		next := r.successors(c)
		at := slices.IndexFunc(next, func(after configuration) bool { return after.last() == e })
		if at < 0 {
			return c, false
		}
		c = next[at]
	}
	return c, true
}

func anEventCanFollow(g *msg.Graph, node int) bool {
	endsWithEvents := func(path []int) bool { return len(path) > 1 && len(g.Nodes[path[len(path)-1]].Events()) > 0 }
	return slices.ContainsFunc(msgtest.Paths(g, node, 2, len(g.Nodes)+1), endsWithEvents)
}

// A spot is a node with the mask of an instance's events that are done in it.
type spot struct{ node, done int }

// follow returns where an instance can be after each letter, and whether it can be at the end before any.
func follow(g *msg.Graph, instance int, spots []spot) (next map[plain.Letter][]spot, final bool) {
	next = map[plain.Letter][]spot{}
	for i := 0; i < len(spots); i++ {
		at, through := spots[i], true
		for j, e := range g.Nodes[at.node].Events() {
			if int(e.Instance) != instance || at.done&(1<<j) != 0 {
				continue
			}
			through = false
			after := spot{at.node, at.done | 1<<j}
			letter := plain.LetterOf(g, &e)
			mustWait := slices.ContainsFunc(e.After, func(before int32) bool { return at.done&(1<<before) == 0 })
			if !mustWait && !slices.Contains(next[letter], after) {
				next[letter] = append(next[letter], after)
			}
		}
		final = final || through && !anEventCanFollow(g, at.node)
		for _, edge := range g.Nodes[at.node].Next {
			if through && !slices.Contains(spots, spot{node: edge.To}) {
				spots = append(spots, spot{node: edge.To})
			}
		}
	}
	return next, final
}
