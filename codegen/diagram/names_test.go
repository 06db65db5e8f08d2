package diagram

import (
	"strings"
	"testing"
)

func TestFileNameIsCutBetweenClusters(t *testing.T) {
	const syllable = "\u1112\u1161\u11AB" // three letters of Hangul, and 9 of the 100 bytes that a name may have
	got := new(FileNames).Next("abcd" + strings.Repeat(syllable, 20))
	if want := "abcd" + strings.Repeat(syllable, 10); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFileNamesAreSafeAndDiffer(t *testing.T) {
	var names FileNames
	for _, test := range []struct{ name, want string }{
		{"a", "a"}, {"A", "A-2"}, {"a-2", "a-2-2"}, {"a", "a-3"},
		{"../b 1", "___b_1"}, {"--c", "c"}, {"", "_"}, {"COM1", "COM1_"}, {"σ", "σ"}, {"ς", "ς-2"},
	} {
		if got := names.Next(test.name); got != test.want {
			t.Errorf("%q: got %q, want %q", test.name, got, test.want)
		}
	}
}
