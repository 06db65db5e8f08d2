package parser

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A basicBuilder assembles a basic chart, written by instance or by event.
type basicBuilder struct {
	*chartBuilder
	scope     ast.Scope
	lifelines []lifeline
	// The prefix in force: it holds until the next one.
	current []int32
	all     bool

	frames  []*ast.Frame // open, innermost last
	label   ast.Name     // for the next event
	last    ast.Item     // which a time constraint belongs to
	gates   *[]ast.Gate  // which a gate statement belongs to
	phrases []ast.Name   // peers of several words
	bare    []bareAddress
}

func newBasicBuilder(c *chartBuilder) *basicBuilder {
	c.Body, c.Instances = c.p.items[:0], c.p.instances[:0]
	b := &c.p.basic
	*b = basicBuilder{chartBuilder: c, gates: &c.Gates, lifelines: b.lifelines[:0], current: b.current[:0], scope: ast.Scope{Names: b.scope.Names[:0]}}
	return b
}

func (b *basicBuilder) statement(s statement) {
	if s.Instance != nil {
		b.openInstance(s)
		return
	}
	if onlyHighLevel(s) {
		b.misplaced(s.span, source.Misplaced, "this statement belongs in a high-level chart, but %s has instances", source.Quote(b.Name.Text)).
			Hintf("a chart holds either instances or nodes; move one kind into a chart of its own and refer to it")
		return
	}
	b.takePrefix(s)
	switch {
	case s.Event != nil:
		b.event(s)
	case s.End != nil:
		b.endInstance(s)
	case s.Label != nil:
		b.label = b.p.name(s.Label.Name.Range)
	case s.Condition != nil:
		condition := b.p.condition(s)
		condition.Coverage = b.coverage(s.Condition.Shared)
		b.add(condition)
	case s.Reference != nil:
		b.reference(s)
	case s.Frame != nil:
		b.frame(s)
	case s.Gate != nil:
		b.gate(s)
	case s.Timing != nil:
		b.timing(s.Timing)
	}
}

func (b *basicBuilder) add(item ast.Item) {
	items := &b.Body
	if n := len(b.frames); n > 0 {
		operands := b.frames[n-1].Operands
		items = &operands[len(operands)-1]
	}
	if len(*items) == cap(*items) {
		*items = slices.Grow(*items, len(*items)) // append grows a long slice by only a quarter
	}
	*items = append(*items, item)
	b.last, b.gates, b.label = item, &b.Gates, ast.Name{}
}

func (b *basicBuilder) coverage(shared *grammar.Shared) ast.Coverage {
	coverage := ast.Coverage{On: slices.Compact(slices.Sorted(slices.Values(b.current))), SharedAll: b.all}
	if len(b.current) == 0 && !b.all {
		if n := len(b.frames); n > 0 {
			return b.frames[n-1].Coverage
		}
		coverage.SharedAll = true // before any instance, it can only mean them all
	}
	if shared == nil {
		return coverage
	}
	for _, name := range shared.Names {
		if len(shared.Names) == 1 && b.p.isWord(name.Range, "all") {
			coverage.SharedAll = true
		} else {
			coverage.Shared = append(coverage.Shared, b.p.name(name.Range))
		}
	}
	return coverage
}

func (b *basicBuilder) reference(s statement) {
	reference := &ast.Reference{
		Span:     s.span,
		Label:    b.p.name(s.Reference.Label.Range),
		Expr:     b.p.expr(s.Reference.Expr, 0),
		Coverage: b.coverage(s.Reference.Shared),
		Remarks:  b.p.remarks(s, s.Reference.Tail),
	}
	b.add(reference)
	b.gates = &reference.Gates
}

func (b *basicBuilder) frame(s statement) {
	if s.Frame.Begin {
		b.openFrame(s)
		return
	}
	n, open := len(b.frames), new(ast.Frame)
	if n > 0 {
		open = b.frames[n-1]
	}
	if !b.continuesFrame(s, open.Operator, open.Span) {
		return
	}
	if s.Frame.End {
		open.Times = append(open.Times, b.p.remarks(s, s.Frame.Tail).Times...)
		b.frames, b.last, b.gates = b.frames[:n-1], open, &b.Gates
	} else {
		open.Operands, b.last, b.gates = append(open.Operands, nil), open, &open.Gates
	}
}

func (b *basicBuilder) openFrame(s statement) {
	frame := &ast.Frame{
		Span:     s.span,
		Label:    b.p.name(s.Frame.Label.Range),
		Operator: ast.Operator(s.Frame.Operator),
		Bounds:   b.p.bounds(s.Frame.Operator, s.Frame.Bounds),
		Operands: make([][]ast.Item, 1),
		Coverage: b.coverage(s.Frame.Shared),
		Remarks:  b.p.remarks(s, nil),
	}
	b.add(frame)
	b.frames, b.gates = append(b.frames, frame), &frame.Gates
	if len(b.frames) > b.p.limits.Depth {
		b.p.exceedDepth(s.span, "frames")
	}
}

// continuesFrame checks a separator or an end against the open frame, if there is one.
func (c *chartBuilder) continuesFrame(s statement, open ast.Operator, opened source.Span) bool {
	operator := ast.Operator(s.Frame.Operator)
	switch {
	case open == "":
		c.misplaced(s.span, source.Misplaced, "no frame is open here").Hintf("open one with `%s begin;`", operator)
	case operator != open:
		c.misplaced(s.span, source.Misplaced, "expected `%s end`, found %s", open, source.Quote(s.span.Text())).
			Relatef(opened, "the open frame is this one").Hintf("frames end in the reverse of the order in which they begin")
	case !s.Frame.End && operator != ast.Alt && operator != ast.Par && operator != ast.Seq:
		c.misplaced(s.span, source.Misplaced, "`%s` has only one operand", operator).Hintf("end the frame with `%s end;`", operator)
	default:
		return true
	}
	return false
}

func (b *basicBuilder) gate(s statement) {
	g := s.Gate
	if g.Message == nil {
		return // order and create gates carry no message
	}
	name, _ := b.p.subject(g.Message)
	b.noteAddressForm(g.Message)
	gate := ast.Gate{Span: s.span, Name: b.p.words(g.Name.Range), Out: g.Message.Output != "", Message: name, Address: b.p.address(g.Message)}
	if g.External != nil {
		b.noteAddressForm(g.External)
		external := b.p.address(g.External)
		gate.External = &external
	}
	*b.gates = append(*b.gates, gate)
}

func (b *basicBuilder) timing(t *grammar.Timing) {
	var remarks *ast.Remarks
	switch last := b.last.(type) {
	case *ast.Event:
		remarks = &last.Annotate().Remarks
	case *ast.Condition:
		remarks = &last.Remarks
	case *ast.Reference:
		remarks = &last.Remarks
	case *ast.Frame:
		remarks = &last.Remarks
	default:
		for _, time := range b.p.times(t) {
			b.Texts = append(b.Texts, time.Text)
		}
		return
	}
	remarks.Times = append(remarks.Times, b.p.times(t)...)
}

func (b *basicBuilder) finish() {
	if n := len(b.frames); n > 0 {
		b.unendedFrame(b.frames[n-1].Span, b.frames[n-1].Operator)
	}
	b.finishInstances()
	const mostReused = 1 << 10 // a longer body keeps its memory, which saves a copy
	if b.p.items, b.p.instances, b.Instances = nil, b.Instances, slices.Clone(b.Instances); len(b.Body) <= mostReused {
		b.p.items, b.Body = b.Body, slices.Clone(b.Body)
	}
}

func (c *chartBuilder) unendedFrame(span source.Span, operator ast.Operator) {
	c.misplaced(span, source.MissingEnd, "this frame is never ended").Hintf("write `%s end;` after its last operand", operator)
}
