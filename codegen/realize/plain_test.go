package realize_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A follower makes the events of a trace with the positions of package plain.
type follower struct {
	machines  []plain.Machine
	positions []plain.Position
	queues    map[[2]string][]string
	discards  int
}

func (f *follower) follow(e driver.TraceEvent) error {
	if e.Kind == "end" {
		return f.checkRest()
	}
	i := slices.IndexFunc(f.machines, func(m plain.Machine) bool { return m.Instance == e.Instance })
	if i < 0 {
		return nil // the run is cut
	}
	m := &f.machines[i]
	kind := e.Kind
	isAstray := e.Peer != "" && (kind == "lost" || kind == "found")
	switch {
	case isAstray:
		kind = map[string]string{"lost": "send", "found": "receive"}[kind]
	case kind == "send":
		link := [2]string{e.Instance, e.Peer}
		f.queues[link] = append(f.queues[link], e.Message)
	case kind == "receive":
		link := [2]string{e.Peer, e.Instance}
		if slices.Index(f.queues[link], e.Message) != 0 {
			return errors.New("the message is not at the head of its queue")
		}
		f.queues[link] = f.queues[link][1:]
	}
	for _, o := range m.Options(f.positions[i]) {
		isItsLetter := o.Kind.String() == kind && o.Peer == e.Peer && o.Name == e.Message+e.Timer+e.Text
		if isItsLetter && (o.Unreliable || !isAstray) {
			f.positions[i] = m.After(f.positions[i], o)
			return nil
		}
	}
	letter := plain.Letter{Kind: msg.Receive, Peer: e.Peer, Name: e.Message}
	if e.Kind != "receive" || m.IsObliged(f.positions[i]) || m.FateOf(f.positions[i], letter) != plain.Discarded {
		return errors.New("the machine cannot do it")
	}
	f.discards++
	return nil
}

// checkRest fails if a run has ended though a message can be taken or discarded, or one that is not final can go on.
func (f *follower) checkRest() error {
	for i := range f.machines {
		m := &f.machines[i]
		isAtHead := func(l plain.Letter) bool {
			return slices.Index(f.queues[[2]string{l.Peer, m.Instance}], l.Name) == 0
		}
		if slices.ContainsFunc(m.States[f.positions[i].State].Discards, isAtHead) {
			return fmt.Errorf("%s can discard a message", m.Instance)
		}
		for _, o := range m.Options(f.positions[i]) {
			needsNoMessage := !o.Kind.Receives() || o.Unreliable
			if o.Kind.Receives() && isAtHead(o.Letter) || needsNoMessage && !m.IsFinal(f.positions[i]) {
				return fmt.Errorf("%s still %v", m.Instance, o.Letter)
			}
		}
	}
	return nil
}

func TestSimulationMakesOnlyTheStepsOfTheMachines(t *testing.T) {
	discards := 0
	for seed := range msgtest.Trials(200, 2000) {
		text := plaintest.Random(seed).Text
		machines, err := plain.Build(msgtest.LowerPlain(t, text), source.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		simulation := driver.Simulation{Players: realize.Players(machines), MaxEvents: 100}
		for run := range 10 {
			f := &follower{machines: machines, queues: map[[2]string][]string{}}
			for i := range machines {
				f.positions = append(f.positions, machines[i].Start())
			}
			simulation.Run(run, func(e driver.TraceEvent) {
				if err := f.follow(e); err != nil {
					t.Fatalf("seed %d, %+v: %v\n%s", seed, e, err, text)
				}
			})
			discards += f.discards
		}
	}
	if discards == 0 {
		t.Error("no message was discarded")
	}
}
