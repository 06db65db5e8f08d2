package graph

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

// mermaidForms holds the brackets that give a node its shape, as formats of its label.
var mermaidForms = [...]string{
	Reference:  `("%s")`,
	Box:        `["%s"]`,
	Start:      `[\"%s"/]`,
	End:        `[/"%s"\]`,
	Junction:   `(("%s"))`,
	Condition:  `{{"%s"}}`,
	Choice:     `{{"%s"}}`,
	Stop:       `[["%s"]]`,
	State:      `("%s")`,
	FinalState: `((("%s")))`,
	Diamond:    `{"%s"}`,
	Note:       `>"%s"]`,
	Fork:       `[/"%s"\]`,
	Join:       `[\"%s"/]`,
	Initial:    `(("%s"))`,
}

type flowchart struct {
	bytes.Buffer
	// These hold what is directly in each group, and under nil what is in none.
	nodes  map[*Group][]*Node
	groups map[*Group][]*Group

	subgraphs int // how many have been written
}

// Mermaid returns the graph as a flowchart.
func (g *Graph) Mermaid() []byte {
	f := &flowchart{nodes: map[*Group][]*Node{}, groups: map[*Group][]*Group{}}
	for _, n := range g.Nodes {
		if n.Form != Composite { // its frame is written in its place
			f.nodes[n.In] = append(f.nodes[n.In], n)
		}
	}
	for _, group := range g.Groups {
		f.groups[group.Parent] = append(f.groups[group.Parent], group)
	}

	f.WriteString("flowchart TB\n")
	f.writeContents(nil)
	for _, e := range g.Edges {
		arrow := "-->"
		switch {
		case e.To.Form == Note:
			arrow = "-.-"
		case e.Cases != nil:
			arrow += `|"` + mermaidCases(e.Cases) + `"|`
		case e.Label != "":
			arrow += `|"` + mermaidLabel(e.Label) + `"|`
		}
		fmt.Fprintf(&f.Buffer, "  %s %s %s\n", e.From.id, arrow, e.To.id)
	}
	return f.Bytes()
}

func (f *flowchart) writeContents(in *Group) {
	for _, n := range f.nodes[in] {
		fmt.Fprintf(&f.Buffer, "  %s"+mermaidForms[n.Form]+"\n", n.id, mermaidLabel(n.Lines...))
	}
	for _, group := range f.groups[in] {
		if group.composite != nil {
			f.writeComposite(group.composite)
			continue
		}
		f.beginSubgraph(group)
		f.writeContents(group)
		f.WriteString("  end\n")
	}
}

func (f *flowchart) beginSubgraph(group *Group) (id string) {
	f.subgraphs++
	id = fmt.Sprint("g", f.subgraphs)
	fmt.Fprintf(&f.Buffer, "  subgraph %s[\"%s\"]\n", id, mermaidLabel(group.Label))
	return id
}

// writeComposite sets the regions in rows, in which invisible links keep their order.
func (f *flowchart) writeComposite(n *Node) {
	title := mermaidLabel(strings.Join(n.Lines, " ")) // Mermaid leaves room for one line
	fmt.Fprintf(&f.Buffer, "  subgraph %s[\"%s\"]\n  direction LR\n", n.id, title)
	for row := range slices.Chunk(n.regions, columnsFor(len(n.regions))) {
		var ids []string
		for _, region := range row {
			ids = append(ids, f.beginSubgraph(region.Group))
			f.WriteString("  direction TB\n")
			f.writeContents(region.Group)
			f.WriteString("  end\n")
		}
		if len(ids) > 1 {
			fmt.Fprintf(&f.Buffer, "  %s\n", strings.Join(ids, " ~~~ "))
		}
	}
	f.WriteString("  end\n")
}

func mermaidLabel(texts ...string) string {
	lines := wrap(texts...)
	if len(lines) == 0 {
		return scene.MermaidText("") // Mermaid refuses an empty label
	}
	for i, line := range lines {
		lines[i] = scene.MermaidText(line)
	}
	return strings.Join(lines, "<br>")
}
