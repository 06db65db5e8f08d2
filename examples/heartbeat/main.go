// Heartbeat runs three rounds of crossing probes in one process, and prints the trace.
package main

//go:generate go tool z120c gen heartbeat.mpr

import (
	"context"
	"log"
	"os"
)

// A peer numbers its probes. Both ends are the same, but for whom they talk to.
type peer struct{ sent int }

func (p *peer) probe() (ProbeMessage, error) {
	p.sent++
	return ProbeMessage{Round: p.sent}, nil
}

type east struct{ peer }

func (e *east) SendProbeToWest(context.Context) (ProbeMessage, error)  { return e.probe() }
func (*east) ReceiveProbeFromWest(context.Context, ProbeMessage) error { return nil }

type west struct{ peer }

func (w *west) SendProbeToEast(context.Context) (ProbeMessage, error)  { return w.probe() }
func (*west) ReceiveProbeFromEast(context.Context, ProbeMessage) error { return nil }

// DecideRound is asked before the round's probe is sent, so that the probe can carry the answer.
func (w *west) DecideRound(context.Context) (RoundChoice, error) {
	const rounds = 3
	if w.sent+1 < rounds {
		return RoundProbes, nil
	}
	return RoundEnd, nil
}

func main() {
	trace := NewTraceWriter(os.Stdout)
	if err := Run(context.Background(), Handlers{East: &east{}, West: &west{}}, WithObserver(trace.Observe)); err != nil {
		log.Fatal(err)
	}
	if err := trace.End(); err != nil {
		log.Fatal(err)
	}
}
