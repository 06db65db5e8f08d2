package lower

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A codeChecker replaces the unchecked code that package flow has left on the events of a graph.
type codeChecker struct {
	*data.Checker
	graph *msg.Graph
	// checked spares the copies that references and loops have made of an event.
	checked map[writtenEvent]*data.Code
}

type writtenEvent struct {
	kind       msg.Kind
	instance   int32
	name, text string
	span       source.Span
}

// checkCode sets g.Data and the Code of each event. The errors are in the checker.
func checkCode(g *msg.Graph, checker *data.Checker) {
	c := &codeChecker{Checker: checker, graph: g, checked: map[writtenEvent]*data.Code{}}
	for _, chart := range g.Charts() {
		c.adoptBindings(chart)
		for i := range chart.Events {
			if code := chart.Events[i].Details().Code; code != nil && code.Source != nil {
				c.replace(&chart.Events[i], *code.Source)
			}
		}
	}
	g.Data = checker.Program
}

// adoptBindings lets a receive without arguments store what its send says, as in `out m(n =: k)`.
func (c *codeChecker) adoptBindings(chart *msg.Chart) {
	for i := range chart.Events {
		e := &chart.Events[i]
		if e.Kind != msg.Receive || e.Details().Code != nil {
			continue
		}
		if sent := chart.Events[e.Partner].Details().Code; sent != nil && sent.Source != nil {
			e.Annotate().Code = c.once(e, *sent.Source, func(instance string) *data.Code {
				return c.ReceiveAsSent(instance, e.Name, *sent.Source)
			})
		}
	}
}

func (c *codeChecker) once(e *msg.Event, s data.Source, check func(instance string) *data.Code) *data.Code {
	key := writtenEvent{kind: e.Kind, instance: e.Instance, name: e.Name, text: s.Text, span: s.Span}
	for _, guard := range s.Guards {
		key.text += "\x00" + guard.Text
	}
	if _, known := c.checked[key]; !known {
		c.checked[key] = check(c.graph.Instances[e.Instance])
	}
	return c.checked[key]
}

// replace also names a guard or an action after its code, so that blanks make no difference.
func (c *codeChecker) replace(e *msg.Event, s data.Source) {
	code := c.once(e, s, func(instance string) *data.Code { return c.check(instance, e, s) })
	details := e.Annotate()
	details.Code = code
	if code.IsSilent() {
		e.Name = code.Text
		details.Text = ""
	}
}

func (c *codeChecker) check(instance string, e *msg.Event, s data.Source) *data.Code {
	switch e.Kind {
	case msg.Send, msg.Output, msg.Lost:
		return c.Send(instance, e.Name, s)
	case msg.Receive, msg.Input, msg.Found:
		return c.Receive(instance, e.Name, s)
	case msg.StartTimer:
		isNumber := func(a msg.Anchor) bool { return a.Form == msg.Timer && a.Skipped == "" }
		if slices.ContainsFunc(e.Details().Anchors, isNumber) {
			return nil
		}
		return c.Duration(instance, s)
	case msg.Action:
		if s.IsGuard {
			return c.Guard(instance, s)
		}
		if !isBracketed(s.Span) {
			return c.Action(instance, s)
		}
	}
	c.Diagnostics.Errorf(s.Span, source.BadData, "a `create`, or a message to oneself, cannot carry values").
		Hintf("send them in a message of their own, or keep them in variables")
	return nil
}

// isBracketed tells the arguments of a create that has become an action from the text of a true one.
func isBracketed(span source.Span) bool { return span.File.Text[span.Start-1] == '(' }
