package lsp

import (
	"slices"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
)

// Lowering and checking have a goroutine each, so a long search keeps no fault of a name waiting.
// Only one unit is checked at a time, for a search can take much memory.

// atEachSnapshot does some work on the latest snapshot, and again whenever that is replaced, until the server ends.
func (s *server) atEachSnapshot(work func(snapshot *editor.Snapshot, replaced <-chan struct{})) {
	for s.life.Err() == nil {
		snapshot, replaced := s.current()
		s.guard("an analysis", func() { work(snapshot, replaced) })
		select {
		case <-replaced:
		case <-s.life.Done():
		}
	}
}

func (s *server) lowerUnits(snapshot *editor.Snapshot, replaced <-chan struct{}) {
	open, beside := snapshot.Units()
	for _, unit := range slices.Concat(open, beside) {
		if s.isOutdated(replaced) {
			return
		}
		unit.Lower()
		s.noteProgress()
	}
}

func (s *server) checkUnits(snapshot *editor.Snapshot, replaced <-chan struct{}) {
	for !s.isOutdated(replaced) {
		unit := s.nextToCheck(snapshot)
		if unit == nil {
			return
		}
		s.check(unit)
		s.noteProgress()
	}
}

// check is cancelled when a later snapshot has another unit to check next. That is so if an edit has made this unit
// stale, and also if the edit was to another unit, whose verdict is not to wait. This one is then checked afterwards.
func (s *server) check(unit *editor.Unit) {
	isStillNext := func(latest *editor.Snapshot) bool { return s.nextToCheck(latest) == unit }
	ctx, cancel := editor.Current(s.current).While(s.life, isStillNext)
	defer cancel()
	unit.Check(ctx)
}

func (s *server) nextToCheck(snapshot *editor.Snapshot) *editor.Unit {
	return snapshot.NextToCheck(s.lastEdited())
}

// lastEdited returns the path of the file that was opened or changed last.
func (s *server) lastEdited() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.edited
}

// noteProgress wakes the goroutine that publishes diagnostics.
func (s *server) noteProgress() {
	select {
	case s.progress <- struct{}{}:
	default: // it is to wake already
	}
}

// isOutdated reports whether a snapshot has been replaced, or the server has ended.
func (s *server) isOutdated(replaced <-chan struct{}) bool {
	select {
	case <-replaced:
		return true
	default:
		return s.life.Err() != nil
	}
}
