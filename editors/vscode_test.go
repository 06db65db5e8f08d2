// Package editors_test keeps the VS Code extension in step with the grammar. It needs no Node.
package editors_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/grammar"
)

var update = flag.Bool("update", false, "rewrite vscode/syntaxes/keywords.json")

const updateCommand = "go test ./editors -update"

// A textMateGrammar is the form in which VS Code takes rules for highlighting.
type textMateGrammar struct {
	Comment   string `json:"comment"`
	ScopeName string `json:"scopeName"`
	Patterns  []rule `json:"patterns"`
}

type rule struct {
	Scope string `json:"name"`
	Match string `json:"match"`
}

// keywordRule matches the words in any case, unless a name goes on after them.
// The main grammar passes over names whole, so no match can begin inside one.
func keywordRule(scope string, words []string) rule {
	return rule{scope, `(?i:` + strings.Join(words, "|") + `)(?![-/]?[\p{L}\p{M}\p{N}_.])`}
}

func keywordGrammar() textMateGrammar {
	statementWords := grammar.StatementKeywords()
	otherWords := slices.DeleteFunc(grammar.Keywords(), func(word string) bool {
		return slices.Contains(statementWords, word)
	})
	slices.Sort(otherWords)
	return textMateGrammar{
		Comment:   "Generated from package grammar by `" + updateCommand + "`. DO NOT EDIT.",
		ScopeName: "source.z120.keywords",
		Patterns: []rule{
			keywordRule("keyword.control.z120", statementWords),
			keywordRule("keyword.other.z120", otherWords),
		},
	}
}

func TestKeywordsAreThoseOfTheGrammar(t *testing.T) {
	const path = "vscode/syntaxes/keywords.json"
	want, err := json.MarshalIndent(keywordGrammar(), "", "  ")
	if err != nil {
		t.Fatal(err)
	}
	want = append(want, '\n')
	if *update {
		if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got, want) {
		t.Errorf("%s is stale: run %s", path, updateCommand)
	}
}
