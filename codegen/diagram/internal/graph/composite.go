package graph

import (
	"fmt"
	"slices"

	"github.com/emicklei/dot"
)

// A Region is a part of a composite node, as in a statechart. No edge enters or leaves it.
type Region struct {
	*Group
	Start *Node
}

// AddComposite adds a node that is drawn as a frame around its regions. Its edges end at the frame.
// Those that have a label must have it as cases, since dot would put any other inside the frame.
func (g *Graph) AddComposite(lines ...string) *Node {
	n := g.Add(Composite, nil, lines...)
	n.frame = g.Group("", nil)
	n.frame.composite = n
	return n
}

// AddRegion adds a region to a composite node.
func (g *Graph) AddRegion(composite *Node, label string) Region {
	group := g.Group(label, composite.frame)
	group.Dashed = true
	region := Region{Group: group, Start: g.Add(Initial, group)}
	composite.regions = append(composite.regions, region)
	return region
}

// An end is where a line of DOT starts or stops: at a node, or else at the border of a cluster around that node.
type end struct {
	node    dot.Node
	cluster *dot.Graph

	isInitial bool
}

// addAnchors puts an invisible node at the top of a composite node's frame, and one at the bottom.
// An edge in DOT cannot end at a cluster. It can only be cut off there, on its way to a node inside.
func (w *dotWriter) addAnchors(n *Node) {
	w.root.Attr("compound", "true")
	w.root.Attr("newrank", "true") // the older ranking lets an edge between clusters point upwards
	w.nodes[n] = w.addAnchor(n, "")
	w.bottoms[n] = w.addAnchor(n, "b")
}

func (w *dotWriter) addAnchor(composite *Node, suffix string) dot.Node {
	anchor := w.clusters[composite.frame].Node(composite.id + suffix)
	anchor.Attrs("label", "", "shape", "point", "style", "invis", "width", "0", "ordering", "out")
	return anchor
}

// head returns the end of a line that comes down to a node.
func (w *dotWriter) head(n *Node) end {
	if n.Form == Composite {
		return end{node: w.nodes[n], cluster: w.clusters[n.frame]}
	}
	return end{node: w.nodes[n]}
}

// tail returns the end of a line that goes down from a node.
func (w *dotWriter) tail(n *Node) end {
	if n.Form == Composite {
		return end{node: w.bottoms[n], cluster: w.clusters[n.frame]}
	}
	return end{node: w.nodes[n], isInitial: n.Form == Initial}
}

func (w *dotWriter) connect(tail, head end) dot.Edge {
	edge := w.root.Edge(tail.node, head.node)
	if tail.cluster != nil {
		edge.Attr("ltail", tail.cluster.GetID())
	}
	if head.cluster != nil {
		edge.Attr("lhead", head.cluster.GetID())
	}
	if tail.cluster != nil || head.cluster != nil {
		edge.Attr("minlen", "2") // for the frame cuts off a part of it
	}
	if tail.isInitial {
		edge.Attr("weight", "10") // so that the start of a region is above its state, and not below the anchor
	}
	return edge
}

// arrangeRegions sets the regions of each composite node in rows, by invisible edges to an anchor above each row and
// one below. Left to itself, dot would put them all in one row.
func (w *dotWriter) arrangeRegions() {
	lowest := w.lowestNodes()
	for _, n := range w.Nodes {
		rows := slices.Collect(slices.Chunk(n.regions, columnsFor(len(n.regions))))
		above := w.nodes[n]
		for i, row := range rows {
			below := w.bottoms[n]
			if i < len(rows)-1 {
				below = w.addAnchor(n, fmt.Sprint("r", i))
			}
			for _, region := range row {
				w.root.Edge(above, w.nodes[region.Start]).Attr("style", "invis").Attr("weight", "2")
				w.root.Edge(w.nodes[region.Start], below).Attr("style", "invis") // which centres that anchor
				for _, last := range lowest[region.Group] {
					// Without weight it does not pull a short region down.
					w.root.Edge(w.nodes[last], below).Attr("style", "invis").Attr("weight", "0")
				}
			}
			above = below
		}
	}
}

// columnsFor returns how many regions stand side by side: as many as fit a page, and more only to stay near a square.
func columnsFor(regions int) int {
	columns := 4
	for columns*columns < regions {
		columns++
	}
	return columns
}

// lowestNodes returns, for each group, the nodes from which edges go only back.
func (w *dotWriter) lowestNodes() map[*Group][]*Node {
	leadsOn := map[*Node]bool{}
	for i, e := range w.Edges {
		if !w.goesBack[i] {
			leadsOn[e.From] = true
		}
	}
	lowest := map[*Group][]*Node{}
	for _, n := range w.Nodes {
		if !leadsOn[n] {
			lowest[n.In] = append(lowest[n.In], n)
		}
	}
	return lowest
}
