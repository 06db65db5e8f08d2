package parser_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/parser"
)

func messagesOf(text string, limits source.Limits) string {
	_, diagnostics := parser.ParseString("m", text, parser.Options{Limits: limits})
	var messages []string
	for _, d := range diagnostics {
		messages = append(messages, d.Message)
	}
	return strings.Join(messages, "\n")
}

// Each text is nested three deep.
func TestTheLimitOnDepth(t *testing.T) {
	for text, what := range map[string]string{
		"msc M; reference (((A))); endmsc;":                                                  "brackets",
		"msc M; reference opt (opt opt A); endmsc;":                                          "operators",
		"mscdocument a; mscdocument b; mscdocument c;":                                       "documents",
		"msc M; opt begin; opt begin; opt begin; opt end; opt end; opt end; endmsc;":         "frames",
		"msc M; expr a; a: expr b; b: expr c; c: expr d; endexpr; endexpr; endexpr; endmsc;": "frames",
	} {
		if got := messagesOf(text, source.Limits{Depth: 3}); got != "" {
			t.Errorf("at the limit, %s gives %s", text, got)
		}
		if got := messagesOf(text, source.Limits{Depth: 2}); got != "more than 2 levels of nested "+what {
			t.Errorf("past the limit, %s gives %s", text, got)
		}
	}
}

func TestTheLimitOnErrors(t *testing.T) {
	const empty = "expected a statement, found `;`\n"
	const want = empty + empty + "more than 2 errors; the rest of the file is not read"
	if got := messagesOf("msc M; ;;;;; endmsc;", source.Limits{Errors: 2}); got != want {
		t.Errorf("got\n%s", got)
	}
	text := "msc M;" + strings.Repeat("a: instance;", 9) + "endmsc;"
	file, _ := parser.ParseString("m", text, parser.Options{Limits: source.Limits{Errors: 2}})
	if faults := file.Charts[0].Faults; len(faults) != 2 {
		t.Errorf("the faults are %v", faults)
	}
}

func TestTheLimitOnSize(t *testing.T) {
	const text = "msc M; endmsc;"
	if got := messagesOf(text, source.Limits{InputBytes: len(text)}); got != "" {
		t.Errorf("at the limit: %s", got)
	}
	if got := messagesOf(text+" ", source.Limits{InputBytes: len(text)}); got != "more than 14 bytes in one file" {
		t.Errorf("past the limit: %s", got)
	}
}

func TestAStatementThatRunsOnStopsTheParser(t *testing.T) {
	words := strings.Repeat("x ", 2*grammar.MostWords+10)
	got := messagesOf("msc M; action "+words+"; oops;", source.Limits{})
	if got != "this statement runs on for more than 10000 words" {
		t.Errorf("got %s", got)
	}
}

func TestAStatementIsFoundAtTheEndOfLongFreeText(t *testing.T) {
	text := "msc M; a: instance; action x " + strings.Repeat("+ end ", 100) + "out m to b; stop; endmsc;"
	if got := messagesOf(text, source.Limits{}); !strings.Contains(got, "out m to b` is read as part") {
		t.Errorf("got %s", got)
	}
}

func TestALongStatementGetsNoListOfWhatCouldFollow(t *testing.T) {
	text := "msc M; msg " + strings.Repeat("m, ", 101) + "m +; endmsc;"
	if got := messagesOf(text, source.Limits{}); got != "`+` does not fit in this statement" {
		t.Errorf("got %s", got)
	}
}
