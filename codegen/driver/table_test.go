package driver

import (
	"testing"
)

// A lamp is a state type as generated code has them. Event 1 puts it on for good.
type lamp int

func (l lamp) Next(event int) (lamp, bool) { return 1, l == 0 && event == 1 }

func (l lamp) Final() bool { return l == 1 }

func TestDescribeAsksTheStateType(t *testing.T) {
	table := Describe[lamp](Table{Letters: make([]Letter, 3)})
	want(t, table.expected(0), "[1]")
	want(t, []bool{table.final(0), table.final(1)}, "[false true]")
	want(t, Expected(lamp(0), 3), "[1]")
}

func TestNumberWithoutAName(t *testing.T) {
	names := []string{"Off"}
	want(t, []string{NameOf(-1, names), NameOf(0, names), NameOf(1, names)}, "[-1 Off 1]")
}

func TestCreationIsAMessageWithoutAName(t *testing.T) {
	table := tableOf("Start a? Born, Born a?x End.")
	table.Letters[1] = Letter{Kind: "created", Peer: "a", Name: "it"}
	want(t, []int{table.eventOf("a", say("")), table.eventOf("b", say("")), table.eventOf("a", say("x"))}, "[1 0 2]")
}
