package plain_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// The limits of the brute force.
const (
	bruteQueue  = 4
	bruteStates = 5000
)

// A safetyTrial compares the answers for one protocol with the brute force.
type safetyTrial struct {
	graph    *analysis.Analysis
	machines []plain.Machine
	searches map[int]plaintest.Findings // by the bound on the queues
}

func newSafetyTrial(t *testing.T, text string) *safetyTrial {
	t.Helper()
	g := msgtest.LowerPlain(t, text)
	return &safetyTrial{analysis.New(g, source.Limits{}), build(t, g), map[int]plaintest.Findings{}}
}

func (s *safetyTrial) bruteForce(maxQueue int) plaintest.Findings {
	if _, isKnown := s.searches[maxQueue]; !isKnown {
		s.searches[maxQueue] = plaintest.Search(s.machines, maxQueue, bruteStates)
	}
	return s.searches[maxQueue]
}

// check returns the answer of Safety, and all that is wrong with it.
func (s *safetyTrial) check(instances []string, maxStates int) (plain.Safety, error) {
	safety := plain.NewChecker(s.graph, source.Limits{States: maxStates}).Safety(instances)

	holes := map[plaintest.Fault]plain.Witness{}
	for _, h := range safety.Holes {
		holes[plaintest.Fault{Instance: h.Instance, State: h.State, Peer: h.Peer, Message: h.Message}] = h.Witness
	}
	stalls := map[plaintest.Fault]plain.Witness{}
	for _, stall := range safety.Stalls {
		stalls[plaintest.Fault{Instance: stall.Instance, State: stall.State}] = stall.Witness
	}
	if len(holes) != len(safety.Holes) || len(stalls) != len(safety.Stalls) {
		return safety, errors.New("a fault is listed twice")
	}

	counts := func(f plaintest.Fault) bool { return instances == nil || slices.Contains(instances, f.Instance) }
	return safety, errors.Join(
		s.compare(safety.Receptive, holes, func(f plaintest.Fault) bool { return counts(f) && f.IsHole() }),
		s.compare(safety.StallFree, stalls, func(f plaintest.Fault) bool { return counts(f) && !f.IsHole() }),
	)
}

// compare returns what is wrong with the verdict on one property, and with the faults that are listed for it.
func (s *safetyTrial) compare(
	finding plain.Finding, listed map[plaintest.Fault]plain.Witness, counts func(plaintest.Fault) bool,
) error {
	var wrong []error
	status := analysis.Unknown
	if len(listed) > 0 {
		status = analysis.Fails
	} else if finding.Complete {
		status = analysis.Holds
	}
	if finding.Status != status {
		wrong = append(wrong, fmt.Errorf("%+v with %d faults", finding, len(listed)))
	}

	// A listed fault is true if its witness replays, also where the brute force does not come so far.
	for fault, witness := range listed {
		if !counts(fault) {
			wrong = append(wrong, fmt.Errorf("the %v was not asked for", fault))
		}
		if err := plaintest.Replay(s.machines, witness.Events, fault); err != nil {
			wrong = append(wrong, fmt.Errorf("%v after %s: %w", fault, brief(witness.Events), err))
		}
		shortest, isFound := s.bruteForce(bruteQueue).Faults[fault]
		if witness.Shortest && isFound && shortest < len(witness.Events) {
			wrong = append(wrong, fmt.Errorf("%v after %s, but %d events do", fault, brief(witness.Events), shortest))
		}
		if !isFound && s.bruteForce(bruteQueue).Exhaustive {
			wrong = append(wrong, fmt.Errorf("the brute force has no %v", fault))
		}
	}

	promised := bruteQueue
	if !finding.Complete {
		promised = min(bruteQueue, finding.QueueBound)
	}
	if promised == 0 {
		return errors.Join(wrong...)
	}
	for fault := range s.bruteForce(promised).Faults {
		if _, isListed := listed[fault]; counts(fault) && !isListed {
			wrong = append(wrong, fmt.Errorf("the %v is missing from %+v", fault, finding))
		}
	}
	return errors.Join(wrong...)
}

func TestSafetyAgreesWithBruteForce(t *testing.T) {
	const (
		ampleStates = 50_000
		groups      = 4 // that run side by side
	)
	seeds := msgtest.Trials(100, 2000)
	for group := range groups {
		t.Run(strconv.Itoa(group), func(t *testing.T) {
			t.Parallel()
			incomplete := 0
			for seed := group; seed < seeds; seed += groups {
				p := plaintest.Random(seed)
				trial := newSafetyTrial(t, p.Text)
				check := func(instances []string, maxStates int) plain.Safety {
					safety, err := trial.check(instances, maxStates)
					if err != nil {
						t.Fatalf("seed %d, instances %v, %d states:\n%v\n%s", seed, instances, maxStates, err, p.Text)
					}
					return safety
				}

				safety := check(nil, ampleStates)
				if !safety.Receptive.Complete || !safety.StallFree.Complete {
					incomplete++
					if trial.bruteForce(bruteQueue).Exhaustive {
						t.Errorf("seed %d: only the brute force comes to an end", seed)
					}
				}
				check([]string{p.Instances[seed/groups%len(p.Instances)]}, ampleStates)
				check(nil, 100+seed%900) // what an answer promises must hold wherever the search is cut short
			}
			t.Logf("%d of %d answers are incomplete", incomplete, seeds/groups)
			if incomplete > seeds/groups/4 {
				t.Error("that is too many")
			}
		})
	}
}

func TestSafetyAgreesWithBruteForceOnLongQueues(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(5, 100) {
		text := plaintest.Bursts(seed).Text
		if _, err := newSafetyTrial(t, text).check(nil, 50_000); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
	}
}

func TestSafetyOfTheSampleProtocols(t *testing.T) {
	either := []analysis.Status{analysis.Holds, analysis.Unknown}
	holds := []analysis.Status{analysis.Holds}
	fails := []analysis.Status{analysis.Fails}
	for _, c := range []struct {
		file      string
		instances []string
		holes     []string
		stallFree []analysis.Status
	}{
		{"stream", nil, nil, holds},
		{"smtp", nil, nil, holds},
		{"close", nil, nil, holds},
		{"cancel", nil, nil, holds},
		{"deadline", nil, nil, holds},
		{"socket", nil, nil, holds},
		{"broker", nil, nil, holds},
		{"forgotten", nil, []string{"answer at caller", "cancel at callee"}, fails},
		{"socket-forgotten", nil, []string{"close at client", "close at server"}, fails},
		{"dialog", []string{"uas"}, nil, either},
		{"dialog-forgotten", []string{"uas"}, []string{"cancel at uas"}, either},
	} {
		t.Run(c.file, func(t *testing.T) {
			text, err := os.ReadFile("../../testdata/protocols/" + c.file + ".mpr")
			if err != nil {
				t.Fatal(err)
			}
			safety, err := newSafetyTrial(t, string(text)).check(c.instances, 0)
			if err != nil {
				t.Error(err)
			}
			holes := map[string]bool{}
			for _, h := range safety.Holes {
				holes[h.Message+" at "+h.Instance] = true
			}
			if got := slices.Sorted(maps.Keys(holes)); !slices.Equal(got, c.holes) || !safety.Receptive.Complete {
				t.Errorf("got %+v and the holes %q, want just %q", safety.Receptive, got, c.holes)
			}
			if !slices.Contains(c.stallFree, safety.StallFree.Status) {
				t.Errorf("stall-free %v, want one of %v", safety.StallFree.Status, c.stallFree)
			}
		})
	}
}
