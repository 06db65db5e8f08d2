package plain_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// randomStarts writes frames in which a starts timers. The branches often differ in nothing but their durations.
func randomStarts(r *rand.Rand, depth int) (body string) {
	for range 1 + r.IntN(2) {
		switch kind := r.IntN(6); {
		case depth > 0 && kind < 2:
			body += alt(randomStarts(r, depth-1), randomStarts(r, depth-1))
		case depth > 0 && kind == 2:
			body += loop("<0,inf>", randomStarts(r, depth-1))
		default:
			body += messages([]string{"", "bax", "bay"}[r.IntN(3)])
			timer := []string{"t", "t", "t", "u"}[r.IntN(4)]
			duration := []string{"", "[1]", "[2]", "[3]"}[r.IntN(4)]
			body += fmt.Sprintf("a: starttimer %s %s; stoptimer %[1]s;", timer, duration)
		}
	}
	return body
}

// A durationWalk follows the graph and the machine with variants side by side.
type durationWalk struct {
	graph   *msg.Graph
	machine plain.Machine
	steps   []plain.VariantStep
	seen    map[string]bool
	// shortened has the starts that the walk has found beside a longer one.
	shortened map[source.Span]bool
}

// startsAt returns the events that have a letter, and that the first instance can do next at some spots.
func (w *durationWalk) startsAt(spots []spot, letter plain.Letter) (starts []msg.Event) {
	for i := 0; i < len(spots); i++ {
		node := &w.graph.Nodes[spots[i].node]
		isThrough := true
		for j, e := range node.Events() {
			isNext := isThrough && e.Instance == 0 && spots[i].done&(1<<j) == 0
			if isNext && plain.LetterOf(w.graph, &e) == letter {
				starts = append(starts, e)
			}
			isThrough = isThrough && !isNext
		}
		for _, edge := range node.Next {
			if isThrough && !slices.Contains(spots, spot{node: edge.To}) {
				spots = append(spots, spot{node: edge.To})
			}
		}
	}
	return starts
}

func (w *durationWalk) compare(state, variant int, spots []spot) error {
	key := fmt.Sprint(state, variant, spots)
	if w.seen[key] {
		return nil
	}
	w.seen[key] = true
	after, _ := follow(w.graph, 0, slices.Clone(spots))
	for _, t := range w.machine.States[state].Next {
		starts := w.startsAt(slices.Clone(spots), t.Letter)
		var longest time.Duration
		for _, e := range starts {
			duration, _ := e.Duration()
			longest = max(longest, duration)
		}
		for _, e := range starts {
			if duration, isWritten := e.Duration(); isWritten && duration < longest {
				w.shortened[e.Span] = true
			}
		}
		at := slices.IndexFunc(w.steps, func(s plain.VariantStep) bool {
			return s.State == state && s.Variant == variant && s.Letter == t.Letter
		})
		if at < 0 || w.steps[at].Duration != longest {
			return fmt.Errorf("variant %d of state %d %v, but not for %v: %v",
				variant, state, t.Letter, longest, w.steps)
		}
		if err := w.compare(t.To, w.steps[at].ToVariant, after[t.Letter]); err != nil {
			return err
		}
	}
	return nil
}

func TestVariantsGiveEachStartItsDuration(t *testing.T) {
	var withVariants, withClashes int
	for seed := range msgtest.Trials(100, 3000) {
		text := chart(randomStarts(rand.New(rand.NewPCG(uint64(seed), 3)), 2))
		g := msgtest.Lower(t, text)
		steps, clashes, err := plain.Variants(g, 0, source.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		w := &durationWalk{g, build(t, g)[0], steps, map[string]bool{}, map[source.Span]bool{}}
		if err := w.compare(0, 0, []spot{{node: msg.Start}}); err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		reported := map[source.Span]bool{}
		for _, clash := range clashes {
			reported[clash.Shorter.Span] = true
		}
		if !maps.Equal(reported, w.shortened) || len(clashes) != len(reported) {
			t.Fatalf("%d clashes at %v, want one at each of %v in\n%s", len(clashes), reported, w.shortened, text)
		}
		withClashes += min(len(clashes), 1)
		if slices.ContainsFunc(steps, func(s plain.VariantStep) bool { return s.Variant > 0 }) {
			withVariants++
		}
	}
	if withVariants < 10 || withClashes < 10 {
		t.Errorf("only %d graphs have variants, and %d clashes", withVariants, withClashes)
	}
}

func TestVariantsKeepToTheLimit(t *testing.T) {
	g := msgtest.Lower(t, chart(messages("abx aby abz abw")))
	if _, _, err := plain.Variants(g, 0, source.Limits{States: 1}); !errors.Is(err, plain.ErrTooLarge) {
		t.Error(err)
	}
}
