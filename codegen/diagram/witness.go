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
	w := newWitness(cmp.Or(example.Graph, r.Analysis.Graph()))
	switch {
	case example.Scenario != nil:
		w.addScenario(r, example.Scenario)
	case example.Constraints != nil:
		w.addContradiction(example)
	default:
		w.addPath(example)
		w.conclude(r, example)
	}
	title := w.graph.Name + ": " + withoutQuotes(example.Title)
	return &Picture{chart: w.chart, options: sequence.Options{Title: title, Marks: w.marks}}
}

// withoutQuotes drops the backquotes that a diagnostic puts around names.
func withoutQuotes(text string) string { return strings.ReplaceAll(text, "`", "") }

// A witness builds a basic chart, as if it had been written, for package sequence to lay out.
type witness struct {
	graph *msg.Graph
	chart *weave.Chart
	all   []int32 // the lanes, which have the numbers of the graph's instances
	marks map[*weave.Item]string
}

func newWitness(g *msg.Graph) *witness {
	w := &witness{
		graph: g,
		chart: &weave.Chart{Chart: new(ast.Chart), Block: new(weave.Block), Links: 1}, // link 0 is none
		marks: map[*weave.Item]string{},
	}
	for lane, name := range g.Instances {
		w.chart.Instances = append(w.chart.Instances, ast.Instance{Name: ast.Name{Text: name}})
		w.all = append(w.all, int32(lane))
	}
	return w
}

// addPath draws the nodes of a counterexample, and marks its events.
func (w *witness) addPath(example report.Counterexample) {
	items := make([][]*weave.Item, len(example.Path))
	for step, node := range example.Path {
		items[step] = w.addNode(&w.graph.Nodes[node])
	}
	isRace := example.Property == analysis.RaceFree || example.Property == analysis.TimeRaceFree
	for i, place := range example.Events {
		step := slices.Index(example.Path, place.Node)
		if isRace && i == 1 {
			step = len(example.Path) - 1 // round a loop, its node may be on the path earlier too
		}
		w.marks[items[step][place.Event]] = markOf(example.Property, i)
	}
}

// markOf says what part an event has in a counterexample, from its place in the list of those.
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

// conclude adds what is wrong at the end of the path, for the properties that have something there.
func (w *witness) conclude(r *report.Report, example report.Counterexample) {
	switch example.Property {
	case "": // the path ends at an uncontrollable choice
		choice := example.Path[len(example.Path)-1]
		for _, trigger := range r.Analysis.Triggers(choice) {
			lane := []int32{int32(trigger)}
			if slices.Contains(example.Uninformed, trigger) {
				w.addFault("does not know", lane, "can start next, and cannot be told which branch")
			} else {
				w.addCondition("could know", lane)
			}
		}
	case analysis.DeadlockFree:
		w.addFault("dead end", w.all, "neither a chart nor the end can follow")
	case analysis.LivelockFree:
		w.addFault("and so on", w.all, "no way leads to the end")
	}
}

func (w *witness) add(item *weave.Item) *weave.Item {
	item.In = w.chart.Block
	w.chart.Block.Items = append(w.chart.Block.Items, item)
	return item
}

func (w *witness) addCondition(text string, lanes []int32) *weave.Item {
	condition := &ast.Condition{Text: text, Span: w.graph.Span}
	symbol := &weave.Symbol{Written: condition, Condition: condition, Covers: lanes, On: lanes}
	return w.add(&weave.Item{Symbol: symbol})
}

// addFault adds a condition with a mark.
func (w *witness) addFault(text string, lanes []int32, mark string) {
	condition := w.addCondition(text, lanes)
	w.marks[condition] = mark
}

// writtenAs tells how a chart would have each kind of lowered event.
var writtenAs = [...]struct {
	kind ast.EventKind
	role weave.Role
}{
	msg.Send:        {ast.Out, weave.Paired},
	msg.Receive:     {ast.In, weave.Paired},
	msg.Create:      {ast.Create, weave.Paired},
	msg.Created:     {ast.Create, weave.Born},
	msg.Action:      {kind: ast.Action},
	msg.StartTimer:  {kind: ast.StartTimer},
	msg.StopTimer:   {kind: ast.StopTimer},
	msg.Timeout:     {kind: ast.Timeout},
	msg.Output:      {ast.Out, weave.Environment},
	msg.Input:       {ast.In, weave.Environment},
	msg.Lost:        {ast.Out, weave.Nowhere},
	msg.Found:       {ast.In, weave.Nowhere},
	msg.SelfSend:    {kind: ast.Action},
	msg.SelfReceive: {kind: ast.Action},
}

// addEvent adds an event, and sets its Kind.
func (w *witness) addEvent(kind msg.Kind, event *ast.Event, lane int32) *weave.Item {
	event.Kind = writtenAs[kind].kind
	return w.add(&weave.Item{Event: event, Role: writtenAs[kind].role, Lane: lane})
}

// link returns the number that both ends of a message share, from their indexes among
// the events that are being added. The caller then counts a link for each of those events.
func (w *witness) link(event, partner int32) int32 { return w.chart.Links + min(event, partner) }

// addNode adds a condition with a node's name, and then its events. It returns the item of each event.
func (w *witness) addNode(node *msg.Node) []*weave.Item {
	if node.Chart == nil {
		w.addCondition(node.Name, w.all)
		return nil
	}
	w.addCondition(nodeTitle(node), w.all)
	events := node.Events()
	items := make([]*weave.Item, len(events))
	for _, i := range laneOrder(events) {
		e := &events[i]
		if e.Details().Code.IsGuard() {
			items[i] = w.addCondition(e.Name, []int32{e.Instance})
			continue
		}
		written := &ast.Event{Span: e.Span, Name: e.Shown().Name, Arguments: e.Arguments}
		items[i] = w.addEvent(e.Kind, written, e.Instance)
		items[i].Peer = e.Peer
		switch {
		case e.Kind == msg.SelfSend || e.Kind == msg.SelfReceive:
			items[i].Event.Name = w.graph.Describe(e)
		case !e.Kind.Local():
			items[i].Link = w.link(int32(i), e.Partner)
		}
	}
	w.chart.Links += int32(len(events))
	return items
}

// laneOrder sorts events so that each lifeline has its own order. In a cyclic chart their indexes need not.
func laneOrder(events []msg.Event) []int {
	successors := make([][]int, len(events))
	for i := range events {
		for _, before := range events[i].After {
			successors[before] = append(successors[before], i)
		}
	}
	order := digraph.Sort(successors, func(event int) int { return event })
	for i := 0; len(order) < len(events); i++ { // orderings within a coregion can form a cycle too
		if !slices.Contains(order, i) {
			order = append(order, i)
		}
	}
	return order
}
