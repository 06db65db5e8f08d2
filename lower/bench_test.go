package lower_test

import (
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
)

// BenchmarkManyCharts does what `check` does between parsing and analysis.
func BenchmarkManyCharts(b *testing.B) {
	file, _ := parser.Parse("m.mpr", []byte(msgtest.ManyCharts(10_000)), parser.Options{})
	b.ReportAllocs()
	for b.Loop() {
		spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
		spec.WeaveAll()
		if g, diagnostics := spec.Lower(spec.Entries()[0]); g == nil {
			b.Fatal(diagnostics)
		}
	}
}
