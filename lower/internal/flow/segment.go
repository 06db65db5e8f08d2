package flow

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// A context is one use of a chart: what its terms need to know of the references and frames around them.
// The passes of a loop share a context, and so share their links.
type context struct {
	chart    *term.Chart
	prefix   *prefix
	renaming *names.Renaming
	ports    *portScope
	exit     *exit // where an exc in this chart leads
	partExit *exit // where an exception that is a part of this document leads

	// guard is set in the context of its own that a guard on data gets.
	guard *data.Source

	instances []int32 // the graph's number for each lane
	linkBase  int     // added to a link of the chart, it gives that of the graph
}

// under returns c for what is nested in the reference with a label.
func (c *context) under(label string) *context {
	inner := *c
	inner.prefix = &prefix{label, c.prefix}
	return &inner
}

// An exit is the end of a chart or a document. Its node is made only when an exc needs it.
type exit struct{ node *node }

// join returns the node at which the normal end meets the exceptions.
func (e *exit) join(end *node) *node {
	if e.node == nil {
		return end
	}
	return end.then(e.node)
}

// A segment is some events with no frame, reference or guard between them, in one use of their chart.
// Several nodes may share a segment.
type segment struct {
	*term.Events
	context *context
	// gateLinks holds, for each item that passes a gate, the link of the message outside. It is nil without gates.
	gateLinks []int
	extent    msg.Extent
	// parts are the nodes that Fuse has joined. Such a segment has no items of its own.
	parts []*node
	chart *msg.Chart // set by Number
}

// An occurrence is a written event in one use of its chart.
type occurrence struct {
	item    *weave.Item
	context *context
	link    int // of the graph; zero if the event has no partner
}

// at returns the segment's ith event.
func (s *segment) at(i int) occurrence {
	o := occurrence{item: s.Items[i], context: s.context}
	if o.item.Link != 0 {
		o.link = s.context.linkBase + int(o.item.Link)
	} else if s.gateLinks != nil {
		o.link = s.gateLinks[i]
	}
	return o
}

// all yields the segment's events in order.
func (s *segment) all(yield func(occurrence) bool) {
	for i := range s.Items {
		if !yield(s.at(i)) {
			return
		}
	}
}

// instance returns the graph's number for the event's instance.
func (o occurrence) instance() int32 { return o.context.instances[o.item.Lane] }

// A balance counts the messages and coregions that some segments have begun and not ended.
type balance struct {
	byLink    []int32 // sends less receives
	openLinks int     // how many in byLink are not zero
	coregions int     // beginnings less ends
}

func (b *balance) add(s *segment)    { b.count(s, 1) }
func (b *balance) remove(s *segment) { b.count(s, -1) }

func (b *balance) count(s *segment, sign int32) {
	for o := range s.all {
		switch {
		case o.link != 0 && o.item.Sends():
			b.countLink(o.link, sign)
		case o.link != 0:
			b.countLink(o.link, -sign)
		case o.item.Event.Kind == ast.Concurrent:
			b.coregions += int(sign)
		case o.item.Event.Kind == ast.EndConcurrent:
			b.coregions -= int(sign)
		}
	}
}

func (b *balance) countLink(link int, change int32) {
	if link >= len(b.byLink) {
		b.byLink = append(b.byLink, make([]int32, link+1-len(b.byLink))...)
	}
	if b.byLink[link] == 0 {
		b.openLinks++
	}
	b.byLink[link] += change
	if b.byLink[link] == 0 {
		b.openLinks--
	}
}

// isClosed reports whether all that has begun has ended.
func (b *balance) isClosed() bool { return b.openLinks == 0 && b.coregions == 0 }

// isClosedWith reports what isClosed would if s were added.
func (b *balance) isClosedWith(s *segment) bool {
	b.add(s)
	defer b.remove(s)
	return b.isClosed()
}
