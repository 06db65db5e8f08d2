package difference

import (
	"container/heap"

	"github.com/z120c/z120c/lower/msg/interval"
)

// paths is Dijkstra's search. A bound costs what the present times exceed it by, which is never negative.
type paths struct {
	round  int
	visits []visit
	level  []int // reached at no more cost than the latest that was taken
	later  frontier
}

type visit struct {
	slack                    interval.Time
	reached, settled, wanted int // the latest round in which it was
}

type candidate struct {
	slack    interval.Time
	variable int
}

type frontier []candidate

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].slack.Less(f[j].slack) }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }

// Push and Pop leave the slice to their callers, who so need not box a candidate.
func (*frontier) Push(any) {}
func (f *frontier) Pop() any {
	*f = (*f)[:len(*f)-1]
	return nil
}

func (p *paths) slackOf(variable int) (interval.Time, bool) {
	return p.visits[variable].slack, p.visits[variable].reached == p.round
}

func (p *paths) next() (variable int) {
	if last := len(p.level) - 1; last >= 0 {
		variable, p.level = p.level[last], p.level[:last]
		return variable
	}
	variable = p.later[0].variable
	heap.Pop(&p.later)
	return variable
}

// findSlack finds the least slack from one variable to some others.
func (s *System) findSlack(from int, targets []int) {
	p := &s.paths
	p.visits = append(p.visits, make([]visit, max(0, len(s.variables)-len(p.visits)))...)
	p.round, p.level, p.later = p.round+1, append(p.level[:0], from), p.later[:0]
	p.visits[from].slack, p.visits[from].reached = interval.Time{}, p.round
	missing := 0
	for _, target := range targets {
		if p.visits[target].wanted != p.round {
			p.visits[target].wanted, missing = p.round, missing+1
		}
	}
	for missing > 0 && len(p.level)+len(p.later) > 0 {
		v := p.next()
		if here := &p.visits[v]; here.settled != p.round {
			if here.settled = p.round; here.wanted == p.round {
				missing--
			}
			s.spread(v, here.slack)
		}
	}
}

func (s *System) spread(from int, slack interval.Time) {
	p, base := &s.paths, slack.Sub(s.variables[from].time)
	s.tick()
	for _, index := range s.variables[from].out {
		b := &s.bounds[index]
		there, total := &p.visits[b.To], base.Add(s.variables[b.To].time).Sub(b.Least)
		if there.reached == p.round && !total.Less(there.slack) {
			continue
		}
		if there.slack, there.reached = total, p.round; total == slack {
			p.level = append(p.level, b.To)
		} else {
			p.later = append(p.later, candidate{total, b.To})
			heap.Push(&p.later, nil)
		}
	}
}
