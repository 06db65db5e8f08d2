package flow

import (
	"cmp"
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/term"
)

func (u *unfolder) operate(op *term.Operation, c *context, from *piece) *piece {
	switch op.Operator {
	case ast.Alt:
		return u.alternatives(op, c, from)
	case ast.Opt:
		choice := from.then(u.choice(op, c))
		end := u.unfold(op.Operands[0], c, choice.branch("take", u.junction())).then(u.junction())
		return choice.branch("skip", end)
	case ast.Exc:
		if c.exit.piece == nil {
			c.exit.piece = u.junction()
		}
		choice := from.then(u.choice(op, c))
		u.unfold(op.Operands[0], c, choice.branch("raise", u.junction())).then(c.exit.piece)
		return choice.branch("proceed", u.junction())
	case ast.Loop:
		return u.loop(op, c, from)
	case ast.Par:
		return u.parallel(op, c, from)
	}
	return u.unfold(term.Sequence(op.Operands), c, from)
}

type ordinalKey struct {
	chart    *ast.Chart
	operator ast.Operator
}

// choice makes the node of an operator. One without a label is called alt1, alt2 and so on
// within its chart: names in generated code must not change when a line is added above.
func (u *unfolder) choice(op *term.Operation, c *context) *piece {
	label := op.Label
	if label.Text == "" {
		if u.ordinals[label.Span] == "" {
			key := ordinalKey{operator: op.Operator}
			if c.chart != nil {
				key.chart = c.chart.Chart
			}
			u.counts[key]++
			u.ordinals[label.Span] = fmt.Sprint(op.Operator, u.counts[key])
		}
		label.Text = u.ordinals[label.Span]
	}
	p := u.junction().name(c.path, label)
	u.choices = append(u.choices, p)
	return p
}

func (u *unfolder) alternatives(op *term.Operation, c *context, from *piece) *piece {
	if len(op.Operands) == 1 {
		return u.unfold(op.Operands[0], c, from)
	}
	choice, end := from.then(u.choice(op, c)), u.junction()
	for _, operand := range op.Operands {
		begin := u.junction()
		last := u.unfold(operand, c, begin)
		choice.branch(caption(begin), begin)
		last.then(end)
	}
	return end
}

// caption names a branch after the chart or the guard that begins it, or else its first event.
func caption(begin *piece) string {
	for p := range begin.opening {
		switch {
		case p.use != nil:
			return p.use.Caption
		case p.condition != nil && p.condition.Kind == ast.When:
			return p.condition.Names[0]
		case p.condition != nil && p.condition.Kind == ast.Otherwise:
			return "otherwise"
		case p.hasEvents():
			return firstEventName(p.content)
		case len(p.next) > 1:
			return p.title
		}
	}
	return "nothing"
}

func firstEventName(c *content) string {
	busy := map[int32]bool{}
	for s := range c.steps {
		if s.item.Event.Name == "" {
			continue
		}
		if !busy[s.item.Lane] && (s.link == 0 || s.item.Sends()) {
			return s.item.Event.Name
		}
		busy[s.item.Lane] = true
	}
	return cmp.Or(c.Items[0].Event.Name, "message")
}

func (u *unfolder) parallel(op *term.Operation, c *context, from *piece) *piece {
	if len(op.Operands) == 1 {
		return u.unfold(op.Operands[0], c, from)
	}
	u.net.needsFuse = true
	marked := func(from *piece, mark parMark) *piece {
		p := from.then(u.junction())
		p.mark, p.span = mark, op.Label.Span
		return p.then(u.junction())
	}
	mark := parBegin
	for _, operand := range op.Operands {
		from, mark = u.unfold(operand, c, marked(from, mark)), parNext
	}
	return marked(from, parEnd)
}

// loop unrolls the passes that are counted. An open-ended loop with a least pass
// chooses after its body, not before: the body may be what resolves the choice.
func (u *unfolder) loop(op *term.Operation, c *context, from *piece) *piece {
	least, most := op.Least, op.Most
	if u.site.File == nil && op.Unrolled() > 1 {
		u.site = op.Label.Span
		defer func() { u.site = source.Span{} }()
	}
	if op.Unrolled() > u.limits.Nodes {
		u.exceedNodes()
	}
	body := func(from *piece) *piece {
		if !beginsWithEvents(op.Operands[0]) { // which make their own piece
			from = from.then(u.junction())
		}
		return u.unfold(op.Operands[0], c, from)
	}
	repeat := func(times int, pass func(*piece) *piece) {
		for i := 0; i < times && !u.Stopped; i++ {
			from = pass(from)
		}
	}
	end := u.junction()
	switch {
	case least == term.Infinity:
		head := from.then(u.choice(op, c))
		body(head).then(head)
	case most == term.Infinity && least == 0:
		choice := from.then(u.choice(op, c))
		body(choice.branch("again", u.junction())).then(choice)
		choice.branch("done", end)
	case most == term.Infinity:
		repeat(least-1, body)
		choice, head := u.choice(op, c), from.then(u.junction())
		body(head).then(choice).branch("again", head)
		choice.branch("done", end)
	default:
		repeat(least, body)
		repeat(most-least, func(from *piece) *piece {
			choice := from.then(u.choice(op, c))
			again := choice.branch("again", u.junction())
			choice.branch("done", end)
			return body(again)
		})
		from.then(end)
	}
	return end
}

func beginsWithEvents(t term.Term) bool {
	if s, ok := t.(term.Sequence); ok && len(s) > 0 {
		t = s[0]
	}
	run, ok := t.(*term.Events)
	return ok && len(run.Items) > 0
}
