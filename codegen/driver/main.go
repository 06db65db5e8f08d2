package driver

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
)

// Tabulate makes a [Player] of a generated machine. Unreliable lists events by their states.
func Tabulate[S, E ~int](table *Table, unreliable map[S][]E) Player {
	p := Player{Instance: table.Instance, States: make([]Situation, len(table.States))}
	for state := range p.States {
		p.States[state].Final = table.final(state)
		p.States[state].Par = table.Pars[state]
		for _, event := range table.Discards[state] {
			p.States[state].Discards = append(p.States[state].Discards, table.Letters[event])
		}
		for _, event := range table.expected(state) {
			next, _ := table.next(state, event)
			p.States[state].Next = append(p.States[state].Next, Transition{
				Letter:     table.Letters[event],
				To:         next,
				Unreliable: slices.Contains(unreliable[S(state)], E(event)),
			})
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
	err := flags.Parse(arguments)
	switch {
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
	simulation := Simulation{Players: players, Seed: uint64(*seed), MaxEvents: int(*limit)}
	for number := range int(*runs) {
		simulation.Run(number, trace.Observe)
	}
	if err := out.Flush(); err != nil {
		_, _ = fmt.Fprintln(stderr, err)
		return 1
	}
	return 0
}
