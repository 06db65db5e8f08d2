package editor

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
	"github.com/z120c/z120c/parser/format"
)

// An Edit puts new text in place of a span. The edits of a list do not overlap, and their spans are all in the
// text as it was before. Those at one place are made in their order.
type Edit struct {
	Span source.Span
	Text string
}

func insertion(file *source.File, at int32, text string) Edit {
	return Edit{source.Span{File: file, Start: at, End: at}, text}
}

// apply returns the text of a span after some edits inside it.
func apply(within source.Span, edits []Edit) string {
	inTextOrder := func(a, b Edit) int { return cmp.Compare(a.Span.Start, b.Span.Start) }
	var b strings.Builder
	text := within.File.Text
	copied := within.Start
	for _, e := range slices.SortedStableFunc(slices.Values(edits), inTextOrder) {
		b.WriteString(text[copied:e.Span.Start])
		b.WriteString(e.Text)
		copied = e.Span.End
	}
	b.WriteString(text[copied:within.End])
	return b.String()
}

// trial returns the snapshot that some edits would make. It reuses the units of s, but no later snapshot of the
// editor's reuses those of the trial.
func (s *Snapshot) trial(edits []Edit) *Snapshot {
	byFile := map[*File][]Edit{}
	for _, e := range edits {
		f := s.FileOf(e.Span)
		byFile[f] = append(byFile[f], e)
	}
	open := maps.Clone(s.open)
	for f, edits := range byFile {
		content := apply(f.Span(0, len(f.content)), edits)
		open[f.Path] = openFile(f.Path, f.Version, newText(content, f.lineEnd, f.rule), s.options)
	}
	lastGrouping := new(atomic.Pointer[grouping])
	lastGrouping.Store(s.grouping())
	return newSnapshot(s.options, s.disk, open, lastGrouping)
}

// connectedFaults returns the faults of parsing and of lowering in the files that are connected to one.
func (s *Snapshot) connectedFaults(path string) source.Diagnostics {
	var faults source.Diagnostics
	seen := map[*Unit]bool{}
	for _, f := range s.connectedFiles(s.File(path)) {
		faults = append(faults, f.faults...)
		for _, u := range s.unitsOf(f) {
			if !seen[u] {
				seen[u] = true
				u.Lower()
				faults = append(faults, u.lowering.faults...)
			}
		}
	}
	return faults.Sorted()
}

// newFault returns a fault of a trial whose code is more common there than in s, or nil.
func (s *Snapshot) newFault(trial *Snapshot, path string) *source.Diagnostic {
	return firstUnmatched(s.connectedFaults(path), trial.connectedFaults(path))
}

// firstUnmatched compares faults only by their codes, for edits change their places and the names in their messages.
func firstUnmatched(before, after source.Diagnostics) *source.Diagnostic {
	unmatched := map[source.Code]int{}
	for _, d := range before {
		unmatched[d.Code]++
	}
	for _, d := range after {
		if unmatched[d.Code] == 0 {
			return d
		}
		unmatched[d.Code]--
	}
	return nil
}

// Format returns the one edit that z120c fmt would make, without the lines at either end that it leaves alone.
// It returns none for a file that is formatted already, or broken.
func (s *Snapshot) Format(f *File) []Edit {
	old := strings.TrimPrefix(f.tree.Source.Text, "\uFEFF") // a byte-order mark in the editor's text stays
	formatted, _ := format.Source(f.Path, []byte(old), parser.Options{Limits: s.options.Limits})
	if formatted == nil || string(formatted) == old {
		return nil
	}
	oldLines := strings.SplitAfter(old, "\n")
	newLines := strings.SplitAfter(string(formatted), "\n")
	end := len(f.tree.Source.Text)
	start := end - len(old)
	for min(len(oldLines), len(newLines)) > 0 && oldLines[0] == newLines[0] {
		start += len(oldLines[0])
		oldLines = oldLines[1:]
		newLines = newLines[1:]
	}
	for min(len(oldLines), len(newLines)) > 0 && last(oldLines) == last(newLines) {
		end -= len(last(oldLines))
		oldLines = withoutLast(oldLines)
		newLines = withoutLast(newLines)
	}
	return []Edit{{f.Span(start, end), strings.Join(newLines, "")}}
}

func last[T any](items []T) T { return items[len(items)-1] }

func withoutLast[T any](items []T) []T { return items[:len(items)-1] }
