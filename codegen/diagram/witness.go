package diagram

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram/internal/sequence"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/weave"
)

// Witness draws the path of a counterexample as one sequence chart, and marks what is wrong on it.
func Witness(r *report.Report, example report.Counterexample) *Picture {
	g := cmp.Or(example.Graph, r.Analysis.Graph())
	w := &witness{graph: g, marks: map[*weave.Item]string{}, chart: &weave.Chart{Chart: new(ast.Chart), Block: new(weave.Block), Links: 1}}
	for lane, name := range g.Instances {
		w.chart.Instances, w.all = append(w.chart.Instances, ast.Instance{Name: ast.Name{Text: name}}), append(w.all, int32(lane))
	}
	title := g.Name + ": " + strings.ReplaceAll(example.Title, "`", "")
	picture := &Picture{chart: w.chart, options: sequence.Options{Title: title, Marks: w.marks}}
	if example.Scenario != nil {
		w.addScenario(example.Scenario)
		return picture
	}
	if example.Constraints != nil {
		w.addContradiction(example)
		return picture
	}
	items := make([][]*weave.Item, len(example.Path))
	for step, node := range example.Path {
		items[step] = w.addNode(&g.Nodes[node])
	}
	for i, place := range example.Events {
		step := slices.Index(example.Path, place.Node)
		if (example.Property == analysis.RaceFree || example.Property == analysis.TimeRaceFree) && i == 1 {
			step = len(example.Path) - 1
		}
		w.marks[items[step][place.Event]] = markOf(example.Property, i)
	}
	w.conclude(r, example)
	return picture
}

type witness struct {
	graph *msg.Graph
	chart *weave.Chart
	all   []int32
	marks map[*weave.Item]string
}

func markOf(property analysis.Property, nth int) string {
	switch property {
	case analysis.Acyclic:
		return fmt.Sprintf("event %d of the cycle: it waits for the next", nth+1)
	case analysis.Bounded:
		return "never answered on this cycle"
	case analysis.FIFO:
		return [...]string{"received first", "received second, but it can be sent first"}[nth]
	case analysis.RaceFree, analysis.TimeRaceFree, analysis.Enforced:
		return [...]string{"drawn first", "drawn second, but it can come first"}[nth]
	}
	return "the send that most of them hear of"
}

func (w *witness) conclude(r *report.Report, example report.Counterexample) {
	switch example.Property {
	case "":
		for _, trigger := range r.Analysis.Triggers(example.Path[len(example.Path)-1]) {
			lane := []int32{int32(trigger)}
			if slices.Contains(example.Uninformed, trigger) {
				w.marks[w.addCondition("does not know", lane)] = "can start next, and cannot be told which branch"
			} else {
				w.addCondition("could know", lane)
			}
		}
	case analysis.DeadlockFree:
		w.marks[w.addCondition("dead end", w.all)] = "neither a chart nor the end can follow"
	case analysis.LivelockFree:
		w.marks[w.addCondition("and so on", w.all)] = "no way leads to the end"
	}
}

func (w *witness) add(item *weave.Item) *weave.Item {
	item.In, w.chart.Block.Items = w.chart.Block, append(w.chart.Block.Items, item)
	return item
}

func (w *witness) addCondition(text string, lanes []int32) *weave.Item {
	condition := &ast.Condition{Text: text, Span: w.graph.Span}
	return w.add(&weave.Item{Symbol: &weave.Symbol{Written: condition, Condition: condition, Covers: lanes, On: lanes}})
}

var writtenAs = [...]struct {
	kind ast.EventKind
	role weave.Role
}{
	msg.Send: {ast.Out, weave.Paired}, msg.Receive: {ast.In, weave.Paired}, msg.Create: {ast.Create, weave.Paired}, msg.Created: {ast.Create, weave.Born},
	msg.Action: {kind: ast.Action}, msg.StartTimer: {kind: ast.StartTimer}, msg.StopTimer: {kind: ast.StopTimer}, msg.Timeout: {kind: ast.Timeout},
	msg.Output: {ast.Out, weave.Environment}, msg.Input: {ast.In, weave.Environment}, msg.Lost: {ast.Out, weave.Nowhere}, msg.Found: {ast.In, weave.Nowhere},
	msg.SelfSend: {kind: ast.Action}, msg.SelfReceive: {kind: ast.Action},
}

// addNode returns the item of each event.
func (w *witness) addNode(node *msg.Node) []*weave.Item {
	if node.Chart == nil {
		w.addCondition(node.Name, w.all)
		return nil
	}
	w.addCondition(nodeTitle(node), w.all)
	events := node.Events()
	items := make([]*weave.Item, len(events))
	for _, i := range laneOrder(events) {
		e, as := &events[i], writtenAs[events[i].Kind]
		items[i] = w.add(&weave.Item{Event: &ast.Event{Span: e.Span, Kind: as.kind, Name: e.Shown().Name, Arguments: e.Arguments}, Role: as.role, Lane: e.Instance, Peer: e.Peer})
		switch {
		case e.Kind == msg.SelfSend || e.Kind == msg.SelfReceive:
			items[i].Event.Name = w.graph.Describe(e)
		case !e.Kind.Local():
			items[i].Link = w.chart.Links + min(int32(i), e.Partner)
		}
	}
	w.chart.Links += int32(len(events))
	return items
}

// laneOrder keeps each lifeline's order, which the order of a cyclic chart's events need not.
func laneOrder(events []msg.Event) []int {
	then := make([][]int, len(events))
	for i := range events {
		for _, before := range events[i].After {
			then[before] = append(then[before], i)
		}
	}
	order := digraph.Sort(then, func(event int) int { return event })
	for i := 0; len(order) < len(events); i++ { // orderings within a coregion can form a cycle too
		if !slices.Contains(order, i) {
			order = append(order, i)
		}
	}
	return order
}
