package grammar

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// commonForms has every form that common takes. A dash stands for a name.
var commonForms = []string{
	"out - to -", "in - from -", "out - , - ( - , [ - ] ) to -", "in - ( - ) from -", "instance", "instance -",
	"endinstance", "endmsc", "endmscdocument", "final", "end", "inst -", "label -", "action 'x'", "msc -", "mscdocument -",
	"reference - connect - , -", "( - ) seq ( - alt - )", "connect - , -", "initial connect -", "expr - alt -",
}

// randomStatement is a common form with keywords for its names, and perhaps one token changed.
func randomStatement(r *rand.Rand) string {
	vocabulary := slices.Concat(StatementKeywords(), strings.Fields(`after as before begin by comment decomposed external from inherits
		offset origin related referenced shared subst to variables via process lost found env inline empty all virtual when x y 1`))
	word := func() string { return vocabulary[r.IntN(len(vocabulary))] }
	tokens := strings.Fields([]string{"", "- : "}[r.IntN(2)] + commonForms[r.IntN(len(commonForms))])
	if r.IntN(4) == 0 {
		tokens[r.IntN(len(tokens))] = []string{"-", "", "- -", ",", ":", "(", ")", "]", "'x'"}[r.IntN(9)]
	}
	text := ""
	for _, token := range tokens {
		text += strings.ReplaceAll(token, "-", word()) + []string{" ", " ", " ", "\n"}[r.IntN(4)]
	}
	if r.IntN(8) == 0 {
		text = strings.ToUpper(text)
	}
	return text + ";"
}

// agree reports whether common took the statement.
func agree(t *testing.T, text string, tokens []Token) bool {
	t.Helper()
	fast := new(common).parse(text, tokens)
	if fast == nil {
		return false
	}
	if full, _ := parseFully(convert(text, tokens)); !reflect.DeepEqual(fast, full) {
		t.Errorf("the grammar reads %q differently", text)
	}
	return true
}

func TestCommonStatementsAgreeWithTheGrammar(t *testing.T) {
	r, taken := rand.New(rand.NewPCG(1, 1)), 0
	for range 60_000 {
		text := randomStatement(r)
		if s := NewScanner(text, 10); s.Scan() && agree(t, text, s.Tokens) {
			taken++
		}
	}
	if taken < 30_000 {
		t.Errorf("only %d statements were compared", taken)
	}
}

// FuzzLexer also holds common to the grammar on whatever statements it makes.
func FuzzLexer(f *testing.F) {
	for _, form := range append(commonForms, "a_\n b /* n */ // l\n<<q>> 'it''s' \"x\" text 'a's';\u00a0é") {
		f.Add(strings.ReplaceAll(form, "-", "n") + ";")
	}
	f.Fuzz(func(t *testing.T, text string) {
		end, lexer := int32(0), NewLexer(text, 0)
		for token := lexer.Next(); token.Kind != EOF; token = lexer.Next() {
			if !token.Present() || token.Start < end || int(token.End) > len(text) {
				t.Fatalf("token %v follows offset %d", token, end)
			}
			end = token.End
		}
		for s := NewScanner(text, 10); s.Scan(); {
			agree(t, text, s.Tokens)
		}
	})
}
