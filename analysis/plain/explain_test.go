package plain_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func event(instance string, kind msg.Kind, name, peer string) conform.Event {
	return conform.Event{Kind: kind, Instance: instance, Peer: peer, Name: name}
}

func TestBeliefs(t *testing.T) {
	g := msgtest.Lower(t, `msc Main; initial connect hello;
		hello: reference Hello connect left, right;
		left: reference Left connect over;
		right: reference Right connect over;
		over: final; endmsc;`+
		msgtest.Chart("Hello", "c a hi")+msgtest.Chart("Left", "a b x")+msgtest.Chart("Right", "b a y"))
	checker := plain.NewChecker(analysis.New(g, source.Limits{}), source.Limits{})
	hi, gotHi := event("c", msg.Send, "hi", "a"), event("a", msg.Receive, "hi", "c")
	x, y := event("a", msg.Send, "x", "b"), event("b", msg.Send, "y", "a")
	for _, test := range []struct {
		name   string
		events []conform.Event
		want   []string
	}{
		{"two branches", []conform.Event{hi, gotHi, x, y}, []string{"b [start hello right]", "a [start hello left]"}},
		{"a acts last", []conform.Event{y, hi, gotHi, x}, []string{"a [start hello left]", "b [start hello right]"}},
		{"one is only behind", []conform.Event{hi, gotHi, x}, []string{"a [start hello left]"}},
		{"no path fits", []conform.Event{hi, x}, []string{"c [start hello]"}},
		{"no events", nil, nil},
	} {
		var got []string
		for _, belief := range checker.Beliefs(&plain.Counterexample{Events: test.events}) {
			got = append(got, fmt.Sprint(belief.Instance, " ", g.NodeNames(belief.Path)))
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q", test.name, got)
		}
	}
}

func TestShared(t *testing.T) {
	for _, test := range []struct {
		a, b []int
		want int
	}{
		{nil, []int{1}, 0},
		{[]int{1, 2}, []int{1, 2, 3}, 2},
		{[]int{1, 2, 3}, []int{1}, 1},
		{[]int{1, 2, 3}, []int{1, 4, 3}, 1},
	} {
		if got := plain.Shared(test.a, test.b); got != test.want {
			t.Errorf("%v and %v share %d", test.a, test.b, got)
		}
	}
}

func TestPartnersPairTheOldestSend(t *testing.T) {
	send, receive := event("a", msg.Send, "x", "b"), event("b", msg.Receive, "x", "a")
	lost, back := event("a", msg.Lost, "x", "b"), event("b", msg.Send, "x", "a")
	example := plain.Counterexample{Events: []conform.Event{lost, back, send, send, receive, send, receive}}
	if got := example.Partners(); !slices.Equal(got, []int{-1, -1, 4, 6, 2, -1, 3}) {
		t.Error(got)
	}
}
