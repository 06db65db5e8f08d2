// Package flow holds the later passes of lowering, which work on a net of pieces. Unfold makes the
// net of a program, ResolveGuards and Fuse each replace it by another, and Number makes a graph of it.
package flow

import (
	"cmp"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A Net is a graph under construction. A piece of it may still hold half a message, or lie behind a guard.
type Net struct {
	name       ast.Name
	start, end *piece
	instances  []string
	links      int // one more than the highest
	anchors    map[*weave.Item][]msg.Anchor
	pieces     int // made so far, by all passes
	// These say which passes have something to do.
	guards              []*piece
	needsFuse, hasStops bool
}

// A piece is a node of a net.
type piece struct {
	title   string // empty for a junction that is only there to join others
	path    *path
	span    source.Span
	next    []edge
	content *content
	// stopping is the content too, if it has a stop. One that has nothing else makes no node.
	stopping  *content
	condition *term.Condition
	border    *msg.Border
	// use is the first that begins here, and names a branch that does.
	use *term.Use
	// node is the symbol of a high-level chart that gave the title.
	node *ast.Node

	number int32 // in the graph, plus one
	mark   parMark
	onPath bool // in fusion's search
}

// content is a run of events, in one use of its chart.
type content struct {
	*term.Events
	in *context
	// gated holds the link of each event, if some of them may pass a gate.
	gated  []int
	parts  []*piece // in place of the events, after fusion
	extent msg.Extent
	chart  *msg.Chart // made by Number
}

// A step is an event in one use of its chart.
type step struct {
	item *weave.Item
	in   *context
	link int // in the net; zero for none
}

func (c *content) step(i int) step {
	s := step{item: c.Items[i], in: c.in}
	if s.item.Link != 0 {
		s.link = c.in.linkBase + int(s.item.Link)
	} else if c.gated != nil {
		s.link = c.gated[i]
	}
	return s
}

func (c *content) steps(yield func(step) bool) {
	for i := range c.Items {
		if !yield(c.step(i)) {
			return
		}
	}
}

func (s step) instance() int32 { return s.in.lanes[s.item.Lane] }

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

// then adds an edge, and returns its target.
func (p *piece) then(to *piece) *piece { return p.branch("", to) }

func (p *piece) branch(label string, to *piece) *piece {
	p.next = append(p.next, edge{to: to, label: label})
	return to
}

// name makes p a node of the graph, called after a symbol.
func (p *piece) name(in *path, name ast.Name) *piece {
	p.title, p.span, p.path, p.node = name.Text, name.Span, in, nil
	return p
}

func (p *piece) hasEvents() bool { return p.content != nil && len(p.content.Items) > 0 }

// A maker makes the pieces of one pass, within the limits.
type maker struct {
	fault.List
	net    *Net
	limits source.Limits
	pool   []piece
	events int
	site   source.Span // the outermost construct that multiplies, to blame for a limit
}

func (m *maker) junction() *piece {
	const batch = 256 // pieces that are allocated together
	if m.net.pieces++; m.net.pieces/term.PiecesPerNode > m.limits.Nodes {
		m.exceedNodes()
	}
	if len(m.pool) == 0 {
		m.pool = make([]piece, min(m.net.pieces+3, batch))
	}
	p := &m.pool[0]
	m.pool = m.pool[1:]
	return p
}

func (m *maker) countEvents(n int) {
	if m.events += n; m.events > m.limits.Events {
		m.Stop(cmp.Or(m.site, m.net.name.Span), "events after expansion", m.limits.Events, "max-graph-events")
	}
}

func (m *maker) exceedNodes() { m.StopForNodes(cmp.Or(m.site, m.net.name.Span), m.limits) }
