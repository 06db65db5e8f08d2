package flow

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Unfold makes a copy of each term for each of its uses, and of a loop's body for each pass that is counted.
// If bordered, a symbol with a time constraint lies between two pieces that are its borders.
func Unfold(p *term.Program, limits source.Limits, bordered bool) (*Net, source.Diagnostics) {
	net := &Net{name: p.Name, start: &piece{title: "start", span: p.Name.Span}, end: &piece{title: "end", span: p.Name.Span}, anchors: p.Anchors}
	u := &unfolder{
		maker: maker{net: net, limits: limits}, bordered: bordered,
		wholes: map[*ast.Chart]*content{}, ordinals: map[source.Span]string{}, counts: map[ordinalKey]int{},
	}
	top := &context{exit: new(exit)}
	top.leave(u.unfold(p.Root, top, net.start)).then(net.end)
	u.labelGuards()
	net.instances = u.instances.Names
	return net, u.Diagnostics
}

type unfolder struct {
	maker
	bordered  bool
	instances ast.Scope
	ledger    ledger
	choices   []*piece
	placed    int
	hasGuards bool // global or not
	// wholes holds the charts that are one run of events. Each serves every use without renaming or gates.
	wholes   map[*ast.Chart]*content
	ordinals map[source.Span]string
	counts   map[ordinalKey]int
}

// A context is one use of a chart.
type context struct {
	chart    *term.Chart
	path     *path
	renaming *names.Renaming
	ports    *binding
	exit     *exit // where an exc leads
	partExit *exit // where one leads that is a part of a document
	lanes    []int32
	linkBase int
}

// An exit is the end of a chart, made only if an exc needs it.
type exit struct{ piece *piece }

// under returns c for what is nested in the node with a label.
func (c *context) under(label string) *context {
	inner := *c
	inner.path = &path{label, c.path}
	return &inner
}

// leave joins the normal end of a chart with its exceptions.
func (c *context) leave(end *piece) *piece {
	if c.exit.piece == nil {
		return end
	}
	return end.then(c.exit.piece)
}

// unfold adds a term after a piece that has no successor yet. It returns the piece at which the term ends, which has none either.
func (u *unfolder) unfold(t term.Term, c *context, from *piece) *piece {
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
		return u.condition(t, from)
	case *term.Operation:
		return u.operate(t, c, from)
	case *term.Symbol:
		return u.symbol(t, c, from)
	case *term.Graph:
		return u.graph(t, c, from)
	case *term.Use:
		return u.use(t, c, from)
	case *term.Chart:
		return u.chart(t, nil, c, from)
	case *term.Composition:
		return u.compose(t, c, from)
	case *term.Document:
		outer := *c
		outer.partExit = new(exit)
		return (&context{exit: outer.partExit}).leave(u.unfold(t.Body, &outer, from))
	case *term.Part:
		return u.unfold(t.Term, &context{exit: c.partExit}, from)
	}
	return from
}

func (u *unfolder) use(use *term.Use, c *context, from *piece) *piece {
	if from.use == nil {
		from.use = use
	}
	if chart, ok := use.Target.(*term.Chart); ok {
		return u.chart(chart, use.Renaming, c, from)
	}
	return u.unfold(use.Target, c, from)
}

func (u *unfolder) chart(chart *term.Chart, renaming *names.Renaming, outer *context, from *piece) *piece {
	run, whole := chart.Body.(*term.Events)
	renaming = renaming.Within(outer.renaming)
	shareable := whole && renaming == nil && outer.ports == nil
	if shareable && u.wholes[chart.Chart] != nil {
		return u.place(u.wholes[chart.Chart], outer, from)
	}
	c := &context{chart: chart, path: outer.path, renaming: renaming, ports: outer.ports}
	if chart.Woven != nil {
		c.lanes = make([]int32, len(chart.Instances))
		for i := range chart.Instances {
			c.lanes[i], _ = u.instances.Add(renaming.Apply(ast.InstanceName, chart.Instances[i].Name.Text))
		}
		c.linkBase, u.net.links = u.net.links, u.net.links+int(chart.Woven.Links)
	}
	if !whole {
		c.exit = new(exit)
		return c.leave(u.unfold(chart.Body, c, from))
	}
	content := u.content(run, c)
	if shareable {
		u.wholes[chart.Chart] = content
	}
	return u.place(content, c, from)
}

func (u *unfolder) stretch(run *term.Events, c *context, from *piece) *piece {
	content := u.content(run, c)
	if len(run.Items) > 0 {
		content.extent = msg.Stretch
		return u.place(content, c, from)
	}
	if run.Stops != nil {
		from = from.then(u.junction())
		from.stopping = content
	}
	return from
}

func (u *unfolder) content(run *term.Events, c *context) *content {
	result := &content{Events: run, in: c}
	if c.ports != nil {
		result.gated = make([]int, len(run.Items))
		for i, item := range run.Items {
			if item.Link == 0 && item.Role == weave.Environment {
				result.gated[i] = c.ports.find(item.Receives(), gateOf(c.chart.Chart, item), c.renaming.Apply(ast.MessageName, item.Event.Name))
			}
		}
	}
	closed := run.Whole && c.ports == nil
	u.net.hasStops = u.net.hasStops || run.Stops != nil
	u.net.needsFuse = u.net.needsFuse || !closed && u.ledger.unbalanced(result)
	return result
}

// place adds a node that holds some events.
func (u *unfolder) place(content *content, c *context, from *piece) *piece {
	u.countEvents(len(content.Items))
	if u.placed++; u.placed > u.limits.Nodes {
		u.exceedNodes()
	}
	p := from.then(u.junction().name(c.path, content.in.chart.Name))
	if content.Stops != nil {
		p.stopping = content
	}
	if content.extent == msg.Stretch {
		p.span = content.Items[0].Span()
	}
	if p.content = content; c.path != nil && c.path.label == p.title {
		p.path = c.path.outer // Open/Open says no more than Open
	}
	return p
}

func (u *unfolder) condition(condition *term.Condition, from *piece) *piece {
	p := from.then(u.junction())
	p.condition, p.span = condition, condition.Span
	u.hasGuards = u.hasGuards || p.isGuard()
	if p.is(ast.When) || p.is(ast.Otherwise) {
		u.net.guards = append(u.net.guards, p)
	}
	return p.then(u.junction())
}

func (u *unfolder) symbol(s *term.Symbol, c *context, from *piece) *piece {
	if c = c.through(s.Item); s.Label != "" {
		c = c.under(s.Label)
	}
	from = u.cross(s.Timed, true, u.unfold(s.Inside, c, u.cross(s.Timed, false, from)))
	u.checkPorts(c, s.Item)
	return from
}

// cross adds a border of a symbol, if there is one and borders are wanted.
func (u *unfolder) cross(symbol *msg.Symbol, leaves bool, from *piece) *piece {
	if symbol == nil || !u.bordered {
		return from
	}
	p := from.then(u.junction())
	p.border = &msg.Border{Symbol: symbol, Leaves: leaves}
	return p.then(u.junction())
}
