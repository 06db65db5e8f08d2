package lower

import (
	"strconv"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// number makes the graph's nodes of the pieces that can be reached, in breadth-first order.
func (l *lowering) number() {
	pieces := []*piece{msg.Start: l.start, msg.End: l.end}
	l.start.number, l.end.number = msg.Start+1, msg.End+1
	for i := 0; i < len(pieces); i++ {
		for j, e := range pieces[i].next {
			target := bypass(e.to)
			if pieces[i].next[j].to = target; target.number == 0 {
				pieces = append(pieces, target)
				target.number = len(pieces)
			}
		}
	}
	if len(pieces) > l.limits.Nodes {
		l.exceedNodes()
		return
	}
	l.graph.Nodes = make([]msg.Node, len(pieces))
	names := make(map[string]int, len(pieces))
	lastSource := make([]int, len(pieces)) // the latest node with an edge to each, plus one
	for i, p := range pieces {
		node := msg.Node{Name: unique(p.path.String()+p.title, names), Title: p.title, Span: p.span, Labelled: p.node != nil}
		if p.node != nil {
			node.Condition = weave.StateSetBy(p.node.Condition)
		}
		if p.content != nil {
			node.Chart = l.build(p.content)
		}
		if l.borders != nil {
			l.borders[i] = p.borders()
		}
		node.Next = make([]msg.Edge, 0, len(p.next))
		for _, e := range p.next {
			if to := e.to.number - 1; lastSource[to] != i+1 {
				lastSource[to], node.Next = i+1, append(node.Next, msg.Edge{To: to, Label: e.label, Guard: e.guard})
			}
		}
		if len(node.Next) == 1 {
			node.Next[0].Label, node.Next[0].Guard = "", ""
		}
		l.graph.Nodes[i] = node
	}
}

// bypass returns the first piece from p on that is a node. Every cycle has one, because loops and labels give titles.
func bypass(p *piece) *piece {
	target := p
	for target.title == "" && target.border == nil && len(target.next) == 1 {
		target = target.next[0].to
	}
	for p != target { // shorten the way for the next who comes
		next := p.next[0].to
		p.next[0].to, p = target, next
	}
	if target.title == "" {
		target.title = "junction"
	}
	return target
}

// unique tells the copies of one symbol apart, as L, L#2 and L#3.
func unique(name string, uses map[string]int) string {
	for candidate := name; ; candidate = name + "#" + strconv.Itoa(uses[name]) {
		if uses[candidate] == 0 {
			uses[candidate] = 1
			return candidate
		}
		uses[name]++
	}
}
