package conform

// This file reads the field "values" of a line.

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// fieldsOf returns those of an event's message. There are none unless the graph has Data.
func (c *Checker) fieldsOf(e Event) []*data.Variable {
	switch e.Kind {
	case msg.Send, msg.Receive, msg.Output, msg.Input, msg.Lost, msg.Found:
		if c.hasData() {
			return c.graph.Data.Fields[e.Name]
		}
	}
	return nil
}

func unknownValues(fields []*data.Variable) []data.Value {
	return slices.Repeat([]data.Value{data.Unknown}, len(fields))
}

// valuesOf returns a value for each field of a line's message, which is unknown if the line does not give it.
// It returns nil if the line gives none, or if the graph has no Data.
func (c *Checker) valuesOf(l *line) ([]data.Value, error) {
	if l.values == nil || !c.hasData() {
		return nil, nil
	}
	var given map[string]json.RawMessage
	if json.Unmarshal(l.values, &given) != nil {
		return nil, fmt.Errorf("%s is no object", source.Quote(string(l.values)))
	}
	fields := c.fieldsOf(l.Event)
	values := unknownValues(fields)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(fields, func(field *data.Variable) bool { return field.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("%s has no field %s", source.Quote(l.Name), source.Quote(name))
		}
		if fields[i].Type.Kind == data.Opaque {
			continue
		}
		value, err := fields[i].Type.ParseJSON(given[name])
		if err != nil {
			return nil, fmt.Errorf("in the field %s of %s, %w", source.Quote(name), source.Quote(l.Name), err)
		}
		// JSON has this character in the place of any byte that is not UTF-8, so the text is not known.
		if !strings.ContainsRune(value.Text, utf8.RuneError) {
			values[i] = value
		}
	}
	return values, nil
}

// reportBadValues reports an error of valuesOf.
func (s *session) reportBadValues(l *line, err error) {
	d := s.Diagnostics.Errorf(l.span(), source.BadTrace, "the values of this line cannot be read: %v", err)
	var declared []string
	for _, field := range s.fieldsOf(l.Event) {
		declared = append(declared, source.Quote(field.Name+": "+field.Type.Name))
	}
	if declared == nil {
		d.Hintf(`leave out "values": the charts declare no fields for this event`)
		return
	}
	d.Hintf(`"values" is an object with any of %s; a duration is its nanoseconds, and bytes are their length`,
		source.Enumerate(declared, "and"))
}
