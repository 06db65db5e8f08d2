package grapheme

import "testing"

func TestPrefixEndsBetweenClusters(t *testing.T) {
	clusters := []string{
		"a", "b", "e\u0301", "\r\n", "👨\u200D👩\u200D👧", "🇩🇪", "🇫🇷",
		"1\uFE0F\u20E3", "👍🏽", "\u1112\u1161\u11AB", "z",
	}
	var text string
	for _, cluster := range clusters {
		text += cluster
	}
	want := ""
	for _, cluster := range clusters {
		for size := len(want); size < len(want)+len(cluster); size++ {
			if got := Prefix(text, size); got != want {
				t.Errorf("%d bytes give %q, want %q", size, got, want)
			}
		}
		want += cluster
	}
}

func TestShortenMarksOnlyACut(t *testing.T) {
	for text, want := range map[string]string{"": "", "abc": "abc", "abcd": "abc…", "👍🏽": "…"} {
		if got := Shorten(text, 3); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func TestInvalidUTF8MakesProgress(t *testing.T) {
	for _, text := range []string{"\xff", "\xf0\x9f", "a\xe2", "\x80\x80", "é\xc3"} {
		for rest := text; rest != ""; rest = rest[len(First(rest)):] {
			if First(rest) == "" {
				t.Fatalf("%q begins with no cluster", rest)
			}
		}
	}
}
