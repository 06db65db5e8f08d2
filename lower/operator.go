package lower

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// An operation is an operator with its operands, whichever syntax it was written in.
type operation struct {
	operator ast.Operator
	bounds   ast.Bounds
	label    ast.Name // its Text may be empty
	operands []expansion
}

func (l *lowering) operate(op operation, c *context, from *piece) *piece {
	if l.exhausted {
		return from
	}
	switch op.operator {
	case ast.Alt:
		return l.alternatives(op, c, from)
	case ast.Opt:
		choice := from.then(l.choice(op, c))
		end := op.operands[0](choice.branch("take", l.junction())).then(l.junction())
		return choice.branch("skip", end)
	case ast.Exc:
		if c.exit.piece == nil {
			c.exit.piece = l.junction()
		}
		choice := from.then(l.choice(op, c))
		op.operands[0](choice.branch("raise", l.junction())).then(c.exit.piece)
		return choice.branch("proceed", l.junction())
	case ast.Loop:
		return l.loop(op, c, from)
	case ast.Par:
		return l.parallel(op, from)
	}
	for _, operand := range op.operands {
		from = operand(from)
	}
	return from
}

type ordinalKey struct {
	chart    *ast.Chart
	operator ast.Operator
}

// choice makes the node of an operator. One without a label is called alt1, alt2 and so on
// within its chart: names in generated code must not change when a line is added above.
func (l *lowering) choice(op operation, c *context) *piece {
	label := op.label
	if label.Text == "" {
		if l.ordinals[label.Span] == "" {
			key := ordinalKey{c.chart, op.operator}
			l.counts[key]++
			l.ordinals[label.Span] = fmt.Sprint(op.operator, l.counts[key])
		}
		label.Text = l.ordinals[label.Span]
	}
	p := l.junction().name(c, label)
	l.choices = append(l.choices, p)
	return p
}

func (l *lowering) alternatives(op operation, c *context, from *piece) *piece {
	if len(op.operands) == 1 {
		return op.operands[0](from)
	}
	choice, end := from.then(l.choice(op, c)), l.junction()
	for _, operand := range op.operands {
		begin := l.junction()
		last := operand(begin)
		choice.branch(caption(begin), begin)
		last.then(end)
	}
	return end
}

// caption names a branch after the chart or the guard that begins it, or else its first event.
func caption(begin *piece) string {
	for p := range begin.opening {
		switch {
		case p.caption != "":
			return p.caption
		case p.condition != nil && p.condition.Kind == ast.When:
			return p.condition.Names[0]
		case p.condition != nil && p.condition.Kind == ast.Otherwise:
			return "otherwise"
		case p.hasEvents():
			return firstEventName(p.content.steps)
		case len(p.next) > 1:
			return p.title
		}
	}
	return "nothing"
}

func firstEventName(steps []step) string {
	busy := map[int32]bool{}
	for _, s := range steps {
		if s.item.Event.Name == "" {
			continue
		}
		if !busy[s.item.Lane] && (s.link == 0 || s.item.Sends()) {
			return s.item.Event.Name
		}
		busy[s.item.Lane] = true
	}
	return cmp.Or(steps[0].item.Event.Name, "message")
}

func (l *lowering) parallel(op operation, from *piece) *piece {
	if len(op.operands) == 1 {
		return op.operands[0](from)
	}
	l.needsFuse = true
	marked := func(from *piece, mark parMark) *piece {
		p := from.then(l.junction())
		p.mark, p.span = mark, op.label.Span
		return p.then(l.junction())
	}
	mark := parBegin
	for _, operand := range op.operands {
		from, mark = operand(marked(from, mark)), parNext
	}
	return marked(from, parEnd)
}

const infinity = math.MaxInt

// loop unrolls the passes that are counted. An open-ended loop with a least pass
// chooses after its body, not before: the body may be what resolves the choice.
func (l *lowering) loop(op operation, c *context, from *piece) *piece {
	least, most := l.loopBounds(op, c)
	counted := most
	if most == infinity {
		counted = least
	}
	if l.site.File == nil && counted > 1 && counted != infinity {
		l.site = op.label.Span
		defer func() { l.site = source.Span{} }()
	}
	if counted != infinity && counted > l.limits.Nodes {
		l.exceedNodes()
	}
	body := func(from *piece) *piece { return op.operands[0](from.then(l.junction())) }
	repeat := func(times int, pass expansion) {
		for i := 0; i < times && !l.exhausted; i++ {
			from = pass(from)
		}
	}
	end := l.junction()
	switch {
	case least == infinity:
		head := from.then(l.choice(op, c))
		body(head).then(head)
	case most == infinity && least == 0:
		choice := from.then(l.choice(op, c))
		body(choice.branch("again", l.junction())).then(choice)
		choice.branch("done", end)
	case most == infinity:
		repeat(least-1, body)
		choice, head := l.choice(op, c), from.then(l.junction())
		body(head).then(choice).branch("again", head)
		choice.branch("done", end)
	default:
		repeat(least, body)
		repeat(most-least, func(from *piece) *piece {
			choice := from.then(l.choice(op, c))
			again := choice.branch("again", l.junction())
			choice.branch("done", end)
			return body(again)
		})
		from.then(end)
	}
	return end
}

func (l *lowering) loopBounds(op operation, c *context) (least, most int) {
	if op.bounds.Lower == "" {
		return 1, infinity
	}
	least = l.bound(op, c, op.bounds.Lower, 0)
	most = l.bound(op, c, cmp.Or(op.bounds.Upper, op.bounds.Lower), infinity)
	if least > most {
		l.warnOnce(op.label.Span, source.LoopBounds, "the lower bound of this loop is above the upper, so its body never happens").
			Hintf("write the bounds as `<least,most>`")
		return 0, 0
	}
	return least, most
}

func (l *lowering) bound(op operation, c *context, text string, unknown int) int {
	text = c.renaming.apply(ast.DataName, text)
	n, err := strconv.ParseUint(text, 10, 31)
	switch {
	case text == "inf":
		return infinity
	case err == nil, errors.Is(err, strconv.ErrRange):
		return int(n)
	}
	l.warnOnce(op.label.Span, source.LoopBounds, "a bound of this loop is not a number, so nothing enforces it").
		Hintf("the handler that decides the loop must count its passes")
	return unknown
}

// warnOnce warns of a construct that may be expanded a million times.
func (l *lowering) warnOnce(span source.Span, code source.Code, message string) *source.Diagnostic {
	if l.reported(span, code) {
		return new(source.Diagnostic)
	}
	return l.diagnostics.Warnf(span, code, "%s", message)
}

type report struct {
	span source.Span
	code source.Code
}

func (l *lowering) reported(span source.Span, code source.Code) bool {
	known := l.reports[report{span, code}]
	l.reports[report{span, code}] = true
	return known
}
