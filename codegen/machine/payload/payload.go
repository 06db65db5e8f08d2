package payload

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"unicode/utf8"
)

// Marshal is json.Marshal, except that it names the field of a value that would not arrive as it is.
func Marshal(value any) ([]byte, error) {
	if err := survives(reflect.ValueOf(value), 0); err != nil {
		return nil, fmt.Errorf("%T%w", value, err)
	}
	return json.Marshal(value)
}

var errTooDeep = errors.New(" refers to itself, or is nested more deeply than JSON can be read")

// within puts a step before the way to a fault. The way round a cycle is too long to tell.
func within(step string, err error) error {
	if errors.Is(err, errTooDeep) {
		return errTooDeep
	}
	return errors.New(step + err.Error())
}

// survives returns an error that begins with the way to the part at fault.
func survives(v reflect.Value, depth int) error {
	if !v.IsValid() || encodesItself(v) {
		return nil
	}
	// encoding/json reads no more than 10,000 levels, and each of those is a few of these.
	const deepest = 100_000
	if depth > deepest {
		return errTooDeep
	}
	switch v.Kind() {
	case reflect.String:
		return refuseIf(!utf8.ValidString(v.String()), "is not UTF-8; use []byte")
	case reflect.Float32, reflect.Float64:
		return refuseIf(math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0), "is infinite or not a number, which JSON cannot carry")
	case reflect.Interface:
		if !v.IsNil() && !isUntypedJSON(v.Elem().Interface()) {
			return fmt.Errorf(" holds a %v in an interface, and would arrive as another type; give the field that type", v.Elem().Type())
		}
		return survives(v.Elem(), depth+1)
	case reflect.Pointer:
		return survives(v.Elem(), depth+1)
	case reflect.Struct:
		return fieldsSurvive(v, depth+1)
	case reflect.Slice, reflect.Array, reflect.Map:
		return elementsSurvive(v, depth+1)
	}
	return nil
}

func refuseIf(faulty bool, fault string) error {
	if faulty {
		return errors.New(" " + fault)
	}
	return nil
}

func encodesItself(v reflect.Value) bool {
	t := v.Type()
	if v.CanAddr() {
		t = reflect.PointerTo(t)
	}
	return v.Kind() != reflect.Interface && t.NumMethod() > 0 && (t.Implements(reflect.TypeFor[json.Marshaler]()) || t.Implements(reflect.TypeFor[encoding.TextMarshaler]()))
}

func isUntypedJSON(value any) bool {
	switch value.(type) {
	case bool, string, float64, []any, map[string]any:
		return true
	}
	return false
}

func fieldsSurvive(v reflect.Value, depth int) error {
	for i := range v.NumField() {
		var err error
		switch field := v.Type().Field(i); {
		case field.Tag.Get("json") == "-":
		case field.IsExported() || field.Anonymous && reflect.Indirect(v.Field(i)).Kind() == reflect.Struct:
			err = survives(v.Field(i), depth)
		default:
			err = refuseIf(!v.Field(i).IsZero(), "is not exported, so it would not be sent; export it, or tag it `json:\"-\"`")
		}
		if err != nil {
			return within("."+v.Type().Field(i).Name, err)
		}
	}
	return nil
}

func elementsSurvive(v reflect.Value, depth int) error {
	if v.Kind() == reflect.Map {
		for entry := v.MapRange(); entry.Next(); {
			if err := errors.Join(survives(entry.Key(), depth), survives(entry.Value(), depth)); err != nil {
				return within(fmt.Sprintf("[%#v]", entry.Key()), err)
			}
		}
		return nil
	}
	for i := 0; i < v.Len() && v.Type().Elem().Kind() > reflect.Uintptr; i++ { // the kinds before are whole numbers
		if err := survives(v.Index(i), depth); err != nil {
			return within(fmt.Sprintf("[%d]", i), err)
		}
	}
	return nil
}

// Unmarshal is json.Unmarshal, except that the data must have just the fields of the type. Otherwise
// a field that one side has renamed, added or removed would arrive empty.
func Unmarshal(data []byte, into any) error {
	if bytes.Equal(data, []byte("{}")) && reflect.TypeOf(into).Elem().Size() == 0 {
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	return refuseMissing(data, reflect.ValueOf(into))
}

// refuseMissing looks at the outermost struct. A field that has a value cannot have been left out.
func refuseMissing(data []byte, v reflect.Value) error {
	for v.Kind() == reflect.Pointer {
		v = v.Elem()
	}
	var sent map[string]json.RawMessage
	for i := 0; v.Kind() == reflect.Struct && !encodesItself(v) && i < v.NumField(); i++ {
		field := v.Type().Field(i)
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !v.Field(i).IsZero() || !field.IsExported() || field.Anonymous || name == "-" || strings.Contains(options, "omit") {
			continue
		}
		if name == "" {
			name = field.Name
		}
		if sent == nil && json.Unmarshal(data, &sent) != nil || !hasKey(sent, name) {
			return fmt.Errorf("the field %q is missing", name)
		}
	}
	return nil
}

func hasKey(object map[string]json.RawMessage, name string) bool {
	for key := range object {
		if strings.EqualFold(key, name) {
			return true
		}
	}
	return false
}
