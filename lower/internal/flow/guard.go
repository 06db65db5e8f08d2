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

// ResolveGuards replaces the graph by its product with the state, so that no guard is left to test at run time.
//
// Only global conditions count. A setting condition replaces the state by its names. A `when` passes if the state
// has one of its names, or if no state has been set yet. A branch that begins with `otherwise` is open unless
// another branch of its choice begins with a `when` that passes.
func ResolveGuards(g *Graph, limits source.Limits) source.Diagnostics {
	if len(g.globalGuards) == 0 {
		return nil
	}
	r := &guardResolver{
		pass:         pass{graph: g, limits: limits},
		stateMatters: map[*node]bool{},
		isSet:        map[string]bool{},
		spellings:    map[string]string{},
		conditions:   newOpeningSearch((*node).isGlobalCondition),
		copies:       map[nodeInState]*node{},
		blockedBy:    map[*node]*node{},
		passed:       map[*ast.Condition]bool{},
	}
	r.survey()
	r.checkSharedStates()
	if r.Stopped {
		return r.Diagnostics
	}
	g.start = r.copyOf(g.start, noState)
	for i := 0; i < len(r.queue) && !r.Stopped; i++ {
		r.addEdges(r.queue[i])
	}
	r.prune()
	r.warnOfGuardsThatNeverPass()
	return r.Diagnostics
}

// A state is the names of the latest global setting condition, each between two zero bytes.
type state string

const noState state = ""

func stateOf(names []string) state { return state("\x00" + strings.Join(names, "\x00") + "\x00") }

func (s state) has(name string) bool { return strings.Contains(string(s), "\x00"+name+"\x00") }

// A nodeInState is a node of the old graph, with the state in which a run arrives at it.
type nodeInState struct {
	node  *node
	state state
}

type guardResolver struct {
	pass

	// Of the old graph. stateMatters has every reachable node, and is true if
	// a `when` can be reached from it before the state is set again.
	stateMatters map[*node]bool
	isSet        map[string]bool   // the names that some condition sets
	spellings    map[string]string // the same, by their folded form
	conditions   *openingSearch

	copies    map[nodeInState]*node
	queue     []nodeInState           // the keys of copies, in the order in which they get their edges
	blockedBy map[*node]*node         // for a copy that no run gets past, the old guard that fails
	passed    map[*ast.Condition]bool // in some state
}

// survey fills in what is known of the old graph. It is a backward search from the guards, as for live variables.
func (r *guardResolver) survey() {
	nodes, successors := r.graph.reachable()
	var guards []int
	for i, n := range nodes {
		if n.isGlobal(ast.When) {
			guards = append(guards, i)
		} else if n.isGlobal(ast.Setting) {
			successors[i] = nil
			for _, name := range n.condition.Names {
				r.isSet[name] = true
				r.spellings[ast.Fold(name)] = name
			}
		}
	}
	for i, reachesGuard := range digraph.Reach(digraph.Reverse(successors), guards...) {
		r.stateMatters[nodes[i]] = reachesGuard
	}
}

// copyOf returns the copy of an old node for a state. Where the state does not matter, one copy serves for all.
func (r *guardResolver) copyOf(old *node, s state) *node {
	if old == r.graph.end {
		return old
	}
	if !r.stateMatters[old] {
		s = noState
	}
	key := nodeInState{old, s}
	if r.copies[key] == nil {
		n := r.newNode()
		*n = *old
		n.next = nil
		r.copies[key] = n
		r.queue = append(r.queue, key)
	}
	return r.copies[key]
}

// addEdges gives a copy its successors. A guard that fails gets none.
func (r *guardResolver) addEdges(key nodeInState) {
	old := key.node
	s := key.state
	n := r.copies[key]
	switch {
	case old.isGlobal(ast.Setting):
		s = stateOf(old.condition.Names)
	case old.isGlobal(ast.When) && !r.passes(old.condition, s):
		r.blockedBy[n] = old
		return
	case old.condition != nil:
		r.passed[old.condition.Condition] = true
	}
	whenPasses := func(branch edge) bool {
		guard := r.conditions.first(branch.to)
		return guard != nil && guard.isGlobal(ast.When) && r.passes(guard.condition, s)
	}
	otherwiseIsClosed := len(old.next) > 1 && slices.ContainsFunc(old.next, whenPasses)
	for _, e := range old.next {
		if otherwiseIsClosed && r.beginsWithOtherwise(e) {
			continue
		}
		e.to = r.copyOf(e.to, s)
		n.next = append(n.next, e)
	}
}

func (r *guardResolver) beginsWithOtherwise(branch edge) bool {
	guard := r.conditions.first(branch.to)
	return guard != nil && guard.isGlobal(ast.Otherwise)
}

func (r *guardResolver) passes(when *term.Condition, s state) bool {
	if s == noState {
		return true
	}
	return slices.ContainsFunc(when.Names, func(name string) bool { return s.has(r.spellingOf(name, when.Span)) })
}

// spellingOf returns a name that a guard tests. If it is set only in another case, it warns and returns that spelling.
func (r *guardResolver) spellingOf(name string, guard source.Span) string {
	meant, known := r.spellings[ast.Fold(name)]
	if !known || r.isSet[name] {
		return name
	}
	if !r.Repeats(guard, source.CaseMismatch) {
		ast.WarnOfCase(&r.Diagnostics, ast.Name{Text: name, Span: guard}, meant)
	}
	return meant
}

// prune removes the branches that lead only to a guard that fails. It works backward: a node is blocked when all its
// successors are. It stops at events, which cannot be taken back; a node with events becomes a dead end instead.
func (r *guardResolver) prune() {
	nodes, successors := r.graph.reachable()
	predecessors := digraph.Reverse(successors)
	openEdges := make([]int, len(nodes))
	var queue []int
	for i, n := range nodes {
		openEdges[i] = len(n.next)
		if r.blockedBy[n] != nil {
			queue = append(queue, i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		guard := r.blockedBy[nodes[queue[0]]]
		for _, i := range predecessors[queue[0]] {
			openEdges[i]--
			if openEdges[i] > 0 {
				continue
			}
			if nodes[i].hasEvents() || nodes[i] == r.graph.start {
				r.warnBlocked(guard,
					"a run can reach this guard in a state that fails it, with no other way to go; it ends there")
				continue
			}
			r.blockedBy[nodes[i]] = guard
			queue = append(queue, i)
		}
	}
	for _, n := range nodes {
		n.next = slices.DeleteFunc(n.next, func(e edge) bool { return r.blockedBy[e.to] != nil })
	}
}

func (r *guardResolver) warnOfGuardsThatNeverPass() {
	for _, guard := range r.graph.globalGuards {
		_, reachable := r.stateMatters[guard]
		if reachable && !r.passed[guard.condition.Condition] {
			r.warnBlocked(guard, "this guard never passes, so what follows it never happens")
		}
	}
}

// warnBlocked gives at most one warning for each written guard.
func (r *guardResolver) warnBlocked(guard *node, message string) {
	if r.Repeats(guard.span, source.BlockedGuard) {
		return
	}
	d := r.Warnf(guard.span, source.BlockedGuard, "%s", message)
	if guard.isGlobal(ast.Otherwise) {
		d.Hintf("a `when` beside it always passes; every `when` does until a condition shared by all has set a state")
		return
	}
	name := guard.condition.Names[0]
	d.Hintf("set the state before it, with `condition %s shared all;`", name)
	if !r.isSet[name] {
		d.Suggest(name, slices.Sorted(maps.Keys(r.isSet)))
	}
}
