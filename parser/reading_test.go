package parser_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
)

// eventNames parses some statements of one instance, in a document with a given head.
func eventNames(head, body string) (names []string, diagnostics source.Diagnostics) {
	text := "mscdocument d; " + head + "\nmsc m; a: instance;\n" + body + "\nendinstance; endmsc;"
	file, diagnostics := parser.Parse("m", []byte(text), parser.Options{})
	for _, item := range file.Charts[0].Body {
		if event, ok := item.(*ast.Event); ok {
			names = append(names, event.Name)
		}
	}
	return names, diagnostics
}

func TestSlashesBeginANoteUnlessThatIsAFault(t *testing.T) {
	for body, want := range map[string][]string{
		"action x := 1 // the counter\n;":                      {"x := 1"},
		"action x := 1 // don't\n;":                            {"x := 1"},
		"action x := 1 // was 2; see spec\n;":                  {"x := 1"},
		"action retry // up to 3 times; then give up\n later;": {"retry later"},
		"action x := run // the helper\n helper(1);":           {"x := run helper(1)"},
		"action retry // twice;\n then call helper;":           {"retry then call helper"},
		"action s := s // t;\n out m to env;":                  {"s := s // t", "m"},
		"action s := s // t;\n e1 out m to env;":               {"s := s // t", "m"},
	} {
		for _, head := range []string{"", "language SDL;", "parenthesis equalpar '|'; ;"} {
			got, diagnostics := eventNames(head, body)
			if !slices.Equal(got, want) || len(diagnostics) > 0 {
				t.Errorf("%s %q gives %q and %v", head, body, got, diagnostics)
			}
		}
	}
}

func TestDelimitersChangeNoTextThatIsRightWithoutThem(t *testing.T) {
	const head = `parenthesis nestable '<' '>'; equalpar '|'; escape '\'; ;`
	for body, want := range map[string][]string{
		"action y := |a   b|;": {"y := |a b|"},
		"action y := a < b;":   {"y := a < b"},
		"action y := a < b; out q to env; action y := a > b;":   {"y := a < b", "q", "y := a > b"},
		"action y := a < b;\nout q to env;\naction y := a > b;": {"y := a < b", "q", "y := a > b"},
		`out m("C:\") to env; out n("D:\") to env;`:             {"m", "n"},
		`action x := "a\" + "b;c";`:                             {`x := "a\" + "b;c"`},
		// The first statement does not put the escape out of force.
		`action a < b; out m("5\"") to env; out n("3\"") to env;`: {"a < b", "m", "n"},
	} {
		got, diagnostics := eventNames(head, body)
		if !slices.Equal(got, want) || len(diagnostics) > 0 {
			t.Errorf("%q gives %q and %v", body, got, diagnostics)
		}
	}
}

func TestADeclaredBracketTakesNoStatementInSilence(t *testing.T) {
	for _, gap := range []string{" ", "\n"} {
		body := strings.Join([]string{"action y := a < b;", "a: out q too env;", "action y := a > b;"}, gap)
		_, diagnostics := eventNames("parenthesis nestable '<' '>'; ;", body)
		if len(diagnostics) != 1 || !strings.HasPrefix(diagnostics[0].Message, "this bracket is closed only") {
			t.Errorf("%q gives %v", body, diagnostics)
		}
	}
}
