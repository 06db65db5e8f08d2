package plain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func build(t *testing.T, g *msg.Graph) []plain.Machine {
	t.Helper()
	machines, err := plain.Build(g, source.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return machines
}

func TestMachinesAreMinimalProjections(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(150, 1000) {
		g := randomGraph(seed)
		for instance, m := range build(t, g) {
			compare(t, g, instance, m, 0, []spot{{}}, map[string]bool{})
			// Each round tells apart the states that differ one letter further on.
			classes, names := make([]string, len(m.States)), map[string]bool{}
			for range m.States {
				numbers, next := map[string]int{}, make([]string, len(m.States))
				for i, s := range m.States {
					signature := fmt.Sprint(s.Final)
					for _, transition := range s.Next {
						signature += transition.String() + transition.Peer + classes[transition.To]
					}
					if names[s.Name] = true; numbers[signature] == 0 {
						numbers[signature] = len(numbers) + 1
					}
					next[i] = fmt.Sprint(numbers[signature], ";")
				}
				classes = next
			}
			if len(slices.Compact(slices.Sorted(slices.Values(classes)))) != len(m.States) || len(names) != len(m.States) {
				t.Fatalf("two states are alike, or have one name:\n%s%s", g, m)
			}
		}
	}
}

func compare(t *testing.T, g *msg.Graph, instance int, m plain.Machine, state int, spots []spot, seen map[string]bool) {
	t.Helper()
	slices.SortFunc(spots, func(a, b spot) int { return (a.node-b.node)<<16 + a.done - b.done })
	key := fmt.Sprint(state, spots)
	if seen[key] {
		return
	}
	seen[key] = true
	next, final := follow(g, instance, spots)
	if len(next) != len(m.States[state].Next) || final != m.States[state].Final {
		t.Fatalf("state %s should have %v, and be final: %v\n%s%s", m.States[state].Name, next, final, g, m)
	}
	for _, transition := range m.States[state].Next {
		if next[transition.Letter] == nil {
			t.Fatalf("state %s should not have %v\n%s%s", m.States[state].Name, transition, g, m)
		}
		compare(t, g, instance, m, transition.To, next[transition.Letter], seen)
	}
}

func TestVerdictsAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	const longest = 10
	counts, limits := map[string]int{}, source.Limits{States: 200_000}
	for seed := range msgtest.Trials(150, 2000) {
		g := randomGraph(seed)
		a := analysis.New(g, limits)
		checker := plain.NewChecker(a, limits)
		for _, patient := range []bool{false, true} {
			r, verdict := reference{g, build(t, g), patient}, checker.Exact(patient)
			if counts[string(verdict.Status)]++; patient && verdict == checker.Exact(false) && !strings.Contains(g.String(), "expire") {
				continue
			}
			length, found := r.shortestFault(longest)
			example := verdict.Counterexample
			var agrees bool
			switch {
			case verdict.Status == analysis.Holds:
				agrees = !found && a.Check(analysis.FIFO).Status == analysis.Holds
			case example == nil:
				agrees = verdict.Status == analysis.Unknown && (!found || length > verdict.Bound)
			case example.Flaw == plain.Overtaking:
				_, possible := r.replay(example.Events)
				agrees = !found && a.Check(analysis.FIFO).Status == analysis.Fails && (!possible || strings.Count(g.String(), example.Events[len(example.Events)-1].Name) > 2)
			default:
				end, possible := r.replay(example.Events)
				agrees = possible && r.faulty(end) && (found && length == len(example.Events) || !found && length < len(example.Events) || !example.Shortest)
			}
			if !agrees {
				t.Fatalf("seed %d, patient %v: %+v, %+v; brute force: %v at %d events\n%s", seed, patient, verdict, example, found, length, g)
			}
		}
	}
	if t.Log(counts); counts["holds"] < 50 || counts["fails"] < 50 {
		t.Error("the graphs are too much alike")
	}
}

// The conditions for one sender are held to the search, which shares nothing with them.
func TestProofAgreesWithSearch(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(500, 5000) {
		checker := plain.NewChecker(analysis.New(randomGraph(3*seed), source.Limits{}), source.Limits{States: 100_000})
		if searched := checker.Explore(30).Status; searched != analysis.Unknown && checker.Holds() != (searched == analysis.Holds) {
			t.Fatalf("the search says that it %s:\n%s", searched, randomGraph(3*seed))
		}
	}
}

func TestStatesAreNamedForPeople(t *testing.T) {
	g := msgtest.Lower(t, `msc Lamp; lamp: instance;
		loop <0,inf> begin; condition Dark; in press from env; condition Lit; in press from env; out click to env; loop end;
		endinstance; endmsc;`)
	var names []string
	for _, s := range build(t, g)[0].States {
		names = append(names, s.Name)
	}
	if want := []string{"Dark", "Lit", "AfterPress"}; !slices.Equal(names, want) {
		t.Error(names)
	}
}

func TestTooManyStatesAreRefused(t *testing.T) {
	text := "msc Wide; a: instance; concurrent;"
	for i := range 40 {
		text += fmt.Sprintf("out m%d to env;", i)
	}
	if _, err := plain.Build(msgtest.Lower(t, text+"endconcurrent; endinstance; endmsc;"), source.Limits{States: 10_000}); err == nil {
		t.Error("2^40 states were made")
	}
}

func Example() {
	g, _ := msgtest.Compile(msgtest.Chart("Ping", "client server ping", "server client pong"))
	machines, _ := plain.Build(g, source.Limits{})
	fmt.Print(machines[0])
	// Output:
	// machine client
	//   Start
	//     sends ping to server -> AfterPing
	//   AfterPing
	//     receives pong from server -> Done
	//   Done (final)
}
