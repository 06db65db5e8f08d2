package flow

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
)

// Fuse replaces the graph by one in which each node is closed: it has both
// ends of each of its messages and coregions, and all the operands of its pars.
//
// From a node that is reached with nothing open, it searches depth first until nothing is open again. Each path that
// it finds becomes one node. The choices on the way become junctions in front of those nodes, so the number of nodes
// can be exponential in that of the choices. A path that meets itself, or ends while something is open, is an error.
func Fuse(g *Graph, limits source.Limits) source.Diagnostics {
	if !g.needsFuse {
		return nil
	}
	f := &fuser{
		pass:         pass{graph: g, limits: limits},
		replacements: map[*node]*node{g.end: g.end},
	}
	g.start = f.replace(g.start)
	for i := 0; i < len(f.queue) && !f.Stopped; i++ {
		edges := f.queue[i].next
		for j := range edges {
			edges[j].to = f.replace(edges[j].to)
		}
	}
	return f.Diagnostics
}

type fuser struct {
	pass
	replacements map[*node]*node // for the old nodes that are reached with nothing open
	queue        []*node         // new nodes, whose edges lead to old ones until Fuse takes them from here

	// The old nodes since nothing was open, and what they leave open.
	path     []*node
	balance  balance
	openPars []*node // their parBegin markers, outermost first
}

// replace returns the new node for an old one that is reached with nothing open.
func (f *fuser) replace(old *node) *node {
	if f.replacements[old] == nil {
		f.blame = old.span
		if old.hasEvents() {
			f.blame = old.segment.Items[0].Span()
		}
		f.replacements[old] = f.extend(old)
	}
	return f.replacements[old]
}

// extend returns the new node that stands for all the ways to go on from the path through n.
// That is a fused node if the path closes before a choice, and otherwise a copy of the choice.
// It leaves the path as it found it. After an error its result means nothing.
func (f *fuser) extend(n *node) *node {
	defer f.backtrack(len(f.path), slices.Clone(f.openPars))
	for ; !f.Stopped; n = n.next[0].to {
		if n.onPath {
			f.reportCycle(n)
			return n
		}
		if n.role != nil && len(f.path) > 0 {
			f.reportOpenBorder(n)
			return n
		}
		f.push(n)
		switch {
		case f.balance.isClosed() && len(f.openPars) == 0:
			return f.fusePath()
		case len(n.next) == 0:
			f.reportOpenEnd()
			return n
		case len(n.next) > 1:
			choice := f.junctionLike(n)
			for i, e := range n.next {
				choice.next[i].to = f.extend(e.to)
			}
			return choice
		}
	}
	return n
}

func (f *fuser) push(n *node) {
	n.onPath = true
	f.path = append(f.path, n)
	if n.segment != nil {
		f.balance.add(n.segment)
	}
	if n.marker == parBegin {
		f.openPars = append(f.openPars, n)
	} else if n.marker == parEnd && len(f.openPars) > 0 {
		f.openPars = f.openPars[:len(f.openPars)-1]
	}
}

// backtrack cuts the path to a length, at which openPars were open.
func (f *fuser) backtrack(length int, openPars []*node) {
	for _, n := range f.path[length:] {
		n.onPath = false
		if n.segment != nil {
			f.balance.remove(n.segment)
		}
	}
	f.path = f.path[:length]
	f.openPars = openPars
}

// junctionLike returns a new junction with the name and the edges of an old node.
func (f *fuser) junctionLike(old *node) *node {
	n := f.newNode()
	n.title = old.title
	n.prefix = old.prefix
	n.span = old.span
	n.written = old.written
	n.role = old.role
	n.next = slices.Clone(old.next)
	return n
}

// fusePath makes one node of the path, which is closed.
// It has the name of the path's last node or, if that has none, of the first with a segment.
func (f *fuser) fusePath() *node {
	last := f.path[len(f.path)-1]
	fused := f.junctionLike(last)
	f.queue = append(f.queue, fused)
	if len(f.path) == 1 {
		fused.segment = last.segment
		fused.border = last.border
		if last.segment != nil {
			f.countEvents(len(last.segment.Items))
		}
		return fused
	}
	f.countEvents(len(f.path) / 2) // a long path without events is work too
	for _, n := range f.path {
		if n.segment == nil {
			continue
		}
		f.countEvents(len(n.segment.Items))
		if fused.segment == nil {
			fused.segment = &segment{
				Events:  new(term.Events),
				context: n.segment.context,
				extent:  msg.Fused,
				parts:   slices.DeleteFunc(slices.Clone(f.path), addsNothingToChart),
			}
		}
		if fused.title == "" {
			fused.title = n.title
			fused.prefix = n.prefix
			fused.span = n.span
		}
	}
	return fused
}

func addsNothingToChart(n *node) bool {
	return n.segment == nil && n.marker == noMarker && n.border == nil
}

// firstOpenMessage returns the first event on the path whose message lacks an end.
func (f *fuser) firstOpenMessage() (occurrence, bool) {
	for _, n := range f.path {
		if n.segment == nil {
			continue
		}
		for o := range n.segment.all {
			if o.link != 0 && f.balance.byLink[o.link] != 0 {
				return o, true
			}
		}
	}
	return occurrence{}, false
}

// reportCycle reports that the path has come back to one of its nodes while something is open.
func (f *fuser) reportCycle(again *node) {
	f.Stopped = true
	cycle := f.path[slices.Index(f.path, again):]
	loop := writtenLoop(cycle)
	var par source.Span
	if len(f.openPars) > 0 {
		par = f.openPars[len(f.openPars)-1].span
	} else if o, ok := f.firstOpenMessage(); ok {
		if hasBothEnds(loop, cycle, o) {
			f.reportUnpaired(o)
			return
		}
		f.Errorf(o.item.Span(), source.NotMSG,
			"message %s crosses a loop, and a Message Sequence Graph keeps both ends of a message in one node",
			source.Quote(o.item.Event.Name)).
			Relatef(loop.span, "the loop is here").
			Hintf("move both ends to one side of the loop or into it, or give the loop a finite bound")
		return
	}
	f.Errorf(loop.span, source.NotMSG,
		"a loop with no upper bound runs in parallel with other events, which no Message Sequence Graph can express").
		Relatef(par, "the `par` is here").
		Hintf("with --plain its operands are activities; or give the loop a finite bound, or move it out of the `par`")
}

// hasBothEnds reports whether a cycle has an end of a message, and the body of its loop has the other.
func hasBothEnds(loop *node, cycle []*node, end occurrence) bool {
	hasThisEnd := func(n *node) bool { return n.hasEnd(end.link, end.item.Sends()) }
	if !loop.isLoop || !slices.ContainsFunc(cycle, hasThisEnd) {
		return false
	}
	body := cycle[(slices.Index(cycle, loop)+1)%len(cycle)]
	return leadsToOtherEnd(body, end, func(n *node) bool { return n == loop })
}

// leadsToOtherEnd reports whether some path from a node has the other end of a message before a boundary.
func leadsToOtherEnd(from *node, end occurrence, isBoundary func(*node) bool) bool {
	hasOtherEnd := func(n *node) bool { return n.hasEnd(end.link, !end.item.Sends()) }
	return slices.ContainsFunc(nodesFrom(from, isBoundary), hasOtherEnd)
}

// hasEnd reports whether n has the send, or else the receive, of the message with a link.
func (n *node) hasEnd(link int, isSend bool) bool {
	if n.segment == nil {
		return false
	}
	for o := range n.segment.all {
		if o.link == link && o.item.Sends() == isSend {
			return true
		}
	}
	return false
}

// writtenLoop returns the node of a cycle that best shows the user where the loop is. That is a `loop`, if there
// is one. Otherwise the cycle is made of edges between charts, and the likeliest is the named node with the most
// successors. The nodes of a high-level chart go before the choices inside the charts that they refer to.
func writtenLoop(cycle []*node) *node {
	if at := slices.IndexFunc(cycle, func(n *node) bool { return n.isLoop }); at >= 0 {
		return cycle[at]
	}
	isHighLevel := slices.ContainsFunc(cycle, func(n *node) bool { return n.written != nil })
	loop := cycle[0]
	mostSuccessors := 0
	for _, n := range cycle {
		isCandidate := n.title != "" && (n.written != nil || !isHighLevel)
		if isCandidate && len(n.next) > mostSuccessors {
			loop = n
			mostSuccessors = len(n.next)
		}
	}
	return loop
}

// reportOpenEnd reports that the path ends while something is open.
func (f *fuser) reportOpenEnd() {
	f.Stopped = true
	o, ok := f.firstOpenMessage()
	if !ok {
		f.Errorf(f.blame, source.NotMSG,
			"a run can leave this before its end, by an `exc`, a failing guard or a dead end").
			Hintf("every operand of a `par` must reach its end; use `alt` or `opt` inside it; " +
				"with --plain, an operand that is one `exc` is an interrupt")
		return
	}
	f.reportUnpaired(o)
}

// reportUnpaired reports that the path lacks the other end of a message, and shows its branches.
func (f *fuser) reportUnpaired(o occurrence) {
	code := source.UnpairedSend
	problem := "sent but never received"
	if f.balance.byLink[o.link] < 0 {
		code = source.UnpairedReceive
		problem = "received but never sent"
	}
	d := f.Errorf(o.item.Span(), code, "on some run, message %s is %s", source.Quote(o.item.Event.Name), problem).
		Hintf("a message that crosses the edge of a frame needs its other end in every branch, and only once")
	const mostBranches = 4 // that the error points to
	for i, n := range f.path[:len(f.path)-1] {
		if len(n.next) > 1 && len(d.Related) < mostBranches {
			taken := slices.IndexFunc(n.next, func(e edge) bool { return e.to == f.path[i+1] })
			d.Relatef(n.span, "that run takes the branch %s here", source.Quote(n.next[taken].label))
		}
	}
}
