package msg_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func lowerBody(t *testing.T, body string) *msg.Graph {
	t.Helper()
	return msgtest.Lower(t, "msc m; a: instance; b: instance;\n"+body+"all: endinstance; endmsc;")
}

func TestSortFollowsOrdersAndMessages(t *testing.T) {
	chart := &msg.Chart{
		Events: []msg.Event{
			{Name: "receive", Kind: msg.Receive, Instance: 0, Peer: 1, Partner: 1},
			{Name: "send", Kind: msg.Send, Instance: 1, Peer: 0, Partner: 0},
			{Name: "action", Kind: msg.Action, Instance: 2},
		},
		Orders: []msg.Order{{Before: 2, After: 0}},
	}
	if cycle := chart.Cycle(); cycle != nil {
		t.Error("there is a cycle", cycle)
	}
	chart.Sort()
	e := chart.Events
	if got := []string{e[0].Name, e[1].Name, e[2].Name}; !slices.Equal(got, []string{"send", "action", "receive"}) {
		t.Error(got)
	}
	if e[0].Partner != 2 || e[2].Partner != 0 || chart.Orders[0] != (msg.Order{Before: 1, After: 2}) {
		t.Errorf("%+v", chart)
	}
}

func TestCycleLeavesOutWhatOnlyWaitsForIt(t *testing.T) {
	chart := &msg.Chart{}
	for _, before := range []int32{1, 2, 3, 1, 4} {
		chart.Events = append(chart.Events, msg.Event{Kind: msg.Action, After: []int32{before}})
	}
	if got := chart.Cycle(); !slices.Equal(got, []int32{1, 2, 3}) {
		t.Error(got)
	}
}

func TestSequential(t *testing.T) {
	for body, want := range map[string]bool{
		"a: out m to b; action 'x'; b: in m from a;":            true,
		"a: concurrent; action 'x'; action 'y'; endconcurrent;": false,
	} {
		if lowerBody(t, body).Charts()[0].Sequential() != want {
			t.Errorf("%s: want %t", body, want)
		}
	}
}

func TestFinalAgreesWithThePaths(t *testing.T) {
	for seed := range 100 {
		g := msgtest.Random(seed)
		hasEvents := func(node int) bool { return len(g.Nodes[node].Events()) > 0 }
		paths := func(from int) [][]int { return msgtest.Paths(g, from, 2, len(g.Nodes)+1) }
		isSilent := func(path []int) bool { return !slices.ContainsFunc(path[1:], hasEvents) }
		leadsNowhere := func(path []int) bool {
			return isSilent(path) && !slices.ContainsFunc(paths(path[len(path)-1]), func(p []int) bool { return !isSilent(p) })
		}
		for node, final := range g.Final() {
			if final != slices.ContainsFunc(paths(node), leadsNowhere) {
				t.Fatalf("node %d is final: %t, in\n%s", node, final, g)
			}
		}
	}
}

func TestKinds(t *testing.T) {
	var awaiting []string
	for kind := msg.Send; kind <= msg.SelfReceive; kind++ {
		if named, ok := msg.KindNamed(kind.String()); !ok || named != kind {
			t.Errorf("%s comes back as %s", kind, named)
		}
		if kind.Local() == (kind.Sends() || kind.Receives()) {
			t.Errorf("%s is local: %t", kind, kind.Local())
		}
		if kind.Awaits() {
			awaiting = append(awaiting, kind.String())
		}
	}
	if !slices.Equal(awaiting, []string{"timeout", "input", "found"}) {
		t.Error(awaiting)
	}
}

func TestDurationOfATimer(t *testing.T) {
	for written, seconds := range map[string]float64{
		"[2,5]":       2,
		"(2,5]":       5,
		"[0,5]":       5,
		"(2,inf)":     2,
		"[0,inf)":     0,
		"[n]":         0,
		"[3,2]":       0,
		"(-inf,3]":    0,
		"; time [@1]": 0,
	} {
		got, ok := lowerBody(t, "a: starttimer t "+written+";").Charts()[0].Events[0].Duration()
		if got.Seconds() != seconds || ok != (seconds > 0) {
			t.Errorf("%s gives %v, %t", written, got, ok)
		}
	}
}

func TestJSON(t *testing.T) {
	g := lowerBody(t, "a: starttimer t [n];\nout x(1) to b; time [@2];\nb: in x from a;")
	got, err := json.Marshal(g)
	const want = `{"version":1,"entry":"m","instances":["a","b"],"nodes":[` +
		`{"name":"start","file":"test.mpr","line":1,"column":5,"next":[{"to":"m"}]},` +
		`{"name":"end","file":"test.mpr","line":1,"column":5,"next":[]},` +
		`{"name":"m","file":"test.mpr","line":1,"column":5,"chart":0,"next":[{"to":"end"}]}],` +
		`"charts":[{"name":"m","events":[` +
		`{"instance":"a","kind":"start-timer","name":"t","remark":"duration [n]","times":[0],` +
		`"file":"test.mpr","line":2,"column":4},` +
		`{"instance":"a","kind":"send","peer":"b","name":"x","arguments":"1","remark":"time [@2]","partner":2,` +
		`"after":[0],"times":[1],"file":"test.mpr","line":3,"column":1},` +
		`{"instance":"b","kind":"receive","peer":"a","name":"x","partner":1,"file":"test.mpr","line":4,"column":4}]}],` +
		`"times":[{"file":"test.mpr","line":2,"column":4,"written":"[n]","form":"timer",` +
		`"skipped":"of the bound ` + "`n`" + `, it is no number, or has an unknown unit"},` +
		`{"file":"test.mpr","line":3,"column":21,"written":"[@2]","form":"absolute","seconds":"[2]",` +
		`"from":"the start","to":"` + "`a: out x`" + `"}]}`
	if err != nil || string(got) != want {
		t.Errorf("got  %s, %v\nwant %s", got, err, want)
	}
}

func TestConcatenateGoesOnFromTheLastEvents(t *testing.T) {
	chart := lowerBody(t, "a: label x; action 'x'; concurrent; action 'y'; action 'z'; endconcurrent; b: action 'w' after x;").
		Charts()[0]
	if cycle := chart.Cycle(); cycle != nil {
		t.Error("there is a cycle", cycle)
	}
	twice := msg.Concatenate(chart, chart)
	for i, want := range [][]int32{nil, {0}, {0}, nil, {1, 2}, {4}, {4}, {3}} {
		if got := twice.Events[i].After; !slices.Equal(got, want) {
			t.Errorf("event %d comes after %v, want %v", i, got, want)
		}
	}
	if order := twice.Orders[1]; order.Before != 4 || order.After != 7 {
		t.Error(order)
	}
}

func TestOrdersAloneCanMakeACycle(t *testing.T) {
	chart := &msg.Chart{
		Events: []msg.Event{{Kind: msg.Action}, {Kind: msg.Action, Instance: 1}},
		Orders: []msg.Order{{Before: 1, After: 0}},
	}
	chart.Sort()
	if chart.Events[0].Instance != 1 {
		t.Errorf("%+v", chart)
	}
	chart.Orders = append(chart.Orders, msg.Order{Before: 1, After: 0})
	if got := chart.Cycle(); !slices.Equal(got, []int32{0, 1}) {
		t.Error(got)
	}
}
