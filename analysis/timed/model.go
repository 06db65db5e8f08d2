// Package timed evaluates the time constraints of a Message Sequence Graph: whether every path has a
// timing, whether a race is left, what values each constraint can take, and whether a trace keeps them.
//
// A path is a system of difference bounds. The searches go node by node, and carry as their state
// only what that system allows of the times that can still matter. Where no constraint is open, that is nothing.
//
// It serves the compiler's own packages, and may change in any release.
package timed

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/msg/interval"
)

// A Model is what is known of one graph's constraints before any search.
type Model struct {
	// Graph is the one that paths and places refer to.
	Graph *msg.Graph
	// Warnings tell of constraints that are left out, or that may not mean what they seem to.
	Warnings source.Diagnostics

	timing                   *msg.Timing
	limits                   source.Limits
	successors, predecessors [][]int
	cyclic, ends             []bool
	plans                    map[*msg.Constraint]*plan
	symbols                  map[*msg.Symbol]int
	bySymbol                 []*msg.Symbol
	timers                   map[timerName]int
	shapes                   map[*msg.Chart]*shape
	starts                   map[[2]int][]*msg.Event
	final                    func() []bool
	// users are the nodes that read a held time, and before them those from which one can be reached.
	users  map[key][]int
	before map[key][]bool
	// total is the most that bounds can add up to without going round a cycle.
	total interval.Time
	// cutoff is that of the latest search.
	cutoff analysis.Cutoff
}

type timerName struct {
	instance int32
	name     string
}

// A plan says how a constraint is evaluated.
type plan struct {
	id    int
	sites []site
	// opener is the end that a walk knows first. If reversed, that is the later in time.
	opener                   int
	known, reversed, leftOut bool
}

// A site is where an end of a constraint lies. A top lies where its symbol is entered, but is known only where that is left.
type site struct {
	node, side int
	event      int // or -1
}

func sideOf(a msg.Anchor) int {
	if a.Second {
		return 1
	}
	return 0
}

// New returns the model of a graph that has no cyclic chart.
func New(g *msg.Graph, limits source.Limits) *Model {
	timing := cmp.Or(g.Timing, &msg.Timing{Graph: g, Unit: time.Second})
	m := &Model{
		Graph: timing.Graph, timing: timing, limits: limits.WithDefaults(), successors: timing.Graph.Successors(),
		plans: map[*msg.Constraint]*plan{}, symbols: map[*msg.Symbol]int{}, timers: map[timerName]int{},
		shapes: map[*msg.Chart]*shape{}, users: map[key][]int{}, before: map[key][]bool{},
		starts: map[[2]int][]*msg.Event{}, final: sync.OnceValue(timing.Graph.Final),
	}
	m.predecessors = digraph.Reverse(m.successors)
	components, _ := digraph.Components(m.successors)
	m.cyclic = digraph.OnCycle(m.successors, components)
	for id, c := range timing.Constraints {
		m.plans[c] = &plan{id: id}
	}
	var last []int
	for _, node := range m.inOrder() {
		if m.survey(node); len(m.successors[node]) == 0 {
			last = append(last, node)
		}
	}
	m.ends = digraph.Reach(m.predecessors, last...)
	for _, c := range timing.Constraints {
		m.review(c, m.plans[c])
	}
	return m
}

// inOrder returns the nodes so that only the edges that close a cycle lead back.
func (m *Model) inOrder() (order []int) {
	taken := make([]int, len(m.successors)) // one more than the edges that have been
	taken[msg.Start] = 1
	for stack := []int{msg.Start}; len(stack) > 0; {
		node := stack[len(stack)-1]
		if taken[node] > len(m.successors[node]) {
			order, stack = append(order, node), stack[:len(stack)-1]
			continue
		}
		next := m.successors[node][taken[node]-1]
		if taken[node]++; taken[next] == 0 {
			taken[next], stack = 1, append(stack, next)
		}
	}
	slices.Reverse(order)
	return order
}

// survey lists a node's sites, in the order in which a walk comes to know them.
func (m *Model) survey(node int) {
	events, borders := m.Graph.Nodes[node].Events(), m.timing.Borders[node]
	for phase := range len(borders) + 1 {
		for _, i := range m.shapeOf(node).phase(phase) {
			for _, anchor := range events[i].Details().Anchors {
				m.addSite(anchor, site{node: node, event: i})
			}
			if kind := events[i].Kind; kind == msg.Timeout || kind == msg.StopTimer {
				m.use(m.timerKey(&events[i]), node)
			}
		}
		if phase < len(borders) {
			m.surveyBorder(node, borders[phase])
		}
	}
}

func (m *Model) surveyBorder(node int, border msg.Border) {
	if _, known := m.symbols[border.Symbol]; !known {
		m.symbols[border.Symbol], m.bySymbol = len(m.bySymbol), append(m.bySymbol, border.Symbol)
	}
	if border.Leaves {
		m.use(key{role: inside, id: m.symbols[border.Symbol]}, node)
	}
	for _, anchor := range border.Anchors {
		if anchor.Bottom == border.Leaves {
			m.addSite(anchor, site{node: node, event: -1})
		}
		if p := m.plans[anchor.Constraint]; border.Leaves {
			m.useAnchor(anchor, node)
			p.know(sideOf(anchor))
		}
	}
}

func (m *Model) addSite(anchor msg.Anchor, s site) {
	p := m.plans[anchor.Constraint]
	s.side = sideOf(anchor)
	if p.sites = append(p.sites, s); s.event >= 0 {
		m.useAnchor(anchor, s.node)
		p.know(s.side)
	}
	var largest interval.Time
	for _, i := range anchor.Values[:min(1, len(anchor.Values))] {
		last := anchor.Values[len(anchor.Values)-1]
		for _, end := range []interval.Time{i.Least, i.Most, last.Least, last.Most} {
			if !end.Infinite() {
				largest = interval.Max(largest, interval.Max(end, end.Neg()).Standard())
			}
		}
	}
	m.total = m.total.Add(largest)
}

func (p *plan) know(side int) {
	if !p.known {
		p.opener, p.known = side, true
	}
}

func (m *Model) useAnchor(anchor msg.Anchor, node int) {
	if anchor.Form == msg.Absolute {
		m.use(key{role: origin}, node)
	} else {
		m.use(key{mark, m.plans[anchor.Constraint].id, 1 - sideOf(anchor)}, node)
	}
}

func (m *Model) use(k key, node int) { m.users[k] = append(m.users[k], m.predecessors[node]...) }

// needed reports whether anything after a node can read a held time.
func (m *Model) needed(k key, node int) bool {
	if m.before[k] == nil {
		m.before[k] = digraph.Reach(m.predecessors, m.users[k]...)
	}
	return m.before[k][node]
}

func (m *Model) timerKey(e *msg.Event) key {
	name := timerName{e.Instance, e.Name}
	if _, known := m.timers[name]; !known {
		m.timers[name] = len(m.timers)
	}
	return key{role: timer, id: m.timers[name]}
}

// Evaluates reports whether a constraint is taken into account.
func (m *Model) Evaluates(c *msg.Constraint) bool { return !m.plans[c].leftOut }

// Unit is that of numbers that have none.
func (m *Model) Unit() time.Duration { return m.timing.Unit }

// Constraints returns all that the graph has.
func (m *Model) Constraints() []*msg.Constraint { return m.timing.Constraints }
