package machine_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// workOrQuit is the example of the package comment.
var workOrQuit = "msc M; reference Work alt Quit; endmsc;" +
	msgtest.Chart("Work", "a c x", "a b go", "b c y") +
	msgtest.Chart("Quit", "a b quit")

func newMachine(p *machine.Protocol, instance string) *machine.Machine {
	return machine.NewMachine(p, slices.Index(p.Instances, instance), 0)
}

// drain has a machine do all that it can, deciding for one branch. It returns the names of the events, and the packets.
func drain(m *machine.Machine, branch int) (events []string, sent []*machine.Packet) {
	for steps := m.Steps(nil); len(steps) > 0; steps = m.Steps(nil) {
		if step := steps[0]; step.Choice != nil {
			m.Decide(branch)
		} else {
			events = append(events, step.Event.Name)
			m.Do(step, struct{}{})
		}
	}
	return events, slices.Clone(m.Outgoing())
}

func Example_workOrQuit() {
	g, _ := msgtest.Compile(workOrQuit)
	p := realize.Tables(analysis.New(g, source.Limits{}))
	const work, quit = 0, 1

	_, fromA := drain(newMachine(p, "a"), work)
	b := newMachine(p, "b")
	b.Accept(fromA[1])
	_, fromB := drain(b, 0)
	c := newMachine(p, "c")
	for _, packet := range []*machine.Packet{fromB[0], fromA[0]} {
		c.Accept(packet)
		events, _ := drain(c, 0)
		fmt.Println(machine.Summary(packet), "lets c receive", events)
	}

	_, fromA = drain(newMachine(p, "a"), quit)
	c = newMachine(p, "c")
	c.Accept(fromA[0])
	fmt.Println(machine.Summary(fromA[0]), "finishes c:", c.Finished())
	// Output:
	// b to c: y, plan 1, turns [1 1 1] lets c receive []
	// a to c: x, plan 1, turns [1 1 1] lets c receive [x y]
	// a to c: release after turn 0 finishes c: true
}

func TestControlEventIsTheLastResolvingSend(t *testing.T) {
	text := "msc M; reference Hello seq (Left alt Right); endmsc;" +
		msgtest.Chart("Hello", "p q one", "p q two", "p r aside") +
		msgtest.Chart("Left", "p q left") +
		msgtest.Chart("Right", "q p right")
	_, sent := drain(newMachine(trial.New(t, text).Protocol, "p"), 1)
	var got []string
	for _, packet := range sent {
		got = append(got, machine.Summary(packet))
	}
	want := []string{
		"p to q: one, plan 1, turns [1 1 1]",
		"p to q: two, plan 1, turns [1 1 1], with plan 2",
		"p to r: aside, plan 1, turns [1 1 1], with plan 2",
	}
	if !slices.Equal(got, want) {
		t.Errorf("p sends\n%s", strings.Join(got, "\n"))
	}
}

// The kinds of packet, as docs/wire-format.md numbers them.
const (
	message = iota + 1
	release
	notice
	credit
	abort
)

// encode writes a packet by hand: the header, and then numbers.
func encode(p *machine.Protocol, parts ...[]int) []byte {
	data := binary.BigEndian.AppendUint64([]byte{1}, p.Fingerprint)
	for _, n := range slices.Concat(parts...) {
		data = binary.AppendUvarint(data, uint64(n))
	}
	return data
}

// A forger writes the parts of packets for workOrQuit.
type forger struct{ *machine.Protocol }

var noPlan = []int{0}

func (f forger) head(kind int, from, to string) []int {
	return []int{kind, slices.Index(f.Instances, from), slices.Index(f.Instances, to), 0}
}

// plan returns the plan that takes a branch of the choice, and in which every instance has the same turn.
func (f forger) plan(branch, number, turn int) []int {
	choice := slices.IndexFunc(f.Nodes, func(n machine.Node) bool { return len(n.Next) > 1 })
	return []int{choice + 2, number, 1, branch, turn, turn, turn}
}

// message returns a message for the receive with a name in the chart of a plan.
func (f forger) message(from, to, name string, plan, next []int) []byte {
	isReceive := func(e machine.ChartEvent) bool { return e.Name == name && e.Kind == machine.Receive }
	place := 99
	for _, chart := range f.Charts {
		if at := slices.IndexFunc(chart, isReceive); at >= 0 {
			place = at
		}
	}
	return encode(f.Protocol, f.head(message, from, to), []int{place}, plan, next)
}

func TestViolationsAreNamed(t *testing.T) {
	f := forger{trial.New(t, workOrQuit).Protocol}
	work := f.plan(0, 1, 1)
	x := f.message("a", "c", "x", work, noPlan)
	y := f.message("b", "c", "y", work, noPlan)
	laterX := f.message("a", "c", "x", f.plan(0, 2, 2), noPlan)
	const notInPlan = "a sent a message that its plan does not have"
	const offPath = "b sent y on a path that this run has not taken"
	tests := []struct {
		name    string
		packets [][]byte // for c
		want    string
	}{
		{"duplicates", [][]byte{y, y, x, x, y}, ""},
		{"a duplicate of a received message", [][]byte{x, x, y}, ""},
		{"another receiver", [][]byte{f.message("a", "b", "go", work, noPlan)}, "a packet came that is meant for b"},
		{"from itself", [][]byte{f.message("c", "c", "x", work, noPlan)}, "a packet came that is meant for c"},
		{"no such place", [][]byte{f.message("a", "c", "none", work, noPlan)}, notInPlan},
		{"another's event", [][]byte{f.message("a", "c", "go", work, noPlan)}, notInPlan},
		{"another sender", [][]byte{f.message("a", "c", "y", work, noPlan)}, notInPlan},
		{"a next plan", [][]byte{f.message("a", "c", "x", work, work)}, "a sent a decision that is out of place"},
		{"another plan in this turn", [][]byte{x, f.message("b", "c", "y", f.plan(0, 2, 1), noPlan)}, offPath},
		{"this plan in a later turn", [][]byte{x, f.message("b", "c", "y", f.plan(0, 1, 2), noPlan)}, offPath},
		{"a message left over", [][]byte{laterX, x, y}, "a message came for an event that this run does not have"},
		{
			"a notice of a local choice",
			[][]byte{encode(f.Protocol, f.head(notice, "a", "c"), work)},
			"a announced a choice that it does not lead",
		},
		{
			"a release of a past turn",
			[][]byte{x, encode(f.Protocol, f.head(release, "a", "c"), []int{0})},
			"a ended a run that has gone on",
		},
	}
	for _, test := range tests {
		c := newMachine(f.Protocol, "c")
		for _, data := range test.packets {
			packet, err := f.Decode(data)
			if err != nil {
				t.Fatalf("%s: %v", test.name, err)
			}
			c.Accept(packet)
			drain(c, 0)
		}
		if test.want == "" {
			if c.Err() != nil || !c.Finished() {
				t.Errorf("%s: c has not finished well: %v", test.name, c.Err())
			}
		} else if !errors.Is(c.Err(), machine.ErrProtocol) || c.Err().Error() != "protocol violation: "+test.want {
			t.Errorf("%s: %v", test.name, c.Err())
		}
	}
}

func TestDamagedPacketsAreRefused(t *testing.T) {
	f := forger{trial.New(t, workOrQuit).Protocol}
	work := f.plan(0, 1, 1)
	noticeOf := func(plan ...int) []byte { return encode(f.Protocol, f.head(notice, "a", "c"), plan) }
	whole := noticeOf(work...)
	damaged := map[string][]byte{
		"another format":           append([]byte{2}, whole[1:]...),
		"an unknown kind":          encode(f.Protocol, f.head(abort+1, "a", "c")),
		"an unknown instance":      encode(f.Protocol, []int{credit, 0, len(f.Instances), 0}),
		"a message without a plan": f.message("a", "c", "x", noPlan, noPlan),
		"a notice without a plan":  noticeOf(noPlan...),
		"an abort without JSON":    encode(f.Protocol, f.head(abort, "a", "c")),
		"an unknown node":          noticeOf(len(f.Nodes)+2, 1, 1, 0, 1, 1, 1),
		"a node that ends no plan": noticeOf(2, 1, 1, 0, 1, 1, 1),
		"an unknown branch":        noticeOf(f.plan(2, 1, 1)...),
		"too few branches":         noticeOf(work[0], 1, 0, 1, 1, 1),
		"too many branches":        noticeOf(work[0], 1, 2, 0, 0, 1, 1, 1),
	}
	for size := range whole {
		damaged[fmt.Sprint("cut at ", size)] = whole[:size]
	}
	for name, data := range damaged {
		if _, err := f.Decode(data); !errors.Is(err, machine.ErrProtocol) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestEveryKindOfPacketIsWrittenAsItWasRead(t *testing.T) {
	f := forger{trial.New(t, workOrQuit).Protocol}
	work := f.plan(0, 1, 1)
	for _, data := range [][]byte{
		append(f.message("a", "c", "x", work, work), `{"N":1}`...),
		encode(f.Protocol, f.head(release, "a", "c"), []int{300}),
		encode(f.Protocol, f.head(notice, "a", "c"), work),
		encode(f.Protocol, []int{credit, 0, 1, 300}),
		append(encode(f.Protocol, f.head(abort, "a", "c")), `{"instance":"a","position":"m:1:2","message":"no"}`...),
	} {
		packet, err := f.Decode(data)
		if err != nil {
			t.Fatalf("%q: %v", data, err)
		}
		if again, err := packet.MarshalBinary(); err != nil || !slices.Equal(again, data) {
			t.Errorf("%q became %q, %v", data, again, err)
		}
	}
}

func TestUnpackChecksTheType(t *testing.T) {
	f := forger{trial.New(t, workOrQuit).Protocol}
	encoded, _ := f.Decode(append(f.message("a", "c", "x", f.plan(0, 1, 1), noPlan), '7'))
	if n, err := machine.Unpack[int](encoded); n != 7 || err != nil {
		t.Error(n, err)
	}
	_, sent := drain(newMachine(f.Protocol, "a"), 0)
	if _, err := machine.Unpack[struct{}](sent[0]); err != nil {
		t.Error(err)
	}
	for _, packet := range []*machine.Packet{encoded, sent[0]} {
		if _, err := machine.Unpack[string](packet); !errors.Is(err, machine.ErrProtocol) {
			t.Error(err)
		}
	}
}
