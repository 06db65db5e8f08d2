// Heartbeat runs three rounds of crossing probes in one process, and prints the trace.
//
// Either side can begin a round, so both must know whether there is another one.
// West decides that, and its probe carries the decision to east.
package main

//go:generate go tool z120c gen heartbeat.mpr

import (
	"context"
	"log"
	"os"
)

const rounds = 3

// east is the EastHandler. It is never asked to decide.
type east struct{ sent int }

func (e *east) SendProbeToWest(context.Context) (ProbeMessage, error) {
	e.sent++
	return ProbeMessage{Round: e.sent}, nil
}

func (*east) ReceiveProbeFromWest(context.Context, ProbeMessage) error {
	return nil
}

// west is the WestHandler.
type west struct{ sent int }

// DecideRound is asked before the round's probe is sent, so that the probe can carry the answer.
func (w *west) DecideRound(context.Context) (RoundChoice, error) {
	thisRound := w.sent + 1
	if thisRound < rounds {
		return RoundProbes, nil
	}
	return RoundEnd, nil
}

func (w *west) SendProbeToEast(context.Context) (ProbeMessage, error) {
	w.sent++
	return ProbeMessage{Round: w.sent}, nil
}

func (*west) ReceiveProbeFromEast(context.Context, ProbeMessage) error {
	return nil
}

func main() {
	handlers := Handlers{East: &east{}, West: &west{}}
	trace := NewTraceWriter(os.Stdout) // in the form that z120c conform reads
	if err := Run(context.Background(), handlers, WithObserver(trace.Observe)); err != nil {
		log.Fatal(err)
	}
	if err := trace.End(); err != nil {
		log.Fatal(err)
	}
}
