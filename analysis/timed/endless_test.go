package timed_test

import "testing"

func forEver(body string) string { return " loop <inf> begin shared all; " + body + " loop end;" }

func TestBranchesThatJoinInAnEndlessLoopConfirmNoRace(t *testing.T) {
	// The message a comes by 2. Only the last constraint of a turn keeps b from being sent before 3.
	text := func(last string) string {
		return `msc M; p: instance; q: instance; r: instance;
			all: loop <inf> begin;
			q: label s; out a to p; time i [0,2], z ` + last + `;
			q: out go to r;
			r: label g; in go from q; time z [0,1];
			r: out b to p;
			p: label i; in a from q;
			p: in b from r;
			all: alt begin; p: action 'x'; alt; p: action 'y'; alt end;
			p: action 'w';
			all: alt begin; p: action 'x'; alt; p: action 'y'; alt end;
			r: label z; action 'z';
			p: out next to q; q: in next from p;
			loop end; all: endinstance; endmsc;`
	}
	runCases(t, []textCase{
		{"a later constraint rules it out", text("[4,5]"), "holds"},
		{"it does not", text("[0,5]"), "fails b<a in 1"},
	}, races)
}

func TestTightenInAnEndlessLoop(t *testing.T) {
	branches := alt("action 'x';", "action 'y';")
	runCases(t, []textCase{
		{
			"a constraint narrows another after branches have joined",
			chart(forEver(do("a", "b [0,9]", "c [0,5]") + do("b") + branches + do("d") + branches + do("c"))),
			"holds [0,5] [0,5]",
		},
		{
			"a timer is always running, so no state is settled",
			chart("starttimer t [4];" + forEver(do("a", "b [0,9]")+do("b")+branches+"timeout t; starttimer t [4];")),
			"holds [4] [0,4] [4]",
		},
	}, consistency)
}
