package plaingen_test

import (
	"bytes"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/golang/internal/plaingen"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var update = flag.Bool("update", false, "write the expected code again")

// A result is what Generate returns.
type result struct {
	own, shared []gocode.Part
	warnings    source.Diagnostics
}

func generate(t testing.TB, text string, options plaingen.Options) (r result) {
	t.Helper()
	g := msgtest.LowerPlain(t, text)
	machines, err := plain.Build(g, source.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	r.own, r.shared, r.warnings, err = plaingen.Generate(g, machines, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// declares reports whether some part has a function or a type of a name.
func (r result) declares(name string) bool {
	declaration := regexp.MustCompile(`(?m)^(func|type) ` + name + `\b`)
	has := func(part gocode.Part) bool { return declaration.Match(part.Text) }
	return slices.ContainsFunc(r.own, has) || slices.ContainsFunc(r.shared, has)
}

func TestWholeOutput(t *testing.T) {
	const path = "testdata/small.go.txt"
	options := plaingen.Options{Sessions: true, Instances: []string{"client"}}
	got := generate(t, string(readFile(t, "testdata/small.mpr")), options).own[0].Text
	if *update {
		writeFile(t, path, got)
	}
	if want := readFile(t, path); !bytes.Equal(got, want) {
		t.Errorf("if the change is right, run the test with -update\n%s", diff.Diff("stored", want, "current", got))
	}
}

func TestDurationsAndBaseInGeneratedCode(t *testing.T) {
	t.Parallel()
	module := newModule(t, "testdata/dialog")
	generateInto(t, module, "", msgtest.Lower(t, string(readFile(t, "testdata/dialog/dialog.mpr"))))
	goTest(t, module)
}

func TestStartsThatCannotBeToldApartAreWarnedOf(t *testing.T) {
	const text = `msc M; p: instance; q: instance; all: alt begin;
		p: starttimer t [5]; in a from q; stoptimer t; q: out a to p;
	alt;
		p: starttimer t [32]; in b from q; stoptimer t; q: out b to p;
	alt end; all: endinstance; endmsc;`
	r := generate(t, text, plaingen.Options{})
	const want = "is started for 5s here, but its machine cannot tell this start from one for 32s, and takes that"
	if len(r.warnings) != 1 || !strings.HasSuffix(r.warnings[0].Message, want) {
		t.Error(r.warnings)
	}
	if !bytes.Contains(r.own[0].Text, []byte("{int(PStart), 0, int(StartT)}: 32 * time.Second")) {
		t.Errorf("the start does not have the longer duration in\n%s", r.own[0].Text)
	}
	if r := generate(t, text, plaingen.Options{Instances: []string{"q"}}); len(r.warnings) > 0 {
		t.Error("for the other instance:", r.warnings)
	}
}

func TestStartsThatCanBeToldApartAreNotWarnedOf(t *testing.T) {
	if r := generate(t, string(readFile(t, "testdata/dialog/dialog.mpr")), plaingen.Options{}); len(r.warnings) > 0 {
		t.Error(r.warnings)
	}
}

func TestLaterNamesGiveWay(t *testing.T) {
	const later = `ServerMachine NewServerMachine NewServerSessions ServerBase Sessions SessionConfig ServePackets
		ServeGracefully RestartTimer WithoutWaiting WithSendTimeout WithQueueLimit`
	text := msgtest.Chart("Ping", "client server ping")
	options := plaingen.Options{Sessions: true}
	alone := generate(t, text, options)
	options.Declared = gocode.SetOf(later + " Z120ServerBase")
	beside := generate(t, text, options)
	for name := range strings.FieldsSeq(later) {
		replacement := "Z120" + name
		if name == "ServerBase" {
			replacement = "Z120Z120ServerBase"
		}
		if !alone.declares(name) || beside.declares(name) || !beside.declares(replacement) {
			t.Errorf("%s does not give way to %s", name, replacement)
		}
	}
	if !beside.declares("ClientMachine") {
		t.Error("a name has given way that nobody else wants")
	}
}

func TestBaseLeavesOutDecisionsAndMessagesWithFields(t *testing.T) {
	code := generate(t, `msc M; p: instance; q: instance;
		q: out ask(n: int) to p; p: in ask(n: int) from q;
		all: alt begin; p: out yes(n: int) to q; q: in yes(n: int) from p;
		alt; p: action 'log'; out no to q; q: in no from p;
		alt end; all: endinstance; endmsc;`, plaingen.Options{}).own[0].Text
	var methods []string
	for _, match := range regexp.MustCompile(`func \(PBase\) (\w+)`).FindAllSubmatch(code, -1) {
		methods = append(methods, string(match[1]))
	}
	slices.Sort(methods)
	if !slices.Equal(methods, []string{"DoLog", "ReceiveAskFromQ", "SendNoToQ"}) {
		t.Error(methods)
	}
}

// star writes a chart in which one instance asks each of many others.
func star(instances int) string {
	var messages []string
	for i := range instances {
		messages = append(messages, fmt.Sprintf("hub n%d ask", i), fmt.Sprintf("n%d hub answer", i))
	}
	return msgtest.Chart("Star", messages...)
}

func TestLargeMachineCompiles(t *testing.T) {
	msgtest.Long(t)
	module := newModule(t, "")
	generateInto(t, module, "", msgtest.Lower(t, msgtest.SenderDriven(1000)), "p1")
	runGo(t, module, "build", unoptimized)
}

func TestManyInstancesCompile(t *testing.T) {
	msgtest.Long(t)
	module := newModule(t, "")
	generateInto(t, module, "", msgtest.Lower(t, star(100)))
	runGo(t, module, "build", unoptimized)
}

func BenchmarkGenerate(b *testing.B) {
	for name, text := range map[string]string{"charts": msgtest.SenderDriven(1000), "instances": star(200)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				generate(b, text, plaingen.Options{})
			}
		})
	}
}
