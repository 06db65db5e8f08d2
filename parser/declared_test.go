package parser_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/parser"
	"github.com/z120c/z120c/parser/format"
)

// A long file is parsed in segments, which begin far from the declarations.
func TestDeclarationsHoldThroughALongFile(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const charts = 6000
	const chart = `msc m; instance a; out m("5\" disk") to env; out n("3\" disk") to env; endinstance; endmsc;`
	text := `mscdocument d; parenthesis escape '\'; ;` + strings.Repeat(chart, charts)
	file, diagnostics := parser.Parse("m", []byte(text), parser.Options{})
	if len(diagnostics) > 0 || len(file.Charts) != charts {
		t.Fatalf("%d charts, with %d diagnostics", len(file.Charts), len(diagnostics))
	}
	for i, chart := range file.Charts {
		if sends := chart.Count(ast.Out); sends != 2 {
			t.Fatalf("chart %d has %d sends", i, sends)
		}
	}
}

func TestASemicolonInADeclaredPairEndsNoStatement(t *testing.T) {
	for _, c := range []struct{ declaration, action string }{
		{`nestable '{'}'`, `if (x) {y; {z = "}";}}`},
		{`nestable '{', '}'`, `a-b{y; z}`},
		{`nestable /begin/end/`, `begin x := ending; end`},
		{`nonnestable '<<' '>>'`, `x := <<a; << b>>`},
		{`equalpar '$'; escape '!'`, `x := $a!$; b$`},
		{`equalpar ''''; escape '!'`, `x := 'a!'; b'`},
	} {
		text := "mscdocument d; parenthesis " + c.declaration + "; ; " +
			"msc m; instance a; action " + c.action + "; endinstance; endmsc;"
		formatted, _ := format.Source("m", []byte(text), parser.Options{})
		for _, data := range [][]byte{[]byte(text), formatted} {
			file, diagnostics := parser.Parse("m", data, parser.Options{})
			if len(diagnostics) > 0 || len(file.Charts[0].Body) != 1 {
				t.Fatalf("%s gives %v", data, diagnostics)
			}
			if event, _ := file.Charts[0].Body[0].(*ast.Event); event.Name != c.action {
				t.Errorf("%s is read as %s", c.action, event.Name)
			}
		}
	}
}
