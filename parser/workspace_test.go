package parser

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

func chartOfActions(name string, actions int) string {
	action := fmt.Sprintf("action '%s';", name)
	return fmt.Sprintf("msc %[1]s; %[1]s: instance; %[2]s endinstance; endmsc;", name, strings.Repeat(action, actions))
}

// A short body is copied out of the workspace, and a long one takes its buffer away.
func TestLaterChartsLeaveEarlierOnesAlone(t *testing.T) {
	sizes := []int{3, 2000, 0, 1024, 1025, 3}
	var charts []*ast.Chart
	for i, size := range sizes {
		file, _ := ParseString("m", chartOfActions(fmt.Sprint("c", i), size), Options{})
		charts = append(charts, file.Charts...)
	}
	for i, chart := range charts {
		name := chart.Name.Text
		if len(chart.Body) != sizes[i] || chart.Instances[0].Name.Text != name {
			t.Errorf("chart %s has %d items, on %v", name, len(chart.Body), chart.Instances)
		}
		for _, item := range chart.Body {
			if got := item.(*ast.Event).Name; got != name {
				t.Fatalf("chart %s has an event of %s", name, got)
			}
		}
	}
}

// Segments change no result, so only this shows that they are used.
func TestALongTextIsParsedInSegments(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	chart := chartOfActions("c", 100)
	charts := 3*shortestSegment/len(chart) + 1
	p := newParser(&source.File{Text: strings.Repeat(chart, charts)}, source.Limits{}.WithDefaults())
	defer p.release()
	p.startSegments()
	if len(p.segments) != 2 {
		t.Fatalf("%d segments", len(p.segments))
	}

	const statementsInChart = 104
	statements := 0
	for p.scanner.Scan() {
		statements++
		p.parseStatement()
		p.adoptSegments()
	}
	if len(p.file.Charts) != charts || statements/statementsInChart > charts/3+1 {
		t.Errorf("of %d charts, %d are found, and %d statements are read in turn", charts, len(p.file.Charts), statements)
	}
}

// BenchmarkSmallFile shows what each file costs, however short it is.
func BenchmarkSmallFile(b *testing.B) {
	text := "mscdocument d;" + chartOfActions("c", 3)
	b.ReportAllocs()
	for b.Loop() {
		ParseString("m", text, Options{})
	}
}
