package flow

import (
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/term"
)

func (u *unfolder) operation(op *term.Operation, c *context, from *node) *node {
	switch {
	case op.Operator == ast.Opt:
		return u.opt(op, c, from)
	case u.openOperand != nil && op == u.openOperand.exception:
		return u.interrupt(op, c, from)
	case op.Operator == ast.Exc:
		return u.exc(op, c, from)
	case op.Operator == ast.Loop:
		return u.loop(op, c, from)
	case op.Operator == ast.Alt && len(op.Operands) != 1:
		return u.alt(op, c, from)
	case op.Operator == ast.Par && len(op.Operands) != 1 && u.hasActivities(op):
		return u.activities(op, c, from)
	case op.Operator == ast.Par && len(op.Operands) != 1:
		return u.par(op, c, from)
	}
	return u.unfold(term.Sequence(op.Operands), c, from)
}

// newChoice makes the node at which an operator branches.
func (u *unfolder) newChoice(op *term.Operation, c *context) *node {
	name := op.Label
	if name.Text == "" {
		name.Text = u.choiceTitle(op, c)
	}
	choice := u.newNode()
	choice.hasDefault = op.Operator != ast.Alt
	choice.setName(c.prefix, name)
	u.choices = append(u.choices, choice)
	return choice
}

type chartOperator struct {
	chart    *ast.Chart // nil in a document
	operator ast.Operator
}

// choiceTitle calls the operators without a label alt1, alt2 and so on, within their chart. It counts them, and does
// not use their lines, because names in generated code must not change when a line is added above.
func (u *unfolder) choiceTitle(op *term.Operation, c *context) string {
	if title, known := u.choiceTitles[op.Label.Span]; known {
		return title
	}
	key := chartOperator{operator: op.Operator}
	if c.chart != nil {
		key.chart = c.chart.Chart
	}
	u.choiceCounts[key]++
	title := fmt.Sprint(op.Operator, u.choiceCounts[key])
	u.choiceTitles[op.Label.Span] = title
	return title
}

func (u *unfolder) alt(op *term.Operation, c *context, from *node) *node {
	choice := from.then(u.newChoice(op, c))
	end := u.newNode()
	end.endsBranches = true
	for _, operand := range op.Operands {
		first := u.newNode()
		last := u.unfold(operand, c, first)
		choice.branch(branchLabel(first), first)
		last.then(end)
	}
	return end
}

func (u *unfolder) opt(op *term.Operation, c *context, from *node) *node {
	choice := from.then(u.newChoice(op, c))
	first := choice.branch("take", u.newNode())
	end := u.unfold(op.Operands[0], c, first).then(u.newNode())
	return choice.branch("skip", end)
}

// exc is a choice between its operand, after which the chart ends, and the rest of the chart.
func (u *unfolder) exc(op *term.Operation, c *context, from *node) *node {
	end := u.exitOf(c, op)
	choice := from.then(u.newChoice(op, c))
	first := choice.branch("raise", u.newNode())
	u.unfold(op.Operands[0], c, first).then(end)
	return choice.branch("proceed", u.newNode())
}

// exitOf returns the node to which an exc leads.
func (u *unfolder) exitOf(c *context, exception *term.Operation) *node {
	if c.exit.node == nil {
		c.exit.node = u.newNode()
		c.exit.node.isExit = true
		if u.openOperand != nil {
			c.exit.node.span = exception.Label.Span // for the error, if it leads out of an activity
		}
	}
	return c.exit.node
}

// par lays the operands in a row, between markers. Fuse puts them in one node,
// and the chartBuilder then leaves the events of different operands unordered.
func (u *unfolder) par(op *term.Operation, c *context, from *node) *node {
	u.graph.needsFuse = true
	addMarker := func(from *node, marker parMarker) *node {
		n := from.then(u.newNode())
		n.marker = marker
		n.span = op.Label.Span
		return n.then(u.newNode())
	}
	marker := parBegin
	for _, operand := range op.Operands {
		from = u.unfold(operand, c, addMarker(from, marker))
		marker = parNext
	}
	return addMarker(from, parEnd)
}

// loop copies the body for each pass that is counted, and makes a cycle where there is no upper bound.
func (u *unfolder) loop(op *term.Operation, c *context, from *node) *node {
	if u.blame.File == nil && op.Unrolled() > 1 {
		u.blame = op.Label.Span
		defer func() { u.blame = source.Span{} }()
	}
	if op.Unrolled() > u.limits.Nodes {
		u.tooManyNodes()
	}
	end := u.newNode()
	switch {
	case op.Least == term.Infinity: // nothing leads to the end
		head := from.then(u.newChoice(op, c))
		head.isLoop = true
		u.repeat(1, op, c, head).then(head)

	case op.Most == term.Infinity && op.Least == 0: // a while loop
		choice := from.then(u.newChoice(op, c))
		choice.isLoop = true
		again := choice.branch("again", u.newNode())
		u.repeat(1, op, c, again).then(choice)
		choice.branch("done", end)

	case op.Most == term.Infinity:
		// A do-while loop. The choice comes after the body, since the body may be what resolves it.
		from = u.repeat(op.Least-1, op, c, from)
		choice := u.newChoice(op, c)
		choice.isLoop = true
		head := from.then(u.newNode())
		if op.LacksBounds && u.graph.hasData {
			u.loopEntries[choice] = from
		}
		u.repeat(1, op, c, head).then(choice)
		choice.branch("again", head)
		choice.branch("done", end)

	default: // each pass beyond the least has a choice before it
		from = u.repeat(op.Least, op, c, from)
		for i := op.Least; i < op.Most && !u.Stopped; i++ {
			choice := from.then(u.newChoice(op, c))
			again := choice.branch("again", u.newNode())
			choice.branch("done", end)
			from = u.repeat(1, op, c, again)
		}
		from.then(end)
	}
	return end
}

// repeat adds a loop's body several times in a row. Each copy makes at least
// one node, so that the limit on nodes also ends a loop with an empty body.
func (u *unfolder) repeat(times int, loop *term.Operation, c *context, from *node) *node {
	for i := 0; i < times && !u.Stopped; i++ {
		if !beginsWithEvents(loop.Operands[0]) {
			from = from.then(u.newNode())
		}
		from = u.unfold(loop.Operands[0], c, from)
	}
	return from
}

func beginsWithEvents(t term.Term) bool {
	if sequence, ok := t.(term.Sequence); ok && len(sequence) > 0 {
		t = sequence[0]
	}
	events, ok := t.(*term.Events)
	return ok && len(events.Items) > 0
}
