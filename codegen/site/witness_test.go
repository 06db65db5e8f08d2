package site_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// Graphviz is hidden from these tests, so each picture on a verdict's page is a counterexample.
const picture = "<figure><svg"

var raceFree = z120c.Options{Properties: []analysis.Property{analysis.RaceFree}}

// racing returns a chart in which each sender's message to the instance r races with the others.
func racing(name string, senders ...string) string {
	var messages []string
	for _, sender := range senders {
		messages = append(messages, sender+" r m"+sender)
	}
	return msgtest.Chart(name, messages...)
}

func entryThatRefersTo(name, chart string) string {
	return fmt.Sprintf("msc %s; initial connect n; n: reference %s connect e; e: final; endmsc;\n", name, chart)
}

func forgottenCall(t *testing.T) map[string]string {
	t.Helper()
	text, err := os.ReadFile("../../examples/call/forgotten.mpr")
	if err != nil {
		t.Fatal(err)
	}
	pages, _ := siteOf(t, z120c.Options{Plain: true}, string(text))
	return pages
}

func TestFaultsWithOneRunShareAPicture(t *testing.T) {
	expectCounts(t, forgottenCall(t)["verdict-Call.html"], map[string]int{
		picture:                     3,
		"✗ exact</span>":            1,
		"✗ exact-if-patient</span>": 1,
		"✗ receptive</span>":        2,
		"✗ stall-free</span>":       2,
		"One run shows all":         3,
		"Other counterexamples":     0,
	})
}

func TestTheIndexLinksEachFailureToItsCounterexample(t *testing.T) {
	pages := forgottenCall(t)
	failures := regexp.MustCompile(`href="verdict-Call.html#([^"]+)">✗ ([^<]+)<`)
	var properties []string
	for _, match := range failures.FindAllStringSubmatch(pages["index.html"], -1) {
		properties = append(properties, match[2])
		_, target, _ := strings.Cut(pages["verdict-Call.html"], `id="`+match[1]+`"`)
		captions, _, _ := strings.Cut(target, picture)
		if !strings.Contains(captions, "✗ "+match[2]+"<") {
			t.Errorf("the link for %s leads to %q", match[2], captions)
		}
	}
	if got := strings.Join(properties, " "); got != "exact exact-if-patient receptive stall-free" {
		t.Errorf("the index has the failures %q", got)
	}
}

func TestRacesInOneChartShareAPicture(t *testing.T) {
	pages, _ := siteOf(t, raceFree, racing("A", "a", "b", "c"))
	page := pages["verdict-A.html"]
	races := strings.Count(page, "[race]")
	if races < 2 {
		t.Fatal("the chart has", races, "races")
	}
	expectCounts(t, page, map[string]int{picture: 1, "✗ race-free</span>": races})
}

func TestACounterexampleOfTwoEntriesIsDrawnForTheFirst(t *testing.T) {
	text := entryThatRefersTo("One", "A") + entryThatRefersTo("Two", "A") + racing("A", "a", "b")
	pages, _ := siteOf(t, raceFree, text+racing("Other", "a", "c"))
	expectCounts(t, pages["verdict-One.html"], map[string]int{picture: 1, `id="counterexample-1"`: 1})
	expectCounts(t, pages["verdict-Two.html"], map[string]int{picture: 0, `"verdict-One.html#counterexample-1"`: 1})
	expectCounts(t, pages["verdict-Other.html"], map[string]int{picture: 1})
}

func TestTheIndexListsEntriesThatFailFirst(t *testing.T) {
	pages, _ := siteOf(t, raceFree, racing("Sound", "a")+racing("Racy", "a", "b"))
	index := pages["index.html"]
	expectCounts(t, index, map[string]int{"with a failure: 1 of 2.": 1, "✓ nothing": 1, "✗ race-free<": 1, "4 hold": 1})
	expectCounts(t, index, map[string]int{"<td>local-choice</td><td>&lt;stdin&gt;:": 2})
	if strings.Index(index, "verdict-Racy") > strings.Index(index, "verdict-Sound") {
		t.Error("the entry that fails comes last")
	}
}

func TestTheIndexShowsAnUncontrollableChoice(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{}, `msc A; p: instance; q: instance; all: alt begin;
		p: out m to q; q: in m from p; alt; q: out n to p; p: in n from q; alt end; all: endinstance; endmsc;`)
	expectCounts(t, pages["index.html"], map[string]int{`#counterexample-1">✗ uncontrollable choice`: 1, "✓": 0})
}

func TestTheIndexDoesNotPassAnUnknownVerdict(t *testing.T) {
	options := z120c.Options{Plain: true}
	options.Limits.States = 200
	pages, _ := siteOf(t, options, protocolText(t, "socket"))
	expectCounts(t, pages["index.html"], map[string]int{"receptive is unknown": 1, "Undecided: 1.": 1, "✓": 0})
}

func TestTheIndexDoesNotPassAnEntryWithAnError(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{Plain: true}, `msc A; a: instance; par begin;
		loop <inf> begin; action 'spin'; loop end; par; in go from env; par end; endinstance; endmsc;`)
	expectCounts(t, pages["index.html"], map[string]int{"✗": 1, "✓": 0})
}
