package lower

import (
	"cmp"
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
		// The receives go first, since they look at the unchecked code of their sends.
		for i := range chart.Events {
			if e := &chart.Events[i]; e.Kind == msg.Receive {
				c.replace(e, uncheckedSource(&chart.Events[e.Partner]))
			}
		}
		for i := range chart.Events {
			c.replace(&chart.Events[i], nil)
		}
	}
	g.Data = checker.Program
}

func uncheckedSource(e *msg.Event) *data.Source {
	if code := e.Details().Code; code != nil {
		return code.Source
	}
	return nil
}

// replace checks an event that has not been checked yet. For a receive it is given the arguments of the send, if any.
// It also names a guard or an action after its code, so that blanks make no difference.
func (c *codeChecker) replace(e *msg.Event, sent *data.Source) {
	own := uncheckedSource(e)
	if own == nil && sent == nil {
		return
	}
	s := *cmp.Or(own, &data.Source{Span: e.Span})
	related := s.Guards
	if sent != nil {
		related = sent.List()
	}
	key := writtenEvent{kind: e.Kind, instance: e.Instance, name: e.Name, text: s.Text, span: s.Span}
	for _, other := range related {
		key.text += "\x00" + other.Text
	}
	if _, known := c.checked[key]; !known {
		c.checked[key] = c.check(e, s, related)
	}

	details := e.Annotate()
	details.Code = c.checked[key]
	if details.Code.IsSilent() {
		e.Name = details.Code.Text
		details.Text = ""
	}
}

func (c *codeChecker) check(e *msg.Event, s data.Source, sent []data.Source) *data.Code {
	instance := c.graph.Instances[e.Instance]
	switch e.Kind {
	case msg.Send, msg.Output, msg.Lost:
		return c.Send(instance, e.Name, s)
	case msg.Receive, msg.Input, msg.Found:
		return c.Receive(instance, e.Name, s, sent)
	case msg.StartTimer:
		if e.Arguments != "" {
			break
		}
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
	c.Diagnostics.Errorf(s.Span, source.BadData, "a timer, a `create` or a message to oneself cannot carry values").
		Hintf("send them in a message of their own, or keep them in variables; " +
			"the duration of a timer stands in square brackets")
	return nil
}

// isBracketed tells the arguments of a create that has become an action from the text of a true one.
func isBracketed(span source.Span) bool { return span.File.Text[span.Start-1] == '(' }
