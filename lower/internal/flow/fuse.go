package flow

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/term"
	"github.com/z120c/z120c/lower/msg"
)

// A fuser joins pieces along each path until nothing is left open. The choices
// that it passes stay, as junctions before the joined events.
type fuser struct {
	maker
	ledger ledger
	path   []*piece
	pars   []*piece // open
	fused  map[*piece]*piece
	queue  []*piece // whose successors are yet to be fused
}

// Fuse joins pieces until every message has both its ends in one, and every par its last operand.
func Fuse(net *Net, limits source.Limits) source.Diagnostics {
	if !net.needsFuse {
		return nil
	}
	f := &fuser{maker: maker{net: net, limits: limits}, fused: map[*piece]*piece{net.end: net.end}}
	net.start = f.from(net.start)
	for i := 0; i < len(f.queue) && !f.Stopped; i++ {
		for j, e := range f.queue[i].next {
			f.queue[i].next[j].to = f.from(e.to)
		}
	}
	return f.Diagnostics
}

// from returns what replaces a piece that is reached with nothing open.
func (f *fuser) from(p *piece) *piece {
	if f.fused[p] == nil {
		f.site = p.span
		if p.hasEvents() {
			f.site = p.content.Items[0].Span()
		}
		f.fused[p] = f.extend(p)
	}
	return f.fused[p]
}

// extend adds pieces to the path up to the next choice, and returns the piece that stands for all their continuations.
func (f *fuser) extend(p *piece) *piece {
	depth, pars := len(f.path), slices.Clone(f.pars)
	defer func() { f.retreat(depth, pars) }()
	for ; !f.Stopped; p = p.next[0].to {
		if p.onPath {
			f.refuseCycle(p)
			break
		}
		f.advance(p)
		switch {
		case f.ledger.balanced() && len(f.pars) == 0:
			return f.close(p)
		case len(p.next) == 0:
			f.refuseEnd()
			return p
		case len(p.next) > 1:
			choice := f.twin(p)
			for i, e := range p.next {
				choice.next[i].to = f.extend(e.to)
			}
			return choice
		}
	}
	return p
}

func (f *fuser) advance(p *piece) {
	p.onPath, f.path = true, append(f.path, p)
	if p.content != nil {
		f.ledger.enter(p.content, 1)
	}
	if p.mark == parBegin {
		f.pars = append(f.pars, p)
	} else if p.mark == parEnd && len(f.pars) > 0 {
		f.pars = f.pars[:len(f.pars)-1]
	}
}

func (f *fuser) retreat(depth int, pars []*piece) {
	for _, p := range f.path[depth:] {
		if p.onPath = false; p.content != nil {
			f.ledger.enter(p.content, -1)
		}
	}
	f.path, f.pars = f.path[:depth], pars
}

func (f *fuser) twin(p *piece) *piece {
	twin := f.junction()
	twin.title, twin.path, twin.span, twin.node, twin.next = p.title, p.path, p.span, p.node, slices.Clone(p.next)
	return twin
}

// close makes one piece of the path, which ends at last.
func (f *fuser) close(last *piece) *piece {
	result := f.twin(last)
	f.queue = append(f.queue, result)
	if len(f.path) == 1 {
		if result.content, result.border = last.content, last.border; last.content != nil {
			f.countEvents(len(last.content.Items))
		}
		return result
	}
	f.countEvents(len(f.path) / 2) // a long way without events is work too
	for _, p := range f.path {
		if p.content == nil {
			continue
		}
		if f.countEvents(len(p.content.Items)); result.content == nil {
			result.content = &content{Events: new(term.Events), in: p.content.in, extent: msg.Fused, parts: slices.DeleteFunc(slices.Clone(f.path), isJunction)}
		}
		if result.title == "" {
			result.title, result.path, result.span = p.title, p.path, p.span
		}
	}
	return result
}

func isJunction(p *piece) bool { return p.content == nil && p.mark == 0 && p.border == nil }

// dangling returns the first step on the path whose message is open.
func (f *fuser) dangling() (step, bool) {
	for _, p := range f.path {
		if p.content == nil {
			continue
		}
		for s := range p.content.steps {
			if s.link != 0 && f.ledger.balance[s.link] != 0 {
				return s, true
			}
		}
	}
	return step{}, false
}

func (f *fuser) refuseCycle(at *piece) {
	f.Stopped = true
	loop := at
	for _, p := range f.path[slices.Index(f.path, at):] {
		if p.title != "" && (loop.title == "" || len(p.next) > len(loop.next)) {
			loop = p
		}
	}
	if s, ok := f.dangling(); ok && len(f.pars) == 0 {
		f.Errorf(s.item.Span(), source.NotMSG, "message %s crosses a loop, and a Message Sequence Graph keeps both ends of a message in one node", source.Quote(s.item.Event.Name)).
			Relatef(loop.span, "the loop is here").Hintf("move both ends to one side of the loop or into it, or give the loop a finite bound")
		return
	}
	f.Errorf(loop.span, source.NotMSG, "a loop with no upper bound runs in parallel with other events, which no Message Sequence Graph can express").
		Relatef(f.openPar(), "the `par` is here").Hintf("give the loop a finite bound, or move it out of the `par`")
}

func (f *fuser) openPar() source.Span {
	if len(f.pars) == 0 {
		return source.Span{}
	}
	return f.pars[len(f.pars)-1].span
}

func (f *fuser) refuseEnd() {
	f.Stopped = true
	s, ok := f.dangling()
	if !ok {
		f.Errorf(f.site, source.NotMSG, "a run can leave this before its end, by an `exc`, a failing guard or a dead end").
			Hintf("every operand of a `par` must reach its end; use `alt` or `opt` inside it")
		return
	}
	code, fault := source.UnpairedSend, "sent but never received"
	if f.ledger.balance[s.link] < 0 {
		code, fault = source.UnpairedReceive, "received but never sent"
	}
	d := f.Errorf(s.item.Span(), code, "on some run, message %s is %s", source.Quote(s.item.Event.Name), fault).
		Hintf("a message that crosses the edge of a frame needs its other end in every branch, and only once")
	const mostBranches = 4 // that the error points to
	for i, p := range f.path[:len(f.path)-1] {
		if len(p.next) > 1 && len(d.Related) < mostBranches {
			at := slices.IndexFunc(p.next, func(e edge) bool { return e.to == f.path[i+1] })
			d.Relatef(p.span, "that run takes the branch %s here", source.Quote(p.next[at].label))
		}
	}
}
