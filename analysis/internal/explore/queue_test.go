package explore

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func spell(queue []item) string {
	var b strings.Builder
	for _, it := range queue {
		b.WriteByte('a' + byte(it.message()))
		if it.isMarked() {
			b.WriteByte('*')
		}
	}
	return b.String()
}

// standsFor reports whether an abstract queue has a true one, by a regular expression made from the definition.
func standsFor(abstract, actual []item) bool {
	var pattern strings.Builder
	for i, it := range abstract {
		pattern.WriteByte('a' + byte(it.message()))
		between := ""
		for j := i + 1; j < len(abstract); j++ {
			kept := abstract[j] &^ 1
			if abstract[j].isMarked() && slices.Contains(abstract[:i+1], kept) && !slices.Contains(abstract[i+1:j], kept) {
				between += spell([]item{kept})
			}
		}
		if between != "" {
			pattern.WriteString("[" + between + "]*")
		}
	}
	return regexp.MustCompile("^" + pattern.String() + "$").MatchString(spell(actual))
}

func pops(queue []item) (left [][]item) {
	ways := waysToPop(queue)
	for way := range ways {
		left = append(left, appendPopped(nil, queue, way, ways))
	}
	return left
}

func TestAnAbstractQueueKeepsTheTrueOne(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		precision := 1 + int(seed%3)
		var actual, abstract []item
		for range 60 {
			if len(actual) == 0 || random.IntN(5) < 3 {
				m := Message(random.IntN(3))
				actual, _ = push(actual, m, unlimited)
				abstract, _ = push(abstract, m, precision)
				if !standsFor(abstract, actual) || len(abstract) > 3*(precision+1) {
					t.Fatalf("seed %d: %s for %s", seed, spell(abstract), spell(actual))
				}
				continue
			}
			actual = actual[1:]
			ways := pops(abstract)
			at := slices.IndexFunc(ways, func(way []item) bool { return standsFor(way, actual) })
			if at < 0 {
				t.Fatalf("seed %d: no way to pop %s leaves %s", seed, spell(abstract), spell(actual))
			}
			abstract = ways[at]
		}
	}
}

func TestTheWaysToPop(t *testing.T) {
	for _, test := range []struct {
		pushed      string
		precision   int
		queue, ways string
	}{
		{"aba", 1, "aba", "ba"},
		{"abaa", 1, "aba*", "aba* baa* ba"},
		{"aaab", 1, "aa*b", "aa*b ab"},
		{"aaab", 2, "aaab", "aab"},
		{"aabaa", 2, "aaba*", "aba*"},
		{"baaa", 1, "baa*", "aa*"},
	} {
		var queue []item
		for _, letter := range test.pushed {
			queue, _ = push(queue, Message(letter-'a'), test.precision)
		}
		var ways []string
		for _, way := range pops(queue) {
			ways = append(ways, spell(way))
		}
		if spell(queue) != test.queue || strings.Join(ways, " ") != test.ways {
			t.Errorf("%s is %s, and pops to %v", test.pushed, spell(queue), ways)
		}
	}
}
