package msg

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// formatVersion is the version of a graph's JSON form. It changes only if a field changes its meaning.
const formatVersion = 1

type jsonGraph struct {
	Version   int         `json:"version"`
	Entry     string      `json:"entry"`
	Instances []string    `json:"instances"`
	Nodes     []jsonNode  `json:"nodes"`
	Charts    []jsonChart `json:"charts"`
	Times     []jsonTime  `json:"times,omitempty"`
	Pars      []jsonPar   `json:"pars,omitempty"`
	Data      *jsonData   `json:"data,omitempty"`
}

type jsonData struct {
	Types     []jsonDeclaration `json:"types,omitempty"`
	Constants []jsonDeclaration `json:"constants,omitempty"`
	Variables []jsonDeclaration `json:"variables,omitempty"`
	Fields    []jsonDeclaration `json:"fields,omitempty"`
}

type jsonDeclaration struct {
	Owner string `json:"owner,omitempty"`
	Name  string `json:"name"`
	Type  string `json:"type,omitempty"`
	Value string `json:"value,omitempty"`
}

type jsonPar struct {
	Fork     string        `json:"fork"`
	Join     string        `json:"join,omitempty"`
	Operands []jsonOperand `json:"operands"`
}

type jsonOperand struct {
	Kind  string `json:"kind"`
	Name  string `json:"name,omitempty"`
	First string `json:"first"`
	Last  string `json:"last,omitempty"`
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
	Guard     string  `json:"guard,omitempty"`
	Code      string  `json:"code,omitempty"`
	Partner   *int32  `json:"partner,omitempty"`
	After     []int32 `json:"after,omitempty"`
	Times     []int   `json:"times,omitempty"`
	source.Position
}

// MarshalJSON writes the form that docs/cli.md describes.
func (g *Graph) MarshalJSON() ([]byte, error) {
	// No list is nil, so that an empty one is written as [].
	out := jsonGraph{
		Version:   formatVersion,
		Entry:     g.Name,
		Instances: append([]string{}, g.Instances...),
		Nodes:     make([]jsonNode, len(g.Nodes)),
		Charts:    []jsonChart{},
		Times:     g.jsonTimes(),
		Pars:      g.jsonPars(),
		Data:      g.jsonData(),
	}
	timeIndexes := map[*Constraint]int{}
	if g.Timing != nil {
		for i, c := range g.Timing.Constraints {
			timeIndexes[c] = i
		}
	}
	chartIndexes := map[*Chart]*int{}
	for i, chart := range g.Charts() {
		out.Charts = append(out.Charts, g.jsonChart(chart, timeIndexes))
		chartIndexes[chart] = &i
	}
	for i, node := range g.Nodes {
		next := make([]jsonEdge, len(node.Next))
		for j, edge := range node.Next {
			next[j] = jsonEdge{To: g.Nodes[edge.To].Name, Label: edge.Label, Guard: edge.Guard}
		}
		out.Nodes[i] = jsonNode{
			Name:     node.Name,
			Position: node.Span.Position(),
			Chart:    chartIndexes[node.Chart],
			Next:     next,
		}
	}
	return json.Marshal(out)
}

func (g *Graph) jsonChart(chart *Chart, times map[*Constraint]int) jsonChart {
	out := jsonChart{Name: chart.Name, Events: make([]jsonEvent, len(chart.Events))}
	for i := range chart.Events {
		e := &chart.Events[i]
		out.Events[i] = jsonEvent{
			Instance:  g.Instances[e.Instance],
			Kind:      e.Kind.String(),
			Peer:      e.Details().Intended,
			Name:      e.Name,
			Arguments: e.Arguments,
			Remark:    e.Remark,
			After:     e.After,
			Position:  e.Span.Position(),
		}
		if code := e.Details().Code; code.IsGuard() {
			out.Events[i].Guard = code.Guard.String()
		} else if code != nil {
			out.Events[i].Code = code.Text
		}
		for _, anchor := range e.Details().Anchors {
			out.Events[i].Times = append(out.Events[i].Times, times[anchor.Constraint])
		}
		if !e.Kind.Local() {
			out.Events[i].Peer = g.Instances[e.Peer]
			out.Events[i].Partner = &e.Partner
		}
	}
	for _, order := range chart.Orders {
		out.Orders = append(out.Orders, [2]int32{order.Before, order.After})
	}
	return out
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
			t.Seconds = c.Values.In(time.Second)
			t.From = c.From
			t.To = c.To
		}
		times = append(times, t)
	}
	return times
}

func (g *Graph) jsonData() *jsonData {
	if g.Data == nil {
		return nil
	}
	out := &jsonData{Variables: jsonVariables(g.Data.Variables), Fields: jsonVariables(g.Data.Fields)}
	for _, t := range g.Data.Types {
		out.Types = append(out.Types, jsonDeclaration{Name: t.Name, Type: t.Underlying})
	}
	for _, c := range g.Data.Constants {
		constant := jsonDeclaration{Name: c.Name, Value: c.Value.String()}
		if c.Type != nil {
			constant.Type = c.Type.Name
		}
		out.Constants = append(out.Constants, constant)
	}
	return out
}

// jsonVariables sorts by owner, and then keeps the written order.
func jsonVariables(byOwner map[string][]*data.Variable) (declarations []jsonDeclaration) {
	for _, owner := range slices.Sorted(maps.Keys(byOwner)) {
		for _, v := range byOwner[owner] {
			declarations = append(declarations, jsonDeclaration{Owner: owner, Name: v.Name, Type: v.Type.Name})
		}
	}
	return declarations
}

func (g *Graph) jsonPars() (pars []jsonPar) {
	nameOf := func(node int) string {
		if node == NoNode {
			return ""
		}
		return g.Nodes[node].Name
	}
	for _, par := range g.Pars {
		out := jsonPar{Fork: nameOf(par.Fork), Join: nameOf(par.Join)}
		for _, o := range par.Operands {
			operand := jsonOperand{Kind: "activity", Name: o.Name, First: nameOf(o.First), Last: nameOf(o.Last)}
			if o.IsInterrupt {
				operand.Kind = "interrupt"
			}
			out.Operands = append(out.Operands, operand)
		}
		pars = append(pars, out)
	}
	return pars
}
