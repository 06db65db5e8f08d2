package conform

// This file evaluates the code of one event. silent.go finds the events that no trace shows.

import (
	"errors"

	"slices"
	"strings"

	"github.com/z120c/z120c/lower/data"
)

// A knowledge is what a trace has shown of the variables of one instance. It never changes.
type knowledge struct {
	data.Memory
	// facts are the guards and assertions that were taken to be true of unknown values, sorted by their text.
	// A line that shows such a value later must agree with them.
	facts []*data.Expr
}

// after returns the knowledge after some assignments.
func (k knowledge) after(assigned []data.Binding) knowledge {
	isOutdated := func(fact *data.Expr) bool {
		variables := fact.Variables()
		isRead := func(b data.Binding) bool { return slices.Contains(variables, b.Variable) }
		return slices.ContainsFunc(assigned, isRead)
	}
	return knowledge{Memory: k.With(assigned), facts: slices.DeleteFunc(slices.Clone(k.facts), isOutdated)}
}

// believing returns the knowledge after an expression has been found true.
func (k knowledge) believing(fact *data.Expr) knowledge {
	isUnknown := func(v *data.Variable) bool { return k.Values[v.Index].IsUnknown }
	if !slices.ContainsFunc(fact.Variables(), isUnknown) {
		return k
	}
	text := fact.String()
	at, isKnown := slices.BinarySearchFunc(k.facts, text, compareText)
	if !isKnown {
		k.facts = slices.Insert(slices.Clone(k.facts), at, fact)
	}
	return k
}

func compareText(e *data.Expr, text string) int { return strings.Compare(e.String(), text) }

// learning returns the knowledge in which an unknown variable has turned out to have a value.
func (k knowledge) learning(shown data.Binding) (knowledge, *objection) {
	k.Memory = k.With([]data.Binding{shown})
	for _, fact := range k.facts {
		if isTrue, err := k.IsTrue(fact); err == nil && !isTrue {
			return k, &objection{kind: wrongValue, span: fact.Span, expr: fact, memory: k.Memory}
		}
	}
	return k, nil
}

func (k knowledge) appendKey(key []byte) []byte {
	key = k.AppendKey(key)
	for _, fact := range k.facts {
		key = append(append(key, fact.String()...), 0)
	}
	return append(key, 0)
}

// An effect is one way in which an event can change what is known.
type effect struct {
	knowledge
	// values are the fields of its message.
	values []data.Value
	// objection is nil unless the event cannot happen that way. The rest then says what would come of it if it did.
	objection *objection
}

// An evaluation returns an effect, or the error of an expression.
type evaluation func(knowledge) (effect, error)

// eachEffect visits one effect for each way to decide the comparisons of unknown values that an evaluation makes.
func (s *borderSearch) eachEffect(k knowledge, evaluate evaluation, visit func(effect)) {
	result, err := evaluate(k)
	question, isUndecided := errors.AsType[*data.Undecided](err)
	if !isUndecided {
		if failure, fails := errors.AsType[*data.Failure](err); fails {
			result.objection = &objection{kind: failed, span: failure.Expr.Span, failure: failure}
		}
		visit(result)
		return
	}
	for _, memory := range k.Assuming(question) {
		s.work++
		if !s.isExhausted() {
			s.eachEffect(knowledge{Memory: memory, facts: k.facts}, evaluate, visit)
		}
	}
}

func anyValue(*data.Variable) data.Value { return data.Unknown }

// silentEffect evaluates a guard or an action.
func silentEffect(k knowledge, code *data.Code) (effect, error) {
	if code.IsGuard() {
		isTrue, err := k.IsTrue(code.Guard)
		if err == nil && !isTrue {
			return effect{knowledge: k, objection: guardObjection(code, k.Memory)}, nil
		}
		return effect{knowledge: k.believing(code.Guard)}, err
	}
	assigned, err := k.Act(code, anyValue)
	for _, assertion := range code.Assertions {
		k = k.believing(assertion)
	}
	return effect{knowledge: k.after(assigned)}, err
}

// tracedEffect evaluates an event of the trace, whose code may be nil. The values are those of its message.
// A field that a send gives and one that a receive matches are alike here: each must equal its expression.
func tracedEffect(k knowledge, code *data.Code, values []data.Value) (effect, error) {
	result := effect{knowledge: k, values: values}
	if code == nil {
		return result, nil
	}
	if code.Duration != nil {
		_, err := k.Eval(code.Duration)
		return result, err
	}
	result.values = slices.Clone(values)
	for i, a := range code.Arguments {
		if a.Value == nil {
			continue
		}
		wanted, err := result.Eval(a.Value)
		switch {
		case err != nil:
			return result, err
		case values[i].IsUnknown:
			result.values[i] = wanted
		case wanted.IsUnknown && a.Value.Form == data.Read:
			shown := data.Binding{Variable: a.Value.Variable, Value: values[i]}
			result.knowledge, result.objection = result.learning(shown)
		case !wanted.IsUnknown && wanted != values[i]:
			result.objection = &objection{
				kind: wrongValue, span: a.Value.Span, expr: a.Value, memory: result.Memory,
				field: data.Binding{Variable: a.Field, Value: values[i]}, wanted: wanted,
			}
		}
		if result.objection != nil {
			return result, nil
		}
	}
	result.knowledge = result.after(code.Stores(result.values))
	return result, nil
}

// asReceived returns the fields of a message from what its send and its receive show.
func asReceived(fields []*data.Variable, sent, shown []data.Value) ([]data.Value, *objection) {
	values := slices.Clone(shown)
	for i, value := range sent {
		if value.IsUnknown {
			continue
		}
		if !shown[i].IsUnknown && shown[i] != value {
			field := data.Binding{Variable: fields[i], Value: shown[i]}
			return shown, &objection{kind: changedValue, field: field, wanted: value}
		}
		values[i] = value
	}
	return values, nil
}
