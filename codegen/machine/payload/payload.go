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

// Marshal is json.Marshal, except that it refuses a value that would not arrive as it
// is. Its error names the part at fault, as in `Order.Items["a"][0] is not UTF-8`.
func Marshal(value any) ([]byte, error) {
	if err := checkEncodable(reflect.ValueOf(value), 0); err != nil {
		return nil, fmt.Errorf("%T%w", value, err)
	}
	return json.Marshal(value)
}

// These errors begin with a blank, since the path to the part at fault is put before them.
var (
	errTooDeep    = errors.New(" refers to itself, or is nested more deeply than JSON can be read")
	errNotUTF8    = errors.New(" is not UTF-8; use []byte")
	errNotFinite  = errors.New(" is infinite or not a number, which JSON cannot carry")
	errUnexported = errors.New(" is not exported, so it would not be sent; export it, or tag it `json:\"-\"`")
)

// prependPath puts a step, such as ".Name" or "[3]", before the path in an error.
// The path round a cycle is too long to print, so it is left out.
func prependPath(step string, err error) error {
	if errors.Is(err, errTooDeep) {
		return errTooDeep
	}
	return errors.New(step + err.Error())
}

// checkEncodable returns an error if JSON would change or drop a part of a value.
// The error begins with the path from the value to that part.
func checkEncodable(v reflect.Value, depth int) error {
	if !v.IsValid() || encodesItself(v) {
		return nil
	}
	// encoding/json reads no more than 10,000 levels, and each of those is a few calls of this function.
	const maxDepth = 100_000
	if depth > maxDepth {
		return errTooDeep
	}
	switch v.Kind() {
	case reflect.String:
		if !utf8.ValidString(v.String()) {
			return errNotUTF8
		}
	case reflect.Float32, reflect.Float64:
		if math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0) {
			return errNotFinite
		}
	case reflect.Interface:
		if !v.IsNil() && !isUntypedJSON(v.Elem().Interface()) {
			const format = " holds a %v in an interface, and would arrive as another type; give the field that type"
			return fmt.Errorf(format, v.Elem().Type())
		}
		return checkEncodable(v.Elem(), depth+1)
	case reflect.Pointer:
		return checkEncodable(v.Elem(), depth+1)
	case reflect.Struct:
		return checkStructFields(v, depth+1)
	case reflect.Map:
		return checkMapEntries(v, depth+1)
	case reflect.Slice, reflect.Array:
		return checkListElements(v, depth+1)
	}
	return nil
}

// encodesItself reports whether encoding/json would call a method of the value. Such a value is trusted.
func encodesItself(v reflect.Value) bool {
	if v.Kind() == reflect.Interface {
		return false // the receiver could not tell which type to decode into
	}
	t := v.Type()
	if v.CanAddr() {
		t = reflect.PointerTo(t)
	}
	if t.NumMethod() == 0 {
		return false // the usual case, which is faster to find this way
	}
	return t.Implements(reflect.TypeFor[json.Marshaler]()) || t.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// isUntypedJSON reports whether a value has one of the types that encoding/json decodes into an interface.
func isUntypedJSON(value any) bool {
	switch value.(type) {
	case bool, string, float64, []any, map[string]any:
		return true
	}
	return false
}

func checkStructFields(v reflect.Value, depth int) error {
	for i := range v.NumField() {
		field := v.Type().Field(i)
		if field.Tag.Get("json") == "-" {
			continue
		}
		// The exported fields of an embedded struct are sent even if its own name is not exported.
		embedsStruct := field.Anonymous && reflect.Indirect(v.Field(i)).Kind() == reflect.Struct
		var err error
		if field.IsExported() || embedsStruct {
			err = checkEncodable(v.Field(i), depth)
		} else if !v.Field(i).IsZero() {
			err = errUnexported
		}
		if err != nil {
			return prependPath("."+field.Name, err)
		}
	}
	return nil
}

func checkMapEntries(v reflect.Value, depth int) error {
	entry := v.MapRange()
	for entry.Next() {
		err := errors.Join(checkEncodable(entry.Key(), depth), checkEncodable(entry.Value(), depth))
		if err != nil {
			return prependPath(fmt.Sprintf("[%#v]", entry.Key()), err)
		}
	}
	return nil
}

func checkListElements(v reflect.Value, depth int) error {
	// The kinds up to Uintptr are Booleans and integers. JSON keeps them all, so a long []byte costs nothing.
	if v.Type().Elem().Kind() <= reflect.Uintptr {
		return nil
	}
	for i := range v.Len() {
		if err := checkEncodable(v.Index(i), depth); err != nil {
			return prependPath(fmt.Sprintf("[%d]", i), err)
		}
	}
	return nil
}

// Unmarshal is json.Unmarshal, except that the data must have just the fields of the type. Otherwise
// a field that one side has renamed, added or removed would arrive empty.
func Unmarshal(data []byte, into any) error {
	if bytes.Equal(data, []byte("{}")) && reflect.TypeOf(into).Elem().Size() == 0 {
		return nil // most messages have no payload, and need no decoder
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	return checkNoFieldMissing(data, reflect.ValueOf(into))
}

// checkNoFieldMissing returns an error if the data lacks a field of the outermost struct that it was decoded into.
// Only a field that is still zero can be missing, so the data is read again only if there is one.
func checkNoFieldMissing(data []byte, v reflect.Value) error {
	for v.Kind() == reflect.Pointer {
		v = v.Elem()
	}
	if v.Kind() != reflect.Struct || encodesItself(v) {
		return nil
	}
	var sent map[string]json.RawMessage
	for i := range v.NumField() {
		if !v.Field(i).IsZero() {
			continue
		}
		key, isRequired := requiredJSONKey(v.Type().Field(i))
		if !isRequired {
			continue
		}
		if sent == nil {
			_ = json.Unmarshal(data, &sent) // what is not an object has no keys
		}
		if !hasJSONKey(sent, key) {
			return fmt.Errorf("the field %q is missing", key)
		}
	}
	return nil
}

// requiredJSONKey returns the key of a field, if encoding/json always writes one for it.
func requiredJSONKey(field reflect.StructField) (key string, isRequired bool) {
	key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
	isOptional := key == "-" || strings.Contains(options, "omit") // omitempty or omitzero
	if isOptional || field.Anonymous || !field.IsExported() {
		return "", false
	}
	if key == "" {
		key = field.Name
	}
	return key, true
}

// hasJSONKey ignores case, as encoding/json does.
func hasJSONKey(object map[string]json.RawMessage, name string) bool {
	for key := range object {
		if strings.EqualFold(key, name) {
			return true
		}
	}
	return false
}
