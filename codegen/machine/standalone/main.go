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

// A Player does one run. Unless it fails, the last event that it reports is "end" or "cut".
type Player func(ctx context.Context, number int, observe machine.Observer) error

// A Mode adds its flags to the program's. It returns a function that is called once
// they are parsed, and returns the player that they ask for.
type Mode func(*flag.FlagSet, *machine.Simulation) func() (Player, error)

// The exit statuses of the program.
const (
	exitOK        = 0
	exitRunFailed = 1
	exitBadUsage  = 2
)

// Main runs a protocol as its arguments say, prints the trace, and returns the exit status.
// If mode is nil, every run is a simulation.
func Main(s *machine.Simulation, arguments []string, stdout, stderr io.Writer, mode Mode) int {
	flags := flag.NewFlagSet(s.Protocol.Name, flag.ContinueOnError)
	flags.SetOutput(stderr)
	seed := flags.Int64("seed", 1, "the seed of the decisions and the schedule")
	runs := flags.Uint("runs", 1, "how many runs")
	flags.BoolVar(&s.Shuffle, "shuffle", false, "use a network that delays and reorders")
	flags.IntVar(&s.MaxEvents, "max-events", 1000, "cut a run after this many events; 0 for no limit")
	choosePlayer := func() (Player, error) { return s.Run, nil }
	if mode != nil {
		choosePlayer = mode(flags, s)
	}

	err := flags.Parse(arguments)
	if errors.Is(err, flag.ErrHelp) {
		return exitOK
	}
	if err != nil {
		return exitBadUsage // Parse has printed it
	}
	if flags.NArg() > 0 {
		_, _ = fmt.Fprintf(stderr, "unexpected argument %q\n", flags.Arg(0))
		return exitBadUsage
	}
	s.Seed = uint64(*seed)
	s.Window = machine.Window
	play, err := choosePlayer()
	if err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return exitBadUsage
	}

	if err := printRuns(play, int(*runs), stdout); err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return exitRunFailed
	}
	return exitOK
}

// printRuns prints the trace of each run, and stops after one that fails.
func printRuns(play Player, runs int, stdout io.Writer) error {
	out := bufio.NewWriter(stdout)
	trace := machine.NewTraceWriter(out)
	for number := range runs {
		runErr := play(context.Background(), number, trace.Observe)
		writeErr := out.Flush() // also after a failure, to show what led to it
		if err := errors.Join(runErr, writeErr); err != nil {
			return err
		}
	}
	return nil
}
