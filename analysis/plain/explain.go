package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/lower/msg"
)

// A Belief is a shortest path that explains all that an instance has done.
type Belief struct {
	Instance string
	Path     []int
}

func letterOf(e conform.Event) Letter {
	switch {
	case e.Kind == msg.Lost && e.Peer != "":
		e.Kind = msg.Send
	case e.Kind == msg.Found && e.Peer != "":
		e.Kind = msg.Receive
	}
	return Letter{e.Kind, e.Peer, e.Name}
}

// Beliefs returns the path of the instance that acts last in a counterexample, and one
// of another instance that parts from it, if there is one.
func (c *Checker) Beliefs(example *Counterexample) (beliefs []Belief) {
	asked := map[string]bool{}
	for _, e := range slices.Backward(example.Events) {
		if asked[e.Instance] || len(beliefs) == 2 {
			continue
		}
		asked[e.Instance] = true
		if path := c.pathOf(e.Instance, example.Events); path != nil && (beliefs == nil || Shared(path, beliefs[0].Path) < min(len(path), len(beliefs[0].Path))) {
			beliefs = append(beliefs, Belief{e.Instance, path})
		}
	}
	return beliefs
}

// Shared returns the length of the beginning that two paths have in common.
func Shared(a, b []int) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// pathOf returns nil if the work runs out. The counterexample then only lacks a note.
func (c *Checker) pathOf(instance string, events []conform.Event) (path []int) {
	work := budget(c.limits.States)
	view := project(c.graph, c.graph.Final(), slices.Index(c.graph.Instances, instance), &work)
	var word []int32
	for _, e := range events {
		if e.Instance == instance {
			word = append(word, view.numbers[detailedLetter{Letter: letterOf(e)}])
		}
	}
	type point struct{ state, read int32 }
	before := map[point]point{{}: {}}
	for queue := []point{{}}; len(queue) > 0 && work.spend(0); queue = queue[1:] {
		at := queue[0]
		if int(at.read) == len(word) {
			for ; at != (point{}); at = before[at] {
				if int(at.state) < len(c.graph.Nodes) {
					path = append(path, int(at.state))
				}
			}
			path = append(path, msg.Start)
			slices.Reverse(path)
			return path
		}
		for _, a := range view.arcs[at.state] {
			next := point{a.to, at.read}
			if a.letter != silent {
				next.read++
			}
			if _, seen := before[next]; !seen && (a.letter == silent || a.letter == word[at.read]) {
				before[next], queue = at, append(queue, next)
			}
		}
	}
	return nil
}

// Partners returns, for each send of a counterexample, the index of its receive, and the other way round. The rest have -1.
func (c *Counterexample) Partners() []int {
	partners, queues := slices.Repeat([]int{-1}, len(c.Events)), map[[3]string][]int{}
	for i, e := range c.Events {
		if way := [3]string{e.Instance, e.Peer, e.Name}; e.Kind.Sends() {
			queues[way] = append(queues[way], i)
		} else if way = [3]string{e.Peer, e.Instance, e.Name}; e.Kind.Receives() {
			send := queues[way][0]
			partners[i], partners[send], queues[way] = send, i, queues[way][1:]
		}
	}
	return partners
}

// Ends returns the state in which each machine is after the events, as far as it can follow them.
func Ends(machines []Machine, events []conform.Event) []*State {
	ends := make([]*State, len(machines))
	for i, m := range machines {
		ends[i] = &m.States[0]
		for _, e := range events {
			if at := slices.IndexFunc(ends[i].Next, func(t Transition) bool { return t.Letter == letterOf(e) }); at >= 0 && e.Instance == m.Instance {
				ends[i] = &m.States[ends[i].Next[at].To]
			}
		}
	}
	return ends
}
