package editor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c"
)

func fileWith(text string) *File {
	s, at := load(text, z120c.Options{})
	return s.FileOf(at)
}

// Each token is written as its text, or for a name as kind:text, with ! for a definition.
func TestSemanticTokens(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"mscdocument d; /*n*/ msg m; //e", "mscdocument document:d! note:/*n*/ msg message:m! note://e"},
		{"msc A; instance a; loop <0,9> begin;", "msc chart:A! instance instance:a! loop number:0 number:9 begin"},
		{"msc A; a: instance P;", "msc chart:A! instance:a! instance"},
		{"msc A; instance a: P;", "msc chart:A! instance instance:a!"},
		{"msc A; a: out in to env comment 'x';", "msc chart:A! instance:a out message:in to env comment string:'x'"},
		{"msc A; out 'm n' to 'b(1)';", "msc chart:A! out message:'m n' to instance:'b(1)'"},
		{"msc A; out 'm (1)' to b; out '(1)' to b;", "msc chart:A! out string:'m (1)' to instance:b out message:'(1)' to instance:b"},
		{"msc A; out m to inline f via g;", "msc chart:A! out message:m to inline label:f via"},
		{"msc A(inst a: P, b; msg m(x, y); timer t);", "msc chart:A! instance:a! instance:b! message:m! timer:t!"},
		{"msc A(variables v; timer t);", "msc chart:A! timer:t!"},
		{"msc A; reference B(inst a);", "msc chart:A! reference chart:B instance:a"},
		{"msc A; reference B subst inst a by b, c by d;", "msc chart:A! reference chart:B subst inst instance:a by instance:b name:c by name:d"},
		{"mscdocument d; timer t, u; language c;", "mscdocument document:d! timer timer:t! timer:u! language"},
		{"msc A; initial connect n; n: final;", "msc chart:A! initial connect label:n label:n! final"},
		{"msc A; out ( zzz /*n*/\n/*o*/ timeout t;", "msc chart:A! out note:/*n*/ note:/*o*/ timeout timer:t"},
	} {
		var got []string
		for _, token := range fileWith(c.text).SemanticTokens() {
			text := token.Text()
			if token.Kind != Keyword {
				text = string(token.Kind) + ":" + text
			}
			if token.Defines {
				text += "!"
			}
			got = append(got, text)
		}
		expectEqual(t, c.text, strings.Join(got, " "), c.want)
	}
}

// In these texts, | stands for the end of a line.
func TestFolds(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"mscdocument d;|/* a|b */ /* c */|msc A;|endmsc;|endmscdocument;", "1-6 note2-3 4-5"},
		{"msc A; endmsc;", ""},
		{"msc A;|a: instance;|alt begin;|action 'x';|alt;|alt end;|endinstance;|endmsc;", "1-8 2-7 3-4 5-6"},
		{"msc A;|a: instance;|concurrent;|endconcurrent;|a: endinstance;", "2-5 3-4"},
		{"msc A;|a: instance;|b: instance;|a: endinstance;|b: endinstance;", ""},
		{"msc A;|a: instance;|a: action 'x';|endinstance;", ""},
		{"msc A;|a: instance;|opt begin;|stop;|opt end;|endinstance;", "2-6 3-5"},
		{"msc A;|a: instance;|opt begin;|msc B;|opt end;|endmsc;", "4-6"},
	} {
		var got []string
		for _, fold := range fileWith(strings.ReplaceAll(c.text, "|", "\n")).Folds() {
			lines := fmt.Sprint(fold.Position().Line, "-", fold.EndPosition().Line)
			if fold.IsNote {
				lines = "note" + lines
			}
			got = append(got, lines)
		}
		expectEqual(t, c.text, strings.Join(got, " "), c.want)
	}
}

func describeSymbols(symbols []Symbol) string {
	var texts []string
	for _, s := range symbols {
		text := fmt.Sprintf("%s:%d-%d", s.Text, s.Extent.Position().Line, s.Extent.EndPosition().Line)
		if s.Parts != nil {
			text += "(" + describeSymbols(s.Parts) + ")"
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " ")
}

func TestSymbols(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"mscdocument d;|msg m;|msc A;|endmsc;|endmscdocument;", "d:1-5(m:2-2 A:3-4)"},
		{"msc A(msg m);|endmsc;|msc B; endmsc;", "A:1-2(m:1-1) B:3-3"},
		{"msc A;|a: instance;|label e; action 'x';|condition C;|endinstance;|endmsc;", "A:1-6(a:2-5 e:3-3)"},
		{"msc A;|a: instance; opt begin f; opt end;|b: instance; opt begin f; opt end;|endmsc;", "A:1-4(a:2-2 f:2-2 b:3-3)"},
		{"msc A;|initial connect n;|n: final;|endmsc;", "A:1-4(n:3-3)"},
	} {
		got := describeSymbols(fileWith(strings.ReplaceAll(c.text, "|", "\n")).Symbols())
		expectEqual(t, c.text, got, c.want)
	}
}

func TestStatementsKnowTheirChartAndOwners(t *testing.T) {
	const text = "msg m; msc A; instance a; action 'x'; A, b: condition C; endmsc; msg n; msc B; mscdocument d;"
	var got []string
	for _, s := range fileWith(text).outline().statements {
		chart := "-"
		if s.chart != nil {
			chart = s.chart.Name.Text
		}
		got = append(got, chart+strings.Join(s.owners, ""))
	}
	expectEqual(t, text, strings.Join(got, " "), "- A Aa Aa Aab Aab - B -")
}

func TestOpensChart(t *testing.T) {
	f := fileWith("msc A;  endmsc;")
	for offset, want := range map[int]bool{0: true, 6: true, 7: false, 9: false} {
		expectEqual(t, fmt.Sprint("at ", offset), f.OpensChart(f.Span(offset, offset)), want)
	}
}
