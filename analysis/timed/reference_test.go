package timed_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A sample is a random specification, with a meaning that owes nothing to the compiler.
// It is one chart, or a first chart and a choice between two more.
type sample struct {
	grid        int // steps in a second
	events      []event
	charts      int
	coregion    [3][3]bool // by chart and instance
	constraints []constraint
}

type event struct {
	chart, instance, peer, partner int
	sends                          bool
}

// An end is an event, or the top or the bottom of a chart.
type end struct {
	event, chart int
	edge         string
}

type constraint struct {
	from, to end
	values   [][2]int // in halves, so that an odd end is open
}

const horizon, endless = 7, 99

func newSample(seed int) *sample {
	r := rand.New(rand.NewPCG(uint64(seed), 7))
	// Open ends need as many steps in a second as a path has events.
	s, messages := &sample{grid: 4, charts: 1 + 2*r.IntN(2)}, 2
	if r.IntN(2) == 0 {
		s.grid, messages = 1, 3
	}
	for chart := range s.charts {
		count := messages
		if s.charts > 1 {
			count = []int{messages - 1, 1, 1}[chart]
		}
		for range count {
			from, at := r.IntN(3), len(s.events)
			to := (from + 1 + r.IntN(2)) % 3
			s.events = append(s.events, event{chart, from, to, at + 1, true}, event{chart, to, from, at, false})
		}
		s.coregion[chart][r.IntN(3)] = r.IntN(3) == 0
	}
	for want := 1 + r.IntN(3); len(s.constraints) < want; {
		a, b, edges := r.IntN(len(s.events)), r.IntN(len(s.events)), []string{"top", "bottom"}
		c := constraint{end{event: a}, end{event: b}, s.randomValues(r)}
		switch kind := r.IntN(4); {
		case kind == 0:
			c.from, c.to = end{-1, s.events[a].chart, "top"}, end{-1, s.events[a].chart, "bottom"}
		case kind == 1 && s.charts > 1:
			c.from, c.to = end{-1, 0, edges[r.IntN(2)]}, end{-1, 1 + r.IntN(2), edges[r.IntN(2)]}
		case s.events[a].chart != s.events[b].chart || !s.precedes(a, b):
			continue
		}
		s.constraints = append(s.constraints, c)
	}
	return s
}

func (s *sample) randomValues(r *rand.Rand) (values [][2]int) {
	for values == nil {
		for least := r.IntN(5); least <= 5; {
			most := least + r.IntN(4)
			if s.grid == 1 {
				least, most = least&^1, most&^1
			}
			if most > 4 {
				most = endless
			}
			values, least = append(values, [2]int{least, most}), most+2+r.IntN(8)
		}
	}
	return values
}

func (c constraint) String() string {
	var parts []string
	for _, v := range c.values {
		most := fmt.Sprintf("%d%c", (v[1]+1)/2, "])"[v[1]%2])
		if v[1] == endless {
			most = "inf)"
		}
		parts = append(parts, fmt.Sprintf("%c%d,%s", "[("[v[0]%2], v[0]/2, most))
	}
	return strings.Join(parts, "+")
}

// text has each constraint on a line of its own, after a note with its number.
func (s *sample) text() string {
	if s.charts == 1 {
		return s.graph(s.node("n0", 0, "e"))
	}
	return s.graph(s.node("n0", 0, "n1, n2") + s.node("n1", 1, "e") + s.node("n2", 2, "e"))
}

func (s *sample) node(label string, chart int, next string) string {
	text := fmt.Sprintf(" %s: reference C%d", label, chart)
	for i, c := range s.constraints {
		if c.from.event < 0 && c.from.chart == chart && c.to.chart == chart {
			text += fmt.Sprintf("\n/*%d*/ time %v;", i, c)
		} else if c.from.event < 0 && c.from.chart == chart {
			text += fmt.Sprintf("\n/*%d*/ %s %s n%d %v;", i, c.from.edge, c.to.edge, c.to.chart, c)
		}
	}
	return text + " connect " + next + ";"
}

func (s *sample) graph(nodes string) string {
	text := "msc Top; initial connect n0;" + nodes + " e: final; endmsc;"
	for chart := range s.charts {
		text += fmt.Sprintf("\nmsc C%d;", chart)
		for instance := range 3 {
			lane := s.lane(chart, instance)
			if s.coregion[chart][instance] {
				lane = "concurrent;" + lane + "endconcurrent;"
			}
			text += fmt.Sprintf(" p%d: instance; %s endinstance;", instance, lane)
		}
		text += " endmsc;"
	}
	return text
}

func (s *sample) lane(chart, instance int) (text string) {
	for at, e := range s.events {
		if e.chart != chart || e.instance != instance {
			continue
		}
		format := " label e%d; in m%d from p%d;"
		if e.sends {
			format = " label e%d; out m%d to p%d;"
		}
		text += fmt.Sprintf(format, at, at/2, e.peer)
		for i, c := range s.constraints {
			if c.from.event == at {
				text += fmt.Sprintf("\n/*%d*/ time e%d %v;", i, c.to.event, c)
			}
		}
	}
	return text
}

func (s *sample) above(a, b int) bool {
	x, y := s.events[a], s.events[b]
	return a < b && x.instance == y.instance && (x.chart != y.chart || !s.coregion[x.chart][x.instance])
}

func (s *sample) drawn(a, b int) bool { return s.above(a, b) || a < b && s.events[a].partner == b }

func (s *sample) causal(a, b int) bool {
	x, y := s.events[a], s.events[b]
	if a < b && x.partner == b {
		return true
	}
	if !s.above(a, b) {
		return false
	}
	sameChannel := !x.sends && x.peer == y.peer
	return y.sends || sameChannel && s.precedes(x.partner, y.partner)
}

func (s *sample) precedes(a, b int) bool {
	for via := a + 1; via < b; via++ {
		onPath := s.events[via].chart == 0 || s.events[via].chart == s.events[b].chart
		if onPath && s.drawn(a, via) && s.precedes(via, b) {
			return true
		}
	}
	return s.drawn(a, b)
}

// paths are lists of events.
func (s *sample) paths() (paths [][]int) {
	for second := min(1, s.charts-1); second < s.charts; second++ {
		var path []int
		for at, e := range s.events {
			if e.chart == 0 || e.chart == second {
				path = append(path, at)
			}
		}
		paths = append(paths, path)
	}
	return paths
}

// value returns a constraint's in halves, where an odd number stands for all between two whole seconds.
func (s *sample) value(c constraint, path, times []int) (halves int, there bool) {
	timeOf := func(e end) (time int) {
		time = -1
		for _, at := range path {
			inChart := e.event < 0 && s.events[at].chart == e.chart
			isFurtherOut := time < 0 || (times[at] < time) == (e.edge == "top")
			if at == e.event || inChart && isFurtherOut {
				time = times[at]
			}
		}
		return time
	}
	from, to := timeOf(c.from), timeOf(c.to)
	steps := to - from + endless*s.grid
	return 2*(steps/s.grid-endless) + min(1, steps%s.grid), from >= 0 && to >= 0
}

func (s *sample) meets(constraints []constraint, path, times []int) bool {
	return !slices.ContainsFunc(constraints, func(c constraint) bool {
		halves, there := s.value(c, path, times)
		return there && !slices.ContainsFunc(c.values, func(v [2]int) bool { return v[0] <= halves && halves <= v[1] })
	})
}

// some reports whether any timing on the grid keeps an order and the constraints, and is accepted.
func (s *sample) some(
	constraints []constraint, path []int, order func(a, b int) bool, accept func(times []int) bool,
) bool {
	times, before := make([]int, len(s.events)), make([][]int, len(path))
	for i, at := range path {
		before[i] = slices.DeleteFunc(slices.Clone(path[:i]), func(earlier int) bool { return !order(earlier, at) })
	}
	var fill func(i int, hasZero bool) bool
	fill = func(i int, hasZero bool) bool {
		if i == len(path) {
			return hasZero && s.meets(constraints, path, times) && accept(times)
		}
		least := 0
		for _, earlier := range before[i] {
			least = max(least, times[earlier])
		}
		for times[path[i]] = least; times[path[i]] <= (horizon+1)*s.grid; times[path[i]]++ {
			if fill(i+1, hasZero || times[path[i]] == 0) {
				return true
			}
		}
		return false
	}
	return fill(0, false)
}

func (s *sample) breaks(path, times []int, order func(a, b int) bool) bool {
	return slices.ContainsFunc(path, func(a int) bool {
		return slices.ContainsFunc(path, func(b int) bool { return times[b] < times[a] && order(a, b) })
	})
}
