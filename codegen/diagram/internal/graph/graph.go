// Package graph is a picture of boxes and arrows that another program lays out: Graphviz or Mermaid.
package graph

import (
	"fmt"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

// A Graph has nodes, perhaps in nested groups.
type Graph struct {
	Title  string
	Nodes  []*Node
	Groups []*Group
	Edges  []Edge
	// Curved leaves it to dot where an edge meets a node, which suits a graph whose edges all have labels.
	Curved bool
}

// A Group is a frame around some nodes.
type Group struct {
	Label  string
	Parent *Group
	Dashed bool

	composite *Node // that it stands for, if any
}

// A Form is the symbol of a node.
type Form uint8

// The forms.
const (
	Reference Form = iota
	Box
	Start
	End
	Junction
	Condition
	Choice
	Stop
	Note
	State
	FinalState
	Diamond
	Fork
	Join
	// Initial is the start of a region.
	Initial
	// Composite is the form of the nodes that AddComposite makes.
	Composite
)

// A Node has a line of text for each of its Lines, which wrap if they are long.
type Node struct {
	Form  Form
	Lines []string
	In    *Group // nil outside all groups
	Fault bool   // drawn in the colour of faults
	Link  string // where a click leads
	id    string // padded with zeros, because the DOT library sorts nodes by it

	// A composite node is drawn as a frame around its regions.
	frame   *Group
	regions []Region
}

// An Edge is an arrow, or a dashed line to a note.
type Edge struct {
	From, To *Node
	Label    string
	Cases    []Case // in place of a Label
}

// Add adds a node.
func (g *Graph) Add(form Form, in *Group, lines ...string) *Node {
	n := &Node{Form: form, In: in, Lines: lines, id: fmt.Sprintf("n%07d", len(g.Nodes))}
	g.Nodes = append(g.Nodes, n)
	return n
}

// Group adds a group.
func (g *Graph) Group(label string, parent *Group) *Group {
	group := &Group{Label: label, Parent: parent}
	g.Groups = append(g.Groups, group)
	return group
}

// Join adds an edge.
func (g *Graph) Join(from, to *Node, label string) {
	g.Edges = append(g.Edges, Edge{From: from, To: to, Label: label})
}

// wrap returns the lines of a label, with a new one for each text.
func wrap(texts ...string) (lines []string) {
	const width, mostLines = 240, 3 // an ellipsis shows a cut, and a tooltip the whole
	for _, text := range texts {
		lines = append(lines, scene.Wrap(text, scene.Plain, width, mostLines).Lines...)
	}
	return lines
}
