package scene

import (
	"strings"
	"testing"
)

const family = "👨\u200D👩\u200D👧\u200D👦"

// clusters are single grapheme clusters of several runes.
var clusters = []string{family, "🇩🇪", "👍🏽", "1\uFE0F\u20E3", "e\u0301", "\u1112\u1161\u11AB", "कि", "_\u0301"}

func TestWrapKeepsClustersWhole(t *testing.T) {
	for _, cluster := range clusters {
		text := strings.Repeat(cluster, 30)
		for limit := 1; limit < 120; limit++ {
			if lines := Wrap(text, Plain, limit, 100).Lines; strings.Join(lines, "") != text {
				t.Fatalf("%q is wrapped as %q", text, lines)
			}
			for _, line := range Wrap(text, Bold, limit, 3).Lines {
				if strings.ReplaceAll(strings.TrimSuffix(line, "…"), cluster, "") != "" {
					t.Fatalf("a limit of %d splits %q: %q", limit, cluster, line)
				}
			}
		}
	}
}

func TestJoinedEmojiIsAsWideAsOne(t *testing.T) {
	want := Wrap("👨", Plain, 500, 1).Width
	for _, emoji := range []string{family, "🇩🇪", "👍🏽", "❤\uFE0F\u200D🔥", "☝🏽"} {
		if got := Wrap(emoji, Plain, 500, 1).Width; got != want {
			t.Errorf("%q is %d wide, want %d", emoji, got, want)
		}
	}
}

func TestQuoteCutsBetweenClusters(t *testing.T) {
	for _, cluster := range clusters {
		quoted := string(Quote("", "x"+strings.Repeat(cluster, 1000)))
		if rest := strings.ReplaceAll(quoted, cluster, ""); rest != `"x…"` {
			t.Errorf("%q leaves %q", cluster, rest)
		}
	}
}

func BenchmarkWrapASCII(b *testing.B) {
	for b.Loop() {
		Wrap("connection_request(address, port, a few more words to wrap)", Plain, 190, 3)
	}
}

func TestWhereLinesBreak(t *testing.T) {
	const tenDigits = 73 // pixels: each digit is 0.556 of 13
	for text, want := range map[string]string{
		"0123456789":            "0123456789",
		"01234567890":           "0123456789|0",
		"01234 567890":          "01234|567890",
		"0 1234567890":          "0 12345678|90",
		"01234(567890)":         "01234|(567890)",
		"012345,67890":          "012345,|67890",
		"012345_67890":          "012345_|67890",
		"01,234567890":          "01,2345678|90",
		"0\n\n1\n2":             "0|1|2",
		"012345678901234567890": "0123456789|0123456789…",
		" 0 \t 1 ":              "0 1",
	} {
		if got := strings.Join(Wrap(text, Plain, tenDigits, 2).Lines, "|"); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestWidthsOutsideASCII(t *testing.T) {
	for cluster, want := range map[string]int{
		"~": 584, "é": 640, "É": 780, "e\u0301": 556, "字": 1000, "Ａ": 1000, "→": 1000,
		"⌚": 1300, "☺": 1000, "☺\uFE0F": 1300, "1\uFE0F\u20E3": 1300, "🙂": 1300, "𠀀": 1000,
	} {
		if got := clusterWidth(cluster); got != want {
			t.Errorf("%q: got %d, want %d", cluster, got, want)
		}
	}
}

func TestFirstLetterGivesTheDirection(t *testing.T) {
	for text, want := range map[string]bool{"": false, "1 שלום a": true, "a שלום": false, "é": false} {
		if RightToLeft(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

func TestMermaidText(t *testing.T) {
	for text, want := range map[string]string{"": "#32;", "a1 é(x)": "a1 é(x)", "#;<": "#35;#59;#60;"} {
		if got := MermaidText(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
