package site_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// siteOf returns the text of each page. Graphviz is hidden, so that only sequence charts are drawn.
func siteOf(t *testing.T, options z120c.Options, text string) (map[string]string, source.Diagnostics) {
	t.Helper()
	t.Setenv("PATH", t.TempDir())
	options.Stdin = strings.NewReader(text)
	spec, _, err := z120c.Load(t.Context(), options, "-")
	if err != nil {
		t.Fatal(err)
	}
	files, diagnostics, err := site.Of(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{}
	for _, file := range files {
		pages[file.Name] = string(file.Data)
	}
	return pages, diagnostics
}

func expectCounts(t *testing.T, page string, counts map[string]int) {
	t.Helper()
	for text, want := range counts {
		if got := strings.Count(page, text); got != want {
			t.Errorf("%q stands %d times, not %d, in\n%.3000s", text, got, want, page)
		}
	}
}

func TestAChartLinksToItsSourceAndToWhatItRefersTo(t *testing.T) {
	const outer = "\nmsc Outer; p: instance; q: instance; all: reference Inner; all: reference Inner; all: endinstance; endmsc;"
	pages, _ := siteOf(t, z120c.Options{}, strings.ReplaceAll(msgtest.Chart("Inner", "p q m"), "\n", " ")+outer)
	expectCounts(t, pages["chart-Outer.html"], map[string]int{
		`<th><a href="chart-Inner.html">`: 1,
		`href="source-_stdin_.html#L2"`:   1,
		"<svg":                            1,
	})
	expectCounts(t, pages["verdict-Outer.html"], map[string]int{`href="chart-Outer.html"`: 1, "Machine of": 2})
	expectCounts(t, pages["index.html"], map[string]int{"verdict-Outer.html": 1, "verdict-Inner.html": 0})
}

func TestGraphsWithoutGraphvizGetOneWarning(t *testing.T) {
	pages, diagnostics := siteOf(t, z120c.Options{}, msgtest.Chart("A", "p q m"))
	if len(diagnostics) != 1 || diagnostics[0].Code != source.NotDrawn {
		t.Errorf("got %v", diagnostics)
	}
	expectCounts(t, pages["verdict-A.html"], map[string]int{"Not drawn": 3})
}

func TestAChartThatCannotBeCompiledIsDrawnWithItsFault(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{}, "msc A; p: instance; out m to q; endinstance; q: instance; endinstance; endmsc;")
	expectCounts(t, pages["index.html"], map[string]int{"cannot be compiled": 1})
	expectCounts(t, pages["chart-A.html"], map[string]int{"[unpaired-send]": 1, "<svg": 1})
}

func TestACyclicChartHasNoMachines(t *testing.T) {
	const cyclic = `msc A; p: instance; in m from q; out n to q; endinstance;
		q: instance; in n from p; out m to p; endinstance; endmsc;`
	pages, _ := siteOf(t, z120c.Options{}, cyclic)
	expectCounts(t, pages["verdict-A.html"], map[string]int{"has a cyclic chart": 1, "Machine of": 0})
}

func TestMachinesThatAreTooLargeAreAFault(t *testing.T) {
	options := z120c.Options{Plain: true, Limits: source.Limits{States: 1}}
	pages, _ := siteOf(t, options, msgtest.Chart("A", "p q m", "q p n"))
	expectCounts(t, pages["verdict-A.html"], map[string]int{"[limit]": 1, "Machine of": 0})
}

func TestANoticeStandsForTheMachinesPastTheLimit(t *testing.T) {
	var instances string
	for i := range 70 {
		instances += fmt.Sprintf("p%d: instance; action 'x'; endinstance;", i)
	}
	pages, _ := siteOf(t, z120c.Options{}, "msc A;"+instances+"endmsc;")
	expectCounts(t, pages["verdict-A.html"], map[string]int{"Machine of": 64, "Other machines": 1})
}

func TestALargeGraphIsLeftOut(t *testing.T) {
	const long = "msc A; p: instance; loop <300> begin; opt begin; action 'x'; opt end; loop end; endinstance; endmsc;"
	pages, _ := siteOf(t, z120c.Options{}, long)
	if !strings.Contains(pages["verdict-A.html"], "too many to lay out") {
		t.Error("there is no notice")
	}
}

// drawPage draws a page that can name the files of a map, which are all shared.
func drawPage(t *testing.T, text string, files map[string]string) (images []site.File, diagnostics source.Diagnostics) {
	t.Helper()
	pages := site.NewPages(z120c.Options{})
	pages.Read = func(name string) ([]site.File, error) {
		if files[name] == "" {
			return nil, os.ErrNotExist
		}
		return []site.File{{Name: name, Data: []byte(files[name])}}, nil
	}
	for name := range files {
		pages.Shared = append(pages.Shared, name)
	}
	page, err := pages.Draw(t.Context(), "page.md", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	_, images = page.Files(new(diagram.FileNames))
	return images, page.Diagnostics
}

func TestWhatABlockShows(t *testing.T) {
	const refers = "msc Top; p: instance; q: instance; all: reference A; all: endinstance; endmsc;"
	const racy = `msc R; p: instance; out m to r; endinstance; q: instance; out n to r; endinstance;
		r: instance; in m from p; in n from q; endinstance; endmsc;`
	files := map[string]string{
		"a.mpr":   msgtest.Chart("A", "p q shared") + msgtest.Chart("B", "p q other"),
		"r.mpr":   racy,
		"two.mpr": strings.Replace(racy, "msc R;", "msc Outer; initial connect n; n: reference In connect e; e: final; endmsc; msc In;", 1),
		"bad.mpr": "msc Bad; nonsense here",
	}
	for _, c := range []struct{ opening, text, images, diagnostic string }{
		{"file=a.mpr", "", "page-A.svg page-B.svg", ""},
		{"src=a.mpr chart=B", "", "page-B.svg", ""},
		{"entry=a", "", "page-A.svg", ""},
		{"", refers, "page-Top.svg", ""},
		{"file=a.mpr entry=A", msgtest.Chart("A", "p q own"), "page-A.svg", ""},
		{"file=r.mpr view=witness property=race-free", "", "page-R-witness-", ""},
		{"file=two.mpr view=witness property=race-free", "", "page-Outer-witness-", ""},
		{"file=r.mpr view=witness", "", "", "no counterexample"},
		{"file=a.mpr view=pretty", "", "", "the view cannot be"},
		{"file=missing.mpr", "", "", "does not exist"},
		{"entry=Bad", "", "", "a file that has such a chart has errors"},
		{"entry=None", "", "", "name the chart's file"},
		{"file=a.mpr entry=None", "", "", "choose A or B"},
		{"file=a.mpr entri=A filename=x fil=y captio", "", "page-A.svg page-B.svg", "did you mean `entry`?"},
	} {
		images, diagnostics := drawPage(t, "```z120 "+c.opening+"\n"+c.text+"\n```\n", files)
		var names []string
		for _, image := range images {
			names = append(names, image.Name)
		}
		var said string
		for _, d := range diagnostics {
			said += d.Message + "; " + d.Hint + "\n"
		}
		got := strings.Join(names, " ")
		if !strings.HasPrefix(got, c.images) || len(names) != len(strings.Fields(c.images)) {
			t.Errorf("%s: got the images %q", c.opening, got)
		}
		if !strings.Contains(said, c.diagnostic) || c.diagnostic == "" && said != "" {
			t.Errorf("%s: got %q", c.opening, said)
		}
		if len(images) > 0 && len(diagnostics) > 1 {
			t.Errorf("%s: got more than one warning: %q", c.opening, said)
		}
	}
}
