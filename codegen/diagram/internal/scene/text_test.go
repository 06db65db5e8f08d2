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
