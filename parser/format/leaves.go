package format

import (
	"reflect"
	"slices"

	"github.com/z120c/z120c/grammar"
)

// A leaf is text that the user chose, unless it is one of the keywords that can stand in its place.
type leaf struct {
	grammar.Range
	keywords []string
	isTag    bool // the instance name of a message or a timer, which Z.120 writes as m,1
}

type leafField struct {
	production reflect.Type
	name       string
}

var keywordsAt = map[leafField][]string{
	{reflect.TypeFor[grammar.Address](), "Name"}:     {"env", "lost", "found"},
	{reflect.TypeFor[grammar.Statement](), "Prefix"}: {"all"},
	{reflect.TypeFor[grammar.Shared](), "Names"}:     {"all"},
	{reflect.TypeFor[grammar.Operand](), "Name"}:     {"empty"},
	{reflect.TypeFor[grammar.Bounds](), "Lower"}:     {"inf"},
	{reflect.TypeFor[grammar.Bounds](), "Upper"}:     {"inf"},
}

// appendLeaves finds them by reflection, so that no new production can be forgotten here.
func appendLeaves(leaves []leaf, s *grammar.Statement) []leaf {
	leaves = collect(leaves, reflect.ValueOf(s), nil, 0)
	slices.SortFunc(leaves, func(a, b leaf) int { return int(a.Start - b.Start) })
	return leaves
}

func collect(leaves []leaf, v reflect.Value, production reflect.Type, field int) []leaf {
	switch v.Kind() {
	case reflect.Pointer:
		return collect(leaves, v.Elem(), production, field)
	case reflect.Slice:
		for i := range v.Len() {
			leaves = collect(leaves, v.Index(i), production, field)
		}
	case reflect.Struct:
		if v.Field(0).Type() == reflect.TypeFor[grammar.Range]() {
			if r, _ := reflect.TypeAssert[grammar.Range](v.Field(0)); r.Present() {
				name := production.Field(field).Name
				leaves = append(leaves, leaf{r, keywordsAt[leafField{production, name}], name == "Tag"})
			}
			break
		}
		for i := range v.NumField() {
			leaves = collect(leaves, v.Field(i), v.Type(), i)
		}
	}
	return leaves
}
