package flow

import (
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// labelGuards writes on each branch the guards that begin it.
func (u *unfolder) labelGuards() {
	if !u.hasGuards {
		return
	}
	search := newOpeningSearch((*piece).isGuard)
	labels := map[*piece]string{nil: ""} // by a branch's first guard
	count := 0
	for _, choice := range u.choices {
		for i := range choice.next {
			first := search.first(choice.next[i].to)
			if _, known := labels[first]; !known {
				guards := guardsFrom(first, search)
				labels[first] = labelOf(guards)
				count += len(guards)
			}
			if count > u.limits.Events {
				u.Stop(choice.span, "guards at the beginnings of branches", u.limits.Events, "max-graph-events")
				return
			}
			choice.next[i].guard = labels[first]
		}
	}
}

func (p *piece) isGuard() bool { return p.condition != nil && p.condition.Kind != ast.Setting }

// guardsFrom returns a guard and the others in its opening.
func guardsFrom(guard *piece, search *openingSearch) (guards []*piece) {
	seen := map[*piece]bool{}
	for guard != nil && !seen[guard] {
		seen[guard] = true
		guards = append(guards, guard)
		guard = search.first(guard.nextInOpening())
	}
	return guards
}

// labelOf joins the texts of some guards, each once.
func labelOf(guards []*piece) string {
	var texts []string
	seen := map[string]bool{}
	for _, guard := range guards {
		if text := guard.condition.Text; !seen[text] {
			seen[text] = true
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, "; ")
}

// A situation is a piece, reached after a global setting condition or, if state is empty, before any.
type situation struct {
	at    *piece
	state string // the names, each followed by a zero byte
}

type guardResolver struct {
	maker
	live      map[*piece]bool // from here a guard can be reached with the state unchanged
	spellings map[string]string
	set       map[string]bool
	copies    map[situation]*piece
	queue     []situation
	blocked   map[*piece]*piece // a copy that no run can pass, and the guard at fault
	passed    map[*ast.Condition]bool
	leading   *openingSearch // for the global condition that begins a branch
}

// ResolveGuards replaces the pieces by their product with the last state set, less the ways that guards close.
func ResolveGuards(net *Net, limits source.Limits) source.Diagnostics {
	if len(net.guards) == 0 {
		return nil
	}
	r := &guardResolver{maker: maker{net: net, limits: limits}, copies: map[situation]*piece{}, blocked: map[*piece]*piece{}, passed: map[*ast.Condition]bool{}}
	r.leading = newOpeningSearch((*piece).isGlobalCondition)
	r.survey()
	net.start = r.copyOf(net.start, "")
	for i := 0; i < len(r.queue) && !r.Stopped; i++ {
		r.follow(r.queue[i])
	}
	r.prune()
	return r.Diagnostics
}

// reachable numbers the pieces that can be reached from the start, and returns their successors.
func (n *Net) reachable() (pieces []*piece, successors [][]int) {
	index := map[*piece]int{n.start: 0}
	pieces = []*piece{n.start}
	for i := 0; i < len(pieces); i++ {
		var targets []int
		for _, e := range pieces[i].next {
			if _, known := index[e.to]; !known {
				index[e.to], pieces = len(pieces), append(pieces, e.to)
			}
			targets = append(targets, index[e.to])
		}
		successors = append(successors, targets)
	}
	return pieces, successors
}

func (p *piece) is(kind ast.ConditionKind) bool {
	return p.condition != nil && p.condition.Global && p.condition.Kind == kind
}

func (r *guardResolver) survey() {
	pieces, successors := r.net.reachable()
	r.live, r.spellings, r.set = map[*piece]bool{}, map[string]string{}, map[string]bool{}
	var guards []int
	for i, p := range pieces {
		if p.is(ast.When) {
			guards = append(guards, i)
		} else if p.is(ast.Setting) {
			successors[i] = nil
			for _, name := range p.condition.Names {
				r.set[name], r.spellings[ast.Fold(name)] = true, name
			}
		}
	}
	for i, live := range digraph.Reach(digraph.Reverse(successors), guards...) {
		r.live[pieces[i]] = live
	}
}

func (r *guardResolver) copyOf(p *piece, state string) *piece {
	if p == r.net.end {
		return p
	}
	if !r.live[p] {
		state = ""
	}
	s := situation{p, state}
	if r.copies[s] == nil {
		twin := r.junction()
		*twin = *p
		twin.next = nil
		r.copies[s], r.queue = twin, append(r.queue, s)
	}
	return r.copies[s]
}

func (r *guardResolver) follow(s situation) {
	twin := r.copies[s]
	switch {
	case s.at.is(ast.Setting):
		s.state = strings.Join(s.at.condition.Names, "\x00") + "\x00"
	case s.at.is(ast.When) && !r.passes(s.at.condition, s.state):
		r.blocked[twin] = s.at
		return
	case s.at.condition != nil:
		r.passed[s.at.condition.Condition] = true
	}
	taken := len(s.at.next) > 1 && slices.ContainsFunc(s.at.next, func(e edge) bool {
		guard := r.leading.first(e.to)
		return guard != nil && guard.is(ast.When) && r.passes(guard.condition, s.state)
	})
	for _, e := range s.at.next {
		if taken && r.beginsWithOtherwise(e) {
			continue
		}
		e.to = r.copyOf(e.to, s.state)
		twin.next = append(twin.next, e)
	}
}

func (r *guardResolver) beginsWithOtherwise(branch edge) bool {
	guard := r.leading.first(branch.to)
	return guard != nil && guard.is(ast.Otherwise)
}

func (p *piece) isGlobalCondition() bool { return p.condition != nil && p.condition.Global }

func (r *guardResolver) passes(guard *term.Condition, state string) bool {
	return state == "" || slices.ContainsFunc(guard.Names, func(name string) bool {
		if meant, ok := r.spellings[ast.Fold(name)]; ok && !r.set[name] {
			if !r.Repeats(guard.Span, source.CaseMismatch) {
				ast.WarnOfCase(&r.Diagnostics, ast.Name{Text: name, Span: guard.Span}, meant)
			}
			name = meant
		}
		return strings.Contains("\x00"+state, "\x00"+name+"\x00")
	})
}

// prune removes the branches that lead only to a guard that fails. Events
// that have happened cannot be taken back, so there the run ends.
func (r *guardResolver) prune() {
	pieces, successors := r.net.reachable()
	predecessors := digraph.Reverse(successors)
	var queue []int
	open := make([]int, len(pieces))
	for i, p := range pieces {
		if open[i] = len(p.next); r.blocked[p] != nil {
			queue = append(queue, i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		guard := r.blocked[pieces[queue[0]]]
		for _, i := range predecessors[queue[0]] {
			if open[i]--; open[i] > 0 {
				continue
			}
			if p := pieces[i]; p.hasEvents() || p == r.net.start {
				r.warnBlocked(guard, "a run can reach this guard in a state that fails it, with no other way to go; it ends there")
			} else {
				r.blocked[p], queue = guard, append(queue, i)
			}
		}
	}
	for _, p := range pieces {
		p.next = slices.DeleteFunc(p.next, func(e edge) bool { return r.blocked[e.to] != nil })
	}
	for _, guard := range r.net.guards {
		if _, reachable := r.live[guard]; reachable && !r.passed[guard.condition.Condition] {
			r.warnBlocked(guard, "this guard never passes, so what follows it never happens")
		}
	}
}

func (r *guardResolver) warnBlocked(guard *piece, message string) {
	d := r.WarnOnce(guard.span, source.BlockedGuard, message)
	if guard.is(ast.Otherwise) {
		d.Hintf("a `when` beside it always passes; every `when` does until a condition shared by all has set a state")
		return
	}
	name := guard.condition.Names[0]
	if d.Hintf("set the state before it, with `condition %s shared all;`", name); !r.set[name] && d.Code != "" {
		d.Suggest(name, slices.Sorted(maps.Keys(r.set)))
	}
}
