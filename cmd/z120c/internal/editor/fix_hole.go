package editor

import (
	"context"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower/msg"
)

// fixHole returns a fix by which the instance ignores the message: in the hole's state or, failing that, in all
// of its par. What the instance should answer instead, only the user knows.
func (s *Snapshot) fixHole(ctx context.Context, d *source.Diagnostic, g *msg.Graph, r *report.Report) Fix {
	hole := holeOf(d, r)
	if hole == nil || hole.Message == "" {
		return Fix{}
	}
	machines, _ := r.Machines() // they were made, or there would be no hole
	instance := slices.Index(g.Instances, hole.Instance)
	what := fmt.Sprintf("Let %s ignore %s", source.Quote(hole.Instance), source.Quote(hole.Message))

	try := func(wanted ignoring, candidates [][]Edit, title string) Fix {
		if wanted.leavesStall(r.Stalls) {
			return Fix{}
		}
		for _, edits := range candidates {
			edited := s.machinesAfter(ctx, g, edits)
			if edited != nil && wanted.isOnlyChange(machines, edited) {
				return Fix{Title: title, Edits: edits}
			}
		}
		return Fix{}
	}

	if inState, isPossible := ignoringInState(&machines[instance], hole); isPossible {
		candidates := slices.Concat(s.loopsAtNode(d.Span, hole), s.loopsNear(d.Span, hole))
		if fix := try(inState, candidates, what+" in state "+hole.State); fix.Edits != nil {
			return fix
		}
	}
	inPar, isPossible := ignoringInPar(&machines[instance], hole)
	if !isPossible {
		return Fix{}
	}
	return try(inPar, s.lastOperands(g, hole), what+" whenever no activity takes it")
}

// holeOf returns the hole that a diagnostic tells of, or nil.
func holeOf(d *source.Diagnostic, r *report.Report) *plain.Hole {
	for _, example := range r.Counterexamples {
		if example.Scenario != nil && example.Scenario.Summary == d.Message {
			return example.Scenario.Hole
		}
	}
	return nil
}

// machinesAfter returns the machines that a graph has after some edits.
// It returns nil if they cause a fault, or if the context ends.
func (s *Snapshot) machinesAfter(ctx context.Context, g *msg.Graph, edits []Edit) []plain.Machine {
	if ctx.Err() != nil {
		return nil
	}
	trial := s.trial(edits)
	path := g.Span.File.Name
	if s.newFault(trial, path) != nil {
		return nil
	}
	for _, edited := range trial.UnitOf(trial.File(path)).graphs {
		if edited.Name == g.Name && !isCyclic(edited) {
			machines, _ := report.Machines(edited, s.options.searchLimits(ctx))
			return machines
		}
	}
	return nil
}

// foundReceive writes the receive of a hole's message, with no send.
func foundReceive(hole *plain.Hole) string {
	return fmt.Sprintf("in %s from found %s;", grammar.Written(hole.Message), grammar.Written(hole.Peer))
}

func ignoringLoop(hole *plain.Hole) string {
	return "loop <0,inf> begin; " + foundReceive(hole) + " loop end;"
}

// loopsNear returns edits that each put the ignoring loop into a slot of a basic chart, the likeliest first.
// The place is an event that can come next, or a condition. If that is in a frame, the loop may belong before it.
func (s *Snapshot) loopsNear(place source.Span, hole *plain.Hole) (candidates [][]Edit) {
	const mostBefore = 12 // each costs a trial
	statements := s.statementsAround(place)
	if statements == nil || isHighLevel(statements[0].chart) {
		return nil
	}
	slots := slotsOf(statements, hole.Instance)
	before := filter(slots, func(at slot) bool { return at.previous.End <= place.Start })
	likely := slices.Clone(before[max(0, len(before)-mostBefore):])
	slices.Reverse(likely)
	if len(before) < len(slots) { // a loop can also follow a condition
		likely = slices.Insert(likely, 0, slots[len(before)])
	}
	for _, at := range likely {
		candidates = append(candidates, []Edit{at.fill(ignoringLoop(hole))})
	}
	return candidates
}

// loopsAtNode returns edits that each give a node of a high-level chart a branch back to itself, through a new chart
// with just the receive. The node is the condition at a place.
func (s *Snapshot) loopsAtNode(place source.Span, hole *plain.Hole) [][]Edit {
	statements := s.statementsAround(place)
	if statements == nil || !isHighLevel(statements[0].chart) {
		return nil
	}
	at := slices.IndexFunc(statements, func(written statement) bool { return contains(written.Span, place) })
	if at < 0 || at == len(statements)-1 {
		return nil
	}
	node := nodeIn(statements[at].chart.Graph, statements[at].Span)
	if node == nil || len(node.Next) == 0 {
		return nil
	}

	word := naming.Camel(hole.Message)
	chart := grammar.Written(s.unusedName(place, Chart, "Ignore"+word))
	label := grammar.Written(unusedLabel(statements[at].chart.Graph, "ignore"+word))
	branch := fmt.Sprintf("%s: reference %s connect %s;", label, chart, grammar.Written(node.Label.Text))
	instance := grammar.Written(hole.Instance)
	definition := fmt.Sprintf("\n\nmsc %s;\n  %s: instance;\n    %s\n  endinstance;\nendmsc;",
		chart, instance, foundReceive(hole))
	return [][]Edit{{
		insertion(place.File, last(node.Next).Span.End, ", "+label),
		slot{previous: &statements[at], next: &statements[at+1]}.fill(branch),
		insertion(place.File, extentOf(statements).End, definition),
	}}
}

// allNodes returns those of a graph and of its frames.
func allNodes(g *ast.Graph) (nodes []*ast.Node) {
	for _, node := range g.Nodes {
		nodes = append(nodes, node)
		for _, operand := range node.Operands {
			nodes = append(nodes, allNodes(operand)...)
		}
	}
	return nodes
}

// nodeIn returns the node whose label is in a statement, or nil.
func nodeIn(g *ast.Graph, written source.Span) *ast.Node {
	for _, node := range allNodes(g) {
		if contains(written, node.Label.Span) {
			return node
		}
	}
	return nil
}

func unusedLabel(g *ast.Graph, base string) string {
	isUsed := map[string]bool{}
	for _, node := range allNodes(g) {
		isUsed[ast.Fold(node.Label.Text)] = true
	}
	label := base
	for n := 2; isUsed[ast.Fold(label)]; n++ {
		label = fmt.Sprint(base, n)
	}
	return label
}

// lastOperands returns edits that each give a par frame of a basic chart the ignoring loop as its last operand.
func (s *Snapshot) lastOperands(g *msg.Graph, hole *plain.Hole) (candidates [][]Edit) {
	operand := "par; " + grammar.Written(hole.Instance) + ": " + ignoringLoop(hole)
	for _, par := range g.Pars {
		frame := g.Nodes[par.Fork].Span
		if frame.File == nil {
			continue
		}
		statements := s.statementsAround(frame)
		if end := endOfFrame(statements, frame); end > 0 {
			beforeEnd := slot{previous: &statements[end-1], next: &statements[end]}
			candidates = append(candidates, []Edit{beforeEnd.fill(operand)})
		}
	}
	return candidates
}

// endOfFrame returns the index of the statement that ends the frame which begins at a place, or -1.
func endOfFrame(statements []statement, begin source.Span) int {
	depth := 0
	for i, written := range statements {
		switch {
		case written.End <= begin.Start:
		case written.role == opensFrame:
			depth++
		case written.role == endsFrame:
			depth--
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}
