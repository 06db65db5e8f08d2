package flow

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
)

// A par with activities is not fused. Its operands stay apart, between the junctions that [msg.Par] describes.

// A role is what such a junction is in its par. The copies that later passes make of a node share its role.
type role struct {
	kind roleKind
	par  source.Span
	// operand is nil for the fork and the join.
	operand *writtenOperand
}

type roleKind uint8

const (
	forkRole roleKind = iota
	firstRole
	lastRole
	joinRole
)

type writtenOperand struct {
	name string
	// exception is the frame of an interrupt, and nil for an activity.
	exception *term.Operation
	// setting is a condition in it that sets a state for the guards, if there is one.
	setting *node
	last    *node // as Unfold made it
}

func (n *node) hasRole(kind roleKind) bool { return n.role != nil && n.role.kind == kind }

// hasActivities reports whether the operands of a par are to be kept apart.
func (u *unfolder) hasActivities(par *term.Operation) bool {
	makesActivities := func(operand term.Term) bool {
		return term.Interrupt(operand) != nil || u.loops.HasLoop(operand) || u.innerActivities(operand) != nil
	}
	return u.options.Activities && slices.ContainsFunc(par.Operands, makesActivities)
}

// innerActivities returns the par with activities that an operand consists of, or nil.
func (u *unfolder) innerActivities(operand term.Term) *term.Operation {
	if inner := term.InnerPar(operand); inner != nil && u.hasActivities(inner) {
		return inner
	}
	return nil
}

// An unfoldedPar is a par with activities, as Unfold makes it.
type unfoldedPar struct {
	fork, join  *node
	prefix      *prefix
	hasActivity bool
	// covered lists the instances of the innermost frame or reference around it. It is nil if there is none.
	covered []int32
	// inner is the par that is to give it its operands next.
	inner *term.Operation
}

// activities adds a par that has them.
func (u *unfolder) activities(written *term.Operation, c *context, from *node) *node {
	if u.openOperand != nil {
		reportNestedPar(&u.List, written.Label.Span, u.openOperand.last.role.par)
		return from
	}
	if u.openPar != nil && u.openPar.inner == written {
		u.addOperands(u.openPar, written, c)
		return from
	}
	title := cmp.Or(written.Label.Text, u.choiceTitle(written, c))
	par := &unfoldedPar{prefix: c.prefix, covered: u.frame.instances()}
	par.fork = from.then(u.newJunctionOf(par, &role{kind: forkRole, par: written.Label.Span}, title))
	par.join = u.newJunctionOf(par, &role{kind: joinRole, par: written.Label.Span}, title+".join")
	u.graph.forks = append(u.graph.forks, par.fork)
	u.pars = append(u.pars, par)

	u.openPar = par
	u.addOperands(par, written, c)
	u.openPar = nil
	if !par.hasActivity {
		par.fork.branch("proceed", par.join)
	}
	return par.join.then(u.newNode())
}

func (u *unfolder) newJunctionOf(par *unfoldedPar, as *role, title string) *node {
	n := u.newNode()
	n.setName(par.prefix, ast.Name{Text: title, Span: as.par})
	n.role = as
	return n
}

// addOperands adds those of a written par. One that is itself a par with activities stands for its operands.
func (u *unfolder) addOperands(par *unfoldedPar, written *term.Operation, c *context) {
	span := par.fork.role.par
	for _, body := range written.Operands {
		if inner := u.innerActivities(body); inner != nil {
			// The frames around it make its context. They add only junctions, which nothing leads to.
			par.inner = inner
			u.unfold(body, c, u.newNode())
			continue
		}
		operand := &writtenOperand{name: term.OperandName(body), exception: term.Interrupt(body)}
		title := fmt.Sprintf("%s.%d", par.fork.title, len(par.fork.next)+1)
		first := u.newJunctionOf(par, &role{kind: firstRole, par: span, operand: operand}, title)
		operand.last = u.newJunctionOf(par, &role{kind: lastRole, par: span, operand: operand}, title+".end")
		u.openOperand = operand
		if operand.exception != nil {
			first.span = operand.exception.Label.Span
			u.unfold(body, c, par.fork.branch("interrupt", first).then(u.newNode())) // it comes to u.interrupt
		} else {
			u.activity(body, c, par.fork.branch("activity", first)).then(operand.last).then(par.join)
			par.hasActivity = true
		}
		u.openOperand = nil
	}
}

// activity adds the body of one. Its context has exits of its own, by which an exc that would leave it is found.
func (u *unfolder) activity(body term.Term, c *context, first *node) *node {
	inner := *c
	inner.exit = new(exit)
	inner.partExit = inner.exit
	last := u.unfold(body, &inner, first.then(u.newNode()))
	if escape := inner.exit.node; escape != nil {
		u.Stopped = true
		u.Errorf(escape.span, source.BadActivity, "this `exc` is inside an activity, and would end the whole chart").
			Relatef(first.span, "the `par` is here").
			Hintf("make it an operand of its own, which can interrupt the activities at any time; " +
				"or write `alt` or `opt` here; to give up when no answer comes, " +
				"let that operand wait for a timer which this activity only starts again")
	}
	if chart, exception := term.ReferredException(body); chart != nil {
		message := "this `exc` ends only chart " + source.Quote(chart.Name.Text) + ", and so interrupts no activity"
		u.WarnOnce(exception.Label.Span, source.BadActivity, message).
			Relatef(first.span, "the `par` is here").
			Hintf("for an interrupt, take the frame out of that chart, and write `exc %s` as the operand",
				chart.Name.Text)
	}
	return last
}

// interrupt adds the body of the open operand. Nothing leads to the node that it returns,
// since the chart is over after an exc. An exc inside the body ends the interrupt in the same way.
func (u *unfolder) interrupt(exception *term.Operation, c *context, from *node) *node {
	last := u.openOperand.last
	inner := *c
	inner.exit = &exit{node: last}
	u.unfold(exception.Operands[0], &inner, from).then(last).then(u.exitOf(c, exception))
	return u.newNode()
}

func reportNestedPar(faults *fault.List, inner, outer source.Span) {
	faults.Stopped = true
	faults.Errorf(inner, source.BadActivity, "this `par` has activities, and is inside another `par`").
		Relatef(outer, "the outer one is here").
		Hintf("make its operands operands of the outer `par`, or put it after that")
}

// reportOpenBorder reports that the path has come to a junction of a par with activities, while something is open.
func (f *fuser) reportOpenBorder(border *node) {
	if len(f.openPars) > 0 {
		reportNestedPar(&f.List, border.role.par, f.openPars[0].span)
		return
	}
	f.Stopped = true
	at := f.blame
	what := "a coregion"
	if o, ok := f.firstOpenMessage(); ok {
		if leadsToOtherEnd(f.path[0], o, func(n *node) bool { return n.role != nil }) {
			f.reportUnpaired(o)
			return
		}
		at = o.item.Span()
		what = "message " + source.Quote(o.item.Event.Name)
	}
	f.Errorf(at, source.BadActivity, "%s crosses the edge of an activity or an interrupt", what).
		Relatef(border.role.par, "the `par` is here").
		Hintf("put both its ends into one operand, or both on one side of the `par`")
}

// checkSharedStates refuses a state that one activity sets for a guard outside it. Guards are resolved before
// a run, and which activity has come how far is known only during one.
func (r *guardResolver) checkSharedStates() {
	for _, fork := range r.graph.forks {
		for _, own := range fork.next {
			if own.to.hasRole(joinRole) {
				continue
			}
			operand := own.to.role.operand
			if operand.setting == nil || operand.exception != nil {
				continue
			}
			isTestedBeside := func(other edge) bool { return other.to != own.to && r.stateMatters[other.to] }
			if r.stateMatters[operand.last] || slices.ContainsFunc(fork.next, isTestedBeside) {
				r.Stopped = true
				r.Errorf(operand.setting.span, source.BadActivity,
					"an activity sets this state, and a guard outside that activity depends on it").
					Relatef(fork.span, "the `par` is here").
					Hintf("test it only in that activity, and set a state again after the `par`")
				return
			}
		}
	}
}

// CheckActivities refuses an activity with a dead end. It also cuts off what follows a par that cannot end.
func CheckActivities(g *Graph, _ source.Limits) source.Diagnostics {
	if g.forks == nil {
		return nil
	}
	var faults fault.List
	nodes, _ := g.reachable()
	for _, fork := range nodes {
		if fork.hasRole(forkRole) && !faults.HasErrors() {
			checkPar(fork, &faults)
		}
	}
	return faults.Diagnostics
}

func checkPar(fork *node, faults *fault.List) {
	var join *node
	allCanEnd := true
	for _, branch := range fork.next {
		if !branch.to.hasRole(firstRole) {
			continue
		}
		lasts, deadEnd := endsOf(branch.to)
		switch isInterrupt := branch.to.role.operand.exception != nil; {
		case len(lasts) > 1:
			faults.Errorf(branch.to.span, source.BadActivity,
				"this operand can end in several states, which a guard after it tests").
				Hintf("set one state at its end")
		case isInterrupt:
			// It may end the run where it is.
		case deadEnd != nil:
			faults.Errorf(cmp.Or(deadEnd.span, fork.span), source.BadActivity, "an activity comes to a dead end here").
				Relatef(fork.span, "the `par` is here").
				Hintf("connect it to the end of its operand")
		case len(lasts) == 0:
			allCanEnd = false
		case len(lasts[0].next) > 0:
			join = lasts[0].next[0].to
		}
	}
	if join != nil && !allCanEnd {
		join.next = nil
	}
}

// endsOf returns the last junctions that can be reached from an operand's first, and a dead end before them if any.
func endsOf(first *node) (lasts []*node, deadEnd *node) {
	isSeen := map[*node]bool{first: true}
	for pending := []*node{first}; len(pending) > 0; pending = pending[1:] {
		n := pending[0]
		if n.hasRole(lastRole) {
			lasts = append(lasts, n)
			continue
		}
		if len(n.next) == 0 {
			deadEnd = n
		}
		for _, e := range n.next {
			if !isSeen[e.to] {
				isSeen[e.to] = true
				pending = append(pending, e.to)
			}
		}
	}
	return lasts, deadEnd
}

// numberedPar describes the par of a fork, once the nodes have their numbers.
func numberedPar(fork *node) msg.Par {
	indexOf := func(n *node) int { return int(n.number) - 1 }
	par := msg.Par{Fork: indexOf(fork), Join: msg.NoNode}
	for _, branch := range fork.next {
		first := branch.to
		if first.hasRole(joinRole) {
			par.Join = indexOf(first)
			continue
		}
		written := first.role.operand
		operand := msg.Operand{
			First:       indexOf(first),
			Last:        msg.NoNode,
			Name:        written.name,
			IsInterrupt: written.exception != nil,
		}
		if lasts, _ := endsOf(first); len(lasts) > 0 {
			operand.Last = indexOf(lasts[0])
			if !operand.IsInterrupt && len(lasts[0].next) > 0 {
				par.Join = indexOf(lasts[0].next[0].to)
			}
		}
		par.Operands = append(par.Operands, operand)
	}
	return par
}
