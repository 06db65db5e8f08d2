package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/codegen/diagram"
)

func dotTimeoutFlag() cli.Flag {
	return &cli.DurationFlag{Name: "dot-timeout", Category: "limits", Usage: "stop Graphviz after `TIME` on one picture; 0 for never", Value: time.Minute}
}

// drawingContext ends on a signal, which stops any dot. If the command does not then return, the process ends all the same.
func drawingContext(c *cli.Context) (context.Context, context.CancelFunc) {
	const grace, interrupted = time.Second, 130
	ctx, stop := signal.NotifyContext(c.Context, os.Interrupt, syscall.SIGTERM)
	keep := context.AfterFunc(ctx, func() {
		if c.Err() == nil {
			time.AfterFunc(grace, func() { os.Exit(interrupted) })
		}
	})
	return diagram.WithGraphvizTimeout(ctx, c.Duration("dot-timeout")), func() {
		keep()
		stop()
	}
}

// progress replaces the last line of a terminal, and writes nothing elsewhere.
func (s *session) progress(text string) {
	if isTerminal(s.stderr) && os.Getenv("TERM") != "dumb" {
		s.warn("\r\x1b[K%s", text)
	}
}

// inParallel does so many jobs on all processors, and returns the error of the first that fails. If it takes long, it says how far it is.
func (s *session) inParallel(what string, jobs int, do func(job int) error) error {
	if jobs == 1 {
		return do(0)
	}
	var next, done atomic.Int64
	var workers sync.WaitGroup
	failures, finished := make([]error, jobs+1), make(chan struct{})
	for range min(runtime.GOMAXPROCS(0), jobs) {
		workers.Go(func() {
			for job := int(next.Add(1) - 1); job < jobs; job = int(next.Add(1) - 1) {
				if failures[job] = do(job); failures[job] != nil {
					next.Store(int64(jobs))
				}
				done.Add(1)
			}
		})
	}
	go func() {
		workers.Wait()
		close(finished)
	}()
	for ticks, shown := time.Tick(300*time.Millisecond), false; ; shown = true {
		select {
		case <-ticks:
			s.progress(fmt.Sprintf("%s: %d of %d", what, done.Load(), jobs))
		case <-finished:
			if shown {
				s.progress("")
			}
			return cmp.Or(failures...)
		}
	}
}
