package main

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestPDFHasTheSameBytesLater(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	chart := msgtest.Chart("C", "p q m")
	first := succeed(t, chart, "diagram", "-", "--format", "pdf")
	time.Sleep(1100 * time.Millisecond) // a PDF's date counts seconds
	if first != succeed(t, chart, "diagram", "-", "--format", "pdf") {
		t.Error("they differ")
	}
}

func TestPicturesThatAreTooLargeSaySo(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	tall := "msc C; a: instance;" + strings.Repeat("action '1\n2\n3\n4\n5\n6';", 400) + "endinstance; endmsc;"
	for format, chart := range map[string]string{"png": tall, "mermaid": msgtest.LongChart(4000)} {
		if o := invoke(chart, "diagram", "-", "--format", format); o.status != 0 || !regexp.MustCompile("shrunk|Mermaid refuses").MatchString(o.stderr) {
			t.Errorf("%s: %s", format, o.stderr)
		}
	}
}

func TestSiteRepeatsNoID(t *testing.T) {
	need(t, "dot")
	t.Parallel()
	site := t.TempDir()
	succeed(t, "", "doc", examples+"glare/glare.mpr", "-o", site)
	for name, page := range readTree(t, site) {
		seen := map[string]bool{}
		for _, id := range regexp.MustCompile(` id="[^"]*"`).FindAllString(page, -1) {
			if seen[id] {
				t.Fatalf("%s has%s twice", name, id)
			}
			seen[id] = true
		}
	}
}

func TestMethodBarsGrowWithTheirCall(t *testing.T) {
	heights := func(actions int) (sum float64) {
		svg := succeed(t, `msc M; a: instance; call f to b; suspension; endsuspension; replyin f from b; endinstance;
			b: instance; receive f from a; method;`+strings.Repeat("action 'x';", actions)+"endmethod; replyout f to a; endinstance; endmsc;",
			"diagram", "-", "--format", "svg")
		shortest := 1e9
		for _, bar := range regexp.MustCompile(`<rect [^>]*width="(\d+)" height="([\d.]+)" fill="#\w+" stroke`).FindAllStringSubmatch(svg, -1) {
			if width, _ := strconv.Atoi(bar[1]); width < 15 {
				height, _ := strconv.ParseFloat(bar[2], 64)
				shortest = min(shortest, height)
			}
		}
		return shortest
	}
	if short, long := heights(1), heights(5); long < short+80 {
		t.Errorf("the shorter bar is %v high with one action, and %v with five", short, long)
	}
}
