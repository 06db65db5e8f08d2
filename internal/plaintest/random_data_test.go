package plaintest_test

import (
	"regexp"
	"testing"

	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestProtocolsWithDataHaveMachines(t *testing.T) {
	for seed := range msgtest.Trials(100, 2000) {
		p := plaintest.RandomWithData(seed)
		if again := plaintest.RandomWithData(seed); again.Text != p.Text {
			t.Fatalf("seed %d gives\n%s\nand then\n%s", seed, p.Text, again.Text)
		}
		plaintest.Machines(t, p.Text)
	}
}

func TestProtocolsWithDataHaveEveryConstruct(t *testing.T) {
	constructs := []string{
		`otherwise`, `opt begin;\s+\w: condition when`, `<0,inf> begin;\s+\w: condition when`,
		`<inf> begin;\s+\w: condition when`, `exc begin;\s+\w: condition when`,
		`def `, `assert\(`, `:= .*, \w+ :=`, `[/%] (n|k|got)`, `limit\)`, `len\(`, `: Level`, `time.Second`,
		`out m\d+\(_`, `out m\d+\([^_]`, `in m\d+\(_ =:`, `in m\d+\([^_]`, `in i\d+\(_ =:`, `in i\d+\([^_]`,
		`\) to lost`, `\) from found`,
	}
	var texts []string
	for seed := range 300 {
		texts = append(texts, plaintest.RandomWithData(seed).Text)
	}
	for _, construct := range constructs {
		pattern := regexp.MustCompile(construct)
		count := 0
		for _, text := range texts {
			if pattern.MatchString(text) {
				count++
			}
		}
		if count < 10 {
			t.Errorf("only %d of %d protocols have %s", count, len(texts), construct)
		}
	}
}
