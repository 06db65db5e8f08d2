package msg

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/z120c/z120c/ast/source"
)

// formatVersion is the version of a graph's JSON form. It changes only if a field changes its meaning.
const formatVersion = 1

// Describe returns an event as a phrase, such as "p sends m to q".
func (g *Graph) Describe(e *Event) string {
	peer := ""
	if !e.Kind.Local() {
		peer = g.Instances[e.Peer]
	}
	return Phrase(e.Kind, g.Instances[e.Instance], peer, e.Name)
}

// KindNamed is the inverse of String.
func KindNamed(name string) (Kind, bool) {
	for kind, known := range kindNames {
		if known == name {
			return Kind(kind), true
		}
	}
	return 0, false
}

// phrases holds the words before and after an event's name.
var phrases = [...][2]string{
	Send: {" sends ", " to "}, Receive: {" receives ", " from "},
	Create: {" creates "}, Created: {" is created by "}, Action: {" does "},
	StartTimer: {" starts timer "}, StopTimer: {" stops timer "}, Timeout: {" sees timer ", " expire"},
	Output: {" sends ", " to the environment"}, Input: {" receives ", " from the environment"},
	Lost: {" sends ", ", which is lost"}, Found: {" finds "},
	SelfSend: {" sends ", " to itself"}, SelfReceive: {" receives ", " from itself"},
}

// Phrase words an event from its parts.
func Phrase(kind Kind, instance, peer, name string) string {
	if kind == Create || kind == Created {
		name = ""
	} else if kind != Send && kind != Receive {
		peer = ""
	}
	return instance + phrases[kind][0] + name + phrases[kind][1] + peer
}

// String returns the graph as text for people: each node with its successors and its events.
func (g *Graph) String() string {
	var b strings.Builder
	line := func(format string, args ...any) { b.WriteString(source.Printable(fmt.Sprintf(format, args...)) + "\n") }
	line("graph %s (%s)", g.Name, strings.Join(g.Instances, ", "))
	for i, node := range g.Nodes {
		if i == End {
			continue
		}
		line("  %s%s", node.Name, g.arrows(node))
		for j := range node.Events() {
			e := &node.Chart.Events[j]
			line("    %d. %s%s", j, g.Describe(e.Shown()), eventSuffix(e))
		}
	}
	for _, c := range g.jsonTimes() {
		if c.Skipped != "" {
			line("  time %s is not evaluated", c.Written)
		} else {
			line("  time %s s from %s to %s", c.Seconds, c.From, c.To)
		}
	}
	return b.String()
}

type jsonTime struct {
	source.Position
	Written string `json:"written"`
	Form    Form   `json:"form"`
	Seconds string `json:"seconds,omitempty"`
	From    string `json:"from,omitempty"`
	To      string `json:"to,omitempty"`
	Skipped string `json:"skipped,omitempty"`
}

func (g *Graph) jsonTimes() (times []jsonTime) {
	if g.Timing == nil {
		return nil
	}
	for _, c := range g.Timing.Constraints {
		t := jsonTime{Position: c.Span.Position(), Written: c.Written, Form: c.Form, Skipped: c.Skipped}
		if c.Skipped == "" {
			t.Seconds, t.From, t.To = c.Values.In(time.Second), c.From, c.To
		}
		times = append(times, t)
	}
	return times
}

func (g *Graph) arrows(node Node) string {
	if len(node.Next) == 0 {
		return " (dead end)"
	}
	targets := make([]string, len(node.Next))
	for i, edge := range node.Next {
		if targets[i] = g.Nodes[edge.To].Name; edge.Guard != "" {
			targets[i] += " [" + edge.Guard + "]"
		}
	}
	return " -> " + strings.Join(targets, " | ")
}

func eventSuffix(e *Event) (suffix string) {
	if e.Arguments != "" {
		suffix = " (" + e.Arguments + ")"
	}
	separator := ", after "
	for cause := range e.Causes {
		suffix += fmt.Sprint(separator, cause)
		separator = " "
	}
	return suffix
}

type jsonNode struct {
	Name string `json:"name"`
	source.Position
	Chart *int       `json:"chart,omitempty"`
	Next  []jsonEdge `json:"next"`
}

type jsonEdge struct {
	To    string `json:"to"`
	Label string `json:"label,omitempty"`
	Guard string `json:"guard,omitempty"`
}

type jsonChart struct {
	Name   string      `json:"name"`
	Events []jsonEvent `json:"events"`
	Orders [][2]int32  `json:"orders,omitempty"`
}

type jsonEvent struct {
	Instance  string  `json:"instance"`
	Kind      string  `json:"kind"`
	Peer      string  `json:"peer,omitempty"`
	Name      string  `json:"name"`
	Arguments string  `json:"arguments,omitempty"`
	Remark    string  `json:"remark,omitempty"`
	Partner   *int32  `json:"partner,omitempty"`
	After     []int32 `json:"after,omitempty"`
	Times     []int   `json:"times,omitempty"`
	source.Position
}

// MarshalJSON writes the form that docs/cli.md describes.
func (g *Graph) MarshalJSON() ([]byte, error) {
	charts, numbers := []jsonChart{}, map[*Chart]*int{}
	times := map[*Constraint]int{}
	for i := 0; g.Timing != nil && i < len(g.Timing.Constraints); i++ {
		times[g.Timing.Constraints[i]] = i
	}
	for i, chart := range g.Charts() {
		charts, numbers[chart] = append(charts, g.jsonChart(chart, times)), &i
	}
	nodes := make([]jsonNode, len(g.Nodes))
	for i, node := range g.Nodes {
		nodes[i] = jsonNode{Name: node.Name, Position: node.Span.Position(), Chart: numbers[node.Chart], Next: []jsonEdge{}}
		for _, edge := range node.Next {
			nodes[i].Next = append(nodes[i].Next, jsonEdge{g.Nodes[edge.To].Name, edge.Label, edge.Guard})
		}
	}
	return json.Marshal(struct {
		Version   int         `json:"version"`
		Entry     string      `json:"entry"`
		Instances []string    `json:"instances"`
		Nodes     []jsonNode  `json:"nodes"`
		Charts    []jsonChart `json:"charts"`
		Times     []jsonTime  `json:"times,omitempty"`
	}{formatVersion, g.Name, append([]string{}, g.Instances...), nodes, charts, g.jsonTimes()})
}

func (g *Graph) jsonChart(chart *Chart, times map[*Constraint]int) jsonChart {
	out := jsonChart{Name: chart.Name, Events: make([]jsonEvent, len(chart.Events))}
	for i := range chart.Events {
		e := &chart.Events[i]
		out.Events[i] = jsonEvent{
			Instance: g.Instances[e.Instance], Kind: e.Kind.String(), Name: e.Name,
			Peer: e.Details().Intended, Arguments: e.Arguments, Remark: e.Remark, After: e.After, Position: e.Span.Position(),
		}
		for _, anchor := range e.Details().Anchors {
			out.Events[i].Times = append(out.Events[i].Times, times[anchor.Constraint])
		}
		if !e.Kind.Local() {
			out.Events[i].Peer, out.Events[i].Partner = g.Instances[e.Peer], &e.Partner
		}
	}
	for _, order := range chart.Orders {
		out.Orders = append(out.Orders, [2]int32{order.Before, order.After})
	}
	return out
}
