package site_test

import (
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
)

func protocolText(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../testdata/protocols/" + name + ".mpr")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheVerdictOnActivities(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{Plain: true}, protocolText(t, "socket-forgotten"))
	expectCounts(t, pages["verdict-Socket.html"], map[string]int{
		"<li>has activities</li>":       1,
		"<li>exact does not apply</li>": 1,
		"✗ receptive fails<":            1,
		"✗ stall-free fails<":           1,
		"<h2>Hole</h2>":                 1,
		"<h2>Stall</h2>":                1,
		"<p>The activity ":              6,
		`<b class="hole">`:              2,
		"<i>discard</i>":                4,
		"<p>A hole is":                  2,
	})
}

func TestManyHolesLeaveRoomForAStall(t *testing.T) {
	const strays = "out s1 to b; out s2 to b; out s3 to b; out s4 to b; out s5 to b;"
	const taken = "in s1 from a; in s2 from a; in s3 from a; in s4 from a; in s5 from a;"
	pages, _ := siteOf(t, z120c.Options{Plain: true}, "msc A; a: instance; b: instance; all: alt begin;"+
		"a: "+strays+" b: "+taken+"alt; b: out ask to a; a: in ask from b; out answer to b; b: in answer from a;"+
		"alt end; all: endinstance; endmsc;")
	page := pages["verdict-A.html"]
	expectCounts(t, page, map[string]int{"<h2>Stall</h2>": 1, "<h2>Other counterexamples</h2>": 1})
	if drawn := strings.Count(page, "<figure><svg"); drawn != 5 {
		t.Error(drawn, "witnesses are drawn")
	}
}

func TestARefusedActivityIsOnItsPageOnce(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{Plain: true}, `msc A; a: instance; par begin;
		loop <inf> begin; action 'spin'; loop end; par; in go from env; par end; endinstance; endmsc;`)
	expectCounts(t, pages["verdict-A.html"], map[string]int{"[bad-activity]": 1})
}

func TestABlockShowsTheTablesOfActivities(t *testing.T) {
	block := "```z120 view=table instance=client\n" + protocolText(t, "socket-forgotten") + "```\n"
	page := []byte(indented("> ", "> ", block))
	drawn, _, faults, err := site.Markdown(t.Context(), "page.md", page, new(diagram.FileNames), source.Limits{})
	if err != nil || faults.HasErrors() {
		t.Fatal(err, faults)
	}
	expectCounts(t, string(drawn), map[string]int{"> The activity ": 3, "**⚠ hole**": 1, "> A hole is": 1})
}
