package plain_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var (
	// crossing has no fault if the two messages never cross, but nothing keeps them from it.
	crossing = alt(messages("abx"), messages("bay"))
	// retry goes wrong only if the timeout comes while the answer is under way.
	retry = messages("abq") + alt(messages("bar"), "b: out r to lost a; a: timeout T;")
	// overtaking has a run that no queue allows.
	overtaking = "a: out x to b; a: out y to b; b: in y from a; b: in x from a;"
	// disagreement lets c and d choose each for itself.
	disagreement = alt("c: out x to env; d: out x to env;", "c: out y to env; d: out y to env;")
)

func TestCounterexamples(t *testing.T) {
	for _, test := range []struct {
		name, body string
		flaw       plain.Flaw
		events     string
	}{
		{"crossing", crossing, plain.Implied, "a!x b!y"},
		{"early timeout", retry, plain.Implied, "a!q b?q b!r a:timeout:T"},
		{"a lost message arrives", "a: out x to lost b;", plain.Implied, "a!x"},
		{"a message is lost", alt(messages("abx"), "a: out x to lost b; c: action 'p';"), plain.Stuck, "a:lost:x"},
		{"overtaking", overtaking, plain.Stuck, "a!x a!y"},
		{"others are busy", messages("abp baq abp") + disagreement, plain.Implied, "c:output:x d:output:y"},
		{"endless loop", disagreement + loop("<inf>", messages("abx")), plain.Implied, "c:output:x d:output:y"},
	} {
		checker := checkerOf(t, test.body, source.Limits{})
		verdict := checker.Exact(false)
		example := verdict.Counterexample
		if verdict.Status != analysis.Fails || example == nil || checker.Holds() {
			t.Errorf("%s: %+v", test.name, verdict)
			continue
		}
		if got := brief(example.Events); got != test.events || example.Flaw != test.flaw || !example.Shortest {
			t.Errorf("%s: got %q, flaw %d, shortest %v", test.name, got, example.Flaw, example.Shortest)
		}
	}
}

// The machines never go wrong here, since b can take x first. But they cannot do the other branch.
func TestOvertakingIsAFlaw(t *testing.T) {
	body := messages("cdp") + alt(messages("abx aby"), overtaking)
	checker := checkerOf(t, body, source.Limits{})
	for _, verdict := range []plain.Verdict{checker.Exact(false), checker.Explore(20)} {
		example := verdict.Counterexample
		if verdict.Status != analysis.Fails || example == nil || example.Flaw != plain.Overtaking {
			t.Fatalf("%+v, %+v", verdict, example)
		}
		if got := brief(example.Events); got != "c!p d?p a!x a!y b?y" {
			t.Error(got)
		}
	}
	if checker.Holds() {
		t.Error("Holds misses it")
	}
}

func TestPatience(t *testing.T) {
	for _, test := range []struct {
		name, body string
		patient    analysis.Status
	}{
		{"the answer is waited for", retry, analysis.Holds},
		{"the peer is obliged", alt(messages("bay"), "b: action 'x'; a: timeout T;"), analysis.Holds},
		{"an input may be late", alt("b: in k from env;"+messages("bar"), "a: timeout T;"), analysis.Fails},
		{"no timer", crossing, analysis.Fails},
	} {
		checker := checkerOf(t, test.body, source.Limits{})
		if got := checker.Exact(true).Status; got != test.patient {
			t.Errorf("%s: exact-if-patient %s", test.name, got)
		}
		if got := checker.Exact(false).Status; got != analysis.Fails {
			t.Errorf("%s: exact %s", test.name, got)
		}
	}
}

func TestOrdersBetweenInstancesAreIgnored(t *testing.T) {
	checker := checkerOf(t, "a: label e; out x to env before f; b: label f; out y to env;", source.Limits{})
	if verdict := checker.Explore(5); verdict.Status != analysis.Holds {
		t.Errorf("%+v", verdict)
	}
}

func TestExploreStopsAtItsBound(t *testing.T) {
	checker := checkerOf(t, messages("abx"), source.Limits{})
	for bound, want := range []plain.Verdict{
		{Status: analysis.Unknown, States: 1, Bound: 0},
		{Status: analysis.Unknown, States: 2, Bound: 1},
		{Status: analysis.Unknown, States: 3, Bound: 2},
		{Status: analysis.Holds, States: 3, Bound: 3},
		{Status: analysis.Holds, States: 3, Bound: 3},
	} {
		if got := checker.Explore(bound); got != want {
			t.Errorf("up to %d events: %+v", bound, got)
		}
	}
}

// In each of these, a alone starts a pass, and the others only follow. So they are exact, though a may run far ahead.
func TestFinalLoopWithoutAnswerIsExact(t *testing.T) {
	bodies := []string{
		messages("abx"),
		messages("abx aby"),
		messages("abx acy"),
		messages("abx bcy"),
		messages("abx bcy cdz"),
		messages("abx acy bdz"),
		messages("abx bcy cbz"),
		messages("abx acy bcz"),
		messages("abx") + "b: action 'work';",
		"a: in tick from env;" + messages("abx") + "b: out tock to env;",
		alt(messages("abx"), messages("aby bcz")),
		messages("abx") + loop("", messages("aby")),
	}
	for _, before := range []string{"", messages("abo bap")} {
		for _, bounds := range []string{"", "<0,inf>", "<3,inf>", "<inf>"} {
			for _, body := range bodies {
				text := before + loop(bounds, body)
				if verdict := checkerOf(t, text, source.Limits{}).Exact(false); verdict.Status != analysis.Holds {
					t.Errorf("%s: %s", verdict.Status, text)
				}
			}
		}
	}
}

func TestVerdictsAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	limits := source.Limits{States: 200_000}
	counts := map[analysis.Status]int{}
	for seed := range msgtest.Trials(150, 2000) {
		g := randomGraph(seed)
		a := analysis.New(g, limits)
		checker := plain.NewChecker(a, limits)
		hasTimeout := strings.Contains(g.String(), "expire")
		for _, patient := range []bool{false, true} {
			verdict := checker.Exact(patient)
			counts[verdict.Status]++
			if patient && !hasTimeout && verdict == checker.Exact(false) {
				continue
			}
			r := reference{graph: g, machines: build(t, g), patient: patient}
			if !r.confirms(verdict, a.Check(analysis.FIFO).Status) {
				t.Fatalf("seed %d, patient %v: %+v, %+v\n%s", seed, patient, verdict, verdict.Counterexample, g)
			}
		}
	}
	if counts[analysis.Holds] < 50 || counts[analysis.Fails] < 50 {
		t.Errorf("the graphs are too much alike: %v", counts)
	}
}

// confirms reports whether a verdict agrees with the runs that brute force can try.
func (r reference) confirms(verdict plain.Verdict, fifo analysis.Status) bool {
	const longest = 10
	length, found := r.shortestFault(longest)
	if verdict.Status == analysis.Holds {
		return !found && fifo == analysis.Holds
	}
	example := verdict.Counterexample
	if example == nil {
		return verdict.Status == analysis.Unknown && (!found || length > verdict.Bound)
	}
	end, possible := r.replay(example.Events)
	if example.Flaw == plain.Overtaking {
		// With a second message of the same name, the events can be read as a run without overtaking.
		last := example.Events[len(example.Events)-1]
		nameRecurs := strings.Count(r.graph.String(), last.Name) > 2
		return !found && fifo == analysis.Fails && (!possible || nameRecurs)
	}
	isShortest := found && length == len(example.Events) || !found && length < len(example.Events)
	return possible && r.faulty(end) && (isShortest || !example.Shortest)
}

// The conditions for one sender are held to the search, which shares nothing with them.
func TestProofAgreesWithSearch(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(500, 5000) {
		g := randomGraph(3 * seed)
		checker := plain.NewChecker(analysis.New(g, source.Limits{}), source.Limits{States: 100_000})
		searched := checker.Explore(30).Status
		if searched != analysis.Unknown && checker.Holds() != (searched == analysis.Holds) {
			t.Fatalf("the search says that it %s:\n%s", searched, g)
		}
	}
}
