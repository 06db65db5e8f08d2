package editor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
)

func hover(t *testing.T, text string, options z120c.Options) string {
	t.Helper()
	s, at := load(text, options)
	got, _ := checked(s).Hover(t.Context(), at)
	return got
}

// chartOf writes a chart A whose instances a and b are declared first, and end last.
func chartOf(events string) string {
	return "msc A; a: instance; b: instance; " + events + " all: endinstance; endmsc;"
}

func TestHoverOnAnEvent(t *testing.T) {
	const inStart = "In `A`, the plain machine of `a` is in state `Start` before this."
	for _, c := range []struct{ events, want string }{
		{"a: ‸out m to b;\nb: in m from a;", "The other end is on `b`: `in m from a`, at a.mpr:2.\n\n" + inStart},
		{"b: out m to a;\na: in ‸m from b;", "The other end is on `b`: `out m to a`, at a.mpr:1.\n\n" + inStart},
		{"a: ‸out m to env;", "The other end is the environment.\n\n" + inStart},
		{"a: ‸out m to lost b;", "The message is lost or found, and has no other end.\n\n" + inStart},
		{"a: out m to b‸;", "The other end is missing."},
		{"a: ‸action 'x';", inStart},
		{"a: action 'x'; ‸ action 'y';", ""},
		{
			"a: concurrent; ‸action 'x'; action 'y'; endconcurrent;",
			"In `A`, the plain machine of `a` is in state `DidY` or `Start` before this.",
		},
		{
			"a: ‸in x from b; out y to b; b: in y from a; out x to a;", // a cycle
			"The other end is on `b`: `out x to a`, at a.mpr:1.",
		},
	} {
		expectEqual(t, c.events, hover(t, chartOf(c.events), z120c.Options{}), c.want)
	}
}

func TestHoverOnAMessageThroughAGate(t *testing.T) {
	text := chartOf("a: ‸out m to reference r via g;\nb: reference r: B;") +
		"msc B; b: instance; in m from env via g; endinstance; endmsc;"
	got, _, _ := strings.Cut(hover(t, text, z120c.Options{}), "\n")
	expectEqual(t, text, got, "The other end passes a gate of `reference r: B`, at a.mpr:2.")
}

func TestHoverOnAChart(t *testing.T) {
	for text, want := range map[string]string{
		refers("M", "‸A") + chartOf(""):                "Chart `A`, at a.mpr:2, has `a` and `b`.",
		"msc ‸A comment 'Hello'; endmsc;":              "Chart `A`, at a.mpr:1.\nHello",
		"msc ‸A; initial connect n; n: final; endmsc;": "Chart `A`, at a.mpr:1, is high-level.",
		refers("M", "‸Nothing"):                        "",
	} {
		expectEqual(t, text, hover(t, text, z120c.Options{}), want)
	}
}

func TestHoverSaysWhoDecides(t *testing.T) {
	atIdle := func(path string) string { return strings.Replace(example(t, path), "idle:", cursor+"idle:", 1) }
	glare := atIdle("examples/glare/glare.mpr")
	repaired := atIdle("examples/glare/repaired.mpr")
	const both = "`north` and `south`.\nDecided by: "
	for _, c := range []struct {
		name, text string
		options    z120c.Options
		want       string
	}{
		{"uncontrollable", glare, z120c.Options{}, both + "no instance."},
		{"with a leader", glare, z120c.Options{Coordinate: true}, both + "`north`."},
		{"plain", glare, z120c.Options{Plain: true}, both + "`north` or `south`."},
		{"controllable", repaired, z120c.Options{}, both + "`north`."},
		{"controllable, so without a leader", repaired, z120c.Options{Coordinate: true}, both + "`north`."},
	} {
		_, got, _ := strings.Cut(hover(t, c.text, c.options), "Triggers: ")
		expectEqual(t, c.name, got, c.want)
	}
}

func TestHoverOnARepeatedFrame(t *testing.T) {
	const text = `msc A;
		a: instance;
			alt begin shared b; out x to b; alt; out y to b; alt end;
			alt begin shared b; in p from b; alt; in q from b; alt end;
		endinstance;
		b: instance;
			loop <2> begin; action 'own'; loop end;
			alt begin shared a; in x from a; alt; in y from a; alt end;
			‸alt begin shared a; out p to a; alt; out q to a; alt end;
		endinstance;
	endmsc;`
	const want = "In `A`, the choice `alt2` is local: only `b` can start after it.\nTriggers: `b`.\nDecided by: `b`."
	expectEqual(t, "the second alt", hover(t, text, z120c.Options{}), want)
}

func TestHoverLeavesOutWhatIsNotKnownWhenItsContextEnds(t *testing.T) {
	for events, want := range map[string]string{
		"a: ‸alt begin; action 'x'; alt; action 'y'; alt end;": "This choice is still being analysed.",
		"a: ‸out m to env;": "The other end is the environment.",
		"a: ‸condition C; alt begin; action 'x'; alt; action 'y'; alt end;": "",
	} {
		s, at := load(chartOf(events), z120c.Options{})
		got, _ := s.Hover(cancelled(), at)
		expectEqual(t, events, got, want)
	}
}

func TestHoverSaysWhenItGivesUp(t *testing.T) {
	text := chartOf("a: concurrent; ‸action 'x'; action 'y'; action 'z'; endconcurrent;")
	got := hover(t, text, z120c.Options{Limits: source.Limits{States: 1}})
	expectEqual(t, text, got, "In `A`, the plain machine of `a` is too large to make here.")
}

func TestHoverHasTwelveParagraphsAtMost(t *testing.T) {
	var paragraphs []string
	for i := range 14 {
		paragraphs = append(paragraphs, fmt.Sprint(i), "0")
	}
	got := strings.ReplaceAll(joinParagraphs(paragraphs), "\n\n", " ")
	expectEqual(t, "paragraphs", got, "0 1 2 3 4 5 6 7 8 9 10 11 and 2 more")
}
