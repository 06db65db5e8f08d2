package parser_test

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// dumpTree shows every field of a tree that is not empty. It finds them by reflection, so that none is forgotten.
// A span is shown as its text in angle brackets.
func dumpTree(file *ast.File) string {
	return strings.TrimSpace(dump(reflect.ValueOf(file), "\n")) + "\n"
}

// dump is given what begins a line at the value's depth.
func dump(v reflect.Value, newLine string) string {
	switch value := v.Interface().(type) {
	case source.Span:
		return "<" + strings.ReplaceAll(value.Text(), "\n", `\n`) + ">"
	case ast.Name:
		if value.Text == value.Span.Text() {
			return value.Text
		}
		return fmt.Sprintf("%q%s", value.Text, dump(reflect.ValueOf(value.Span), newLine))
	case *source.Diagnostic:
		return value.String()
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return dump(v.Elem(), newLine)
	case reflect.String:
		return fmt.Sprintf("%q", v.String())
	case reflect.Slice:
		return dumpSlice(v, newLine)
	case reflect.Struct:
		return "{" + strings.Join(dumpFields(v, newLine), " ") + "}"
	}
	return fmt.Sprint(v.Interface())
}

func dumpSlice(v reflect.Value, newLine string) string {
	var elements []string
	for i := range v.Len() {
		elements = append(elements, dump(v.Index(i), newLine+"  "))
	}
	if kind := v.Type().Elem().Kind(); kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Slice {
		return "[" + newLine + "  " + strings.Join(elements, newLine+"  ") + "]"
	}
	return "[" + strings.Join(elements, ", ") + "]"
}

func dumpFields(v reflect.Value, newLine string) []string {
	var fields []string
	for i := range v.NumField() {
		field := v.Type().Field(i)
		value := v.Field(i)
		isEmpty := value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
		switch {
		case isEmpty, field.Name == "Source":
			continue
		case field.Name == "details":
			event := v.Addr().Interface().(*ast.Event)
			fields = append(fields, dumpFields(reflect.ValueOf(event.Details()), newLine)...)
		case field.Anonymous:
			fields = append(fields, dumpFields(value, newLine)...)
		case field.Name == "Document", field.Name == "Parent":
			fields = append(fields, field.Name+":"+value.Interface().(*ast.Document).Name.Text)
		case field.Name == "Parts":
			for _, part := range value.Interface().([]ast.Definition) {
				fields = append(fields, "Part:"+part.DefinedName().Text)
			}
		default:
			fields = append(fields, field.Name+":"+dump(value, newLine))
		}
	}
	return fields
}
