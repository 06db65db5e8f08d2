package flow

import (
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Number makes a graph of the pieces that can be reached, in breadth-first order. It also returns the borders that its nodes cross.
func Number(net *Net, limits source.Limits) (*msg.Graph, map[int][]msg.Border, source.Diagnostics) {
	var faults fault.List
	pieces := net.number()
	if len(pieces) > limits.Nodes {
		faults.StopForNodes(net.name.Span, limits)
		return nil, nil, faults.Diagnostics
	}
	buildCharts(net, pieces, &faults)
	g := &msg.Graph{Name: net.name.Text, Span: net.name.Span, Instances: net.instances, Nodes: make([]msg.Node, len(pieces))}
	uses, borders := make(map[string]int, min(len(pieces), 1<<14)), map[int][]msg.Border{}
	lastSource := make([]int32, len(pieces)) // the latest node with an edge to each, plus one
	for i, p := range pieces {
		node := &g.Nodes[i]
		*node = msg.Node{Name: unique(p.path.String()+p.title, uses), Title: p.title, Span: p.span, Labelled: p.node != nil, Next: p.edges(lastSource)}
		if p.node != nil {
			node.Condition = weave.StateSetBy(p.node.Condition)
		}
		if p.content != nil {
			node.Chart = p.content.chart
		}
		if crossed := p.borders(); crossed != nil {
			borders[i] = crossed
		}
	}
	return g, borders, faults.Diagnostics
}

func (n *Net) number() []*piece {
	pieces := append(make([]*piece, 0, n.pieces+2), n.start, n.end)
	n.start.number, n.end.number = msg.Start+1, msg.End+1
	for i := 0; i < len(pieces); i++ {
		for j, e := range pieces[i].next {
			target := bypass(e.to)
			if pieces[i].next[j].to = target; target.number == 0 {
				pieces = append(pieces, target)
				target.number = int32(len(pieces))
			}
		}
	}
	return pieces
}

// edges returns one for each successor.
func (p *piece) edges(lastSource []int32) []msg.Edge {
	edges := make([]msg.Edge, 0, len(p.next))
	for _, e := range p.next {
		if to := int(e.to.number - 1); lastSource[to] != p.number {
			lastSource[to], edges = p.number, append(edges, msg.Edge{To: to, Label: e.label, Guard: e.guard})
		}
	}
	if len(edges) == 1 {
		edges[0].Label, edges[0].Guard = "", ""
	}
	return edges
}

func (p *piece) borders() (crossed []msg.Border) {
	parts := []*piece{p}
	if p.content != nil {
		parts = p.content.parts
	}
	for _, part := range parts {
		if part.border != nil {
			crossed = append(crossed, *part.border)
		}
	}
	return crossed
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

// unique tells the copies of one symbol apart, as L, L#2 and L#3. Uses counts them, and a numbered name needs no entry of its own.
func unique(name string, uses map[string]int) string {
	isTaken := func(candidate string) bool {
		at := strings.LastIndexByte(candidate, '#')
		if at < 0 || uses[candidate] > 0 {
			return uses[candidate] > 0
		}
		n, _ := strconv.Atoi(candidate[at+1:])
		return n >= 2 && n <= uses[candidate[:at]] && strconv.Itoa(n) == candidate[at+1:]
	}
	if !isTaken(name) {
		uses[name] = 1
		return name
	}
	for uses[name] = max(1, uses[name]); ; {
		uses[name]++
		if candidate := name + "#" + strconv.Itoa(uses[name]); uses[candidate] == 0 {
			return candidate
		}
	}
}
