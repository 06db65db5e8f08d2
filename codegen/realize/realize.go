// Package realize turns an analysed graph into the tables that the engine runs.
//
// It serves the compiler's own packages, and may change in any release.
package realize

import (
	"crypto/sha256"
	"encoding/binary"
	"path"
	"path/filepath"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/lower/msg"
)

// Tables realizes a graph that has no cyclic chart, and coordinates the choices
// that need it. Nodes and events keep their indexes, charts are numbered as by
// Graph.Charts, and the call of each decision is its node.
func Tables(a *analysis.Analysis) *machine.Protocol {
	g := a.Graph()
	p := &machine.Protocol{Name: g.Name, Instances: g.Instances, Nodes: make([]machine.Node, len(g.Nodes))}
	charts := map[*msg.Chart]int{nil: -1}
	for i, chart := range g.Charts() {
		charts[chart], p.Charts = i, append(p.Charts, events(chart))
	}
	for i, next := range g.Successors() {
		node := &g.Nodes[i]
		p.Nodes[i] = machine.Node{Name: node.Name, Chart: charts[node.Chart], Next: next, Triggers: a.Triggers(i), Later: a.Later(i), Call: i}
		if node.IsChoice() {
			p.Nodes[i].Position = Position(node.Span)
		}
		if len(p.Nodes[i].Triggers) == 0 || node.IsChoice() {
			p.Nodes[i].Rule = machine.AlwaysStop
		}
	}
	for _, choice := range a.Choices() {
		if node := &p.Nodes[choice.Node]; choice.Coordinated() {
			node.Rule, node.Leader = machine.Coordinated, a.Leader(choice)
		} else if choice.Kind == analysis.Controllable {
			node.Rule = machine.StopIfResolved
		}
	}
	designate(p.Nodes)
	p.Fingerprint = fingerprint(p, g)
	return p
}

// Position names a place by its file's last element, so that output does not depend on the working directory.
func Position(span source.Span) string {
	if span.File == nil {
		return ""
	}
	position := span.Position()
	position.File = path.Base(filepath.ToSlash(position.File))
	return position.String()
}

func events(chart *msg.Chart) []machine.ChartEvent {
	table := make([]machine.ChartEvent, len(chart.Events))
	for i := range chart.Events {
		e := &chart.Events[i]
		table[i] = machine.ChartEvent{Kind: machine.Kind(e.Kind), Instance: int(e.Instance), Name: e.Name, Position: Position(e.Span)}
		if !e.Kind.Local() {
			table[i].Peer, table[i].Partner = int(e.Peer), int(e.Partner)
		}
		for _, before := range e.After {
			table[i].After = append(table[i].After, int(before))
		}
	}
	return table
}

// designate ends plans at one node of each cycle on which nothing else would.
func designate(nodes []machine.Node) {
	walkedIn := make([]int, len(nodes))
	for first := range nodes {
		node := first
		for walkedIn[node] == 0 && nodes[node].Rule == machine.PassThrough {
			walkedIn[node], node = first+1, nodes[node].Next[0]
		}
		if walkedIn[node] == first+1 {
			nodes[node].Rule = machine.AlwaysStop
		}
	}
}

// fingerprint covers all that two instances must agree on, and so no comment, position or node name.
// Stored packets carry it: a change here is a change of the wire format.
func fingerprint(p *machine.Protocol, g *msg.Graph) uint64 {
	var b []byte
	hash := sha256.New()
	numbers := func(numbers ...int) {
		b = binary.AppendUvarint(b, uint64(len(numbers)))
		for _, n := range numbers {
			b = binary.AppendVarint(b, int64(n))
		}
	}
	texts := func(texts ...string) {
		for _, text := range texts {
			b = append(binary.AppendUvarint(b, uint64(len(text))), text...)
		}
		hash.Write(append(b, 0xFF))
		b = b[:0]
	}
	texts(p.Instances...)
	for _, chart := range p.Charts {
		numbers(len(chart))
		for _, e := range chart {
			numbers(int(e.Kind), e.Instance, e.Peer, e.Partner)
			numbers(e.After...)
			texts(e.Name)
			texts(g.Declarations[e.Name].Types...)
		}
	}
	for _, node := range p.Nodes {
		numbers(node.Chart, int(node.Rule), node.Leader)
		numbers(node.Next...)
	}
	hash.Write(b)
	return binary.BigEndian.Uint64(hash.Sum(nil))
}
