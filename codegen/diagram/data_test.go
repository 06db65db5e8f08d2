package diagram_test

import (
	"html"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/codegen/diagram"
)

// withData returns a document in which instance a does some statements, and b others.
func withData(a, b string) string {
	return `mscdocument D; language go; inst a variables n, k: int; s: string; msg m: (v: int);
		msc M; a: instance; ` + a + ` endinstance; b: instance; ` + b + ` endinstance; endmsc;`
}

// plainPicture returns the first picture of instance a, or of the whole, in a view.
func plainPicture(t *testing.T, text, view string) *diagram.Picture {
	t.Helper()
	spec := parse(text)
	v := diagram.View{Kind: view, Instance: "a", Checking: report.Options{Plain: true}}
	pictures, faults, err := v.Draw(spec, spec.Definitions()[0])
	if len(pictures) == 0 {
		t.Fatal(faults, err)
	}
	return pictures[0].Picture
}

func expectTexts(t *testing.T, picture string, wanted ...string) {
	t.Helper()
	for _, text := range wanted {
		if !strings.Contains(picture, text) {
			t.Errorf("%q is not in\n%s", text, picture)
		}
	}
}

func tableWithData(t *testing.T, a, b string) string {
	t.Helper()
	return html.UnescapeString(render(t, plainPicture(t, withData(a, b), "table"), "markdown"))
}

const decision = `alt begin; condition when (n < 3); out low to env; alt; condition otherwise; alt end;`

func TestAGuardStandsWithItsCause(t *testing.T) {
	table := tableWithData(t, "in go from env;"+decision, "")
	expectTexts(t, table, "| [n < 3] / output low → **Done** <br/>or [otherwise] → **Done** |",
		"Its variables are n: int; k: int; s: string")
	if strings.Contains(table, "does not wait") {
		t.Error("a state is kept in\n", table)
	}
}

func TestAGuardAfterAnEffectLeavesADiamond(t *testing.T) {
	table := tableWithData(t, "in go from env; action n := n + 1;"+decision, "")
	expectTexts(t, table, "| n := n + 1 → **", "(does not wait)", "| [n < 3] / output low → ")
}

func TestAMachineWaitsForAGuard(t *testing.T) {
	const a = "action def n; condition when (n > 0); out high to env;"
	expectTexts(t, tableWithData(t, a, ""), "a guard is true", "[n > 0] / output high → ")
	if picture := render(t, plainPicture(t, withData(a, ""), "states"), "dot"); strings.Contains(picture, "diamond") {
		t.Error("it does not wait in\n", picture)
	}
}

func TestMatchesKeepTheirWrittenOrder(t *testing.T) {
	const a = "alt begin; in m(n) from b; out same to env; alt; in m(k + 1) from b; alt end;"
	const b = "alt begin; out m(0) to a; alt; out m(2) to a; alt end;"
	expectTexts(t, tableWithData(t, a, b),
		`| 1\. m(n) / output same → **Done** <br/>or 2\. m(k + 1) → **Done** <br/>or else **⚠ hole** |`)
	expectTexts(t, render(t, plainPicture(t, withData(a, b), "states"), "dot"), "1. rcv m(n)", "2. rcv m(k + 1)")
	expectTexts(t, render(t, plainPicture(t, withData(a, b), "machine"), "dot"), "2. receives m(k + 1) from b")
}

func TestTheGraphShowsEachGuardOnce(t *testing.T) {
	picture := render(t, plainPicture(t, withData("action n := n + 1;"+decision, ""), "graph"), "dot")
	expectTexts(t, html.UnescapeString(picture), "a: n := n + 1", "a: [n < 3]", "a: [otherwise]")
	if count := strings.Count(picture, "otherwise"); count != 1 {
		t.Errorf("otherwise is %d times in\n%s", count, picture)
	}
}

func TestAnExpressionStaysText(t *testing.T) {
	const literal = `"<b>|%%&lt;\\N"`
	const guard = "[n | 1 < 2 && s != " + literal + "]"
	text := withData("condition when (n | 1 < 2 && s != "+literal+"); out high to env;", "")

	row := render(t, plainPicture(t, text, "table"), "markdown")
	expectTexts(t, html.UnescapeString(row), guard)
	for _, view := range []string{"machine", "states", "graph"} {
		mermaid := render(t, plainPicture(t, text, view), "mermaid")
		for _, markup := range []string{"<b>", "|%", "%%&", "&lt;", `"<`} {
			if strings.Contains(mermaid, markup) || strings.Contains(row, markup) {
				t.Errorf("%s is not escaped in\n%s\n%s", markup, mermaid, row)
			}
		}
	}
	need(t, "dot")
	for _, view := range []string{"machine", "states", "graph"} {
		svg := render(t, plainPicture(t, text, view), "svg")
		expectTexts(t, html.UnescapeString(svg), literal)
		if strings.Contains(svg, "<b>") {
			t.Errorf("the view %s has markup", view)
		}
	}
}

// witnessWithData returns the SVG of the first counterexample to a property, with its texts unescaped.
func witnessWithData(t *testing.T, property analysis.Property, a, b string) string {
	t.Helper()
	spec := parse(withData(a, b))
	v := diagram.View{Kind: "witness", Checking: report.Options{Plain: true, Required: []analysis.Property{property}}}
	pictures := draw(t, spec, spec.Definitions()[0], v)
	if len(pictures) == 0 {
		t.Fatal("there is no counterexample")
	}
	render(t, pictures[0].Picture, "mermaid")
	svg := render(t, pictures[0].Picture, "svg")
	if strings.Contains(svg, "<b>") {
		t.Error("there is markup in\n", svg)
	}
	return html.UnescapeString(svg)
}

func TestAWitnessHasTheValuesOfItsRun(t *testing.T) {
	svg := witnessWithData(t, analysis.Assertions, `in m(_ =: n) from b; action k := n * 6, s := "<b>";
		condition when (k > n); starttimer t [time.Duration(n) * time.Second]; timeout t; action assert(k < 42);`,
		"out m(3 + 4) to a;")
	expectTexts(t, svg, ">m(v = 7)<", ">n = 7<", `>k = 42, s = "<b>"<`, ">when (k > n)<", ">k = 42, n = 7<",
		">t [7s]<", "! the assertion k < 42")
}

func TestAWitnessOfAHoleHasTheValuesThatMatchNothing(t *testing.T) {
	svg := witnessWithData(t, analysis.Receptive, "action n := 1; in m(n) from b;", "out m(2) to a;")
	expectTexts(t, svg, ">m(v = 2)<", "with n = 1", "no transition for these")
}

func TestAWitnessEndsAtAnExpressionWithoutAValue(t *testing.T) {
	for _, a := range []string{
		"condition when (1/n > 0); out x to env;",
		"starttimer t [time.Second / time.Duration(n)]; timeout t;",
		"out m(1/n) to env;",
		"in m(1/n) from env;",
	} {
		expectTexts(t, witnessWithData(t, analysis.Assertions, a, ""), "by zero")
	}
}

func TestEachGuardHasAnArrowOfItsOwn(t *testing.T) {
	picture := render(t, plainPicture(t, withData("in go from env; action n := n + 1;"+decision, ""), "states"), "dot")
	expectTexts(t, picture, "[otherwise]", "output low")
	for line := range strings.Lines(picture) {
		if strings.Contains(line, "[otherwise]") && strings.Contains(line, "output low") {
			t.Error("they share the label", line)
		}
	}
}

func TestALabelBreaksBetweenItsStatements(t *testing.T) {
	const first = "n := min(n + 1000000, k + 1000000)"
	const second = "k := max(n - 1000000, k - 1000000, n * k + 1000000, n * n)"
	picture := render(t, plainPicture(t, withData("in go from env; action "+first+", "+second+";", ""), "states"), "dot")
	expectTexts(t, picture, first+",<BR/>"+second)
}
