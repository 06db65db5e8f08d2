package plain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// armed has a timer that one activity starts and another awaits. It takes what comes before the par.
const armed = `msc C; a: instance;
  a: loop <inf> begin; %s a: reference Armed; loop end;
  a: endinstance; endmsc;
msc Armed; a: instance;
  a: par begin;
    a: loop <inf> begin; a: in arm from env; a: starttimer t [1]; loop end;
  par;
    a: loop <inf> begin;
      a: alt begin; a: timeout t; alt; a: in disarm from env; a: stoptimer t; alt end;
    loop end;
  par;
    a: exc begin; a: in quit from env; exc end;
  par end;
  a: endinstance; endmsc;`

func TestATimerThatAnotherActivityStartsRunsOutOnlyWhileItRuns(t *testing.T) {
	const begin = "a: in go from env;"
	for _, c := range []struct {
		before, events string
		runs           bool
	}{
		{begin, "go", false},
		{begin, "go arm t", true},
		{begin, "go arm t t", false},
		{begin, "go arm t disarm t", false},
		{begin, "go arm t quit go", false},
		{begin + "a: starttimer t [1];", "go t", true},
		{"a: alt begin; a: timeout t; alt;" + begin + "alt end;", "go", true},
		{"a: alt begin; a: timeout t; alt;" + begin + "alt end;", "t", false},
	} {
		m := &plaintest.Machines(t, fmt.Sprintf(armed, c.before))[0]
		runs := false
		for _, o := range m.Options(positionAfter(t, m, c.events)) {
			runs = runs || o.Kind == msg.Timeout
		}
		if runs != c.runs || !slices.Equal(m.SharedTimers, []string{"t"}) {
			t.Errorf("with %q, after %s: the timeout can come: %v; shared: %v", c.before, c.events, runs, m.SharedTimers)
		}
	}
}

func TestATimerThatNoOtherActivityStartsHasNoState(t *testing.T) {
	text := strings.Replace(fmt.Sprintf(armed, "a: in go from env;"), "starttimer t", "starttimer u", 1)
	m := &plaintest.Machines(t, text)[0]
	if p := positionAfter(t, m, "go t t"); len(p.Running) != 0 {
		t.Errorf("the position has the timers %v", m.SharedTimers)
	}
}

// Each activity waits for a timer that only the other starts.
const eachWaitsForTheOther = `msc C; a: instance; %s
  a: par begin;
    a: loop <inf> begin; a: timeout t; a: starttimer u [1]; loop end;
  par;
    a: loop <inf> begin; a: timeout u; a: starttimer t [1]; loop end;
  par end;
  a: endinstance; endmsc;`

func TestWaitingForATimerThatNobodyStartsIsAStall(t *testing.T) {
	for before, stalls := range map[string]bool{"": true, "a: starttimer t [1];": false} {
		text := fmt.Sprintf(eachWaitsForTheOther, before)
		var limits source.Limits
		safety := plain.NewChecker(analysis.New(msgtest.LowerPlain(t, text), limits), limits).Safety(nil)
		byBruteForce := plaintest.Search(plaintest.Machines(t, text), 1, 100)
		if safety.StallFree.Status != statusIf(stalls) || byBruteForce.HasStall() != stalls {
			t.Errorf("after %q: got %+v, and by brute force %v", before, safety.StallFree, byBruteForce.Faults)
		}
	}
}
