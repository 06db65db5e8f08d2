package flow

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// describe returns a step's event, without its place in the chart.
func describe(s step) msg.Event {
	written, rename := s.item.Event, s.in.renaming
	e := msg.Event{Kind: kindOf(s), Name: written.Name, Arguments: written.Arguments, Span: written.Span, Remark: remark(written.Details())}
	switch e.Kind {
	case msg.Create, msg.Created:
		e.Name = ""
	case msg.Action:
		if written.Kind == ast.Create {
			e.Name = "create " + e.Name
		}
		if text := written.Details().Text; text != "" {
			e.Annotate().Text = text
		}
	case msg.StartTimer, msg.StopTimer, msg.Timeout:
		if e.Name = rename.Apply(ast.TimerName, e.Name); written.Tag != "" && written.Tag != written.Name {
			e.Name += "," + written.Tag
		}
	default:
		e.Name = rename.Apply(ast.MessageName, e.Name)
	}
	if rename != nil && e.Arguments != "" {
		e.Arguments = renameArguments(rename, e.Arguments)
	}
	return e
}

// annotate adds what only plain machines need.
func annotate(e *msg.Event, s step, instances *ast.Scope) {
	if states, named := s.in.chart.Woven.States[s.item]; named {
		e.Annotate().ConditionBefore, e.Annotate().ConditionAfter = states.Before, states.After
	}
	if duration := s.item.Event.Details().Duration; duration != "" && e.Kind == msg.StartTimer {
		e.Annotate().Duration = duration
	}
	if gate := s.item.Event.Address.Gate; gate != "" && (e.Kind == msg.Input || e.Kind == msg.Output) {
		e.Annotate().Gate = gate
	}
	if address := s.item.Event.Address; address.Kind == ast.ToNowhere && address.Name.Text != "" {
		name := ast.Name{Text: s.in.renaming.Apply(ast.InstanceName, address.Name.Text)}
		if peer, known := instances.Resolve(name, new(source.Diagnostics)); known && peer != s.instance() {
			e.Annotate().Intended = instances.Names[peer]
		}
	}
}

func renameArguments(r *names.Renaming, text string) string {
	values, changed := ast.SplitList(text, ','), false
	for i, value := range values {
		values[i] = r.Apply(ast.DataName, value)
		changed = changed || values[i] != value
	}
	if !changed {
		return text
	}
	return strings.Join(values, ", ")
}

func kindOf(s step) msg.Kind {
	either := func(tail, head msg.Kind) msg.Kind {
		if s.item.Sends() {
			return tail
		}
		return head
	}
	switch kind := s.item.Event.Kind; {
	case s.link != 0 && kind == ast.Create:
		return either(msg.Create, msg.Created)
	case s.link != 0:
		return either(msg.Send, msg.Receive)
	case s.item.Role == weave.Environment:
		return either(msg.Output, msg.Input)
	case s.item.Role != weave.Plain:
		return either(msg.Lost, msg.Found)
	case kind == ast.StartTimer:
		return msg.StartTimer
	case kind == ast.StopTimer:
		return msg.StopTimer
	case kind == ast.Timeout:
		return msg.Timeout
	}
	return msg.Action
}

func remark(d ast.Details) string {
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
