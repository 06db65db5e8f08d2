package plaingen_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/golang/internal/meaning"
	"github.com/z120c/z120c/codegen/golang/internal/plaingen"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func relay(t *testing.T) string {
	t.Helper()
	return string(readFile(t, "testdata/activities/relay.mpr"))
}

func TestActivitiesInGeneratedCodeBesideAnotherProtocol(t *testing.T) {
	t.Parallel()
	module := newModule(t, "testdata/activities")
	generateInto(t, module, "", msgtest.LowerPlain(t, relay(t)))
	generateInto(t, module, "Other", msgtest.Lower(t, msgtest.Chart("Ping", "client server ping")))
	goTest(t, module)
}

func TestOnlyAProtocolWithActivitiesGetsTheirRuntime(t *testing.T) {
	with := generate(t, relay(t), plaingen.Options{})
	without := generate(t, msgtest.Chart("Ping", "client server ping"), plaingen.Options{})
	if !with.declares("z120Activities") || without.declares("z120Activities") {
		t.Error("the runtime of activities is in the wrong package")
	}
}

func TestStateTypeOfAnActivityGivesWay(t *testing.T) {
	var options plaingen.Options
	options.Declared = gocode.SetOf("PWriteState")
	r := generate(t, relay(t), options)
	if r.declares("PWriteState") || !r.declares("Z120PWriteState") || !r.declares("PNudgeState") {
		t.Error("PWriteState does not give way, or not alone")
	}
}

func TestVersionChangesWithAnActivity(t *testing.T) {
	version := func(text string) string {
		code := generate(t, text, plaingen.Options{}).own[0].Text
		return string(regexp.MustCompile(`Version: .*`).Find(code))
	}
	edited := strings.Replace(relay(t), "p: timeout guard;", "p: timeout guard; p: action 'log';", 1)
	if version(relay(t)) == version(edited) {
		t.Error("both have the", version(edited))
	}
}

func TestChangedMeaningOfAnActivitysStateIsFound(t *testing.T) {
	read := func(text string) meaning.Version {
		code := generate(t, text, plaingen.Options{}).own[0].Text
		return meaning.Version{Protocol: append([]byte("package p\n"), code...)}
	}
	const before = `msc M; p: instance; q: instance; all: par begin;
		all: loop <0,inf> begin; p: out a to q; q: in a from p; loop end;
	par;
		all: loop <0,inf> begin; p: out b to q; q: in b from p; loop end;
	par end; all: endinstance; endmsc;`
	after := strings.Replace(before, "p: out a to q; q: in a from p;", "q: out a to p; p: in a from q;", 1)
	if changes := meaning.Changes(read(before), read(after)); len(changes) != 2 || changes[0].Name != "PAStart" {
		t.Error(changes)
	}
}

// requests writes a chart with many activities, each a request and its reply.
func requests(activities int) string {
	const operand = "all: loop <0,inf> begin; p: in go%d from env; out ask%[1]d to q; " +
		"q: in ask%[1]d from p; out answer%[1]d to p; p: in answer%[1]d from q; loop end;\n"
	operands := make([]string, activities)
	for i := range operands {
		operands[i] = fmt.Sprintf(operand, i)
	}
	return "msc M; p: instance; q: instance; all: par begin;\n" + strings.Join(operands, "par;") +
		"par end; all: endinstance; endmsc;"
}

func TestCodeIsLinearInTheActivities(t *testing.T) {
	size := func(activities int) int {
		return len(generate(t, requests(activities), plaingen.Options{}).own[0].Text)
	}
	if few, many := size(20), size(40); many > 2*few {
		t.Errorf("20 activities take %d bytes, and 40 take %d", few, many)
	}
}

func TestManyActivitiesCompile(t *testing.T) {
	msgtest.Long(t)
	module := newModule(t, "")
	generateInto(t, module, "", msgtest.LowerPlain(t, requests(200)))
	runGo(t, module, "build", unoptimized)
}

func TestProgramWithActivitiesGivesTheTraceOfTheSimulation(t *testing.T) {
	t.Parallel()
	// It has an interrupt, discards, and an activity with messages that are lost and found.
	text := strings.Replace(string(readFile(t, "../../../../testdata/protocols/socket.mpr")), "all: par begin;",
		"all: par begin; all: loop <0,inf> begin; client: out hint to lost server; "+
			"server: in hint from found client; loop end; par;", 1)
	g := msgtest.LowerPlain(t, text)
	files, err := golang.Generate(analysis.New(g, source.Limits{}), golang.Options{Plain: true, Main: true})
	if err != nil {
		t.Fatal(err)
	}
	module := newModule(t, "")
	for _, file := range files {
		writeFile(t, filepath.Join(module, file.Name), file.Text)
	}
	arguments := []string{"-seed", "7", "-runs", "100"}
	command := exec.CommandContext(t.Context(), "go", append([]string{"run", unoptimized, "."}, arguments...)...)
	command.Dir = module
	got, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, got)
	}

	machines, err := plain.Build(g, source.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	var want bytes.Buffer
	driver.Main(arguments, &want, &want, realize.Players(machines)...)
	if !bytes.Equal(got, want.Bytes()) || !bytes.Contains(got, []byte(`"found"`)) {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", got, &want)
	}
}
