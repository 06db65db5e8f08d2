package report_test

import (
	"io"
	"testing"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// BenchmarkCheck measures what z120c check does with a graph of 10,000 charts once it is lowered.
func BenchmarkCheck(b *testing.B) {
	g := msgtest.Lower(b, msgtest.ManyCharts(10_000))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := report.Check(g, report.Options{}).WriteTo(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
