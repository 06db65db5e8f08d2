package timed

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// review finds a constraint's direction, and what is odd about it.
func (m *Model) review(c *msg.Constraint, p *plan) {
	if c.Skipped != "" {
		m.leaveOut(c, c.Skipped).Hintf("docs/time.md lists the forms that are")
		return
	}
	if c.Form == msg.Absolute || c.Form == msg.Timer || len(p.sites) == 0 {
		return
	}
	first := p.sites[0]
	other := slices.IndexFunc(p.sites, func(s site) bool { return s.side != first.side })
	if other < 0 {
		m.leaveOut(c, "no run has both its ends").Hintf("tie it to something that can be reached")
		return
	}
	second := p.sites[other]
	if first.event >= 0 && second.event >= 0 {
		if first.node == second.node && second.event < first.event {
			first, second = second, first
		}
		if !m.causes(first, second) {
			m.leaveOut(c, "neither of its events comes before the other").Hintf("order them with a message or with `before`")
			return
		}
	}
	p.reversed = first.side != p.opener && (c.Form != msg.Link || m.onOneSymbol(c))
	if slices.ContainsFunc(p.sites, func(s site) bool { return s.node != first.node }) {
		m.follow(c, p, first.side)
	}
}

func (m *Model) leaveOut(c *msg.Constraint, reason string) *source.Diagnostic {
	m.plans[c].leftOut = true
	return m.Warnings.Warnf(c.Span, source.NotEvaluated, "the time constraint %s is not evaluated: %s", source.Quote(c.Written), reason)
}

func (m *Model) onOneSymbol(c *msg.Constraint) bool {
	return slices.ContainsFunc(m.bySymbol, func(s *msg.Symbol) bool {
		i := slices.IndexFunc(s.Anchors, func(a msg.Anchor) bool { return a.Constraint == c })
		return i >= 0 && i+1 < len(s.Anchors) && s.Anchors[i+1].Constraint == c
	})
}

// causes reports whether one event comes before another on some path.
func (m *Model) causes(first, second site) bool {
	if first.node == second.node {
		return m.shapeOf(first.node).precedes(first.event, second.event)
	}
	type news struct {
		node     int
		instance int32
	}
	seen, queue := map[news]bool{}, []news(nil)
	tell := func(node int, instance int32) {
		for _, next := range m.successors[node] {
			if n := (news{next, instance}); !seen[n] {
				seen[n], queue = true, append(queue, n)
			}
		}
	}
	pass := func(node int, knows func(int, *msg.Event) bool) bool {
		informed := m.shapeOf(node).informed(knows)
		for i, e := range m.Graph.Nodes[node].Events() {
			if informed[i] {
				tell(node, e.Instance)
			}
		}
		return node == second.node && informed[second.event]
	}
	pass(first.node, func(i int, _ *msg.Event) bool { return i == first.event })
	for ; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		if tell(n.node, n.instance); pass(n.node, func(_ int, e *msg.Event) bool { return e.Instance == n.instance }) {
			return true
		}
	}
	return false
}

// A follower goes along every path with the end of one constraint that is open, if any is.
type follower struct {
	*Model
	link             bool
	opener           int
	sides            map[int][]int
	onPath           map[[2]int]int // how deep, or -1 once it is done
	uneven, circling bool
}

const closed = -1

func (m *Model) follow(c *msg.Constraint, p *plan, opener int) {
	f := &follower{Model: m, link: c.Form == msg.Link, opener: opener, sides: map[int][]int{}, onPath: map[[2]int]int{}}
	for _, s := range p.sites {
		f.sides[s.node] = append(f.sides[s.node], s.side)
	}
	if f.link {
		f.visit(msg.Start, closed, 1, 1)
	}
	for _, s := range p.sites {
		if !f.link && s.side == opener {
			f.visit(s.node, closed, 1, 1)
		}
	}
	if f.uneven && f.link {
		m.Warnings.Warnf(c.Span, source.OpenConstraint, "%s and %s do not alternate on every path", c.From, c.To).
			Hintf("%s then binds the latest of one to the next of the other, and an end that is left over binds nothing", source.Quote(c.Written))
	}
	if f.circling && !c.Values.Hull().Most.Infinite() {
		m.Warnings.Warnf(c.Span, source.OpenConstraint, "%s has an upper bound, and stays open round a cycle", source.Quote(c.Written)).
			Hintf("any number of turns must fit into it; bound the loop, or constrain one turn")
	}
}

// visit is told how deep the path is, and how deep it was when it last met an end.
func (f *follower) visit(node, open, depth, since int) {
	at := [2]int{node, open}
	if earlier := f.onPath[at]; earlier != 0 {
		f.circling = f.circling || open != closed && earlier > since
		return
	}
	f.onPath[at] = depth
	for _, side := range f.sides[node] {
		switch since = depth; {
		case open == 1-side:
			open = closed
		case f.link || side == f.opener:
			f.uneven, open = f.uneven || open == side, side
		}
	}
	f.uneven = f.uneven || open != closed && len(f.successors[node]) == 0
	for i := 0; i < len(f.successors[node]) && (f.link || open != closed); i++ {
		f.visit(f.successors[node][i], open, depth+1, since)
	}
	f.onPath[at] = -1
}
