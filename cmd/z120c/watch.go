package main

import (
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/z120c/z120c/internal/files"
)

// watch makes a pass whenever a source changes. A pass that fails is reported, and the next may do better.
func (s *session) watch(ctx context.Context, arguments []string, pass func() (*build, error)) {
	for ctx.Err() == nil { // a signal is how watching ends
		began := time.Now()
		b, err := pass()
		if ctx.Err() != nil {
			return
		}
		s.finish(err)
		s.diagnostics = nil
		s.warn("z120c: watching for changes\n")
		b.awaitChange(slices.Concat(arguments, b.patterns.list()), began)
	}
}

// awaitChange looks at the files a few times a second. Unlike notices from the system, that works on every
// kind of mount, and for editors that save by renaming.
func (b *build) awaitChange(patterns []string, began time.Time) {
	const interval = 250 * time.Millisecond
	seed := maphash.MakeSeed()
	before, latest := b.snapshot(seed, patterns)
	// A file that changed during the pass may have been read before that. One that is dated in the future says nothing.
	if !latest.Before(began) && !latest.After(time.Now()) {
		return
	}
	for {
		select {
		case <-b.ctx.Done():
			return
		case <-time.After(interval):
		}
		if now, _ := b.snapshot(seed, patterns); now != before {
			return
		}
	}
}

// snapshot returns a digest of the files' names, sizes and times, and the latest of those times.
func (b *build) snapshot(seed maphash.Seed, patterns []string) (state uint64, latest time.Time) {
	var hash maphash.Hash
	hash.SetSeed(seed)
	note := func(path string) {
		info, err := os.Stat(path)
		if err != nil {
			return
		}
		_, _ = fmt.Fprintln(&hash, path, info.Size(), info.ModTime().UnixNano())
		if info.ModTime().After(latest) {
			latest = info.ModTime()
		}
	}
	for _, pattern := range patterns {
		paths, _ := files.Glob(pattern)
		for _, path := range paths {
			note(path)
			if files.IsFolder(path) {
				_ = files.Walk(path, b.skips(), note)
			}
		}
	}
	return hash.Sum64(), latest
}

// A stringSet can be added to from several goroutines.
type stringSet struct {
	mu      sync.Mutex
	members map[string]bool
}

func (s *stringSet) add(member string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.members == nil {
		s.members = map[string]bool{}
	}
	s.members[member] = true
}

func (s *stringSet) list() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.members))
}
