package lower

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A lowering is the making of one graph.
type lowering struct {
	spec        *Spec
	entry       ast.Definition
	limits      source.Limits
	graph       *msg.Graph
	diagnostics source.Diagnostics
	instances   ast.Scope

	start, end                     *piece
	pool                           []piece
	choices                        []*piece
	guards                         []*piece
	needsFuse, hasStops, hasTimers bool

	active        []ast.Definition // being expanded, outermost first
	visited       map[*ast.Chart]*chartMemo
	graphs        map[*ast.Graph]*resolvedGraph
	reports       map[report]bool
	schedules     map[*weave.Block][]stage
	ordinals      map[source.Span]string
	counts        map[ordinalKey]int
	builder       chartBuilder
	substitutions map[ast.Substitution]substitutionUse
	times         *timetable
	// borders, if it is not nil, asks for those of timed symbols, by node.
	borders map[int][]msg.Border

	pieces, placed, events, links int
	site                          source.Span // the outermost construct that multiplies, to blame for a limit
	exhausted                     bool
}

// A piece is a node of the graph under construction.
type piece struct {
	title   string // empty for a junction that is only there to join others
	path    *path
	span    source.Span
	next    []edge
	content *content
	// stopping is the content too, if it has a stop. One that has nothing else makes no node.
	stopping *content
	// condition is a guard, or a global setting condition.
	condition *ast.Condition
	global    bool
	mark      parMark
	border    *msg.Border
	// caption names a branch that begins here.
	caption string
	// node is the symbol of a high-level chart that gave the title.
	node *ast.Node

	onPath bool // in fusion's search
	number int  // in the graph, plus one
}

// content is a run of events.
type content struct {
	steps  []step
	stops  []stop
	parts  []*piece // in place of steps, after fusion
	origin *ast.Chart
	extent msg.Extent
	open   bool       // some message has only one end here
	chart  *msg.Chart // made on first use
}

// A step is an event in one use of its chart.
type step struct {
	item *weave.Item
	in   *context
	link int // in the graph; zero for none
}

type edge struct {
	to           *piece
	label, guard string
}

// A parMark brackets the operands of a par, which lie in a row until fusion sets them side by side.
type parMark uint8

const (
	parBegin parMark = iota + 1
	parNext
	parEnd
)

// A path is the labels of the nodes that a piece is nested in, innermost first.
type path struct {
	label string
	outer *path
}

func (p *path) String() string {
	if p == nil {
		return ""
	}
	return p.outer.String() + p.label + "/"
}

// A context is one use of a chart.
type context struct {
	chart    *ast.Chart
	woven    *weave.Chart
	path     *path
	renaming *renaming
	ports    *binding
	exit     *exit // where an exc leads
	lanes    []int32
	linkBase int
}

// An exit is the end of a chart, made only if an exc needs it.
type exit struct{ piece *piece }

// enter returns the context for a chart used from c.
func (c *context) enter(chart *ast.Chart, renaming *renaming) *context {
	return &context{chart: chart, path: c.path, renaming: renaming, ports: c.ports, exit: new(exit)}
}

// under returns c for what is nested in the node with a label.
func (c *context) under(label string) *context {
	inner := *c
	inner.path = &path{label, c.path}
	return &inner
}

func newLowering(s *Spec, entry ast.Definition, times *timetable) *lowering {
	name := entry.DefinedName()
	l := &lowering{
		spec: s, entry: entry, times: times, limits: s.options.Limits,
		graph:   &msg.Graph{Name: name.Text, Span: name.Span, Declarations: s.declarations},
		visited: map[*ast.Chart]*chartMemo{}, graphs: map[*ast.Graph]*resolvedGraph{}, reports: map[report]bool{},
		schedules: map[*weave.Block][]stage{}, ordinals: map[source.Span]string{}, counts: map[ordinalKey]int{}, substitutions: map[ast.Substitution]substitutionUse{},
	}
	l.start, l.end = &piece{title: "start", span: name.Span}, &piece{title: "end", span: name.Span}
	return l
}

// piecesPerNode allows for the junctions that never become nodes.
const piecesPerNode = 4

func (l *lowering) junction() *piece {
	const batch = 256
	if l.pieces++; l.pieces/piecesPerNode > l.limits.Nodes {
		l.exceedNodes()
	}
	if len(l.pool) == 0 {
		l.pool = make([]piece, min(l.pieces+3, batch))
	}
	p := &l.pool[0]
	l.pool = l.pool[1:]
	return p
}

func (l *lowering) countEvents(n int) {
	if l.events += n; l.events > l.limits.Events {
		l.exceed("events after expansion", l.limits.Events, "max-graph-events")
	}
}

func (l *lowering) exceedNodes() { l.exceed("nodes after expansion", l.limits.Nodes, "max-nodes") }

func (l *lowering) exceed(what string, limit int, flag string) {
	if l.exhausted {
		return
	}
	l.exhausted = true
	if l.site.File == nil {
		l.site = l.graph.Span
	}
	l.diagnostics.Exceeded(l.site, what, limit, flag)
}

// then adds an edge, and returns its target.
func (p *piece) then(to *piece) *piece { return p.branch("", to) }

func (p *piece) branch(label string, to *piece) *piece {
	p.next = append(p.next, edge{to: to, label: label})
	return to
}

// name makes p a node of the graph, called after a symbol.
func (p *piece) name(c *context, name ast.Name) *piece {
	p.title, p.span, p.path, p.node = name.Text, name.Span, c.path, nil
	return p
}

func (p *piece) hasEvents() bool { return p.content != nil && len(p.content.steps) > 0 }

// opening yields p and what must follow it, up to the first events or the first choice.
func (p *piece) opening(yield func(*piece) bool) {
	const farthest = 1000 // a cycle of junctions has no end
	for range farthest {
		if !yield(p) || p.hasEvents() || len(p.next) != 1 {
			return
		}
		p = p.next[0].to
	}
}
