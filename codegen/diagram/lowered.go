package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower/msg"
)

// Graph draws the Message Sequence Graph, with the kind and the triggers of each choice.
// A graph with activities has forks and joins, and its choices have no kinds.
// Where data is evaluated, a guard stands on an edge, and a node lists what it computes.
func Graph(r *report.Report) *Picture {
	g := r.Analysis.Graph()
	picture := &graph.Graph{Title: strings.TrimSuffix(g.Name+": "+string(r.Class), ": ")}
	if len(g.Pars) > 0 {
		picture.Title = g.Name + ": with activities"
	}
	nodes := make([]*graph.Node, len(g.Nodes))
	for i := range g.Nodes {
		if i != msg.End || reachesEnd(g) {
			nodes[i] = addNode(picture, g, i)
		}
	}
	exits := slices.Clone(nodes) // where the edges of each node start
	for _, choice := range r.Choices() {
		kind := g.Nodes[choice.Node].Name + ": " + string(choice.Kind)
		triggers := "no triggers"
		if len(choice.Triggers) > 0 {
			triggers = "triggers: " + source.Enumerate(g.InstanceNames(choice.Triggers), "and")
		}
		exits[choice.Node] = choiceSymbol(picture, nodes[choice.Node], kind, triggers)
		exits[choice.Node].Fault = choice.Coordinated()
	}
	operands := markPars(g, nodes)
	for i, node := range g.Nodes {
		if len(g.Pars) > 0 && node.IsChoice() && nodes[i].Form != graph.Fork {
			exits[i] = choiceSymbol(picture, nodes[i], node.Name)
		}
		for _, edge := range node.Next {
			label := branchLabel(g, edge)
			if nodes[i].Form == graph.Fork {
				label = operands[edge.To]
			}
			if guard := guardOf(g, edge.To); guard != "" {
				label = strings.TrimSpace(label + " " + guard)
			}
			picture.Join(exits[i], nodes[edge.To], label)
		}
	}
	return &Picture{graph: picture}
}

// markPars gives forks and joins their symbols. It returns what each operand is called, by its first node.
func markPars(g *msg.Graph, nodes []*graph.Node) (operands map[int]string) {
	operands = map[int]string{}
	for _, par := range g.Pars {
		nodes[par.Fork].Form = graph.Fork
		nodes[par.Fork].Lines = []string{"fork"}
		if par.Join != msg.NoNode {
			nodes[par.Join].Form = graph.Join
			nodes[par.Join].Lines = []string{"join"}
		}
		for _, operand := range par.Operands {
			kind := "activity"
			if operand.IsInterrupt {
				kind = "interrupt"
			}
			operands[operand.First] = strings.TrimSpace(kind + " " + operand.Name)
		}
	}
	return operands
}

func reachesEnd(g *msg.Graph) bool {
	isToEnd := func(e msg.Edge) bool { return e.To == msg.End }
	return slices.ContainsFunc(g.Nodes, func(n msg.Node) bool { return slices.ContainsFunc(n.Next, isToEnd) })
}

func addNode(picture *graph.Graph, g *msg.Graph, number int) *graph.Node {
	switch node := &g.Nodes[number]; {
	case number == msg.Start:
		return picture.Add(graph.Start, nil, "start")
	case number == msg.End:
		return picture.Add(graph.End, nil, "end")
	case guardOf(g, number) != "":
		return picture.Add(graph.Junction, nil, node.Name)
	case node.Chart != nil:
		return picture.Add(graph.Reference, nil, append([]string{nodeTitle(node)}, computations(g, node)...)...)
	case len(node.Next) == 0:
		return picture.Add(graph.Stop, nil, node.Name)
	default:
		return picture.Add(graph.Junction, nil, node.Name)
	}
}

// guardOf words the guard on data that is all of a node, as in "a: [n < 3]". It returns "" for any other node.
func guardOf(g *msg.Graph, node int) string {
	events := g.Nodes[node].Events()
	if len(events) != 1 || !events[0].Details().Code.IsGuard() {
		return ""
	}
	return g.Instances[events[0].Instance] + ": " + statetable.Silent(events[0].Details().Code)
}

// leadsToGuard reports whether only junctions lie between an edge and a guard on data.
func leadsToGuard(g *msg.Graph, edge msg.Edge) bool {
	at := edge.To
	for range g.Nodes { // junctions may form a cycle
		node := &g.Nodes[at]
		if node.Chart != nil || len(node.Next) != 1 {
			break
		}
		at = node.Next[0].To
	}
	return guardOf(g, at) != ""
}

// computations words the first events of a node that do something with data.
func computations(g *msg.Graph, node *msg.Node) (lines []string) {
	const most = 8 // a last line counts the others
	for _, e := range node.Events() {
		if code := e.Details().Code; code != nil {
			label := plain.Label{Letter: plain.LetterOf(g, &e), Code: code}
			lines = append(lines, g.Instances[e.Instance]+": "+statetable.Wording{}.Phrase(label))
		}
	}
	if len(lines) > most {
		return append(lines[:most], fmt.Sprintf("… %d more", len(lines)-most))
	}
	return lines
}

// nodeTitle adds the name of a node's chart, unless the node is called after it.
func nodeTitle(node *msg.Node) string {
	if node.Chart.Name == node.Name || node.Chart.Name == node.Title {
		return node.Name
	}
	return node.Name + ": " + node.Chart.Name
}

// choiceSymbol turns a junction into the symbol of its choice, and puts that symbol after any other node.
func choiceSymbol(picture *graph.Graph, node *graph.Node, lines ...string) *graph.Node {
	if node.Form == graph.Junction {
		node.Form = graph.Choice
		node.Lines = lines
		return node
	}
	choice := picture.Add(graph.Choice, nil, lines...)
	picture.Join(node, choice, "")
	return choice
}

// branchLabel leaves out a label that only repeats the node it leads to.
func branchLabel(g *msg.Graph, edge msg.Edge) string {
	if g.Data != nil && leadsToGuard(g, edge) {
		return "" // the guard is on the edge that enters it
	}
	if edge.Guard != "" {
		return "[" + edge.Guard + "]"
	}
	to := &g.Nodes[edge.To]
	repeatsNode := edge.Label == to.Title || to.Chart != nil && edge.Label == to.Chart.Name
	if repeatsNode || edge.To == msg.End {
		return ""
	}
	return edge.Label
}
