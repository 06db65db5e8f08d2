package site_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c"
)

func TestTheVerdictOnAssertions(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{Plain: true}, protocolText(t, "twice"))
	expectCounts(t, pages["verdict-Twice.html"], map[string]int{
		"✗ assertions fails<":                       1,
		"<h2>Failure</h2>":                          1,
		"<p>Its variables are id: int; booked: int": 1,
	})
}

func TestATableWithDataStaysText(t *testing.T) {
	pages, _ := siteOf(t, z120c.Options{Plain: true}, `mscdocument D; language go; msg m: (s: string);
		msc M; a: instance; out m("x") to b; endinstance; b: instance; in m("<u>") from a; endinstance; endmsc;`)
	page := pages["verdict-M.html"]
	expectCounts(t, page, map[string]int{
		"<li>assertions holds</li>":               1,
		`<i>or else</i> <b class="hole">`:         1,
		`<td>m(&#34;&lt;u&gt;&#34;) <span class=`: 1,
	})
	if strings.Contains(page, "<u>") {
		t.Error("a string has become markup")
	}
}
