// Package trial runs a protocol over a transport under test, and checks each run against the graph.
package trial

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// Text is a specification that needs every kind of packet but an abort. It has a
// controllable choice, a coordinated one, and an instance that is released.
var Text = "msc Trial; reference (Left alt Right) seq loop (Hello seq (Left alt Right)) seq opt Log; endmsc;" +
	msgtest.Chart("Hello", "p q hello", "q p hi") +
	msgtest.Chart("Left", "p q left") +
	msgtest.Chart("Right", "q p right") +
	msgtest.Chart("Log", "p r log")

// A Protocol is a graph with its tables.
type Protocol struct {
	*machine.Protocol
	graph *msg.Graph
}

// New compiles a text.
func New(t testing.TB, text string) Protocol {
	t.Helper()
	g := msgtest.Lower(t, text)
	return Protocol{realize.Tables(analysis.New(g, source.Limits{})), g}
}

// Play runs one instance with a random stand-in.
func (p Protocol) Play(
	ctx context.Context, instance int, seed uint64, transport machine.Transport, options ...machine.RunOption,
) error {
	behaviour := machine.RandomBehaviour(p.Protocol, seed<<8+uint64(instance))
	return machine.RunInstance(ctx, p.Protocol, instance, transport, behaviour, options)
}

// Run runs every instance, and fails unless they all finish with a whole run of the graph.
func (p Protocol) Run(
	ctx context.Context, seed uint64, transport func(instance string) machine.Transport, options ...machine.RunOption,
) error {
	var lines bytes.Buffer
	var running sync.WaitGroup
	trace := machine.NewTraceWriter(&lines)
	failures := make([]error, len(p.Instances))
	options = append([]machine.RunOption{machine.WithObserver(trace.Observe)}, options...)
	for instance, name := range p.Instances {
		running.Go(func() { failures[instance] = p.Play(ctx, instance, seed, transport(name), options...) })
	}
	running.Wait()
	if err := errors.Join(errors.Join(failures...), trace.End()); err != nil {
		return err
	}
	traces := []*conform.Trace{conform.ReadLines("trace", &lines)}
	result, err := conform.New(p.graph, source.Limits{}).Check(traces, false)
	if err == nil && !result.Conforms {
		return errors.New(result.Diagnostics[0].String())
	}
	return err
}

// Many does count runs, numbered from 0, of which together go on at once. It stops at the first that fails.
func Many(t *testing.T, count, together int, run func(ctx context.Context, number uint64) error) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var running sync.WaitGroup
	for first := range together {
		running.Go(func() {
			for number := first; number < count && ctx.Err() == nil; number += together {
				if err := run(ctx, uint64(number)); err != nil && ctx.Err() == nil {
					t.Errorf("run %d: %v", number, err)
					stop()
				}
			}
		})
	}
	running.Wait()
}

// StoredPacket is the one packet of the chart Mail, in which p sends letter to q, in wire format 1.
const StoredPacket = "\x01\x81\xa6BQ\xf4:u\xe4\x01\x00\x01\x00\x01\x01\x01\x00\x01\x01\x00{}"
