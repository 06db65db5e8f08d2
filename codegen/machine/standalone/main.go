// Package standalone is the main function that z120c gen --main writes. Generated
// code holds a copy of it, so it imports only the standard library and the engine.
//
// It serves the compiler's own packages, and may change in any release.
package standalone

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/z120c/z120c/codegen/machine"
)

// A Player does one run, and ends its events with "end" or "cut".
type Player func(ctx context.Context, number int, observe machine.Observer) error

// A Mode adds flags. Once they are parsed, its result returns the player that they ask for, or nil.
type Mode func(*flag.FlagSet, *machine.Simulation) func() (Player, error)

// Main runs a protocol as its arguments say, prints the trace, and returns the exit status.
func Main(s *machine.Simulation, arguments []string, stdout, stderr io.Writer, mode Mode) int {
	flags := flag.NewFlagSet(s.Protocol.Name, flag.ContinueOnError)
	flags.SetOutput(stderr)
	seed := flags.Int64("seed", 1, "the seed of the decisions and the schedule")
	runs := flags.Uint("runs", 1, "how many runs")
	flags.BoolVar(&s.Shuffle, "shuffle", false, "use a network that delays and reorders")
	flags.IntVar(&s.MaxEvents, "max-events", 1000, "cut a run after this many events; 0 for no limit")
	choose := func() (Player, error) { return s.Run, nil }
	if mode != nil {
		choose = mode(flags, s)
	}
	if err := flags.Parse(arguments); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	s.Seed, s.Window = uint64(*seed), machine.Window
	play, err := choose()
	if flags.NArg() > 0 {
		err = fmt.Errorf("unexpected argument %q", flags.Arg(0))
	}
	status := 2
	if err == nil {
		status, err = 1, printRuns(play, int(*runs), stdout)
	}
	if err == nil {
		return 0
	}
	_, _ = fmt.Fprintln(stderr, err)
	return status
}

func printRuns(play Player, runs int, stdout io.Writer) error {
	out := bufio.NewWriter(stdout)
	trace := machine.NewTraceWriter(out)
	for number := range runs {
		if err := errors.Join(play(context.Background(), number, trace.Observe), out.Flush()); err != nil {
			return err
		}
	}
	return nil
}
