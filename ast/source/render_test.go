package source

import (
	"strings"
	"testing"
)

const (
	accented = "e\u0301"
	flag     = "\U0001F1E8\U0001F1FF"
	family   = "\U0001F468\u200D\U0001F469\u200D\U0001F467"
)

// excerptOf renders a line in which « and » stand around the span, and returns the excerpt and its carets.
func excerptOf(marked string) (line, carets string) {
	before, rest, _ := strings.Cut(marked, "«")
	inside, after, _ := strings.Cut(rest, "»")
	file := &File{Name: "f", Text: before + inside + after}
	d := Diagnostic{Span: file.Span(len(before), len(before)+len(inside))}
	lines := strings.Split(d.Render(false), "\n")
	const margin = len("     1 | ")
	return lines[1][margin:], lines[2][margin:]
}

func TestCaretsStandUnderWholeClusters(t *testing.T) {
	for marked, want := range map[string]string{
		"ab «cd» e":                     "   ^^",
		"ab«»":                          "  ^",
		"«a\nb»":                        "^",
		"\t«a»":                         "    ^",
		"客户 «a»":                        "     ^",
		accented + "«a»":                " ^",
		"a«e»\u0301b":                   " ^",
		"ae«\u0301»b":                   " ^",
		family + "«a»":                  "  ^",
		"\U0001F44D\U0001F3FD«a»":       "  ^",
		"❤\uFE0F«a»":                    "  ^",
		flag + "«a»":                    "  ^",
		"\u1112\u1161\u11AB«a»":         "  ^",
		"a«\U0001F468»\u200D\U0001F469": " ^^",
	} {
		if _, carets := excerptOf(marked); carets != want {
			t.Errorf("%q has the carets %q, want %q", marked, carets, want)
		}
	}
}

func TestALongLineIsCutBetweenClusters(t *testing.T) {
	for _, cluster := range []string{"a", accented, flag, family} {
		for _, blanks := range []string{"", " ", "  ", "    "} {
			run := strings.Repeat(cluster, 110)
			line, _ := excerptOf(run + blanks + "«x»" + blanks + run)
			kept := strings.Repeat(cluster, (100-len(blanks))/len(cluster))
			if want := "…" + kept + blanks + "x" + blanks + kept + "…"; line != want {
				t.Errorf("got %q, want %q", line, want)
			}
		}
	}
}

func TestAClusterWithoutEndIsLeftOut(t *testing.T) {
	endless := "e" + strings.Repeat("\u0301", 100_000)
	if line, _ := excerptOf(endless + " «x» " + endless); line != "… x …" {
		t.Errorf("the line is %q", line)
	}
	if quoted := Quote("a" + endless); quoted != "`a…`" {
		t.Errorf("it is quoted as %q", quoted)
	}
}

func TestQuoteCutsBetweenClusters(t *testing.T) {
	for _, cluster := range []string{"a", "é", accented, flag} {
		fits := strings.Repeat(cluster, 60)
		if got := Quote(fits); got != "`"+fits+"`" {
			t.Errorf("60 of %q give %q", cluster, got)
		}
		if got := Quote(fits + cluster); got != "`"+fits+"…`" {
			t.Errorf("61 of %q give %q", cluster, got)
		}
	}
	if rest := strings.ReplaceAll(Quote(strings.Repeat(family, 100)), family, ""); rest != "`…`" {
		t.Errorf("part of a cluster is left: %q", rest)
	}
}

func TestRenderInColour(t *testing.T) {
	file := &File{Name: "f", Text: "a\nb\n", LinesBefore: 10}
	var ds Diagnostics
	ds.Warnf(file.Span(2, 3), Syntax, "what").Relatef(file.Span(0, 1), "there").Relatef(Span{}, "nowhere").Hintf("how")
	ds.Errorf(Span{}, Usage, "no place")
	plain := strings.NewReplacer(
		string(red), "<red>", string(yellow), "<yellow>", string(cyan), "<cyan>", "\x1b[0m", "</>")
	const want = `f:12:1: <yellow>warning</>: what [syntax]
    12 | b
       | <yellow>^</>
  f:11:1: <cyan>note</>: there
    11 | a
       | <cyan>^</>
  <cyan>hint</>: how
<red>error</>: no place [usage]
`
	if got := plain.Replace(ds[0].Render(true) + ds[1].Render(true)); got != want {
		t.Errorf("got\n%s", got)
	}
}
