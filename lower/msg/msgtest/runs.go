package msgtest

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/lower/msg"
)

// A Label is an event as a trace shows it.
type Label struct {
	Kind                 msg.Kind
	Instance, Peer, Name string
}

func labelOf(g *msg.Graph, e *msg.Event) Label {
	if e.Kind.Local() {
		return Label{Kind: e.Kind, Instance: g.Instances[e.Instance], Name: e.Name}
	}
	return Label{e.Kind, g.Instances[e.Instance], g.Instances[e.Peer], e.Name}
}

// Alphabet returns each label of a graph once.
func Alphabet(g *msg.Graph) (labels []Label) {
	for _, node := range g.Nodes {
		for _, e := range node.Events() {
			if label := labelOf(g, &e); !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
		}
	}
	return labels
}

// A matcher lays a trace on the graph chart by chart, trying every way.
type matcher struct {
	graph           *msg.Graph
	trace           []Label
	lines           [][]int // each instance's lines of the trace
	seen            map[string]bool
	prefix, isWhole bool
}

// Allows reports whether a trace begins some run of the graph, and whether it is a whole one.
func Allows(g *msg.Graph, trace []Label) (prefix, whole bool) {
	m := &matcher{graph: g, trace: trace, lines: make([][]int, len(g.Instances)), seen: map[string]bool{}}
	for line, label := range trace {
		instance := slices.Index(g.Instances, label.Instance)
		if instance < 0 {
			return false, false
		}
		m.lines[instance] = append(m.lines[instance], line)
	}
	m.after(msg.Start, make([]int, len(g.Instances)), true)
	return m.prefix, m.isWhole
}

// after goes on from a node. Used counts each instance's lines so far; exact says that no event was left out.
func (m *matcher) after(node int, used []int, exact bool) {
	key := fmt.Sprint(node, used, exact)
	if m.seen[key] {
		return
	}
	m.seen[key] = true
	if slices.EqualFunc(used, m.lines, func(n int, lines []int) bool { return n == len(lines) }) {
		m.prefix = true
		if exact && !m.isWhole {
			m.isWhole = !m.eventFollows(node)
		}
	}
	for _, edge := range m.graph.Nodes[node].Next {
		m.assign(edge.To, nil, used, exact)
	}
}

// eventFollows reports whether some path from a node leads to more events.
func (m *matcher) eventFollows(node int) bool {
	return slices.ContainsFunc(Paths(m.graph, node, 2, len(m.graph.Nodes)+1), func(path []int) bool {
		return len(path) > 1 && len(m.graph.Nodes[path[len(path)-1]].Events()) > 0
	})
}

const notYet = -1

// assign gives each event of a node a line of the trace, or none.
func (m *matcher) assign(node int, lines, used []int, exact bool) {
	events := m.graph.Nodes[node].Events()
	if len(lines) == len(events) {
		m.leave(node, lines, slices.Clone(used), exact)
		return
	}
	e := &events[len(lines)]
	causes := slices.Collect(e.Causes)
	own := m.lines[e.Instance][used[e.Instance]:]
	for _, line := range own[:min(len(own), len(events))] {
		late := func(cause int32) bool { return lines[cause] == notYet || lines[cause] > line }
		fits := m.trace[line] == labelOf(m.graph, e) && !slices.Contains(lines, line)
		if fits && !slices.ContainsFunc(causes, late) {
			m.assign(node, append(slices.Clip(lines), line), used, exact)
		}
	}
	m.assign(node, append(slices.Clip(lines), notYet), used, false)
}

// leave checks that each instance has used its next lines, and has none left if it skipped an event.
func (m *matcher) leave(node int, lines, used []int, exact bool) {
	events := m.graph.Nodes[node].Events()
	for i, line := range lines {
		if line != notYet {
			used[events[i].Instance]++
		}
	}
	for i, line := range lines {
		own := m.lines[events[i].Instance]
		n := used[events[i].Instance]
		goesOnAfterSkipping := line == notYet && n < len(own)
		leavesGap := line != notYet && line > own[n-1]
		if goesOnAfterSkipping || leavesGap {
			return
		}
	}
	m.after(node, used, exact)
}
