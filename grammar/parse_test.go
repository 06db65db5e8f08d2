package grammar

import (
	"fmt"
	"strings"
	"testing"
)

// reading shows the leaves of a text's last statement, or the token at which it fails.
func reading(text string) string {
	p := NewParser(text)
	defer p.Release()
	var shown string
	for s := NewScanner(text, 100); s.Scan(); {
		statement, failedAt := p.Parse(s.Tokens)
		switch {
		case statement != nil:
			shown = showLeaves(text, statement)
		case failedAt < len(s.Tokens):
			shown = "fails at " + s.Tokens[failedAt].In(text)
		default:
			shown = "fails at the end"
		}
	}
	return shown
}

func showLeaves(text string, s *Statement) string {
	var leaves []string
	for _, leaf := range s.AppendLeaves(nil) {
		leaves = append(leaves, fmt.Sprintf("%s.%s<%s>", leaf.Production, leaf.Field, leaf.In(text)))
	}
	return strings.Join(leaves, " ")
}

func TestWhereLeavesBeginAndEnd(t *testing.T) {
	for text, want := range map[string]string{
		"a: out ping(1, [2]) to b;":   "Statement.Prefix<a> Message.Name<ping> Message.Arguments<(1, [2])> Address.Name<b>",
		"out two words to b c via g;": "Message.Name<two words> Address.Name<b c> Message.Gate<g>",
		"out two words, 1;":           "Message.Name<two words> Message.Tag<1>",
		"out m b;":                    "Message.Name<m> BareAddress.Name<b>",
		"out m\nb;":                   "fails at b",
		"out m stop;":                 "fails at stop",
		"out m(1];":                   "fails at (",
		"out m(1) 'x';":               "fails at 'x'",
		"out m":                       "fails at the end",
		"create 'a' b;":               "fails at b",
		"create comment 'x';":         "fails at comment",

		// No keyword is reserved.
		"out in to b;":             "Message.Name<in> Address.Name<b>",
		"out in m from a;":         "Event.Label<out> Message.Name<m> Address.Name<a>",
		"label out m;":             "Event.Label<label> Message.Name<m>",
		"label out;":               "Label.Name<out>",
		"e action 'x';":            "Event.Label<e> Action.Quoted<'x'>",
		"e out ,1;":                "Event.Label<e> Message.Tag<1>",
		"gate out m;":              "Message.Name<m>",
		"action out m;":            "Action.Bare<out m>",
		"condition set up;":        "Condition.Setting<set up>",
		"OUT m COMMENT 'x';":       "Message.Name<m> Statement.Comment<'x'>",
		"time INT_BOUNDARY b [1];": "Constraint.Boundary<b> Constraint.Value<[1]>",

		"condition A B shared c;": "Condition.Setting<A B> Shared.Names<c>",
		"condition A connect b;":  "Condition.Setting<A> Arrows.Targets<b>",
		"condition A seq (b);":    "Condition.Setting<A> Arrows.Targets<b>",
		"condition A seq B;":      "Condition.Setting<A seq B>",
		"condition [a, b];":       "Condition.Setting<[a, b]>",
		"condition for 5%;":       "Condition.Probability<5%>",
		"condition for x;":        "Condition.Setting<for x>",

		"mscdocument a (1).vsd inherits b;":     "Document.Name<a (1).vsd> Document.Inherits<b>",
		"mscdocument a\nb;":                     "fails at b",
		"instance a process P(1,2) decomposed;": "Instance.Name<a> Instance.Kind<process P(1,2)>",
		"instance : system s/\nend b;":          "Instance.Kind<system s/\nend b>",
		"instance a P\nout m;":                  "fails at out",
		"loop <a + 1, inf> begin;":              "Bounds.Lower<a + 1> Bounds.Upper<inf>",
		"time @a + [1,2) &b;":                   "Constraint.Value<@a + [1,2) &b>",
		"time + [1];":                           "fails at +",
		"reference A alt (B);":                  "Operand.Name<A> Operand.Name<B>",

		"action 'v' := 1;":     "Action.Bare<'v' := 1>",
		"action x before e;":   "Action.Bare<x> OrderTarget.Name<e>",
		"action x before (1);": "Action.Bare<x before (1)>",
		"action x,\nstop;":     "Action.Bare<x,\nstop>",
		"action x\ny := 1;":    "Action.Bare<x\ny := 1>",
		"action x\nb: stop;":   "fails at b",
		"action x\nstop;":      "fails at stop",

		// The items of a list need no keyword.
		"variables a: int; b, c: bool;":         "Declaration.Rest<b, c: bool>",
		"inst i variables a: int; b: bool; ;":   "Declaration.Rest<;>",
		"variables a: int; b:;":                 "fails at ;",
		"variables a: int; b: bool":             "fails at bool",
		"variables a: int; oops oops; b: bool;": "fails at bool",
		"language C; b: bool;":                  "fails at bool",
		"inst i; b: bool;":                      "fails at bool",
	} {
		if got := reading(text); got != want {
			t.Errorf("%q is read as %s, want %s", text, got, want)
		}
	}
}

func tokensOf(text string) []Token { return Range{End: int32(len(text))}.Tokens(text) }

func TestExpected(t *testing.T) {
	for text, want := range map[string]string{
		"a: endmsc comment 'x'": ";",
		"par <1>":               "; begin comment end",
		"stop comment":          WantedString,
		"out m to b via":        WantedName,
	} {
		if got := strings.Join(NewParser(text).Expected(tokensOf(text)), " "); got != want {
			t.Errorf("after %q, %s is expected", text, got)
		}
	}
}

func TestParseExprTakesOnlyAnExpression(t *testing.T) {
	for text, want := range map[string]bool{
		"A seq B": true, "": false, "A +": false, "A shared b": false, "A connect b": false, "A msc B": false,
	} {
		if got := NewParser(text).ParseExpr(tokensOf(text)); (got != nil) != want {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestFreeText(t *testing.T) {
	for text, want := range map[string]string{
		"action a b":            "a b",
		"e out m":               " o",
		"instance a P":          "aP",
		"condition A, B":        "AB",
		"alt begin F":           "F",
		"msc M offset 1":        "1",
		"mscdocument D":         "D",
		"language C":            "C",
		"gate g create out b":   "out b",
		"inst a: P, b: Q":       "Q",
		"out m to b":            "",
		"reference A connect b": "",
	} {
		var got string
		for _, r := range NewParser(text).ParseUnterminated(tokensOf(text)).AppendFreeText(nil) {
			got += r.In(text)
		}
		if got != want {
			t.Errorf("the free text of %q is %q", text, got)
		}
	}
}

func TestBeginsStatement(t *testing.T) {
	for word, want := range map[string]bool{"alt": true, "UTILITIES": true, "after": false, "name": false, "": false} {
		if BeginsStatement(word) != want {
			t.Errorf("%q is misjudged", word)
		}
	}
}

// Both parsers have the result of one shape from the shared cache.
func TestParsersFillTemplatesOfTheirOwn(t *testing.T) {
	const first, second = "label a;", "label  bb;"
	one, _ := NewParser(first).Parse(tokensOf(first))
	other, _ := NewParser(second).Parse(tokensOf(second))
	if got := one.Label.Name.In(first) + other.Label.Name.In(second); got != "abb" {
		t.Errorf("the labels are %s", got)
	}
}

func TestFreeTextOfAnAction(t *testing.T) {
	const text = "action x := 1;"
	scanner := NewScanner(text, 100)
	scanner.Scan()
	statement, _ := NewParser(text).Parse(scanner.Tokens)
	if got := statement.FreeText(); len(got) != 1 || got[0].In(text) != "x := 1" {
		t.Error("got", got)
	}
}
