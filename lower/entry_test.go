package lower_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// newSpec parses each text as a file, called 1.mpr, 2.mpr and so on.
func newSpec(t *testing.T, texts ...string) *lower.Spec {
	t.Helper()
	var files []*ast.File
	for i, text := range texts {
		file, diagnostics := parser.Parse(fmt.Sprint(i+1, ".mpr"), []byte(text), parser.Options{})
		if diagnostics.HasErrors() {
			t.Fatal(diagnostics)
		}
		files = append(files, file)
	}
	spec, _ := lower.NewSpec(files, lower.Options{})
	return spec
}

func leaf(name string) string {
	return "msc " + name + "; a: instance; action 'x'; endinstance; endmsc;"
}

func referring(name, expression string) string {
	return "msc " + name + "; reference " + expression + "; endmsc;"
}

func TestEntries(t *testing.T) {
	for _, test := range []struct {
		name  string
		texts []string
		want  string
	}{
		{"a chart that is referred to", []string{leaf("B") + referring("A", "B") + leaf("C")}, "A C"},
		{"a cycle", []string{leaf("C") + referring("A", "B") + referring("B", "A")}, "C A"},
		{"a chart that refers to itself", []string{referring("A", "A") + leaf("B")}, "A B"},
		{"a substituted chart", []string{referring("A", "B subst C by D") + referring("B", "C") + leaf("C") + leaf("D")}, "A"},
		{"a substituted message", []string{referring("A", "B subst msg C by D") + leaf("B") + leaf("D")}, "A D"},
		{"a refinement", []string{"msc A; a: instance decomposed as B; endinstance; endmsc;" + leaf("B")}, "A"},
		{"a document without operators", []string{"mscdocument D;" + leaf("A") + leaf("B")}, "A B"},
		{"an operator further in", []string{
			"mscdocument D; mscdocument E /* MSC OR */;" + leaf("A") + "endmscdocument; endmscdocument;" + leaf("B"),
		}, "D B"},
		{"a referenced document", []string{
			"mscdocument D /* MSC AND */; mscdocument e referenced; endmscdocument;",
			"mscdocument Other;" + leaf("B"),
			"mscdocument e /* MSC OR */;" + leaf("A") + "endmscdocument;",
		}, "D B"},
		{"one name in two documents", []string{"mscdocument D;" + leaf("A"), "mscdocument E;" + leaf("A")}, "D.A E.A"},
		{"one name in two files", []string{leaf("A"), leaf("A"), "mscdocument E;" + leaf("A")}, "1.mpr:1:5 2.mpr:1:5 E.A"},
	} {
		if got := strings.Join(lower.FullNames(newSpec(t, test.texts...).Entries()), " "); got != test.want {
			t.Errorf("%s: the entries are %s, want %s", test.name, got, test.want)
		}
	}
}

func TestNamed(t *testing.T) {
	spec := newSpec(t,
		"mscdocument D;\n"+leaf("A")+"\n"+leaf("a"),
		"mscdocument E;\n"+leaf("A")+"\n"+referring("Top", "A"),
		"mscdocument F /* MSC OR */;\nmscdocument G /* MSC AND */;"+leaf("B")+"endmscdocument; endmscdocument;")
	for name, want := range map[string]string{
		"A":         "1.mpr:2:5",
		"a":         "1.mpr:3:5",
		"TOP":       "2.mpr:3:5",
		"E.A":       "2.mpr:2:5",
		"2.mpr:2:5": "2.mpr:2:5",
		"G":         "3.mpr:2:13",
		"D":         "",
	} {
		got := ""
		if entry := spec.Entry(name); entry != nil {
			got = entry.DefinedName().Span.Position().String()
		}
		if got != want || len(spec.Named(name)) > 1 {
			t.Errorf("%s stands for %d definitions, the first at %q; want one at %q", name, len(spec.Named(name)), got, want)
		}
	}
}

func TestReferenceStaysInItsFile(t *testing.T) {
	spec := newSpec(t, leaf("X"), referring("A", "X")+leaf("X"))
	g, diagnostics := spec.Lower(spec.Entry("A"))
	if g == nil || g.Charts()[0].Span != spec.Charts()[2].Name.Span {
		t.Error(g, diagnostics)
	}
}

func TestReferred(t *testing.T) {
	chart := newSpec(t, referring("A", "B subst msc C by D, E by F, msg G by H")).Charts()[0]
	if got := lower.Referred(chart); !slices.Equal(got, []string{"B", "D", "F"}) {
		t.Error(got)
	}
}

func TestWeaveAllReportsEveryChart(t *testing.T) {
	text := "msc H; initial connect e; e: final; endmsc;"
	for i := range 40 {
		text += fmt.Sprintf("msc C%d; a: instance; out m to nobody%[1]d; endinstance; endmsc;", i)
	}
	diagnostics := newSpec(t, text).WeaveAll()
	if len(diagnostics) != 40 {
		t.Fatal(diagnostics)
	}
	for i, d := range diagnostics {
		if d.Span.Text() != fmt.Sprint("nobody", i) {
			t.Errorf("diagnostic %d is %v", i, d)
		}
	}
}

func TestDefinitionsBeginWithTheDocuments(t *testing.T) {
	spec := newSpec(t, leaf("A"), "mscdocument D /* MSC OR */;"+leaf("B")+"endmscdocument;")
	if got := lower.FullNames(spec.Definitions()); !slices.Equal(got, []string{"D", "A", "B"}) {
		t.Error(got)
	}
}
