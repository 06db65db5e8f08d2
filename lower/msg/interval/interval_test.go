package interval_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/interval"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"[1,2)":                     "[1,2)",
		"(5)":                       "[5]",
		"[3)":                       "(0,0)",
		"[2,1]":                     "(0,0)",
		"[,9s]":                     "[0,9]",
		"(1,]":                      "(1,inf)",
		"(-inf,-1.50]":              "(-inf,-1.5]",
		"[inf]":                     "(0,0)",
		"[500ms,2min]":              "[0.5,120]",
		"[0.1]+(0.1,0.3)+[0.3,1e1]": "[0.1,10]",
		"(1,2)+(2,3)":               "(1,2)+(2,3)",
		"[@4,@5]":                   "[4,5]",
		"@010":                      "[10]",
		"[2000000h]":                "[7200000000]",
	} {
		set, absolute, err := interval.Parse(text, time.Second)
		if got := set.In(time.Second); err != nil || got != want || absolute != strings.Contains(text, "@") {
			t.Errorf("%s gives %s, %t, %v", text, got, absolute, err)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		"[n,5]":          "no number",
		"[1,2*3]":        "no number",
		"[5parsecs]":     "no number",
		"[0x10]":         "no number",
		"[1e30]":         "beyond",
		"[1e999999999]":  "beyond",
		"[1e-999999999]": "finer",
		"[0.0001ns]":     "finer",
		"[1]&x":          "no interval",
		"[1":             "no interval",
	} {
		if _, _, err := interval.Parse(text, time.Second); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

func Example() {
	set, _, _ := interval.Parse("[1,2)+[1500ms,3]", time.Second)
	fmt.Println(set.In(time.Millisecond))
	// Output: [1000,3000]
}
