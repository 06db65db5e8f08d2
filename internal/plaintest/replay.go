package plaintest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
)

// Replay runs the machines along the steps of a witness. It returns an error unless
// they can do so, with just the values that the steps show, and then have the fault.
func (p DataProtocol) Replay(machines []plain.Machine, steps []plain.Step, fault Fault) error {
	s := newSystem(machines, p, nil)
	c := s.start()
	for i, claimed := range steps {
		next, err := s.find(c, claimed)
		if err != nil {
			return fmt.Errorf("step %d: %w", i+1, err)
		}
		if !next.fails {
			c = next.to
			continue
		}
		if failure := (Fault{Instance: claimed.Instance, Line: next.line}); failure != fault || i < len(steps)-1 {
			return fmt.Errorf("step %d is the %v", i+1, failure)
		}
		return nil
	}
	if fault.IsFailure() {
		return errors.New("no step fails")
	}
	s.values = FewValues(0)
	if _, faults := s.expand(c); !slices.Contains(faults, fault) {
		return fmt.Errorf("the run ends with the faults %v, and not with the %v", faults, fault)
	}
	return nil
}

// find returns the step from a configuration that a witness claims.
func (s system) find(c configuration, claimed plain.Step) (step, error) {
	s.values = valuesOf(claimed)
	possible, _ := s.expand(c)
	at := slices.IndexFunc(possible, func(next step) bool { return s.agrees(c, next, claimed) })
	if at < 0 {
		return step{}, fmt.Errorf("%v cannot happen with %v and %v", claimed.Event, claimed.Fields, claimed.Assigned)
	}
	return possible[at], nil
}

// valuesOf returns those that a step shows.
func valuesOf(claimed plain.Step) *Values {
	values := &Values{numbers: []int64{0}, texts: []string{""}}
	for _, b := range slices.Concat(claimed.Fields, claimed.Assigned) {
		values.numbers = append(values.numbers, b.Value.Number)
		values.texts = append(values.texts, b.Value.Text)
	}
	return values
}

func valueOf(v data.Value) value { return value{number: v.Number, text: v.Text} }

// agrees reports whether a step from a configuration is the one that a witness claims.
func (s system) agrees(from configuration, next step, claimed plain.Step) bool {
	i := s.indexOf[claimed.Instance]
	line := 0
	if claimed.Option.Transition != nil {
		line = s.instances[i].data.lineOf(claimed.Span)
	}
	claimed.Link = 0
	if next.event != claimed.Event || next.line != line || next.fails != (claimed.Failure != nil) {
		return false
	}

	memory := from.places[i].memory
	isValue := func(own value, other data.Value) bool { return own == valueOf(other) }
	isField := func(own value, other data.Binding) bool { return isValue(own, other.Value) }
	if !slices.EqualFunc(memory, claimed.Before.Memory.Values, isValue) {
		return false
	}
	if next.fails {
		return next.fields == nil || slices.EqualFunc(next.fields, claimed.Fields, isField)
	}
	memory = slices.Clone(memory)
	for _, b := range claimed.Assigned {
		memory[b.Index] = valueOf(b.Value)
	}
	return slices.EqualFunc(next.fields, claimed.Fields, isField) && slices.Equal(next.to.places[i].memory, memory)
}
