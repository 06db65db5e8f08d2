package editor

import (
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c"
)

func TestCompletionListsJustTheNamesInScope(t *testing.T) {
	t.Parallel()
	const other = "msc B; c: instance; label f; out n to c; condition Down; endmsc; "
	const basic = other + "msc A; a: instance; 'b b': instance; label e; out in to a after g; starttimer T;\n"
	for _, c := range []struct{ text, names, typed string }{
		{basic + "out m to ab‸c", "a 'b b' c", "ab"},
		{basic + "out /* x */ ‸", "in n", ""},
		{basic + "action 'x' after ‸", "e", ""},
		{basic + "condition ‸", "Down", ""},
		{basic + "label ‸", "", ""},
		{basic + "out m ‸", "", ""},
		{basic + "timeout // note‸", "", ""},
		{basic + "timeout /* note */‸", "T", ""},
		{basic + "timeout 'open ‸", "", ""},
		{other + "‸", "", ""},
		{"msc A; initial connect n; n: final; ‸", "A", ""},
	} {
		s, at := load(c.text, z120c.Options{})
		// This is Complete without the keywords, which take most of its time.
		f := s.FileOf(at)
		begun, typed, ok := f.unfinishedAt(at)
		var names []string
		if ok {
			kinds, _ := begun.nextName()
			for _, kind := range slices.Compact(kinds) {
				names = append(names, s.namesInScope(f, begun.chart, kind, typed)...)
			}
		}
		expectEqual(t, c.text, strings.Join(names, " "), c.names)
		expectEqual(t, c.text, typed.Text(), c.typed)
	}
}

// Each row has the places that allow a statement: between charts, and in an empty, a basic or a high-level chart.
func TestWhereStatementsAreAllowed(t *testing.T) {
	places := []struct{ name, text string }{
		{"between", "‸"},
		{"empty", "msc A; ‸"},
		{"basic", "msc A; a: instance; ‸"},
		{"high", "msc A; initial connect n; n: final; ‸"},
	}
	for text, want := range map[string]string{
		"msc B;":             "between",
		"mscdocument d;":     "between",
		"endmscdocument;":    "between",
		"language c;":        "between",
		"msg m;":             "between empty basic high",
		"inst a;":            "between empty basic high",
		"text 'x';":          "between empty basic high",
		"endmsc;":            "empty basic high",
		"action 'x';":        "empty basic",
		"instance b;":        "empty basic",
		"label e;":           "empty basic",
		"endinstance;":       "empty basic",
		"initial connect n;": "empty high",
		"n: final;":          "empty high",
		"n: B;":              "",
	} {
		var got []string
		for _, place := range places {
			s, at := load(place.text, z120c.Options{})
			begun, _, _ := s.FileOf(at).unfinishedAt(at)
			for p := range parseStatements(fileWith(text).tree.Source, s.options.Limits) {
				if p.Statement != nil && isAllowedIn(begun.chart, p.Statement) {
					got = append(got, place.name)
				}
			}
		}
		expectEqual(t, text, strings.Join(got, " "), want)
	}
}
