package promela_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/promela"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const storedStates = `(\d+) states, stored`

func chart(body string) string {
	return "msc M; a: instance; b: instance;\n" + body + "\nall: endinstance; endmsc;"
}

func message(from, to, name string) string {
	return fmt.Sprintf("%[1]s: out %[3]s to %[2]s; %[2]s: in %[3]s from %[1]s;\n", from, to, name)
}

func sample(t *testing.T, name string) []plain.Machine {
	t.Helper()
	text, err := os.ReadFile("../../testdata/protocols/" + name + ".mpr")
	if err != nil {
		t.Fatal(err)
	}
	return plaintest.Machines(t, string(text))
}

// agreeOn compares Spin with the brute force, for machines whose search is short.
func agreeOn(t *testing.T, machines []plain.Machine) plaintest.Findings {
	t.Helper()
	const maxQueue = 1
	findings := plaintest.Search(machines, maxQueue, 100_000)
	if !findings.Finished {
		t.Fatal("the brute force did not end")
	}
	agree(t, machines, maxQueue, findings)
	return findings
}

func TestSpinReplaysTheRunToAHole(t *testing.T) {
	t.Parallel()
	v := compile(t, modelOf(t, sample(t, "forgotten"), 2), "-DSAFETY")
	if !v.fails("-E") {
		t.Fatal("no assertion fails")
	}
	run := v.run("spin", "-t", "model.pml")
	for _, line := range []string{"caller sends invite to callee", "callee receives pickup", "hole: calle"} {
		if !strings.Contains(run, line) {
			t.Errorf("no %q in\n%s", line, run)
		}
	}
}

func TestAnEndIsValidJustIfEachInstanceIsFinal(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	for name, isValid := range map[string]bool{"cancel": true, "forgotten": false} {
		if fails := compile(t, modelOf(t, sample(t, name), 8), "-DSAFETY").fails("-A"); fails == isValid {
			t.Errorf("%s has an invalid end state: %v", name, fails)
		}
	}
}

func TestTemporalLogicSeesTheStates(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	v := compile(t, modelOf(t, sample(t, "socket"), 2)+`
		ltl stays { [] (final_client -> [] final_client) }
		ltl opens { [] (activity_server_Ping != 0 -> state_client != at_client_Start) }
		ltl ends { <> final_client }
	`)
	for claim, holds := range map[string]bool{"stays": true, "opens": true, "ends": false} {
		if fails := v.fails("-a", "-N", claim); fails == holds {
			t.Errorf("%s fails: %v", claim, fails)
		}
	}
}

// Each of two activities is idle, or has a message in one of two queues, where the order counts. That makes
// 1 state with no message, 2·2 with one, and 2 + 2·2 with two.
func TestAReactionIsOneStep(t *testing.T) {
	t.Parallel()
	v := compile(t, modelOf(t, plaintest.Machines(t, plaintest.RequestsAndReplies(2)), 8), "-DSAFETY")
	if states := figure(t, v.search(), storedStates); states != 11 {
		t.Errorf("Spin stores %d states", states)
	}
}

func TestSmallCases(t *testing.T) {
	msgtest.Long(t)
	loop := func(body string) string { return "all: loop <0,inf> begin;\n" + body + "loop end;\n" }
	crossing := alt(message("a", "b", "x")+message("b", "a", "ok"), message("b", "a", "y")+message("a", "b", "ok"))
	cases := map[string]struct {
		text    string
		hasHole bool
	}{
		"no events":        {chart(""), false},
		"no messages":      {chart("a: action 'x';"), false},
		"a cycle of moves": {chart(loop("a: action 'x';") + message("a", "b", "go") + crossing), true},
		"a cycle of losses": {
			chart(loop("a: out x to lost b;") + message("a", "b", "go") + message("b", "a", "ok")), true,
		},
		"a cycle through a par": {
			chart(loop("a: action 'before'; b: in start from env; all: par begin; a: action 'within'; par;"+
				loop("b: in tick from env;")+"par end;") + message("a", "b", "go")),
			false,
		},
		"a choice at a full queue": {
			chart(message("a", "b", "go") + alt("a: action 'x';", message("a", "b", "more")+"a: out z to lost b;") +
				message("a", "b", "last")),
			true,
		},
		"a creation": {
			"msc M; a: instance; create b; out x to b; endinstance; b: instance; in x from a; endinstance; endmsc;",
			false,
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if findings := agreeOn(t, plaintest.Machines(t, c.text)); findings.HasHole() != c.hasHole {
				t.Errorf("the brute force finds %v", findings.Faults)
			}
		})
	}
}

// sending returns two machines, of which the first sends some messages, and the second takes all but the last.
func sending(sender, receiver string, names []string) []plain.Machine {
	machines := []plain.Machine{{Instance: sender}, {Instance: receiver}}
	add := func(m *plain.Machine, name string, letter plain.Letter) {
		next := plain.Transition{Letter: letter, To: len(m.States) + 1}
		m.States = append(m.States, plain.State{Name: name, Next: []plain.Transition{next}})
	}
	for i, name := range names {
		add(&machines[0], name, plain.Letter{Kind: msg.Send, Peer: receiver, Name: name})
		if i == len(names)-1 {
			name = "another"
		}
		add(&machines[1], name, plain.Letter{Kind: msg.Receive, Peer: sender, Name: name})
	}
	for i := range machines {
		machines[i].States = append(machines[i].States, plain.State{Name: "Done", Final: true})
	}
	return machines
}

func TestNamesStayText(t *testing.T) {
	t.Parallel()
	names := []string{
		"if", "timeout", "int", "len", "MAX_QUEUE", "unix", "a b", "a_b", "a-b", "a_b_2",
		"größe", "gr__e", "名前", "",
		"*/ assert(false) /*", `"); assert(false); printf("`, "%s%n", `\`, "x\n#error", "??/", "\xff\x00",
		strings.Repeat("long", 500), strings.Repeat("long", 501), strings.Repeat("𠀀", 500), "last",
	}
	model, faults := promela.Model("*/ #error", sending("init */", "init /*", names), 2)
	if faults != nil {
		t.Fatal(faults)
	}
	want := []string{holeLine("init __", "last", "init __")}
	if got := compile(t, model, "-DSAFETY", "-DPRINTF").holes(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMoreMessagesAndStatesThanAByteHolds(t *testing.T) {
	msgtest.Long(t)
	for _, count := range []int{255, 257} {
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			t.Parallel()
			var names []string
			for i := range count {
				names = append(names, fmt.Sprint("m", i))
			}
			if !agreeOn(t, sending("a", "b", names)).HasHole() {
				t.Error("the last message is taken")
			}
		})
	}
}

func TestALongReaction(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	agreeOn(t, plaintest.Machines(t, chart(strings.Repeat("a: action 'x';", 300)+message("a", "b", "x"))))
}

func TestTheLongestQueue(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	stream := plaintest.Machines(t, chart("all: loop <0,inf> begin;"+message("a", "b", "x")+"loop end;"))
	v := compile(t, modelOf(t, stream, promela.LongestQueue), "-DSAFETY", "-DVECTORSZ=2048")
	if states := figure(t, v.search(), storedStates); states != promela.LongestQueue+1 {
		t.Errorf("Spin stores %d states", states)
	}
}

// sharing returns the machines of a par whose activities all have the same letters. Only the first ever moves.
func sharing(t *testing.T, activities int) []plain.Machine {
	t.Helper()
	activity := "all: loop <0,inf> begin; a: in go from env;" + message("a", "b", "x") + "loop end; par;"
	interrupt := "all: exc begin;" + message("a", "b", "stop") + "exc end;"
	par := "all: par begin;" + strings.Repeat(activity, activities) + interrupt + "par end;"
	return plaintest.Machines(t, chart(message("a", "b", "open")+par))
}

func TestManyActivities(t *testing.T) {
	msgtest.Long(t)
	t.Parallel()
	agreeOn(t, sharing(t, 300))
}

func TestTheTextIsLinearInTheActivities(t *testing.T) {
	few := len(modelOf(t, sharing(t, 20), 8))
	if many := len(modelOf(t, sharing(t, 200), 8)); many > 11*few {
		t.Errorf("%d bytes for 20 activities, and %d for 200", few, many)
	}
}

func TestWhatSpinHasNoRoomForIsRefused(t *testing.T) {
	var row, everyPair []string
	for i := range 254 {
		row = append(row, fmt.Sprintf("p%d p%d m", i, i+1))
	}
	for i := range 17 * 17 {
		if from, to := i/17, i%17; from != to {
			everyPair = append(everyPair, fmt.Sprintf("p%d p%d m", from, to))
		}
	}
	for want, messages := range map[string][]string{"255 instances": row, "272 queues": everyPair} {
		model, faults := promela.Model("M", plaintest.Machines(t, msgtest.Chart("M", messages...)), 1)
		if model != "" || len(faults) != 1 {
			t.Fatalf("%s: got %v", want, faults)
		}
		if d := faults[0]; d.Code != source.LimitPassed || !strings.Contains(d.Message, want) || d.Span.File == nil {
			t.Errorf("%s: got %v", want, d)
		}
	}
}

// If b's timer runs out, b sends a message for which a has no transition. Nothing else happens.
func TestATimerThatAnotherActivityStartsMustRun(t *testing.T) {
	msgtest.Long(t)
	const activities = `b: par begin;
		b: loop <inf> begin; b: in never from found a; b: starttimer t [1]; loop end;
		par; b: loop <inf> begin; b: timeout t; b: out late to lost a; loop end; par end;`
	for before, runs := range map[string]bool{
		"b: action 'x';":                       false,
		"b: starttimer t [1];":                 true,
		"b: starttimer t [1]; b: stoptimer t;": false,
		"b: alt begin; b: timeout t; alt; b: in go from env; alt end;": true,
	} {
		t.Run(before, func(t *testing.T) {
			t.Parallel()
			machines := plaintest.Machines(t, chart("a: in hello from found b;"+before+activities))
			machines[1].Activities[0].States[0].Next[0].Unreliable = false // so the activity never gets to its start
			machines[0].States[0].Next[0].Unreliable = false
			if findings := agreeOn(t, machines); findings.HasHole() != runs {
				t.Errorf("the brute force finds %v", findings.Faults)
			}
		})
	}
}
