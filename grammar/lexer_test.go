package grammar

import (
	"strings"
	"testing"
)

// cut returns the statements of a text, with a bar between tokens and a # before each note.
func cut(text string) []string {
	var statements []string
	for s := NewScanner(text, 100); s.Scan(); {
		var words []string
		for _, token := range s.Tokens {
			words = append(words, token.In(text))
		}
		for _, note := range s.Notes {
			words = append(words, "#"+note.In(text))
		}
		statements = append(statements, strings.Join(words, "|"))
	}
	return statements
}

// Each text is one statement.
func TestTokens(t *testing.T) {
	for text, want := range map[string]string{
		"a\t\v\f\rb\u00a0c\uFEFFd\u200Be": "a|b|c|d|e",
		"a,b:c;":                          "a|,|b|:|c|;",
		"a-b a - b a/b a/ b a-":           "a-b|a|-|b|a/b|a|/|b|a|-",
		"größe col·legi a×b":              "größe|col·legi|a|×|b",
		"ab_ \n cd ab_ cd _\nx ab_\n(":    "ab_ \n cd|ab_|cd|_|x|ab_|(",
		`'it''s' "a'b" ''`:                `'it''s'|"a'b"|''`,
		"a '":                             "a|'",
		"a /*":                            "a|/*",
		"a /* ; */ b // ;\nc":             "a|b|c|#/* ; */|#// ;",
		"<<a b>> (<<a>>) <<a <b":          "<<a b>>|(|<|<|a|>|>|)|<|<|a|<|b",
		"m(x://y\n)":                      "m|(|x|:|/|/|y|)",
		"m(x // y)":                       "m|(|x|/|/|y|)",
		"m(x // y\n)":                     "m|(|x|)|#// y",
		"m(a; b);":                        "m|(|a|;|b|)|;",

		// Only a text statement may have apostrophes that are not doubled.
		"text 'it's so';":         "text|'it's so'|;",
		"text 'a' comment 'b';":   "text|'a'|comment|'b'|;",
		"text 'a' /* b'; */;":     "text|'a'|;|#/* b'; */",
		"text 'a;' 'b';":          "text|'a;'|'b'|;",
		`text "a" 'b';`:           `text|"a"|'b'|;`,
		"action 'it's 'so';":      "action|'it'|s|'so'|;",
		"nestable '(')' ;":        "nestable|'(')'|;",
		"escape /* a */ '!';":     "escape|'!'|;|#/* a */",
		"out escape (1);":         "out|escape|(|1|)|;",
		"parenthesis escape ''';": "parenthesis|escape|'''|;",

		// An index belongs to the name of an instance, and a time to no name.
		"User[Orig]: out m to b[1]": "User[Orig]|:|out|m|to|b[1]",
		"shared a, b[1]":            "shared|a|,|b[1]",
		"time a[1], b[2]":           "time|a|[|1|]|,|b|[|2|]",
		"time[1]":                   "time|[|1|]",
		"to b[] to b[1 (to b[1])":   "to|b|[|]|to|b|[|1|(|to|b|[|1|]|)",

		// Two slashes are an operator where a note would make no sense.
		"action s := a // b;":            "action|s|:|=|a|//|b|;",
		"a: e1 action s := f(a) // b;":   "a|:|e1|action|s|:|=|f|(|a|)|//|b|;",
		"action s := a // b\n c;":        "action|s|:|=|a|c|;|#// b",
		"action s := a // b\n // c;":     "action|s|:|=|a|//|b|//|c|;",
		"action 's' := a // b;":          "action|'s'|:|=|a|//|b|;",
		"time [a // b];":                 "time|[|a|//|b|]|;",
		"action s := a // b;\n;":         "action|s|:|=|a|;|#// b;",
		"action s := a // b\n and c;":    "action|s|:|=|a|and|c|;|#// b",
		"action s := a // b\n stop;":     "action|s|:|=|a|stop|;|#// b",
		"action s := a // b\n c: x;":     "action|s|:|=|a|c|:|x|;|#// b",
		"action s := // b;\n c;":         "action|s|:|=|c|;|#// b;",
		"action some words // b\n more;": "action|some|words|more|;|#// b",
		"action 'x' // b;\n c;":          "action|'x'|c|;|#// b;",
		"out action x // b;\n c;":        "out|action|x|c|;|#// b;",
	} {
		if got := cut(text); len(got) != 1 || got[0] != want {
			t.Errorf("%q is cut into %q, want %q", text, got, want)
		}
	}
}

func TestASemicolonEndsAStatementWhoseBracketNeverCloses(t *testing.T) {
	for _, text := range []string{"m(a; b;", "m(a; b 'c);"} {
		if got := cut(text); got[0] != "m|(|a|;" {
			t.Errorf("%q is cut into %q", text, got)
		}
	}
}

// The wanted tokens are those of the last statement.
func TestDeclarationsChangeTheTokens(t *testing.T) {
	const braces = "parenthesis nestable '{'}'; "
	for text, want := range map[string]string{
		braces + "action a{b; {c}};":                            "action|a|{b; {c}}|;",
		braces + "action a-b{c {d}};":                           "action|a-b{c|{d}}|;",
		braces + `action {"}"; /* } */};`:                       `action|{"}"; /* } */}|;`,
		braces + "action {a;":                                   "action|{a|;",
		braces + "out a{b;":                                     "out|a{b|;",
		braces + "out m({);}) /* ; */;":                         "out|m|(|{);}|)|;|#/* ; */",
		braces + "action a comment 'it''s';":                    "action|a|comment|'it''s'|;",
		braces + "escape '!'; action {!};} !;;":                 "action|{!};}|!;|;",
		braces + "parenthesis escape '!'; action {a;":           "action|{a|;",
		"nonnestable '<' '>', '$', '%'; action <<;> $;%;":       "action|<<;>|$;%|;",
		"nestable /begin/end/; action begin ending; x_end end;": "action|begin ending; x_end end|;",
		"nestable '(')'; action f(a;b);":                        "action|f|(|a|;|b|)|;",
		"equalpar '$' comment 'x'; action $;$;":                 "action|$;$|;",
		"nestable: stop; action {a;":                            "action|{a|;",

		"mscdocument d; " + braces + "mscdocument e; endmscdocument; action {;};":           "action|{;}|;",
		"mscdocument d; " + braces + "mscdocument e referenced; endmscdocument; action {a;": "action|{a|;",
		"language SDL; action a // b\n;":                                                    "action|a|;|#// b",
		"language C; action a // b\n;":                                                      "action|a|;|#// b",
	} {
		if got := cut(text); got[len(got)-1] != want {
			t.Errorf("%q is cut into %q, want %q", text, got, want)
		}
	}
}

func TestMalformedDeclarationsAreUnread(t *testing.T) {
	for text, unread := range map[string]bool{
		"escape '!';":           false,
		"escape '!', '?';":      true,
		"equalpar 'a b';":       true,
		"equalpar '$;":          true,
		"equalpar ')';":         true,
		"nestable '{';":         true,
		"parenthesis other x;":  true,
		"equalpar '$' /* a */;": false,
		"equalpar " + strings.Repeat("'$', ", 64) + "'$';": true,
	} {
		s := NewScanner(text, 100)
		s.Scan()
		if s.Unread != unread || s.HasDeclarations() == unread {
			t.Errorf("%s: unread is %v", text, s.Unread)
		}
	}
}

func TestOnlyLooseWordsRunOn(t *testing.T) {
	for part, runsOn := range map[string]bool{"x x ": true, "x, ": false, "x alt ": false} {
		s := NewScanner(strings.Repeat(part, 2*MostWords)+";", 100)
		s.Scan()
		if s.RunsOn != runsOn {
			t.Errorf("many of %q: RunsOn is %v", part, s.RunsOn)
		}
	}
}

func TestBracketsMayBeAsDeepAsTheLimit(t *testing.T) {
	for limit, tooDeep := range map[int]bool{1: true, 2: false} {
		s := NewScanner("([a]);", limit)
		s.Scan()
		if s.TooDeep != tooDeep {
			t.Errorf("with a limit of %d, TooDeep is %v", limit, s.TooDeep)
		}
	}
}

func TestSpellings(t *testing.T) {
	for _, c := range []struct{ text, words, expression string }{
		{"a", "a", "a"},
		{"'it''s'", "it's", "'it''s'"},
		{"a  'b'+c", "a 'b'+c", "a 'b'+c"},
		{"/**/ a/* n */b", "a b", " a b"},
		{"s / b", "s /b", "s / b"},
		{"long_\n name", "longname", "longname"},
		{"e\u0301", "é", "é"},
	} {
		whole := Range{End: int32(len(c.text))}
		if got := whole.Words(c.text); got != c.words {
			t.Errorf("the words of %q are %q", c.text, got)
		}
		if got := whole.Expression(c.text, whole.Tokens(c.text)); got != c.expression {
			t.Errorf("the expression %q is %q", c.text, got)
		}
	}
}

func TestWritten(t *testing.T) {
	for name, want := range map[string]string{
		"a-b": "a-b", "a b": "'a b'", "OUT": "'OUT'", "it's": "'it''s'", "": "''", "+": "'+'", "a_\nb": "'a_\nb'",
	} {
		if got := Written(name); got != want {
			t.Errorf("%q is written %s", name, got)
		}
	}
}
