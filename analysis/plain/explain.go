package plain

import (
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/lower/msg"
)

// A Belief is a shortest path that explains all that an instance has done.
type Belief struct {
	Instance string
	Path     []int
}

// Beliefs returns the path of the instance that acts last in a counterexample, and one
// of another instance that parts from it, if there is one.
func (c *Checker) Beliefs(example *Counterexample) (beliefs []Belief) {
	asked := map[string]bool{}
	for _, e := range slices.Backward(example.Events) {
		if asked[e.Instance] {
			continue
		}
		asked[e.Instance] = true
		belief := Belief{Instance: e.Instance, Path: c.believedPath(e.Instance, example.Events)}
		if belief.Path == nil {
			continue
		}
		if len(beliefs) == 0 {
			beliefs = []Belief{belief}
		} else if diverge(beliefs[0].Path, belief.Path) {
			return append(beliefs, belief)
		}
	}
	return beliefs
}

// diverge reports whether neither path is a beginning of the other.
func diverge(a, b []int) bool { return Shared(a, b) < min(len(a), len(b)) }

// Shared returns the length of the beginning that two paths have in common.
func Shared(a, b []int) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// A cursor is a place of a projection, and how many of an instance's letters lead there. The zero value is the start.
type cursor struct{ place, letters int32 }

// believedPath searches an instance's projection, breadth first, for a path on which it does its share of the events.
// It returns nil if the budget runs out. The counterexample then only lacks a note.
func (c *Checker) believedPath(instance string, events []conform.Event) []int {
	work := budget.Of(c.limits)
	view := project(c.graph, c.graph.Final(), slices.Index(c.graph.Instances, instance), work)
	var word []int32
	for _, e := range events {
		if e.Instance == instance {
			word = append(word, view.number(detailedLetter{Letter: letterOfTraced(e)}))
		}
	}

	var start cursor
	parents := map[cursor]cursor{start: start}
	for queue := []cursor{start}; len(queue) > 0; queue = queue[1:] {
		if !work.Spend(1) {
			return nil
		}
		at := queue[0]
		if int(at.letters) == len(word) {
			return c.nodesOnPathTo(at, parents)
		}
		for _, a := range view.arcs[at.place] {
			next := cursor{place: a.to, letters: at.letters}
			if a.letter == word[at.letters] {
				next.letters++
			} else if a.letter != silent {
				continue
			}
			if _, seen := parents[next]; !seen {
				parents[next] = at
				queue = append(queue, next)
			}
		}
	}
	return nil
}

// nodesOnPathTo returns the nodes that the search has entered on its way from the start to a cursor.
func (c *Checker) nodesOnPathTo(end cursor, parents map[cursor]cursor) (path []int) {
	for at := end; at != (cursor{}); at = parents[at] {
		if int(at.place) < len(c.graph.Nodes) { // the top of the node with that number
			path = append(path, int(at.place))
		}
	}
	path = append(path, msg.Start)
	slices.Reverse(path)
	return path
}

// Partners returns, for each send of a counterexample, the index of its receive, and the other way round.
// The other events have -1, as has a send whose message is still under way.
func (c *Counterexample) Partners() []int {
	type message struct{ sender, receiver, name string }
	partners := slices.Repeat([]int{-1}, len(c.Events))
	underWay := map[message][]int{} // the sends, the oldest first
	for i, e := range c.Events {
		switch {
		case e.Kind.Sends():
			m := message{sender: e.Instance, receiver: e.Peer, name: e.Name}
			underWay[m] = append(underWay[m], i)
		case e.Kind.Receives():
			m := message{sender: e.Peer, receiver: e.Instance, name: e.Name}
			send := underWay[m][0]
			underWay[m] = underWay[m][1:]
			partners[i] = send
			partners[send] = i
		}
	}
	return partners
}
