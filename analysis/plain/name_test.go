package plain_test

import (
	"strings"
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// outputs writes each word as a message from a to the environment.
func outputs(words string) (text string) {
	for _, word := range strings.Fields(words) {
		text += "a: out " + word + " to env;"
	}
	return text
}

// oneOutput writes a chart in which a sends its name, and then those of more, to the environment.
func oneOutput(name string, more ...string) string {
	return "msc " + name + "; a: instance;" + outputs(name+" "+strings.Join(more, " ")) + "a: endinstance; endmsc;"
}

// Users have stored these names, and generated code these meanings. No expected text here may change.
func TestNamesAndMeanings(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{
			"every kind of event",
			chart(messages("abx bay") + `a: in key from env; a: out log to env; a: action 'tidy up';
				a: starttimer T; a: stoptimer T; a: timeout T; a: out gone to lost; a: in stray from found;
				a: out note to a; a: in note from a; a: create c;` + outputs("end")),
			`Start: at the start
			AfterX: after it sends x to b
			AfterY: after it receives y from b
			AfterKey: after it receives key from the environment
			AfterLog: after it sends log to the environment
			DidTidyUp: after it does tidy up
			StartedT: after it starts timer T
			StoppedT: after it stops timer T
			TimedOutT: after it sees timer T expire
			SentGone: after it sends gone, which is lost
			ReceivedStray: after it finds stray
			SentNote: after it sends note to itself
			ReceivedNote: after it receives note from itself
			CreatedC: after it creates c
			Done: at the end`,
		},
		{
			"a final state that can go on is not Done",
			chart(alt(outputs("x"), outputs("x y"))),
			`Start: at the start
			AfterX: after it sends x to the environment
			Done: at the end`,
		},
		{
			"conditions",
			chart("a: condition Dark;" + outputs("on") + "a: condition Lit;" + outputs("dim") +
				"a: condition Lit;" + outputs("off go") + "a: condition Over;"),
			`Dark: at Dark
			LitAfterOn: at Lit, after it sends on to the environment
			LitAfterDim: at Lit, after it sends dim to the environment
			AfterOff: after it sends off to the environment
			Over: at Over`,
		},
		{
			"conditions that disagree, or make no name",
			chart(alt(outputs("x")+"a: condition P;"+outputs("p"), outputs("x")+"a: condition Q;"+outputs("q")) +
				"a: condition '+';" + outputs("end")),
			`Start: at the start
			AfterX: after it sends x to the environment
			AfterP: after it sends p to the environment
			Done: at the end`,
		},
		{
			"equivalent states take the condition that sorts first",
			chart(alt(outputs("x")+"a: condition Q;"+outputs("z"), outputs("y")+"a: condition P;"+outputs("z"))),
			`Start: at the start
			P: at P
			Done: at the end`,
		},
		{
			"a name that is taken",
			chart(outputs("x") + "a: condition AfterY;" + outputs("z y") + "a: condition Start;" + outputs("end")),
			`After1: the end of the way 76b5dfe59e4d0f3f
			AfterY: at AfterY
			AfterZ: after it sends z to the environment
			StartAfterY: at Start, after it sends y to the environment
			Done: at the end`,
		},
		{
			"the state before",
			chart("a: condition Idle;" + outputs("x y") + "a: condition Busy;" + outputs("x end")),
			`Idle: at Idle
			AfterXInIdle: after it sends x to the environment at Idle
			Busy: at Busy
			AfterXInBusy: after it sends x to the environment at Busy
			Done: at the end`,
		},
		{
			"histories and numbers",
			chart(outputs("x x x x x end")),
			`Start: at the start
			SentXFirst: after it first sends x to the environment
			SentXSentXFirst: after it first sends x to the environment, sends x to the environment
			SentXSentXSentXFirst: after it first sends x to the environment, sends x to the environment, sends x to the environment
			AfterX1: the end of the way f99880f42b469a9e
			AfterX2: the end of the way e3b6ebd7dd1409e4
			Done: at the end`,
		},
		{
			"timers are no part of a history",
			chart(outputs("p") + "a: starttimer T;" + outputs("x q") + "a: stoptimer U;" + outputs("x end")),
			`Start: at the start
			AfterP: after it sends p to the environment
			StartedT: after it starts timer T
			AfterPX: after it sends p to the environment, sends x to the environment
			AfterQ: after it sends q to the environment
			StoppedU: after it stops timer U
			AfterQX: after it sends q to the environment, sends x to the environment
			Done: at the end`,
		},
		{
			"a number that is taken",
			chart(outputs("x1 x x x x end")),
			`Start: at the start
			AfterX1: after it sends x1 to the environment
			AfterX1X: after it sends x1 to the environment, sends x to the environment
			AfterX1XX: after it sends x1 to the environment, sends x to the environment, sends x to the environment
			AfterX2: the end of the way d4dd47d4ea967850
			AfterX3: the end of the way c9046142c7b9e36a
			Done: at the end`,
		},
		{
			"labels",
			`msc Main; initial connect first;
			first: reference one connect second;
			second: reference two connect menu;
			menu: connect third, fourth;
			third: reference three connect waiting;
			waiting: condition Ready connect fifth;
			fourth: reference four connect fifth, sixth;
			fifth: reference five connect over;
			sixth: reference six connect over;
			over: final; endmsc;` +
				oneOutput("one") + oneOutput("two", "more") + oneOutput("three") +
				oneOutput("four") + oneOutput("five") + oneOutput("six"),
			`Start: at the start
			Second: at second
			AfterTwo: after it sends two to the environment
			Menu: at menu
			Fourth: at fourth
			Ready: at Ready
			Done: at the end`,
		},
	} {
		var lines []string
		for _, s := range build(t, msgtest.Lower(t, test.text))[0].States {
			lines = append(lines, s.Name+": "+s.Meaning)
		}
		if got := strings.Join(lines, "\n"); got != strings.ReplaceAll(test.want, "\t", "") {
			t.Errorf("%s: got\n%s", test.name, got)
		}
	}
}
