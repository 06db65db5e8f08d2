package grammar

import (
	"bytes"
	"math/rand/v2"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// In these, a dash stands for a name.
var commonForms = []string{
	"out - to -", "in - from -", "out - , - ( - , [ - ] ) to -", "in - ( - ) from -", "instance", "instance -",
	"endinstance", "endmsc", "endmscdocument", "final", "end", "inst -", "label -", "action 'x'", "msc -", "mscdocument -",
	"reference - connect - , -", "( - ) seq ( - alt - )", "connect - , -", "initial connect -", "expr - alt -",
}

// randomStatement is a common form with keywords for its names, and perhaps one token changed.
func randomStatement(r *rand.Rand) string {
	vocabulary := slices.Concat(StatementKeywords(), strings.Fields(`
		after as before begin by comment decomposed external from inherits offset origin related referenced
		shared subst to variables via process lost found env inline empty all virtual when x y 1`))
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

// agree compares a parser that has seen other statements with the grammar on all the tokens of this one.
func agree(t *testing.T, used *Parser, tokens []Token) (parsed bool) {
	t.Helper()
	used.inList = false
	got, failedAt := used.Parse(tokens)
	fresh := newTemplate(parseShape(appendShape(nil, used.text, tokens)))
	if !reflect.DeepEqual(got, fresh.fill(tokens)) || failedAt != fresh.failedAt {
		t.Errorf("%q is read differently after other statements", used.text[tokens[0].Start:tokens[len(tokens)-1].End])
	}
	return got != nil
}

func TestEarlierStatementsLeaveNoTrace(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	parsed := 0
	var text strings.Builder
	for range 4000 {
		text.WriteString(randomStatement(r))
	}
	p := NewParser(text.String())
	for s := NewScanner(p.text, 100); s.Scan(); {
		if agree(t, p, s.Tokens) {
			parsed++
		}
	}
	if parsed < 1200 {
		t.Errorf("only %d statements were parsed", parsed)
	}
}

func TestEveryWordOfTheGrammarIsAKeyword(t *testing.T) {
	literals := regexp.MustCompile(`["']([a-z_]+)["']`)
	var text []byte
	for _, name := range []string{"leaf.go", "cursor.go", "production.go", "statement.go", "event.go", "structure.go"} {
		file, err := os.ReadFile(name)
		if err != nil || firstKeyword+len(keywords) > 256 {
			t.Fatal(err, len(keywords))
		}
		text = append(text, file[bytes.IndexByte(file, ')'):]...)
	}
	for _, literal := range literals.FindAllStringSubmatch(string(text), -1) {
		if wordCode(strings.ToUpper(literal[1])) < firstKeyword {
			t.Errorf("%s is missing from keywords", literal[1])
		}
	}
}

func TestFirstWordsRuleOutNoProductionThatFits(t *testing.T) {
	all := slices.Clone(productions)
	r := rand.New(rand.NewPCG(2, 2))
	for i := range all {
		all[i].mayBegin = func(_, _ string) bool { return true }
	}
	for i := range 2000 {
		text := randomStatement(r)
		rests := []string{";", "x;", "msc x;", "alt end;", "(x);", "[1];", "'x';", "connect x;"}
		if i < len(keywords)*len(rests) {
			text = keywords[i/len(rests)] + " " + rests[i%len(rests)]
		}
		s := NewScanner(text, 100)
		s.Scan()
		got, _ := parse(productions, appendShape(nil, text, s.Tokens).tokens())
		if want, _ := parse(all, appendShape(nil, text, s.Tokens).tokens()); !reflect.DeepEqual(got, want) {
			t.Errorf("%q is read differently if every production is tried", text)
		}
	}
}

func TestCloneOutlivesTheNextStatement(t *testing.T) {
	const text = "a: condition x shared b; c: condition y shared d;"
	p, s := NewParser(text), NewScanner(text, 100)
	var kept []*Statement
	for s.Scan() {
		statement, _ := p.Parse(s.Tokens)
		kept = append(kept, statement.Clone())
	}
	if first := kept[0]; first.Prefix[0].In(text)+first.Condition.Setting[0].In(text)+first.Condition.Shared.Names[0].In(text) != "axb" {
		t.Errorf("the first statement has become %+v", first)
	}
}

func TestAPartParsedAsideOverwritesNoOther(t *testing.T) {
	const text = "reference A; reference B; reference C;"
	p, s := NewParser(text), NewScanner(text, 100)
	s.Scan()
	inHand, _ := p.Parse(s.Tokens)
	s.Scan()
	unterminated := p.ParseUnterminated(s.Tokens[:2])
	s.Scan()
	p.ParseExpr(s.Tokens[1:2])
	if got := inHand.AppendLeaves(nil)[0].In(text) + unterminated.AppendLeaves(nil)[0].In(text); got != "AB" {
		t.Errorf("they refer to %s", got)
	}
}

func TestTheCachesAreBounded(t *testing.T) {
	m := newTemplateCache()
	for i := range 2000 {
		signs := strings.NewReplacer("0", "+", "1", "-").Replace(strconv.FormatInt(int64(i), 2))
		m.templateOf(shape(strings.Repeat("!", 100) + signs))
	}
	if len(m.templates) > 700 {
		t.Error(len(m.templates), "shapes are kept")
	}
	if len(sharedShapes.shapes) == 0 || sharedShapes.size > largestShapeCache {
		t.Errorf("%d shapes of total length %d are shared", len(sharedShapes.shapes), sharedShapes.size)
	}
}

// FuzzLexer also parses whatever statements it makes.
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
		p := NewParser(text)
		defer p.Release()
		for s := NewScanner(text, 10); s.Scan(); {
			agree(t, p, s.Tokens)
		}
	})
}

// This is the example of the package comment.
func TestNamesCaseAndParametersAreNoPartOfAShape(t *testing.T) {
	word := byte(Word)
	want := shape{word, ':', wordCode("out"), word, '(', ')', wordCode("to"), word, ';'}
	for _, text := range []string{"a: out ping(1, 2) to b;", "Server: OUT reply(x + y) TO Client;"} {
		if got := appendShape(nil, text, appendVisible(nil, text, tokensOf(text))); !slices.Equal(got, want) {
			t.Errorf("%s has the shape %v", text, got)
		}
	}
}
