package plain

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/msg"
)

// Parameters returns all that is written of an event and that its letter leaves out: the
// arguments, a timer's duration, and the gate to or from the environment.
func Parameters(e *msg.Event) string {
	var text string
	if arguments := ast.SplitList(e.Arguments, ','); len(arguments) > 0 {
		text = "(" + strings.Join(arguments, ", ") + ")"
	}
	details := e.Details()
	if details.Duration != "" {
		text += " " + strings.Join(strings.Fields(details.Duration), "")
	}
	if details.Gate != "" {
		text += " via " + details.Gate
	}
	return text
}

// allParameters returns an event's parameters, and for a receive also those of its send. A receiver
// often binds a variable or names no parameter, and then only the send shows what arrives.
func (e chartEvent) allParameters() string {
	if !e.Kind.Receives() {
		return Parameters(e.Event)
	}
	return Parameters(e.Event) + "\x00" + Parameters(&e.chart.Events[e.Partner])
}

// unreadParameters returns what gives those parameters of an event that the machines of a graph do not look at.
func unreadParameters(g *msg.Graph) func(chartEvent) string {
	if g.Data == nil {
		return chartEvent.allParameters
	}
	return chartEvent.parametersBesideCode
}

// parametersBesideCode leaves out the fields that an event gives, matches or stores, and the duration of a timer.
func (e chartEvent) parametersBesideCode() string {
	code := e.Details().Code
	switch {
	case e.Kind == msg.StartTimer:
		return ""
	case code == nil && e.Kind.Receives() && e.chart.Events[e.Partner].Details().Code == nil:
		return e.allParameters()
	case code == nil && !e.Kind.Receives():
		return Parameters(e.Event)
	case !e.Kind.Receives():
		return e.Details().Gate
	}
	var unread strings.Builder
	if sent := e.chart.Events[e.Partner].Details().Code; sent != nil {
		for i, a := range sent.Arguments {
			isRead := code != nil && (code.Arguments[i].Value != nil || code.Arguments[i].Store != nil)
			if !isRead && a.Value != nil {
				fmt.Fprintf(&unread, "%d: %s\x00", i, a.Value)
			}
		}
	}
	return unread.String()
}

// asSent returns a copy of a receive that has the arguments of its send. Other events stay as they are.
func (e chartEvent) asSent() *msg.Event {
	if !e.Kind.Receives() {
		return e.Event
	}
	receive := *e.Event
	receive.Arguments = e.chart.Events[e.Partner].Arguments
	return &receive
}

// tellingEvents returns two events of one letter, with the parameters that tell them apart.
func tellingEvents(first, second chartEvent) [2]*msg.Event {
	sent := [2]*msg.Event{first.asSent(), second.asSent()}
	if Parameters(sent[0]) != Parameters(sent[1]) {
		return sent
	}
	return [2]*msg.Event{first.Event, second.Event}
}

// An ownLetter is a letter of one instance.
type ownLetter struct {
	instance int32
	Letter
}

// varyingInstances tells for each instance whether one of its letters is written with different parameters.
func varyingInstances(g *msg.Graph) []bool {
	varies := make([]bool, len(g.Instances))
	parametersOf := unreadParameters(g)
	firstParameters := map[ownLetter]string{}
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			e := chartEvent{chart, &chart.Events[i]}
			if varies[e.Instance] {
				continue
			}
			letter := ownLetter{e.Instance, LetterOf(g, e.Event)}
			if first, seen := firstParameters[letter]; seen {
				varies[e.Instance] = first != parametersOf(e)
			} else {
				firstParameters[letter] = parametersOf(e)
			}
		}
	}
	return varies
}
