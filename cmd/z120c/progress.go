package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/parallel"
)

// progress replaces the last line of a terminal, and writes nothing elsewhere.
func (s *session) progress(text string) {
	if s.showsProgress() {
		s.warn("\r\x1b[K%s", text)
	}
}

func (s *session) showsProgress() bool {
	return isTerminal(s.stderr) && os.Getenv("TERM") != "dumb"
}

// showIfSlow shows what describe returns a few times a second, until stop is called.
func (s *session) showIfSlow(describe func() string) (stop func()) {
	if !s.showsProgress() {
		return func() {}
	}
	stopped := make(chan struct{})
	var shower sync.WaitGroup
	shower.Go(func() {
		ticks := time.Tick(300 * time.Millisecond)
		for shown := false; ; shown = true {
			select {
			case <-ticks:
				s.progress(describe())
			case <-stopped:
				if shown {
					s.progress("")
				}
				return
			}
		}
	})
	return func() {
		close(stopped)
		shower.Wait()
	}
}

// showSearches shows how many states the searches under some limits have been through, until stop is called.
func (s *session) showSearches(limits *source.Limits) (stop func()) {
	var states atomic.Int64
	*limits = limits.WithProgress(&states)
	return s.showIfSlow(func() string { return fmt.Sprintf("searching: %d states", states.Load()) })
}

// inParallel is parallel.For, and says how far it is if it takes long.
func (s *session) inParallel(what string, jobs int, do func(job int) error) error {
	var done atomic.Int64
	defer s.showIfSlow(func() string { return fmt.Sprintf("%s: %d of %d", what, done.Load(), jobs) })()
	return parallel.For(jobs, func(job int) error {
		defer done.Add(1)
		return do(job)
	})
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}
