package flow

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// describe fills in a zero event, except for what ties it to others. The instances are those of the graph.
func (o occurrence) describe(e *msg.Event, instances *ast.Scope) {
	written := o.item.Event
	e.Kind = o.kind()
	e.Instance = o.instance()
	e.Name = o.name(e.Kind)
	e.Arguments = renameArguments(o.context.renaming, written.Arguments)
	e.Span = written.Span

	details := written.Details()
	e.Remark = remark(&details)
	if e.Kind == msg.Action && details.Text != "" {
		e.Annotate().Text = details.Text
	}
	if e.Kind == msg.StartTimer && details.Duration != "" {
		e.Annotate().Duration = details.Duration
	}
	if o.context.guard != nil {
		return // it may stand in a high-level chart, which has none of what follows
	}
	if states, named := o.context.chart.Woven.States[o.item]; named {
		e.Annotate().ConditionBefore = states.Before
		e.Annotate().ConditionAfter = states.After
	}

	address := &written.Address
	if address.Gate != "" && (e.Kind == msg.Input || e.Kind == msg.Output) {
		e.Annotate().Gate = address.Gate
	}
	if address.Kind == ast.ToNowhere && address.Name.Text != "" {
		name := ast.Name{Text: o.context.renaming.Apply(ast.InstanceName, address.Name.Text)}
		peer, known := instances.Resolve(name, new(source.Diagnostics))
		if known && peer != e.Instance {
			e.Annotate().Intended = instances.Names[peer]
		}
	}
}

// kind returns the event's kind. A message to oneself is a Send or a Receive until its ends are connected.
func (o occurrence) kind() msg.Kind {
	either := func(ifSends, otherwise msg.Kind) msg.Kind {
		if o.item.Sends() {
			return ifSends
		}
		return otherwise
	}
	switch written := o.item.Event.Kind; {
	case o.link != 0 && written == ast.Create:
		return either(msg.Create, msg.Created)
	case o.link != 0:
		return either(msg.Send, msg.Receive)
	case o.item.Role == weave.Environment:
		return either(msg.Output, msg.Input)
	case o.item.Role != weave.Plain:
		return either(msg.Lost, msg.Found)
	case written == ast.StartTimer:
		return msg.StartTimer
	case written == ast.StopTimer:
		return msg.StopTimer
	case written == ast.Timeout:
		return msg.Timeout
	}
	return msg.Action
}

// name returns the event's name, after substitutions.
func (o occurrence) name(kind msg.Kind) string {
	written := o.item.Event
	switch kind {
	case msg.Create, msg.Created:
		return ""
	case msg.Action:
		if written.Kind == ast.Create { // of an instance that has no lifeline here
			return "create " + written.Name
		}
		return written.Name
	case msg.StartTimer, msg.StopTimer, msg.Timeout:
		name := o.context.renaming.Apply(ast.TimerName, written.Name)
		if written.Tag != "" && written.Tag != written.Name {
			name += "," + written.Tag
		}
		return name
	default:
		return o.context.renaming.Apply(ast.MessageName, written.Name)
	}
}

// renameArguments replaces the arguments that are parameters of the chart. If none is, it keeps the text as written.
func renameArguments(r *names.Renaming, text string) string {
	if r == nil || text == "" {
		return text
	}
	values := ast.SplitList(text, ',')
	changed := false
	for i, value := range values {
		values[i] = r.Apply(ast.DataName, value)
		changed = changed || values[i] != value
	}
	if !changed {
		return text
	}
	return strings.Join(values, ", ")
}

// remark joins an event's comment, duration and time constraints.
func remark(d *ast.Details) string {
	var parts []string
	if d.Comment != "" {
		parts = append(parts, d.Comment)
	}
	if d.Duration != "" {
		parts = append(parts, "duration "+d.Duration)
	}
	for _, time := range d.Times {
		parts = append(parts, "time "+time.Text)
	}
	return strings.Join(parts, "; ")
}
