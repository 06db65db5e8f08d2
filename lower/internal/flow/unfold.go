package flow

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/internal/slab"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
)

// Options are the settings of Unfold.
type Options struct {
	Limits source.Limits
	// Borders puts one before and after each frame or reference that a time constraint names.
	Borders bool
	// Activities keeps the operands of a par apart, if one has an unbounded loop or is an exc.
	Activities bool
	// Data is nil unless data is evaluated. The events then get unchecked code, and guards become events.
	Data *data.Checker
}

// Unfold builds the control-flow graph of a program.
func Unfold(program *term.Program, options Options) (*Graph, source.Diagnostics) {
	g := &Graph{
		name:    program.Name,
		start:   &node{title: "start", span: program.Name.Span},
		end:     &node{title: "end", span: program.Name.Span},
		anchors: program.Anchors,
		hasData: options.Data != nil,
	}
	u := &unfolder{
		pass:         pass{graph: g, limits: options.Limits},
		options:      options,
		loops:        term.LoopFinder{},
		shared:       map[*ast.Chart]*segment{},
		loopEntries:  map[*node]*node{},
		choiceTitles: map[source.Span]string{},
		choiceCounts: map[chartOperator]int{},
	}
	top := &context{exit: new(exit)}
	last := u.unfold(program.Root, top, g.start)
	top.exit.join(last).then(g.end)
	u.labelGuards()
	u.placeGuards()
	g.instances = u.instances.Names
	u.reportLostSequels()
	return g, u.Diagnostics
}

// An unfolder has a method for each kind of term. They all follow the convention of unfold.
type unfolder struct {
	pass
	options      Options
	instances    ast.Scope
	edges        slab.Slab[edge]
	balance      balance // empty between calls of isClosedWith, which reuse its table
	segmentNodes int     // how many nodes have a segment

	// For activities.
	loops       term.LoopFinder
	pars        []*unfoldedPar
	openPar     *unfoldedPar    // the one that is being unfolded, if any
	openOperand *writtenOperand // likewise
	frame       frame           // the innermost that is being unfolded

	// For placeGuards.
	dataGuards  []*dataGuard
	loopEntries map[*node]*node // by the choice of a loop without bounds: the node before the loop

	// For labelGuards.
	choices   []*node
	hasGuards bool // global or not

	// shared holds the segment of each chart that has only events. It serves every use without renaming or gates.
	shared map[*ast.Chart]*segment

	// For choices without a label.
	choiceTitles map[source.Span]string
	choiceCounts map[chartOperator]int
}

// unfold adds a term after from, which has no successor yet.
// It returns the node at which the term ends, which has none either. That is from if the term adds nothing.
func (u *unfolder) unfold(t term.Term, c *context, from *node) *node {
	if u.Stopped {
		return from
	}
	switch t := t.(type) {
	case term.Sequence:
		for _, each := range t {
			from = u.unfold(each, c, from)
		}
	case *term.Events:
		return u.stretch(t, c, from)
	case *term.Condition:
		return u.condition(t, c, from)
	case *term.Operation:
		return u.operation(t, c, from)
	case *term.Symbol:
		return u.symbol(t, c, from)
	case *term.Graph:
		return u.highLevel(t, c, from)
	case *term.Use:
		return u.use(t, c, from)
	case *term.Chart:
		return u.chart(t, nil, c, from)
	case *term.Composition:
		return u.composition(t, c, from)
	case *term.Document:
		inner := *c
		inner.partExit = new(exit)
		return inner.partExit.join(u.unfold(t.Body, &inner, from))
	case *term.Part:
		return u.unfold(t.Term, &context{exit: c.partExit}, from)
	}
	return from
}

func (u *unfolder) use(use *term.Use, c *context, from *node) *node {
	if from.use == nil {
		from.use = use
	}
	if chart, ok := use.Target.(*term.Chart); ok {
		return u.chart(chart, use.Renaming, c, from)
	}
	return u.unfold(use.Target, c, from)
}

// chart adds one use of a chart. The renaming is that of the reference alone.
func (u *unfolder) chart(chart *term.Chart, renaming *names.Renaming, outer *context, from *node) *node {
	renaming = renaming.Within(outer.renaming)
	events, onlyEvents := chart.Body.(*term.Events)
	if !onlyEvents {
		c := u.newContext(chart, renaming, outer)
		c.exit = new(exit)
		return c.exit.join(u.unfold(chart.Body, c, from))
	}
	shareable := renaming == nil && outer.ports == nil
	if s := u.shared[chart.Chart]; shareable && s != nil {
		return u.segmentNode(s, outer.prefix, from)
	}
	s := u.newSegment(events, u.newContext(chart, renaming, outer))
	if shareable {
		u.shared[chart.Chart] = s
	}
	return u.segmentNode(s, outer.prefix, from)
}

// newContext numbers a chart's instances in the graph, and sets aside links for its messages.
func (u *unfolder) newContext(chart *term.Chart, renaming *names.Renaming, outer *context) *context {
	c := &context{chart: chart, prefix: outer.prefix, renaming: renaming, ports: outer.ports}
	if chart.Woven == nil {
		return c // a high-level chart has neither
	}
	c.instances = make([]int32, len(chart.Instances))
	for lane := range chart.Instances {
		name := renaming.Apply(ast.InstanceName, chart.Instances[lane].Name.Text)
		c.instances[lane], _ = u.instances.Add(name)
	}
	c.linkBase = u.graph.links
	u.graph.links += int(chart.Woven.Links)
	return c
}

// stretch adds events that are only a part of their chart.
func (u *unfolder) stretch(events *term.Events, c *context, from *node) *node {
	s := u.newSegment(events, c)
	if len(events.Items) > 0 {
		s.extent = msg.Stretch
		return u.segmentNode(s, c.prefix, from)
	}
	if events.Stops == nil {
		return from
	}
	junction := from.then(u.newNode())
	junction.stops = s
	return junction
}

// newSegment also notes which later passes the events make necessary.
func (u *unfolder) newSegment(events *term.Events, c *context) *segment {
	s := &segment{Events: events, context: c, gateLinks: c.gateLinks(events.Items)}
	if events.Stops != nil {
		u.graph.hasStops = true
	}
	surelyClosed := events.Whole && c.ports == nil
	if !surelyClosed && !u.graph.needsFuse {
		u.graph.needsFuse = !u.balance.isClosedWith(s)
	}
	return s
}

// segmentNode adds a node that holds a segment, and is named after the segment's chart.
func (u *unfolder) segmentNode(s *segment, in *prefix, from *node) *node {
	u.countEvents(len(s.Items))
	u.segmentNodes++
	if u.segmentNodes > u.limits.Nodes {
		u.tooManyNodes()
	}
	name := s.context.chart.Name
	if s.extent == msg.Stretch {
		name.Span = s.Items[0].Span()
	}
	if in != nil && in.label == name.Text {
		in = in.outer // Open/Open says no more than Open
	}
	n := from.then(u.newNode())
	n.setName(in, name)
	n.segment = s
	if s.Stops != nil {
		n.stops = s
	}
	return n
}

// condition ends in a junction, because callers may name the node that they get, or branch from it.
func (u *unfolder) condition(condition *term.Condition, c *context, from *node) *node {
	n := from.then(u.newNode())
	n.condition = condition
	n.span = condition.Span
	if n.isGuard() {
		u.hasGuards = true
	}
	if n.isGuard() && condition.IsEvaluated {
		u.noteGuard(n, c)
	}
	if u.openOperand != nil && n.isGlobal(ast.Setting) {
		u.openOperand.setting = n
	}
	if n.isGlobal(ast.When) || n.isGlobal(ast.Otherwise) {
		u.graph.globalGuards = append(u.graph.globalGuards, n)
	}
	return n.then(u.newNode())
}

// symbol adds a frame or a reference of a basic chart.
func (u *unfolder) symbol(s *term.Symbol, c *context, from *node) *node {
	inner := c.inside(s.Item)
	if s.Label != "" {
		inner = inner.under(s.Label)
	}
	from = u.border(msg.Border{Symbol: s.Timed}, from)
	outer := u.frame
	u.frame = frame{symbol: s, context: c}
	from = u.unfold(s.Inside, inner, from)
	u.frame = outer
	from = u.border(msg.Border{Symbol: s.Timed, Leaves: true}, from)
	u.checkPorts(inner, s.Item)
	return from
}

// border adds one, if borders are wanted and a time constraint names the symbol.
func (u *unfolder) border(border msg.Border, from *node) *node {
	if border.Symbol == nil || !u.options.Borders {
		return from
	}
	n := from.then(u.newNode())
	n.border = new(border)
	return n.then(u.newNode())
}
