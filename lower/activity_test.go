package lower_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

const (
	partsOfPars = `
		msc Hello; a: instance; b: instance; a: out hello to b; b: in hello from a; all: endinstance; endmsc;
		msc Ping; a: instance; b: instance; a: in go from env; a: out m to b; b: in m from a; all: endinstance; endmsc;
		msc Push; a: instance; b: instance; b: in go from env; b: out n to a; a: in n from b; all: endinstance; endmsc;
		msc Close; a: instance; b: instance; a: out c to b; b: in c from a; all: endinstance; endmsc;
		msc Session; a: instance; b: instance; all: ` + endlessPar + `; all: endinstance; endmsc;`
	endlessPar = "reference (loop <0,inf> Push) par (loop <inf> Ping) par (exc Close)"
)

func basicChart(body string) string {
	return "msc M; a: instance; b: instance; c: instance; " + body + " all: endinstance; endmsc;"
}

// wantFault checks the only diagnostic of a chart, as "severity code at text: message". Want is empty for none.
func wantFault(t *testing.T, chart, want string) {
	t.Helper()
	text := chart + partsOfPars
	_, faults := msgtest.CompilePlain(text)
	var got []string
	for _, d := range faults {
		word := strings.Fields(text[d.Span.Start:d.Span.End])
		got = append(got, fmt.Sprintf("%s %s at %s: %s", d.Severity, d.Code, strings.Join(word, " "), d.Message))
	}
	if len(got) != min(len(want), 1) || want != "" && !strings.HasPrefix(got[0], want) {
		t.Errorf("got %q, want %q, for\n%s", got, want, chart)
	}
}

func TestWhatFollowsAnEndlessParIsReported(t *testing.T) {
	const reconnecting = "msc M; initial connect h; h: reference Hello connect p; p: %s connect %s; f: final; endmsc;"
	const par, tidy = "all: " + endlessPar + ";", "a: action 'tidy';"
	const warning = "warning unreachable-node at "

	wantFault(t, basicChart(par+tidy), warning+"action 'tidy'")
	wantFault(t, basicChart("all: reference loop <inf> Push par loop <inf> Ping;"+tidy), warning+"action 'tidy'")
	wantFault(t, basicChart("all: loop <inf> begin; all: reference Hello;"+par+"loop end;"), warning+"loop")
	wantFault(t, fmt.Sprintf(reconnecting, endlessPar, "h, f"), warning+"p:")
	wantFault(t, basicChart("a, b: "+endlessPar+"; c: loop begin; c: in x from env; loop end;"),
		"error bad-activity at in x")

	wantFault(t, basicChart(par), "")
	wantFault(t, basicChart("all: reference Session;"+tidy), "")
	wantFault(t, basicChart("all: reference (loop <0,inf> Push) par (exc Close);"+tidy), "")
	wantFault(t, fmt.Sprintf(reconnecting, endlessPar, "f"), "")
	wantFault(t, fmt.Sprintf(reconnecting, "reference Session", "h, f"), "")
}

func TestEndThatOneBranchForgetsIsUnpaired(t *testing.T) {
	const forgetsReceive = "a: out x to b; all: alt begin; b: in x from a; alt; b: action 'skip'; alt end;"
	const forgetsSend = "all: alt begin; a: out x to b; alt; a: action 'skip'; alt end; b: in x from a;"
	for _, around := range []string{
		"all: loop <inf> begin; %s loop end;",
		"all: loop <0,inf> begin; %s loop end;",
		"all: loop begin; %s loop end;",
	} {
		wantFault(t, basicChart(fmt.Sprintf(around, forgetsReceive)), "error unpaired-send")
		wantFault(t, basicChart(fmt.Sprintf(around, forgetsSend)), "error unpaired-receive")
	}
	inOperand := "all: par begin; " + forgetsReceive + " par; all: reference loop <inf> Ping; par end;"
	wantFault(t, basicChart(inOperand), "error unpaired-send")
}

func TestMessageThatLeavesItsLoopStillCrossesIt(t *testing.T) {
	const crossing = "all: loop <inf> begin; all: loop begin; a: out x to b; loop end; b: in x from a; loop end;"
	wantFault(t, basicChart(crossing), "error not-msg at out x to b: message `x` crosses a loop")
}

func TestOperandsAndTheirNames(t *testing.T) {
	const cycles = `msc M; initial connect p; p: par begin;
		initial connect x; x: reference Push connect x; par;
		initial connect y; y: reference Ping connect y; par end connect f; f: final; endmsc;`
	const frames = `all: par begin; all: par begin; all: reference loop Push; par; all: reference exc Close; par end;
		par; all: reference Ping; par end;`
	for chart, want := range map[string][]string{
		cycles:             {"Push", "Ping"},
		basicChart(frames): {"Push", "Close", "Ping"},
		basicChart("all: reference ((loop Push) par (loop Ping)) par (exc Close);"): {"Push", "Ping", "Close"},
		basicChart("all: reference Push par (Ping par (exc Close));"):               {"Push", "Ping", "Close"},
		basicChart("all: reference (Push par Ping) par (exc Close);"):               {"", "Close"},
	} {
		var names []string
		for _, par := range msgtest.LowerPlain(t, chart+partsOfPars).Pars {
			for _, operand := range par.Operands {
				names = append(names, operand.Name)
			}
		}
		if !slices.Equal(names, want) {
			t.Errorf("got %q, want %q, for\n%s", names, want, chart)
		}
	}
	wantFault(t, basicChart("all: reference Session par (loop Hello);"), "error bad-activity")
}

func TestExceptionUnderParallelIsCalledAnInterrupt(t *testing.T) {
	const document = `mscdocument top /* MSC PARALLEL */;
		mscdocument r /* MSC REPEAT */; msc T; instance a; in go from env; endinstance; endmsc; endmscdocument;
		mscdocument e /* MSC EXCEPTION */; msc C; instance a; in shut from env; endinstance; endmsc; endmscdocument;
		endmscdocument;`
	_, faults := msgtest.CompilePlain(document)
	if len(faults) != 1 || !strings.Contains(faults[0].Message, "`e` is taken to be an interrupt") {
		t.Errorf("got %v", faults)
	}
}

func TestExceptionInsideAnActivityIsReportedBesideItsUnpairedMessage(t *testing.T) {
	_, faults := msgtest.CompilePlain(basicChart(`all: par begin; all: loop <inf> begin;
		a: in go from env; a: out x to b; all: exc begin; b: in x from a; exc end; b: in x from a;
		loop end; par; c: in y from env; par end;`))
	if got := fmt.Sprint(faults); !strings.Contains(got, "this `exc` is inside an activity") {
		t.Errorf("got %s", got)
	}
}
