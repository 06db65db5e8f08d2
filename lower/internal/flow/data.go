package flow

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Where data is evaluated, a guard on it is a move of the instance that owns its variables. This file makes each such
// guard an event, and gives `otherwise` to the way past a guarded opt, exc or loop.

// A dataGuard is a condition node of a chart whose data is evaluated. An otherwise may turn out to be about states.
type dataGuard struct {
	node    *node
	context *context
	source  data.Source
	// owner is empty until it is known.
	owner string
}

func (g *dataGuard) isOtherwise() bool { return g.node.condition.Kind == ast.Otherwise }

// noteGuard is given each guard of a chart whose data is evaluated.
func (u *unfolder) noteGuard(n *node, c *context) {
	condition := n.condition
	if condition.Kind == ast.When {
		u.checkStateGuard(condition.Condition)
		return
	}
	guard := &dataGuard{node: n, context: c, source: data.Source{Span: condition.Span}}
	if condition.Kind == ast.Predicate {
		guard.source = c.renaming.Substitute(data.SourceAt(condition.Data))
	}
	guard.source.IsGuard = true
	guard.owner = u.ownerOf(guard)
	u.dataGuards = append(u.dataGuards, guard)
}

// checkStateGuard refuses `when ok` for a variable ok. It would ask for a state, and always pass.
func (u *unfolder) checkStateGuard(guard *ast.Condition) {
	for _, name := range guard.Names {
		if u.options.Data.Owners(name) != nil && !u.Repeats(guard.Span, source.BadData) {
			u.Errorf(guard.Span, source.BadData,
				"without brackets, this asks for a state called %s", source.Quote(name)).
				Hintf("to test the variable, write `when (%s)`", name)
		}
	}
}

// ownerOf returns the one instance that a guard lies on. If it lies on several, or
// in a high-level chart, that is the one which has all its variables. It returns nothing if that does not tell.
func (u *unfolder) ownerOf(guard *dataGuard) string {
	var candidates []string
	for _, lane := range guard.node.condition.Lanes {
		candidates = append(candidates, u.instances.Names[guard.context.instances[lane]])
	}
	for _, name := range guard.source.Identifiers() {
		owners := u.options.Data.Owners(name.Text)
		if candidates == nil {
			candidates = owners
		}
		isOther := func(instance string) bool { return !slices.Contains(owners, instance) }
		// If none of them has it, the check of the expression says who does.
		if left := slices.DeleteFunc(slices.Clone(candidates), isOther); len(left) > 0 {
			candidates = left
		}
	}
	if len(candidates) != 1 {
		return ""
	}
	return candidates[0]
}

// placeGuards turns the guards on data into events.
func (u *unfolder) placeGuards() {
	if u.dataGuards == nil || u.Stopped {
		return
	}
	byNode := map[*node]*dataGuard{}
	for _, guard := range u.dataGuards {
		byNode[guard.node] = guard
	}
	// A branch does not begin with a guard that stands behind its frame.
	search := newOpeningSearch(func(n *node) bool { return byNode[n] != nil || n.endsBranches || n.role != nil })
	firstGuards := make([][]*dataGuard, len(u.choices))
	for i, choice := range u.choices {
		for _, branch := range choice.next {
			firstGuards[i] = append(firstGuards[i], byNode[search.first(branch.to)])
		}
	}
	for i, choice := range u.choices {
		if len(choice.next) > 1 {
			u.guardChoice(choice, firstGuards[i])
		}
	}
	for _, guard := range u.dataGuards {
		u.makeEvent(guard)
	}
	isPlaced := func(n *node) bool { return n.condition == nil }
	u.graph.globalGuards = slices.DeleteFunc(u.graph.globalGuards, isPlaced)
}

// guardChoice checks the guards with which the branches of a choice begin. It is given nil for a branch without one.
func (u *unfolder) guardChoice(choice *node, guards []*dataGuard) {
	if choice.hasDefault {
		guards = guards[:len(guards)-1]
	}
	var tests []data.Source
	var first *dataGuard
	owner := ""
	for _, guard := range guards {
		if guard == nil || guard.isOtherwise() {
			continue
		}
		tests = append(tests, guard.source)
		if owner == "" {
			first = guard
			owner = guard.owner
		}
	}
	if tests == nil {
		return
	}
	for i, guard := range guards {
		switch {
		case guard == nil:
			u.reportUnguardedBranch(choice, choice.next[i], first)
			return
		case guard.owner != "" && guard.owner != owner:
			u.reportTwoOwners(guard, first)
			return
		}
		guard.owner = owner
		if guard.isOtherwise() {
			u.checkSharedOtherwise(guard, tests)
			guard.source.Guards = tests
		}
	}
	if choice.hasDefault {
		u.addOtherwise(choice, first, tests)
	}
}

func (u *unfolder) reportUnguardedBranch(choice *node, branch edge, guarded *dataGuard) {
	if !u.Repeats(choice.span, source.BadData) {
		u.Errorf(choice.span, source.BadData,
			"branch %s of this choice begins with no guard, and another does", source.Quote(branch.label)).
			Relatef(guarded.node.span, "that guard is here").
			Hintf("begin it with `condition otherwise;`, or with `condition when (true);` if it is always open; " +
				"for a guard beside a message or a timeout, give each an operand of a `par`, or an `exc`, of its own")
	}
}

func (u *unfolder) reportTwoOwners(guard, first *dataGuard) {
	if !u.Repeats(guard.node.span, source.BadData) {
		u.Errorf(guard.node.span, source.BadData, "this guard is one of %s, and another of its choice is one of %s",
			source.Quote(guard.owner), source.Quote(first.owner)).
			Relatef(first.node.span, "that one is here").
			Hintf("let one instance decide, and send it the values that it needs")
	}
}

// checkSharedOtherwise refuses a node of a high-level chart that would have to mean two things.
func (u *unfolder) checkSharedOtherwise(guard *dataGuard, tests []data.Source) {
	isSame := func(a, b data.Source) bool { return a.Text == b.Text }
	earlier := guard.source.Guards
	if earlier != nil && !slices.EqualFunc(earlier, tests, isSame) && !u.Repeats(guard.node.span, source.BadData) {
		u.Errorf(guard.node.span, source.BadData, "this `otherwise` belongs to two choices with different guards").
			Hintf("give each choice its own")
	}
}

// addOtherwise puts a guard on the last edge of a choice, so that an opt is an if and a loop a while.
func (u *unfolder) addOtherwise(choice *node, first *dataGuard, tests []data.Source) {
	last := &choice.next[len(choice.next)-1]
	n := u.newNode()
	n.span = choice.span
	n.condition = &term.Condition{Condition: &ast.Condition{Span: choice.span, Kind: ast.Otherwise, Text: "otherwise"}}
	n.then(last.to)
	last.to = n
	last.guard = "otherwise"
	u.dataGuards = append(u.dataGuards, &dataGuard{
		node:    n,
		context: first.context,
		source:  data.Source{Span: choice.span, IsGuard: true, Guards: tests},
		owner:   first.owner,
	})
	// A loop without bounds would make one pass before it asks.
	if entry := u.loopEntries[choice]; entry != nil {
		entry.next[0].to = choice
	}
}

// makeEvent gives a guard's node a segment with one action.
func (u *unfolder) makeEvent(guard *dataGuard) {
	n := guard.node
	condition := n.condition
	switch {
	case guard.isOtherwise() && guard.source.Guards == nil:
		if !condition.Global {
			u.WarnOnce(n.span, source.UnenforcedGuard, "nothing enforces the guard `otherwise`").
				Hintf("no other branch of its choice begins with a guard on data")
		}
		return
	case guard.owner == "":
		if !u.Repeats(n.span, source.BadData) {
			u.Errorf(n.span, source.BadData, "the variables of this guard do not tell whose it is").
				Hintf("write it on the one instance that decides, or use a variable that only that instance has")
		}
		return
	}
	instance, _ := u.instances.Add(guard.owner)
	event := &ast.Event{Span: n.span, Kind: ast.Action, Name: condition.Text}
	own := &context{chart: guard.context.chart, instances: []int32{instance}, guard: &guard.source}
	n.condition = nil
	n.segment = &segment{Events: &term.Events{Items: []*weave.Item{{Event: event}}}, context: own, extent: msg.Stretch}
	n.setName(guard.context.prefix, ast.Name{Text: guard.context.chart.Name.Text, Span: n.span})
	u.countEvents(1)
}

// uncheckedCode returns the data of an event for package data to check, or nil if it has none.
func (o occurrence) uncheckedCode() *data.Code {
	if o.context.guard != nil {
		return &data.Code{Source: o.context.guard}
	}
	written := o.item.Event.Details().Data
	if written.File == nil || o.item.Role == weave.Born {
		return nil
	}
	return &data.Code{Source: new(o.context.renaming.Substitute(data.SourceAt(written)))}
}
