package plaingen_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var (
	seeds     = flag.Int("seeds", 0, "how many random protocols with activities to try, such as 2000")
	firstSeed = flag.Int("first-seed", 0, "the seed of the first of them")
)

// An expectation is a forecast, with what the check says of its run.
type expectation struct {
	*forecast
	seed        int
	isReceptive bool
	hole        *plain.Hole // that the run ends in
}

// A tally counts what the random protocols have shown.
type tally struct {
	receptive, scripts, lines, holes, unplayableHoles, covered, missed int
}

func TestRandomActivitiesStepAsTheirMachines(t *testing.T) {
	t.Parallel()
	const batch = 100
	protocols := *seeds
	if protocols == 0 {
		protocols = msgtest.Trials(8, 150)
	}
	var sum tally
	for first := 0; first < protocols && !t.Failed(); first += batch {
		playBatch(t, *firstSeed+first, *firstSeed+min(first+batch, protocols), &sum)
		t.Logf("%d protocols: %+v", min(first+batch, protocols), sum)
	}
	if sum.receptive == 0 || sum.holes == 0 || sum.unplayableHoles > sum.holes/4 || sum.missed > sum.covered/4 {
		t.Errorf("too little was shown: %+v", sum)
	}
}

// playBatch builds the protocols of some seeds as one package, and compares their logs with the forecasts.
func playBatch(t *testing.T, first, end int, sum *tally) {
	t.Helper()
	module := newModule(t, "testdata/puppet")
	glue := []byte("package protocols\n\nimport \"context\"\n")
	var expected []expectation
	for seed := first; seed < end; seed++ {
		g := msgtest.LowerPlain(t, plaintest.Random(seed).Text)
		prefix := fmt.Sprint("P", seed)
		checker := plain.NewChecker(analysis.New(g, source.Limits{}), source.Limits{States: 50_000})
		machines, err := checker.Machines()
		if err != nil {
			t.Fatal(seed, err)
		}
		code := string(generateInto(t, module, prefix, g))
		for _, m := range machines {
			glue = append(glue, puppetGlue(code, prefix, strings.ToUpper(m.Instance))...)
		}
		expected = append(expected, expectationsOf(seed, machines, checker.Safety(nil), sum)...)
	}
	var scripts []script
	for _, e := range expected {
		scripts = append(scripts, e.script)
	}
	text, err := json.Marshal(scripts)
	if err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(module, "scripts.json"), text)
	writeFile(t, filepath.Join(module, "glue_test.go"), glue)
	runGo(t, module, "test", "-count=1", "-vet=off", unoptimized)

	var results struct {
		Logs      [][]string
		Coverages map[string]driver.Coverage
	}
	if err := json.Unmarshal(readFile(t, filepath.Join(module, "results.json")), &results); err != nil {
		t.Fatal(err)
	}
	for i, e := range expected {
		if err := e.judge(results.Logs[i]); err != nil {
			t.Fatalf("%s: %v\n%s", e.Role, err, plaintest.Random(e.seed).Text)
		}
		sum.scripts++
		sum.lines += len(e.log)
	}
	for _, coverage := range results.Coverages {
		sum.covered += len(coverage.Taken)
		sum.missed += len(coverage.Missed)
	}
}

func expectationsOf(seed int, machines []plain.Machine, safety plain.Safety, sum *tally) (expected []expectation) {
	prefix := fmt.Sprint("P", seed)
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	isReceptive := safety.Receptive.Status == analysis.Holds
	if isReceptive {
		sum.receptive++
	}
	for range 10 {
		for _, f := range randomRun(prefix, machines, random) {
			expected = append(expected, expectation{forecast: f, seed: seed, isReceptive: isReceptive})
		}
	}
	for _, hole := range safety.Holes {
		instance := slices.IndexFunc(machines, func(m plain.Machine) bool { return m.Instance == hole.Instance })
		f := alongWitness(prefix, &machines[instance], hole, random)
		if f == nil {
			sum.unplayableHoles++
			continue
		}
		sum.holes++
		expected = append(expected, expectation{forecast: f, seed: seed, hole: &hole})
	}
	return expected
}

func (e expectation) judge(log []string) error {
	if !slices.Equal(log, e.log) {
		at := 0
		for at < len(log) && at < len(e.log) && log[at] == e.log[at] {
			at++
		}
		return fmt.Errorf("after %q\ngot  %q\nwant %q", log[:at], log[at:], e.log[at:])
	}
	isUnexpected := func(line string) bool { return strings.HasPrefix(line, "unexpected") }
	if e.isReceptive && slices.ContainsFunc(log, isUnexpected) {
		return fmt.Errorf("the protocol is receptive, but: %q", log)
	}
	if e.hole != nil && log[len(log)-2] != "unexpected "+e.hole.Message {
		return fmt.Errorf("the run of the hole for %s in %s gives %q", e.hole.Message, e.hole.State, log)
	}
	return nil
}

var (
	decideMethod  = regexp.MustCompile(`\tDecide(\w+)\(ctx context.Context\) \((<-chan )?(\w+), error\)`)
	enteredMethod = regexp.MustCompile(`\t(Entered\w+)\(ctx context.Context, state (\w+)\)`)
)

const puppetText = `
type handlerOfSTEM struct {
	STEMBase
	p *puppet
}

func (h handlerOfSTEM) Entered(_ context.Context, s STEMState) error { h.p.note("entered", s); return nil }

func (h handlerOfSTEM) Unexpected(_ context.Context, _ STEMState, m Message) (Message, error) {
	h.p.note("unexpected", m.MessageName())
	return nil, nil
}

func init() {
	roles["STEM"] = role{
		table: z120PREFIXTableOfWORD,
		newStepper: func(p *puppet, option RunOption) (stepper, *z120Core) {
			m := PREFIXNewWORDMachine(handlerOfSTEM{p: p}, nil, option)
			return m, &m.core
		},
		choices: map[string]func(int) z120Choice{CHOICES},
		cover: func(p *puppet) (Coverage, error) {
			return PREFIXCoverWORD(context.Background(), func() STEMHandler { return handlerOfSTEM{p: p} })
		},
	}
}
`

// puppetGlue returns a handler for one instance, which leaves all to a puppet.
func puppetGlue(code, prefix, word string) string {
	stem := prefix + word
	_, methods, _ := strings.Cut(code, "type "+stem+"Handler interface {")
	methods, _, _ = strings.Cut(methods, "\n}")
	var glue, choices strings.Builder
	for _, match := range enteredMethod.FindAllStringSubmatch(methods, -1) {
		fmt.Fprintf(&glue, "func (h handlerOf%s) %s(_ context.Context, s %s) error {\n", stem, match[1], match[2])
		glue.WriteString("h.p.note(\"entered\", s)\nreturn nil\n}\n")
	}
	for _, match := range decideMethod.FindAllStringSubmatch(methods, -1) {
		name, channel, choice := match[1], match[2], match[3]
		_, branches, _ := strings.Cut(code, " "+choice+" = iota + 1")
		branches, _, _ = strings.Cut(branches, ")")
		answer := fmt.Sprintf("%s(h.p.decide(%q, %d))", choice, name, strings.Count(branches, "\n"))
		if channel != "" {
			answer = "ready(" + answer + ")"
			fmt.Fprintf(&choices, "%q: func(n int) z120Choice { return %s(n) },", name, choice)
		}
		fmt.Fprintf(&glue, "func (h handlerOf%s) Decide%s(context.Context) (%s%s, error) { return %s, nil }\n",
			stem, name, channel, choice, answer)
	}
	words := strings.NewReplacer("STEM", stem, "PREFIX", prefix, "WORD", word, "CHOICES", choices.String())
	return words.Replace(puppetText) + glue.String()
}
