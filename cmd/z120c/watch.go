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

// watch looks at the files a few times a second. Unlike notices from the system, that works on every
// kind of mount, and for editors that save by renaming. A pass that fails is reported, and the next may do better.
func (s *session) watch(ctx context.Context, arguments []string, pass func() (*build, error)) error {
	const interval = 250 * time.Millisecond
	seed := maphash.MakeSeed()
	for {
		began := time.Now()
		b, err := pass()
		if ctx.Err() != nil {
			return nil //nolint:nilerr // a signal is how watching ends
		}
		s.finish(err)
		s.diagnostics = nil
		s.warn("z120c: watching for changes\n")
		patterns := slices.Concat(arguments, b.patterns.list())
		state, latest := b.snapshot(seed, patterns)
		// A file that changed during the pass may have been read before.
		for now := state; now == state && (latest.Before(began) || latest.After(time.Now())); now, _ = b.snapshot(seed, patterns) {
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(interval):
			}
			if latest.After(began) {
				latest = time.Time{} // it is dated in the future
			}
		}
	}
}

// snapshot returns a digest of the files' names, sizes and times, and the latest of those.
func (b *build) snapshot(seed maphash.Seed, patterns []string) (state uint64, latest time.Time) {
	var hash maphash.Hash
	hash.SetSeed(seed)
	note := func(path string) {
		if info, err := os.Stat(path); err == nil {
			if _, _ = fmt.Fprintln(&hash, path, info.Size(), info.ModTime().UnixNano()); info.ModTime().After(latest) {
				latest = info.ModTime()
			}
		}
	}
	for _, pattern := range patterns {
		paths, _ := files.Glob(pattern)
		for _, path := range paths {
			if note(path); files.IsFolder(path) {
				_ = files.Walk(path, b.skips(), note)
			}
		}
	}
	return hash.Sum64(), latest
}
