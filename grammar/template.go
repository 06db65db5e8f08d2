package grammar

import "reflect"

// A template is what the grammar makes of a shape. Filling it writes to its statement, so it is for one goroutine.
type template struct {
	statement *Statement // nil if the shape is no statement
	failedAt  int        // in that case, the index of the first token that does not fit
	leaves    []templateLeaf
}

// A templateLeaf is a leaf of a template's statement, with the indexes of the tokens that it spans.
type templateLeaf struct {
	text   *Range
	tokens Range
}

// A parsedShape is participle's result for a shape. Its leaves hold indexes of tokens, not offsets in a text.
type parsedShape struct {
	statement *Statement
	failedAt  int
}

func parseShape(s shape) parsedShape {
	statement, failedAt := parse(productions, s.tokens())
	return parsedShape{statement, failedAt}
}

// newTemplate takes the statement over: filling the template overwrites its leaves.
func newTemplate(parsed parsedShape) *template {
	t := &template{statement: parsed.statement, failedAt: parsed.failedAt}
	t.findLeaves(reflect.ValueOf(t.statement))
	return t
}

func (t *template) findLeaves(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		t.findLeaves(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			t.findLeaves(v.Index(i))
		}
	case reflect.Struct:
		leaf, isLeaf := reflect.TypeAssert[*Range](v.Addr())
		if isLeaf && leaf.Present() {
			t.leaves = append(t.leaves, templateLeaf{text: leaf, tokens: *leaf})
		}
		for i := range v.NumField() {
			t.findLeaves(v.Field(i))
		}
	}
}

// fill points the leaves at the text of some tokens, which must have the template's shape.
func (t *template) fill(tokens []Token) *Statement {
	for _, leaf := range t.leaves {
		*leaf.text = Range{tokens[leaf.tokens.Start].Start, tokens[leaf.tokens.End-1].End}
	}
	return t.statement
}

// Clone returns a copy that later statements of the same shape leave alone. The clone of nil is nil.
func (s *Statement) Clone() *Statement {
	clone := s
	unshare(reflect.ValueOf(&clone).Elem())
	return clone
}

// unshare replaces all that v points to by copies.
func unshare(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			return
		}
		copied := reflect.New(v.Type().Elem())
		copied.Elem().Set(v.Elem())
		v.Set(copied)
		unshare(copied.Elem())
	case reflect.Slice:
		if v.IsNil() {
			return
		}
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		for i := range v.Len() {
			unshare(v.Index(i))
		}
	case reflect.Struct:
		for i := range v.NumField() {
			unshare(v.Field(i))
		}
	}
}
