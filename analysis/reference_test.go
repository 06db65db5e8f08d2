package analysis_test

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A reference answers from the definitions, by listing paths. Taking a cycle out
// of a path only takes order away, so paths that pass no node more than twice are enough.
type reference struct{ *msg.Graph }

func (r reference) paths(from int) [][]int { return msgtest.Paths(r.Graph, from, 2, len(r.Nodes)+1) }

// triggers holds those who have a minimal event in the chart of a path from a successor.
func (r reference) triggers(node int) []int {
	triggers := []int{}
	for _, edge := range r.Nodes[node].Next {
		for _, path := range msgtest.Paths(r.Graph, edge.To, 1, len(r.Nodes)) {
			events, before := msgtest.Join(r.Graph, path)
			for e := range events {
				if !slices.ContainsFunc(before, func(row []bool) bool { return row[e] }) {
					triggers = append(triggers, int(events[e].Instance))
				}
			}
		}
	}
	slices.Sort(triggers)
	return slices.Compact(triggers)
}

// later holds those who have an event on a path from a successor.
func (r reference) later(node int) []int {
	var instances []int
	for _, edge := range r.Nodes[node].Next {
		for _, path := range msgtest.Paths(r.Graph, edge.To, 1, len(r.Nodes)) {
			for _, e := range r.Nodes[path[len(path)-1]].Events() {
				instances = append(instances, int(e.Instance))
			}
		}
	}
	slices.Sort(instances)
	return slices.Compact(instances)
}

func (r reference) resolved(path, triggers []int) bool {
	events, before := msgtest.Join(r.Graph, path)
	for send := range events {
		heard := map[int]bool{int(events[send].Instance): true}
		for later := range events {
			heard[int(events[later].Instance)] = heard[int(events[later].Instance)] || before[send][later]
		}
		if events[send].Kind.Sends() && !slices.ContainsFunc(triggers, func(p int) bool { return !heard[p] }) {
			return true
		}
	}
	return false
}

func (r reference) origins(node int) []int { return append(r.Successors()[node], msg.Start) }

// kind also returns the length of a shortest witness.
func (r reference) kind(node int) (kind analysis.Kind, shortest int) {
	triggers := r.triggers(node)
	if len(triggers) < 2 {
		return analysis.Local, 0
	}
	kind = analysis.Controllable
	for _, origin := range r.origins(node) {
		for _, path := range r.paths(origin) {
			if path[len(path)-1] == node && (shortest == 0 || len(path) < shortest) && !r.resolved(path, triggers) {
				kind, shortest = analysis.Uncontrollable, len(path)
			}
		}
	}
	return kind, shortest
}

func (r reference) holds(property analysis.Property) bool {
	breaks := map[analysis.Property]func([]int) bool{
		analysis.Acyclic: r.cyclic, analysis.FIFO: r.overtakes, analysis.DeadlockFree: r.stuck,
		analysis.LivelockFree: r.trapped, analysis.Bounded: r.unanswered, analysis.RaceFree: r.races,
	}[property]
	for node := range r.Nodes {
		if slices.ContainsFunc(r.paths(node), breaks) {
			return false
		}
	}
	return true
}

func somePair(n int, test func(a, b int) bool) bool {
	for i := range n * n {
		if test(i/n, i%n) {
			return true
		}
	}
	return false
}

func (r reference) cyclic(path []int) bool {
	events, before := msgtest.Join(r.Graph, path)
	return somePair(len(events), func(a, b int) bool { return a == b && before[a][b] })
}

func oneChannel(a, b msg.Event) bool {
	return a.Kind.Receives() && b.Kind.Receives() && a.Instance == b.Instance && a.Peer == b.Peer
}

func (r reference) overtakes(path []int) bool {
	events, before := msgtest.Join(r.Graph, path)
	return somePair(len(events), func(a, b int) bool {
		return oneChannel(events[a], events[b]) && before[a][b] && !before[events[a].Partner][events[b].Partner]
	})
}

func (r reference) leadsTo(node int, goal func(int) bool) bool {
	return slices.ContainsFunc(r.paths(node)[1:], func(path []int) bool { return goal(path[len(path)-1]) })
}

func (r reference) hasChart(node int) bool { return r.Nodes[node].Chart != nil }

func (r reference) stuck(path []int) bool {
	isGoal := func(node int) bool { return node == msg.End || r.hasChart(node) }
	return len(path) == 1 && path[0] != msg.End && !r.leadsTo(path[0], isGoal)
}

func isCycle(path []int) bool { return len(path) > 1 && path[0] == path[len(path)-1] }

func (r reference) trapped(path []int) bool {
	isEnd := func(node int) bool { return node == msg.End }
	return isCycle(path) && slices.ContainsFunc(path, r.hasChart) && !r.leadsTo(path[0], isEnd)
}

func (r reference) unanswered(path []int) bool {
	if !isCycle(path) {
		return false
	}
	events, _ := msgtest.Join(r.Graph, path)
	reaches := msgtest.NewRelation(len(r.Instances), func(p, q int) bool {
		sends := func(e msg.Event) bool { return e.Kind.Sends() && int(e.Instance) == p && int(e.Peer) == q }
		return slices.ContainsFunc(events, sends)
	})
	return somePair(len(r.Instances), func(p, q int) bool { return reaches[p][q] && !reaches[q][p] })
}

func (r reference) races(path []int) bool {
	events, drawn := msgtest.Join(r.Graph, path)
	counts := func(e int) bool {
		return slices.Contains([]msg.Kind{msg.Send, msg.Receive, msg.Lost, msg.Found}, events[e].Kind)
	}
	both := func(a, b int) bool { return drawn[a][b] && counts(a) && counts(b) }
	enforced := msgtest.NewRelation(len(events), func(a, b int) bool {
		first, second := events[a], events[b]
		causes := second.Kind.Receives() && int(second.Partner) == a
		holdsBack := (second.Kind == msg.Send || second.Kind == msg.Lost) && first.Instance == second.Instance
		return both(a, b) && (causes || holdsBack || oneChannel(first, second) && drawn[first.Partner][second.Partner])
	})
	return somePair(len(events), func(a, b int) bool { return both(a, b) && !enforced[a][b] })
}
