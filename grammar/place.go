package grammar

import (
	"maps"
	"reflect"
	"slices"
)

// A Place is a field of a production, such as the Name of a Timer.
type Place struct{ Production, Field string }

// A Leaf is text that the user chose, unless it is one of the keywords that can stand in its place.
type Leaf struct {
	Range
	Place
}

var keywordsAt = map[Place][]string{
	{"Address", "Name"}:     {"env", "lost", "found"},
	{"BareAddress", "Name"}: {"env", "lost", "found"},
	{"Statement", "Prefix"}: {"all"},
	{"Shared", "Names"}:     {"all"},
	{"Operand", "Name"}:     {"empty"},
	{"Bounds", "Lower"}:     {"inf"},
	{"Bounds", "Upper"}:     {"inf"},
}

// Keywords returns those that can stand in the place of a name.
func (p Place) Keywords() []string { return keywordsAt[p] }

// AppendLeaves adds a statement's leaves in the order of the text.
// It finds them by reflection, so that no new production can be forgotten.
func (s *Statement) AppendLeaves(leaves []Leaf) []Leaf {
	before := len(leaves)
	leaves = appendLeaves(leaves, reflect.ValueOf(s), nil, 0)
	slices.SortFunc(leaves[before:], func(a, b Leaf) int { return int(a.Start - b.Start) })
	return leaves
}

// appendLeaves adds the leaves in v, which is in the given field of a production.
func appendLeaves(leaves []Leaf, v reflect.Value, production reflect.Type, field int) []Leaf {
	switch v.Kind() {
	case reflect.Pointer:
		return appendLeaves(leaves, v.Elem(), production, field)
	case reflect.Slice:
		for i := range v.Len() {
			leaves = appendLeaves(leaves, v.Index(i), production, field)
		}
	case reflect.Struct:
		if v.Field(0).Type() == reflect.TypeFor[Range]() {
			r, _ := reflect.TypeAssert[Range](v.Field(0))
			if r.Present() {
				leaves = append(leaves, Leaf{r, Place{production.Name(), production.Field(field).Name}})
			}
			return leaves
		}
		for i := range v.NumField() {
			leaves = appendLeaves(leaves, v.Field(i), v.Type(), i)
		}
	}
	return leaves
}

// KeywordsForNames returns the Keywords of all places.
func KeywordsForNames() []string { return slices.Concat(slices.Collect(maps.Values(keywordsAt))...) }
