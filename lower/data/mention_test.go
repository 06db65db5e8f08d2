package data_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/data"
)

func TestMentions(t *testing.T) {
	marks := map[data.Side]string{data.InTarget: "=", data.InValue: "?"}
	for text, want := range map[string]string{
		"n := min(k, most), ok := true":  "n= k? most? ok=",
		"n + 1 =: k, _ =: j, m":          "k= n? j= m",
		"def a, b, assert(c), ASSERT !d": "a b c d",
		"def + 1":                        "def",
		`"n" + s /* n */`:                "s",
		"time.Duration(n) * time.Second": "n",
		"5 ms, 1.5s":                     "",
		"n := (":                         "n=",
	} {
		var found []string
		for _, mention := range (data.Source{Text: text}).Mentions() {
			found = append(found, mention.Text+marks[mention.Side])
		}
		if got := strings.Join(found, " "); got != want {
			t.Errorf("%s has %q, want %q", text, got, want)
		}
	}
}
