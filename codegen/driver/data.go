package driver

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file has what the generated code of a protocol with data calls.

// ErrAssertion marks the failure of a machine whose chart has an assertion that is false,
// a division by zero, or a shift by a negative count.
var ErrAssertion = errors.New("failed assertion")

// A Binding is a variable or a field, by its name in the chart.
type Binding struct {
	Name  string
	Value any
}

// A ByteCount stands for some bytes in an error.
type ByteCount int

func (n ByteCount) String() string { return strconv.Itoa(int(n)) + " bytes" }

func (b Binding) String() string {
	const longest = 40 // characters that are shown
	text, isText := b.Value.(string)
	switch {
	case !isText:
		return fmt.Sprintf("%s = %v", b.Name, b.Value)
	case utf8.RuneCountInString(text) > longest:
		return fmt.Sprintf("%s = %q... (%d bytes)", b.Name, string([]rune(text)[:longest]), len(text))
	}
	return fmt.Sprintf("%s = %q", b.Name, text)
}

type failedAssertion struct{ place, text string }

// Failed returns the error for an expression, with the values of its variables.
func Failed(reason string, variables ...Binding) error {
	values := make([]string, len(variables))
	for i, variable := range variables {
		values[i] = variable.String()
	}
	if len(values) > 0 {
		reason += ", with " + strings.Join(values, ", ")
	}
	return &failedAssertion{text: reason}
}

func (f *failedAssertion) Error() string { return f.place + ": " + f.text }

func (f *failedAssertion) Unwrap() error { return ErrAssertion }

func (f *failedAssertion) setPlace(place string) { f.place = place }

// ValuesOf returns fields as a trace has them. JSON must be able to write each.
func ValuesOf(fields ...Binding) TraceValues {
	var members []string
	for _, field := range fields {
		name, _ := json.Marshal(field.Name) // so can every string
		value, _ := json.Marshal(field.Value)
		members = append(members, string(name)+":"+string(value))
	}
	return TraceValues("{" + strings.Join(members, ",") + "}")
}

// storedBytes is the form of a string that is not UTF-8, which JSON's own strings would change.
type storedBytes struct {
	Bytes []byte `json:"bytes"`
}

// StoreVariables returns a struct of variables as JSON. The names are those of its fields in the chart.
// It goes by their kinds, so that a method which a user adds to a named type cannot change the format.
func StoreVariables[V any](variables V, names []string) ([]byte, error) {
	stored := map[string]any{}
	for i, name := range names {
		switch field := reflect.ValueOf(variables).Field(i); {
		case field.CanInt():
			stored[name] = field.Int()
		case field.CanUint():
			stored[name] = field.Uint()
		case field.Kind() == reflect.String && !utf8.ValidString(field.String()):
			stored[name] = storedBytes{[]byte(field.String())}
		default:
			stored[name] = field.Interface()
		}
	}
	return json.Marshal(stored)
}

// ReadVariables is the inverse of [StoreVariables]. Nothing changes until the function that it returns is called.
func ReadVariables[V any](variables *V, names []string, stored []byte) (assign func(), err error) {
	if stored == nil {
		return nil, errors.New("a run cannot be resumed from a state alone, which does not have the variables: " +
			"keep what the stepper's Store returns, and give that to Restore")
	}
	var values map[string]json.RawMessage
	if err := json.Unmarshal(stored, &values); err != nil {
		return nil, fmt.Errorf("the stored machine is damaged: %w", err)
	}
	if len(values) != len(names) {
		return nil, fmt.Errorf("the stored machine is damaged: it has %d variables, not %d", len(values), len(names))
	}
	var read V
	for i, name := range names {
		if !readVariable(reflect.ValueOf(&read).Elem().Field(i), values[name]) {
			return nil, fmt.Errorf("the stored machine is damaged: its variable %s is %q", name, values[name])
		}
	}
	return func() { *variables = read }, nil
}

// readVariable reports whether a text is a value of the variable's type.
func readVariable(variable reflect.Value, text []byte) bool {
	switch {
	case variable.CanInt():
		number, err := strconv.ParseInt(string(text), 10, variable.Type().Bits())
		variable.SetInt(number)
		return err == nil
	case variable.CanUint():
		number, err := strconv.ParseUint(string(text), 10, variable.Type().Bits())
		variable.SetUint(number)
		return err == nil
	}
	var odd storedBytes
	if variable.Kind() == reflect.String && json.Unmarshal(text, &odd) == nil && odd.Bytes != nil {
		variable.SetString(string(odd.Bytes))
		return true
	}
	return string(text) != "null" && json.Unmarshal(text, variable.Addr().Interface()) == nil
}

// Seeing gives the variables to a handler's method that returns a channel.
func Seeing[V, C any](variables V, ask func(context.Context, V) (C, error)) func(context.Context) (C, error) {
	return func(ctx context.Context) (C, error) { return ask(ctx, variables) }
}

// DataHooks are [Hooks] for an instance with variables.
type DataHooks[V, S any] interface {
	Entered(ctx context.Context, v V, state S) error
	Unexpected(ctx context.Context, v V, state S, m Message) (reply Message, err error)
}

// BindDataHooks is [BindHooks] for an instance with variables.
func BindDataHooks[V, S any](handler DataHooks[V, S], variables V, state S) BoundHooks {
	var bound BoundHooks
	bound.unexpected = func(ctx context.Context, m Message) (Message, error) {
		return handler.Unexpected(ctx, variables, state, m)
	}
	bindOptionalHooks(&bound, handler, state)
	return bound
}
