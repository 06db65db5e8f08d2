package data

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/z120c/z120c/ast/source"
)

// A Type is that of a variable, a field or an expression. Within a Program, equal types are the same pointer.
type Type struct {
	// Name is Go's spelling, such as uint16, time.Duration or []byte, or the name that the document declares.
	// Of an Opaque type it is the chart's text, which must not reach generated code.
	Name string
	Kind Kind
	// Bits and IsSigned describe an Integer. An int has 64 bits.
	Bits     int
	IsSigned bool
	// Underlying is the name of Go's type, and Span the place, if the document declares this one.
	Underlying string
	Span       source.Span
}

// A Kind says what can be done with the values of a type.
type Kind uint8

// The kinds. Of Bytes only the length can be used, and an Opaque value can only be carried by a message.
const (
	Opaque Kind = iota
	Bool
	Integer
	String
	Bytes
)

// The types that the evaluator has to tell from the others.
var (
	boolType     = &Type{Name: "bool", Kind: Bool}
	intType      = &Type{Name: "int", Kind: Integer, Bits: 64, IsSigned: true}
	uint64Type   = &Type{Name: "uint64", Kind: Integer, Bits: 64}
	stringType   = &Type{Name: "string", Kind: String}
	bytesType    = &Type{Name: "[]byte", Kind: Bytes}
	durationType = &Type{Name: "time.Duration", Kind: Integer, Bits: 64, IsSigned: true}
)

// IsDuration reports whether the type is time.Duration.
func (t *Type) IsDuration() bool { return t == durationType }

// A Value has a meaning only with its Type. The zero Value is the zero of each.
type Value struct {
	// Number is an integer, with the bits of a uint64 as they are; 1 for true; or the length of some bytes.
	Number int64
	Text   string
	// IsUnknown says that it may be any value. The other fields are then zero.
	IsUnknown bool
}

// Unknown stands for any value of a type.
var Unknown = Value{IsUnknown: true}

// Truth returns a bool as a Value.
func Truth(isTrue bool) Value {
	if isTrue {
		return Value{Number: 1}
	}
	return Value{}
}

// Wrap returns the integer of the type that has the low bits of a number, as a conversion in Go does.
func (t *Type) Wrap(number int64) Value {
	unused := 64 - t.Bits
	if t.IsSigned {
		return Value{Number: number << unused >> unused}
	}
	return Value{Number: int64(uint64(number) << unused >> unused)}
}

// Ends returns the least and the greatest value of an Integer.
func (t *Type) Ends() (least, greatest Value) {
	if !t.IsSigned {
		return Value{}, t.Wrap(-1)
	}
	greatest = Value{Number: math.MaxInt64 >> (64 - t.Bits)}
	return Value{Number: -greatest.Number - 1}, greatest
}

// Format returns a value for people.
func (t *Type) Format(v Value) string {
	switch {
	case v.IsUnknown:
		return "?"
	case t.Kind == Bytes:
		return fmt.Sprintf("%d bytes", v.Number)
	case t.IsDuration():
		return time.Duration(v.Number).String()
	case t.Kind == String:
		const longest = 40 // characters that are shown
		if characters := []rune(v.Text); len(characters) > longest {
			return fmt.Sprintf("%q... (%d bytes)", string(characters[:longest]), len(v.Text))
		}
		return strconv.Quote(v.Text)
	}
	return string(t.JSON(v))
}

// JSON returns a known value as a trace has it. A duration is its nanoseconds, and bytes are their length.
func (t *Type) JSON(v Value) json.RawMessage {
	switch {
	case t.Kind == Bool:
		return strconv.AppendBool(nil, v.Number != 0)
	case t.Kind == String:
		text, _ := json.Marshal(v.Text) // every string can be written
		return text
	case t.Kind == Integer && !t.IsSigned:
		return strconv.AppendUint(nil, uint64(v.Number), 10)
	}
	return strconv.AppendInt(nil, v.Number, 10)
}

// ParseJSON is the inverse of JSON.
func (t *Type) ParseJSON(text json.RawMessage) (v Value, err error) {
	switch {
	case t.Kind == Opaque || string(text) == "null":
		err = errors.ErrUnsupported
	case t.Kind == Bool:
		var isTrue bool
		err = json.Unmarshal(text, &isTrue)
		v = Truth(isTrue)
	case t.Kind == String:
		err = json.Unmarshal(text, &v.Text)
	case t.IsSigned:
		v.Number, err = strconv.ParseInt(string(text), 10, t.Bits)
	default:
		bits := t.Bits
		if t.Kind == Bytes {
			bits = 63
		}
		var number uint64
		number, err = strconv.ParseUint(string(text), 10, bits)
		v.Number = int64(number)
	}
	if err != nil {
		return Value{}, fmt.Errorf("%s is no %s", source.Quote(string(text)), t.Name)
	}
	return v, nil
}

// The first byte of a value in a key.
const (
	keyOfUnknown = iota
	keyOfNumber
	keyOfText
	keyOfZero // small numbers follow it, and need no second byte
)

// AppendKey appends bytes that no other value of the same type has, or begins with.
func (v Value) AppendKey(key []byte) []byte {
	switch {
	case v.IsUnknown:
		return append(key, keyOfUnknown)
	case v.Text != "":
		key = binary.AppendUvarint(append(key, keyOfText), uint64(len(v.Text)))
		return append(key, v.Text...)
	case 0 <= v.Number && v.Number <= math.MaxUint8-keyOfZero:
		return append(key, keyOfZero+byte(v.Number))
	}
	return binary.AppendVarint(append(key, keyOfNumber), v.Number)
}

// A Binding is a variable or a field, with its value.
type Binding struct {
	*Variable
	Value Value
}

// String returns the binding as in "n = 3".
func (b Binding) String() string { return source.Printable(b.Name) + " = " + b.Type.Format(b.Value) }
