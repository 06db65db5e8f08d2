package format

import "testing"

func TestBeyondASCII(t *testing.T) {
	for data, want := range map[string]string{
		"a 1":         "",
		"\x80@a":      "\x80@",
		"\x810\x819a": "\x810\x819",
		"\x81/\x81:0": "\x81\x81",
	} {
		if got := string(beyondASCII([]byte(data))); got != want {
			t.Errorf("%q gives %q", data, got)
		}
	}
}
