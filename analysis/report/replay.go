package report

import (
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A replay takes one plain machine through a run.
type replay struct {
	machine  *plain.Machine
	position plain.Position
}

// machineOf needs a report whose machines could be made.
func (r *Report) machineOf(instance string) *plain.Machine {
	machines, _ := r.plain.Machines()
	return &machines[slices.Index(r.graph.Instances, instance)]
}

// replay returns an instance's machine as it is after some events.
func (r *Report) replay(instance string, events []conform.Event) *replay {
	machine := r.machineOf(instance)
	at := &replay{machine: machine, position: machine.Start()}
	for _, e := range events {
		at.follow(e)
	}
	return at
}

func (at *replay) state() *plain.State { return &at.machine.States[at.position.State] }

// follow takes the transition for an event, and returns where that is written. The machine stays
// where it is for an event of another instance, and for a message that it discards or drops.
func (at *replay) follow(e conform.Event) source.Span {
	if e.Instance != at.machine.Instance {
		return source.Span{}
	}
	letter := letterOf(e)
	for _, option := range at.machine.Options(at.position) {
		if option.Letter == letter {
			at.position = at.machine.After(at.position, option)
			return option.Span
		}
	}
	return source.Span{}
}

// letterOf returns an event as its machine sees it, which cannot tell that a message is lost or comes from nowhere.
func letterOf(e conform.Event) plain.Letter {
	letter := plain.Letter{Kind: e.Kind, Peer: e.Peer, Name: e.Name}
	switch {
	case e.Kind == msg.Lost && e.Peer != "":
		letter.Kind = msg.Send
	case e.Kind == msg.Found && e.Peer != "":
		letter.Kind = msg.Receive
	}
	return letter
}
