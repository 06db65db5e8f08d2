package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/codegen/diagram"
)

func dotTimeoutFlag() cli.Flag {
	return &cli.DurationFlag{
		Name:     "dot-timeout",
		Category: "limits",
		Usage:    "stop Graphviz after `TIME` on one picture; 0 for never",
		Value:    time.Minute,
	}
}

// drawingContext ends on a signal, which stops any dot.
// If the command has not returned a moment later, the process ends all the same.
func drawingContext(c *cli.Context) (context.Context, context.CancelFunc) {
	const grace = time.Second
	ctx, stopSignals := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	stopExit := context.AfterFunc(ctx, func() {
		if wasSignal := c.Err() == nil; wasSignal {
			time.AfterFunc(grace, func() { os.Exit(exitInterrupted) })
		}
	})
	return diagram.WithGraphvizTimeout(ctx, c.Duration("dot-timeout")), func() {
		stopExit()
		stopSignals()
	}
}
