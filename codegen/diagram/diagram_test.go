package diagram_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var update = flag.Bool("update", false, "write the expected pictures again")

// Each archive in testdata has a specification, and then expected pictures. The name of
// one is its format, its subject and its view, and perhaps the word plain and a property.
func TestExpectedPictures(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no archives")
	}
	for _, path := range paths {
		archive := txtar.Parse([]byte(readFile(t, path)))
		for i, file := range archive.Files {
			got := picturesNamed(t, string(archive.Comment), strings.Fields(file.Name))
			archive.Files[i].Data = []byte(got)
			if got != string(file.Data) && !*update {
				t.Errorf("%s, %s: got\n%s", path, file.Name, got)
			}
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func picturesNamed(t *testing.T, text string, words []string) string {
	t.Helper()
	spec := parse(text)
	if spec == nil {
		t.Fatal("the text has errors:", text)
	}
	format, subject := diagram.Format(words[0]), spec.Entry(words[1])
	view := diagram.View{Kind: words[2]}
	for _, word := range words[3:] {
		if word == "plain" {
			view.Checking.Plain = true
		} else {
			view.Checking.Required = []analysis.Property{analysis.Property(word)}
		}
	}

	var all strings.Builder
	for _, p := range draw(t, spec, subject, view) {
		file, losses, err := p.Render(t.Context(), format)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&all, "# %s\n", p.Description())
		for _, loss := range losses {
			fmt.Fprintf(&all, "# %s\n", loss.Message)
		}
		all.Write(file)
	}
	return all.String()
}

func TestSequenceChartsOfTheGallery(t *testing.T) {
	spec := parse(readFile(t, checkout+"testdata/z120/notation.mpr"))
	for _, name := range []string{"Messages", "Structure"} {
		got := render(t, diagram.Written(spec, spec.Entry(name), diagram.Options{}), diagram.SVG)
		if got != readFile(t, checkout+"docs/gallery/"+strings.ToLower(name)+".svg") {
			t.Errorf("%s is not as in the gallery", name)
		}
	}
}

func TestReferencesLeadToTheirCharts(t *testing.T) {
	spec := parse(`mscdocument D;
		msc High; initial connect a; a: reference Leaf connect e; e: final; endmsc;
		msc Basic; p: instance; reference Missing seq Leaf seq High; endinstance; endmsc;
		msc Leaf; p: instance; endinstance; endmsc;`)
	options := diagram.Options{Link: func(chart *ast.Chart) string { return chart.Name.Text + ".html" }}
	for name, format := range map[string]diagram.Format{"High": diagram.DOT, "Basic": diagram.SVG} {
		got := render(t, diagram.Written(spec, spec.Entry(name), options), format)
		if strings.Count(got, "href=") != 1 || !strings.Contains(got, `href="Leaf.html"`) {
			t.Error(got)
		}
	}
}

func TestPicturesThatAreTooLargeSaySo(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	tall := "msc C; a: instance;" + strings.Repeat("action '1\n2\n3\n4\n5\n6';", 400) + "endinstance; endmsc;"
	for _, test := range []struct {
		format      diagram.Format
		chart, want string
	}{
		{diagram.PNG, tall, "shrunk"},
		{diagram.Mermaid, msgtest.LongChart(4000), "Mermaid refuses"},
		{diagram.Mermaid, msgtest.ManyCharts(300), "Mermaid refuses"},
	} {
		_, losses, err := written(t, test.chart).Render(t.Context(), test.format)
		if err != nil || len(losses) != 1 || !strings.Contains(losses[0].Message, test.want) {
			t.Errorf("%s: %v, %v", test.format, losses, err)
		}
	}
}

func TestPDFHasTheSameBytesLater(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	picture := written(t, msgtest.Chart("C", "p q m"))
	first := render(t, picture, diagram.PDF)
	time.Sleep(1100 * time.Millisecond) // a PDF's date counts seconds
	if first != render(t, picture, diagram.PDF) {
		t.Error("they differ")
	}
}

func TestWhyAPictureIsNotDrawn(t *testing.T) {
	need(t, "dot")
	picture := written(t, msgtest.Chart("C", "p q m"))
	if _, _, err := picture.Render(t.Context(), "gif"); !strings.Contains(fmt.Sprint(err), "unknown format") {
		t.Error(err)
	}
	_, _, err := picture.Render(diagram.WithGraphvizTimeout(t.Context(), time.Nanosecond), diagram.PNG)
	if !errors.Is(err, diagram.ErrSlowGraphviz) || strings.Contains(err.Error(), "--") {
		t.Error(err)
	}
	t.Setenv("PATH", t.TempDir())
	if _, _, err := picture.Render(t.Context(), diagram.PNG); !errors.Is(err, diagram.ErrNoGraphviz) {
		t.Error(err)
	}
}
