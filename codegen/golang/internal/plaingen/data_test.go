package plaingen_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/golang/internal/meaning"
	"github.com/z120c/z120c/codegen/golang/internal/plaingen"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestDataInGeneratedCode(t *testing.T) {
	t.Parallel()
	module := newModule(t, "testdata/data")
	for prefix, path := range map[string]string{
		"":       "testdata/data/forms.mpr",
		"W":      "testdata/data/waiter.mpr",
		"Bit":    "../../../../testdata/protocols/bit.mpr",
		"Credit": "../../../../testdata/protocols/credit.mpr",
	} {
		g := msgtest.LowerPlain(t, string(readFile(t, path)))
		for _, code := range g.Data.Codes {
			code.Span.File.Name = "/some/folder/forms.mpr"
		}
		generateInto(t, module, prefix, g)
	}
	if msgtest.IsLong() {
		runGo(t, module, "test", "-count=1", "-race")
	}
	runGo(t, module, "test", "-count=1", "-vet=all")
}

const retrying = `mscdocument D; language go; data 'const tries, twice, unused = 3, 2 * tries, 1; type Count uint8';
	inst a variables n, k: Count; s: string; ok: bool; msg m: (n: Count, rest: string); msg other: (text: string);
	msc M; a: instance; loop <0,inf> begin;
		condition when (n < twice); action n := min(n + 1, 9); out m(n, _) to env; out other to env;
	loop end; endinstance; endmsc;`

func TestVersionChangesWithTheData(t *testing.T) {
	version := func(text string) string {
		code := generate(t, text, plaingen.Options{}).own[0].Text
		return string(regexp.MustCompile(`Version: .*`).Find(code))
	}
	for _, edit := range []struct {
		old, new  string
		isChanged bool
	}{
		{"= 3,", "= 4,", true},
		{"Count uint8", "Count uint16", true},
		{"n + 1", "n + 2", true},
		{"n < twice", "n <= twice", true},
		{"m(n, _)", "m(k, _)", true},
		{"s: string", "t: string", true},
		{"ok: bool", "ok: int8", true},
		{"tries, 1;", "tries, 2;", false},
		{"n + 1", "n+1", false},
		{"msc M;", "\n\nmsc M;", false},
	} {
		edited := strings.Replace(retrying, edit.old, edit.new, 1)
		if isChanged := version(retrying) != version(edited); isChanged != edit.isChanged {
			t.Errorf("%q for %q changes the version: %t", edit.new, edit.old, isChanged)
		}
	}
}

func TestNamesOfDataGiveWay(t *testing.T) {
	var options plaingen.Options
	options.Declared = gocode.SetOf("Count Tries AVariables ErrAssertion")
	r := generate(t, retrying, options)
	for _, part := range append(r.own, r.shared...) {
		declaration := regexp.MustCompile(`(?m)^(type|var|\t) ?(Count|Tries|AVariables|ErrAssertion) +[=su]`)
		if found := declaration.Find(part.Text); found != nil {
			t.Errorf("%s has %s", part.Name, found)
		}
	}
	usesNewName := strings.Contains(string(r.own[0].Text), "2 * Z120Tries")
	if !r.declares("Z120Count") || !r.declares("Z120AVariables") || !usesNewName {
		t.Errorf("got\n%.1500s", r.own[0].Text)
	}
}

func TestWhatCannotGoWithDataIsRefused(t *testing.T) {
	g := msgtest.LowerPlain(t, retrying)
	machines, _ := plain.Build(g, source.Limits{})
	for reason, target := range map[string]gocode.Target{
		`computes with its field "n"`: {Payloads: map[string]string{"m": "[]byte"}},
		"has a min of its own":        {Declared: gocode.SetOf("min")},
		"<nil>":                       {Payloads: map[string]string{"other": "[]byte"}, Declared: gocode.SetOf("max")},
	} {
		_, _, _, err := plaingen.Generate(g, machines, plaingen.Options{Target: target})
		if !strings.Contains(fmt.Sprint(err), reason) {
			t.Errorf("got %v, want %s", err, reason)
		}
	}
	_, err := golang.Generate(analysis.New(g, source.Limits{}), golang.Options{Plain: true, Main: true})
	if !strings.Contains(fmt.Sprint(err), "run --plain") {
		t.Errorf("a program gives %v", err)
	}
}

func TestOnlyGuardsThatMayBeTrueAtOnceNeedADecision(t *testing.T) {
	const chart = `mscdocument D; language go; inst a variables n, k: int8; u: uint64; s: string; p, q: bool;
		msc M; a: instance; alt begin; condition when (%s); out x to env; alt; condition %s; out y to env; alt end;
		endinstance; endmsc;`
	for pair, overlaps := range map[string]bool{
		"n < 3; n >= 3": false, "n < 3; n > 2": false, "n < 3; n > 1": true, "n <= 3; n >= 3": true,
		"n == 1; n == 2": false, "n != 1; n != 2": true, "n != 1; n == 2": true, "3 > n; n == 3": false,
		"n < k; k <= n": false, "n < k; k >= n": true, "n < 3; k >= 3": true, "n < -1; n > 0": false,
		"p; !p": false, "p; !q": true, "p && n < 1; q && !(n < 1)": false, "p || q; !p": true,
		"p || q; !q && !p":   false,
		`s == "a"; s == "b"`: false, `s > "a"; s < "b"`: true, "u < 1; u > 1 << 63": false, "u > 1; u < 1 << 63": true,
		"p && q || n == k; otherwise": false,
	} {
		first, second, _ := strings.Cut(pair, "; ")
		if second != "otherwise" {
			second = "when (" + second + ")"
		}
		code := generate(t, fmt.Sprintf(chart, first, second), plaingen.Options{}).own[0].Text
		if decides := strings.Contains(string(code), "Decide"); decides != overlaps {
			t.Errorf("%s: the handler decides: %t", pair, decides)
		}
	}
}

func TestAGuardIsNamedAfterWhatOutlastsAnEdit(t *testing.T) {
	const chart = `mscdocument D; language go; inst a variables n, k: int8;
		msc M; a: instance; par begin; loop <inf> begin; in go from env; action def n; action def k; loop end;
		par; exc begin %s; condition when (n > 1); action n := 0; out %s to env; exc end;
		par; exc begin; condition when (k > 1); out y to env; exc end;
		par end; endinstance; endmsc;`
	for _, c := range []struct{ label, message, first, second string }{
		{"Finish", "x", "Finish", "SendYToEnv"},
		{"", "x", "SendXToEnv", "SendYToEnv"},
		{"Finish", "y", "Finish", "SendYToEnv"},
		{"", "y", "WhenNAbove1", "WhenKAbove1"},
	} {
		code := string(generate(t, fmt.Sprintf(chart, c.label, c.message), plaingen.Options{}).own[0].Text)
		for _, word := range []string{c.first, c.second} {
			if !regexp.MustCompile(`\tAInterruptActive` + word + `\s`).MatchString(code) {
				t.Errorf("%+v: got %q", c, regexp.MustCompile(`\tAInterruptActive\w+`).FindAllString(code, -1))
			}
		}
	}
}

func TestEachDefaultMethodHasTheSignatureOfTheInterface(t *testing.T) {
	code := string(generate(t, retrying, plaingen.Options{}).own[0].Text)
	methods := regexp.MustCompile(`(?m)^func \((?:ABase|ADefaults|UnimplementedA|z120HooksOfA)\) (.*?) \{`)
	var names []string
	for _, match := range methods.FindAllStringSubmatch(code, -1) {
		name, _, _ := strings.Cut(match[1], "(")
		names = append(names, name)
		if name != "Unexpected" && !strings.Contains(code, "\n\t"+match[1]+"\n") {
			t.Errorf("the interface has no %s", match[1])
		}
	}
	if !slices.Contains(names, "Entered") || !slices.Contains(names, "SendMToEnv") {
		t.Errorf("there are only %v", names)
	}
}

func TestRenamingAConstantChangesNoMeaning(t *testing.T) {
	version := func(text string) meaning.Version {
		return meaning.Version{Protocol: generate(t, text, plaingen.Options{}).own[0].Text}
	}
	if changes := meaning.Changes(version(retrying), version(strings.ReplaceAll(retrying, "twice", "most"))); changes != nil {
		t.Errorf("got %v", changes)
	}
}
