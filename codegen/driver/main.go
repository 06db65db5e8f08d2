package driver

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
)

// Tabulate makes a Player of a generated machine. Unreliable lists events by their states.
func Tabulate[S State[S, E], E ~int](instance string, states int, letters []Letter, unreliable map[S][]E) Player {
	p := Player{instance, make([]Situation, states)}
	for s := range S(states) {
		p.States[s].Final = s.Final()
		for _, e := range s.Expected() {
			next, _ := s.Next(e)
			p.States[s].Next = append(p.States[s].Next, Transition{letters[e], int(next), slices.Contains(unreliable[s], e)})
		}
	}
	return p
}

// Main simulates machines as its arguments say, prints the trace, and returns the exit status.
func Main(arguments []string, stdout, stderr io.Writer, players ...Player) int {
	flags := flag.NewFlagSet("protocol", flag.ContinueOnError)
	flags.SetOutput(stderr)
	seed := flags.Int64("seed", 1, "the seed of the decisions and the schedule")
	runs := flags.Uint("runs", 1, "how many runs")
	limit := flags.Uint("max-events", 1000, "cut a run after this many events; 0 for no limit")
	flags.Bool("shuffle", false, "has no effect: links always delay, and never reorder")
	switch err := flags.Parse(arguments); {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	case flags.NArg() > 0:
		_, _ = fmt.Fprintf(stderr, "unexpected argument %q\n", flags.Arg(0))
		return 2
	}
	out := bufio.NewWriter(stdout)
	trace := NewTraceWriter(out)
	trace.encoder.SetEscapeHTML(false) // as z120c run does
	for number := range int(*runs) {
		Simulation{players, uint64(*seed), int(*limit)}.Run(number, trace.Observe)
	}
	if err := out.Flush(); err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}
