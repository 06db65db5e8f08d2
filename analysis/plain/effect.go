package plain

import (
	"time"

	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// An Effect is what an option does with data.
type Effect struct {
	// Position is where it leads, with the variables that it has changed.
	Position Position
	// Fields are those of its message, sent or taken.
	Fields []data.Value
	// Assigned are the variables that have got a value.
	Assigned []data.Binding
	// Duration is that of a timer which it starts, or 0.
	// One that is computed may be 0 or less, and then runs out at once.
	Duration time.Duration
}

// A Supply gives the value of a field or of a variable that the chart does not compute.
type Supply func(*data.Variable) data.Value

// Fields returns those of a letter's message. There are none unless the graph has Data.
func (m *Machine) Fields(l Letter) []*data.Variable {
	switch l.Kind {
	case msg.Send, msg.Receive, msg.Output, msg.Input, msg.Lost, msg.Found:
		if m.Data != nil {
			return m.Data.Fields[l.Name]
		}
	}
	return nil
}

// Apply is After with data. It asks supply for each field of a message that is taken, for each that the handler gives
// to one that is sent, and for the variable of each def. The error is a *data.Failure, which ends the machine's run.
func (m *Machine) Apply(p Position, o Option, supply Supply) (e Effect, err error) {
	e.Duration = o.Duration
	switch code := o.Code; {
	case o.Awaited():
		e.Fields, _ = p.Memory.Give(nil, m.Fields(o.Letter), supply) // it evaluates nothing
		e.Assigned = code.Stores(e.Fields)
	case code.IsGuard():
		_, err = p.Memory.Eval(code.Guard)
	case code.IsSilent():
		e.Assigned, err = p.Memory.Act(code, supply)
	case code != nil && code.Duration != nil:
		var duration data.Value
		duration, err = p.Memory.Eval(code.Duration)
		e.Duration = time.Duration(duration.Number)
	default:
		e.Fields, err = p.Memory.Give(code, m.Fields(o.Letter), supply)
	}
	if err != nil {
		return Effect{}, err
	}
	e.Position = m.After(p, o)
	e.Position.Memory = p.Memory.With(e.Assigned)
	return e, nil
}

// Taker returns the first option with a letter that fits the fields of a message or an input. If the letter is
// among the options and none fits, a message is unexpected at once. With an error, the option is the one that failed.
func (m *Machine) Taker(p Position, l Letter, fields []data.Value) (taker Option, exists bool, err error) {
	for _, o := range m.Options(p) {
		if o.Letter != l {
			continue
		}
		if fit, err := p.Memory.Match(o.Code, fields); err != nil || fit != data.Misfits {
			return o, true, err
		}
	}
	return Option{}, false, nil
}

// Carrying returns the supply for a message that is taken.
func Carrying(fields []data.Value) Supply {
	return func(field *data.Variable) data.Value { return fields[field.Index] }
}
