package conform

// This file says why the data refuses an event that the order of the charts would allow.

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// An objection is what the data has against an event. Most are never shown, so it is worded only when it is.
type objection struct {
	kind objectionKind
	span source.Span // in the charts

	failure *data.Failure
	// expr is the guard that is false, or what a field is compared with. The memory has its variables.
	expr   *data.Expr
	memory data.Memory
	// field has the value of the trace, if there is a wanted one.
	field       data.Binding
	wanted      data.Value
	isOtherwise bool
}

// The kinds of objections. Of several, the earliest kind is the likeliest to be what has gone wrong.
type objectionKind int

const (
	failed objectionKind = iota
	changedValue
	wrongValue
	falseGuard
)

func guardObjection(code *data.Code, memory data.Memory) *objection {
	return &objection{
		kind: falseGuard, span: code.Span, expr: code.Guard, memory: memory, isOtherwise: code.IsOtherwise,
	}
}

func (o *objection) String() string {
	switch {
	case o.kind == failed:
		return source.Printable(o.failure.Error())
	case o.kind == changedValue:
		return fmt.Sprintf("it has %s, but was sent with %s", o.field, o.field.Type.Format(o.wanted))
	case o.field.Variable != nil:
		text := fmt.Sprintf("it has %s, but the chart has %s", o.field, source.Quote(o.expr.String()))
		if o.expr.Form == data.Literal {
			return text
		}
		text += ", which is " + o.field.Type.Format(o.wanted)
		if o.expr.Form == data.Read {
			return text
		}
		return text + o.values()
	case o.kind == wrongValue:
		return source.Quote(o.expr.String()) + " had to be true on the way here, and is false" + o.values()
	case o.isOtherwise:
		return "it is on the way for when no guard of a choice is true, but one is" + o.values()
	}
	return "the guard " + source.Quote(o.expr.String()) + " is false" + o.values()
}

// values lists those of the variables in the objection's expression.
func (o *objection) values() string {
	var texts []string
	for _, v := range o.expr.Variables() {
		texts = append(texts, data.Binding{Variable: v, Value: o.memory.Values[v.Index]}.String())
	}
	if texts == nil {
		return ""
	}
	return ", with " + strings.Join(texts, ", ")
}

// explain adds the objection to a diagnostic.
func (o *objection) explain(d *source.Diagnostic) {
	d.Message += "; " + o.String()
	if o.span.File != nil {
		d.Relatef(o.span, "the chart says so here")
	}
}

// objectionTo returns why an event does not fit, or nil if it would not whatever the values were.
// It searches again, and this time lets each way pass one objection.
func (v *interleaving) objectionTo(instance int, event Event, values []data.Value) (best *objection) {
	search := borderSearch{Checker: v.Checker, instance: instance, isForgiving: true}
	v.findAllSteps(&search, v.resolve(instance, event, values))
	bestRank := 0
	for _, s := range v.steps {
		o := cmp.Or(s.from.objection, s.effect.objection)
		if o == nil {
			continue
		}
		rank := int(o.kind)
		if s.from.objection != nil && s.effect.objection != nil {
			rank += int(falseGuard) + 1 // two faults are less likely than any one
		}
		if best == nil || rank < bestRank {
			best = o
			bestRank = rank
		}
	}
	return best
}
