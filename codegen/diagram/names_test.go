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
