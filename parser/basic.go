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

	// An instance has the same index in these two and in the chart's Instances.
	scope     ast.Scope
	lifelines []lifeline

	// The prefix in force, which holds until the next one, is either some instances or "all:".
	prefix      []int32
	prefixIsAll bool

	frames    []*ast.Frame // the open ones, innermost last
	nextLabel ast.Name     // from a label statement, for the event after it
	timed     ast.Item     // what a time statement would belong to, or nil
	gates     *[]ast.Gate  // where a gate statement would be added

	// These addresses can be judged only when all instances are known.
	peersOfSeveralWords []ast.Name
	bareAddresses       []bareAddress
}

// newBasicBuilder starts the workspace's builder afresh, and keeps its buffers.
func newBasicBuilder(c *chartBuilder) *basicBuilder {
	w := c.p.workspace
	c.Body = w.items[:0]
	c.Instances = w.instances[:0]

	b := &w.basic
	*b = basicBuilder{
		chartBuilder: c,
		scope:        ast.Scope{Names: b.scope.Names[:0]},
		lifelines:    b.lifelines[:0],
		prefix:       b.prefix[:0],
		gates:        &c.Gates,
	}
	return b
}

func (b *basicBuilder) addStatement(s statement) {
	if s.Instance != nil {
		b.openInstances(s)
		return
	}
	if s.fitsOnlyHighLevel() {
		b.nestingErrorf(s.span, source.Misplaced,
			"this statement belongs in a high-level chart, but %s has instances", source.Quote(b.Name.Text)).
			Hintf("a chart holds either instances or nodes; move one kind into a chart of its own and refer to it")
		return
	}

	b.takePrefix(s)
	switch {
	case s.Event != nil:
		b.addEvent(s)
	case s.End != nil:
		b.endInstances(s)
	case s.Label != nil:
		b.nextLabel = b.p.name(s.Label.Name.Range)
	case s.Condition != nil:
		condition := b.p.condition(s)
		condition.Coverage = b.coverage(s.Condition.Shared)
		b.addItem(condition)
	case s.Reference != nil:
		b.addReference(s)
	case s.Frame != nil && s.Frame.Begin:
		b.openFrame(s)
	case s.Frame != nil:
		b.continueFrame(s)
	case s.Gate != nil:
		b.addGate(s)
	case s.Timing != nil:
		b.addTimes(b.p.times(s.Timing))
	}
}

// innermostFrame returns nil if no frame is open.
func (b *basicBuilder) innermostFrame() *ast.Frame {
	if len(b.frames) == 0 {
		return nil
	}
	return b.frames[len(b.frames)-1]
}

// addItem appends to the operand that is being written, or else to the chart's body.
func (b *basicBuilder) addItem(item ast.Item) {
	items := &b.Body
	if frame := b.innermostFrame(); frame != nil {
		items = &frame.Operands[len(frame.Operands)-1]
	}
	if len(*items) == cap(*items) {
		*items = slices.Grow(*items, len(*items)) // append grows a long slice by only a quarter
	}
	*items = append(*items, item)

	b.timed = item
	b.gates = &b.Gates
	b.nextLabel = ast.Name{}
}

// coverage returns the instances that a symbol lies across: those of the prefix, and those after "shared".
func (b *basicBuilder) coverage(shared *grammar.Shared) ast.Coverage {
	hasNoPrefix := len(b.prefix) == 0 && !b.prefixIsAll
	if frame := b.innermostFrame(); frame != nil && hasNoPrefix {
		return frame.Coverage
	}

	on := copyOut(b.prefix)
	slices.Sort(on)
	coverage := ast.Coverage{
		On:        slices.Compact(on),
		SharedAll: b.prefixIsAll || hasNoPrefix, // before any instance, a symbol can only mean them all
	}
	if shared == nil {
		return coverage
	}
	if b.p.isSharedByAll(shared) {
		coverage.SharedAll = true
		return coverage
	}
	for _, name := range shared.Names {
		coverage.Shared = append(coverage.Shared, b.p.name(name.Range))
	}
	return coverage
}

// addReference also makes the gate statements after a reference its own.
func (b *basicBuilder) addReference(s statement) {
	reference := &ast.Reference{
		Span:     s.span,
		Label:    b.p.name(s.Reference.Label.Range),
		Expr:     b.p.expr(s.Reference.Expr, 0),
		Coverage: b.coverage(s.Reference.Shared),
		Remarks:  b.p.remarks(s, s.Reference.Tail),
	}
	b.addItem(reference)
	b.gates = &reference.Gates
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
	b.addItem(frame)
	b.frames = append(b.frames, frame)
	b.gates = &frame.Gates
	if len(b.frames) > b.p.limits.Depth {
		b.p.exceedDepth(s.span, "frames")
	}
}

// continueFrame begins the next operand of the open frame, or ends the frame.
func (b *basicBuilder) continueFrame(s statement) {
	frame := b.innermostFrame()
	if frame == nil {
		b.reportNoOpenFrame(s)
		return
	}
	if !b.continuesFrame(s, frame.Operator, frame.Span) {
		return
	}

	b.timed = frame
	if s.Frame.End {
		frame.Times = append(frame.Times, b.p.remarks(s, s.Frame.Tail).Times...)
		b.frames = b.frames[:len(b.frames)-1]
		b.gates = &b.Gates
	} else {
		frame.Operands = append(frame.Operands, nil)
		b.gates = &frame.Gates
	}
}

// addGate adds a gate to the frame or the reference just before it, or else to the chart.
func (b *basicBuilder) addGate(s statement) {
	message := s.Gate.Message
	if message == nil {
		return // order and create gates carry no message
	}
	name, _ := b.p.subject(message)
	gate := ast.Gate{
		Span:    s.span,
		Name:    b.p.words(s.Gate.Name.Range),
		Out:     message.Output != "",
		Message: name,
		Address: b.address(message),
	}
	if s.Gate.External != nil {
		external := b.address(s.Gate.External)
		gate.External = &external
	}
	*b.gates = append(*b.gates, gate)
}

// addTimes gives time constraints to the item before them. If there is none, they become texts of the chart.
func (b *basicBuilder) addTimes(times []ast.Time) {
	var remarks *ast.Remarks
	switch item := b.timed.(type) {
	case *ast.Event:
		remarks = &item.Annotate().Remarks
	case *ast.Condition:
		remarks = &item.Remarks
	case *ast.Reference:
		remarks = &item.Remarks
	case *ast.Frame:
		remarks = &item.Remarks
	default:
		for _, time := range times {
			b.Texts = append(b.Texts, time.Text)
		}
		return
	}
	remarks.Times = append(remarks.Times, times...)
}

func (b *basicBuilder) finish() {
	if frame := b.innermostFrame(); frame != nil {
		b.reportUnendedFrame(frame.Span, frame.Operator)
	}
	b.resolvePeersOfSeveralWords()
	b.reportBareAddresses()
	b.finishInstances()
	b.leaveWorkspace()
}

// leaveWorkspace gives the chart memory of its own.
func (b *basicBuilder) leaveWorkspace() {
	w := b.p.workspace
	w.instances = b.Instances
	b.Instances = copyOut(b.Instances)

	const longestCopied = 1 << 10
	if len(b.Body) > longestCopied {
		w.items = nil // the chart keeps the buffer, which saves a copy
		return
	}
	w.items = b.Body
	b.Body = copyOut(b.Body)
}
