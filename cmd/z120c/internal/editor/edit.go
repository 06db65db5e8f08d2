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

// An Edit puts new text in place of a span. Those at one place are made in their order.
type Edit struct {
	Span source.Span
	Text string
}

func insertion(file *source.File, at int32, text string) Edit {
	return Edit{source.Span{File: file, Start: at, End: at}, text}
}

// apply makes edits to the text of a span that holds them all.
func apply(within source.Span, edits []Edit) string {
	var b strings.Builder
	text, copied := within.File.Text, within.Start
	for _, e := range slices.SortedStableFunc(slices.Values(edits), func(a, b Edit) int { return cmp.Compare(a.Span.Start, b.Span.Start) }) {
		b.WriteString(text[copied:e.Span.Start])
		b.WriteString(e.Text)
		copied = e.Span.End
	}
	return b.String() + text[copied:within.End]
}

// after returns the snapshot that some edits would make. The next real one does not build on it.
func (s *Snapshot) after(edits []Edit) *Snapshot {
	byFile := map[*File][]Edit{}
	for _, e := range edits {
		byFile[s.FileOf(e.Span)] = append(byFile[s.FileOf(e.Span)], e)
	}
	trial := &Snapshot{options: s.options, latest: new(atomic.Pointer[division])}
	trial.latest.Store(s.division())
	open := maps.Clone(s.open)
	for f, edits := range byFile {
		text := newText(apply(f.Span(0, len(f.content)), edits), f.lineEnd, f.rule)
		open[f.Path] = openFile(f.Path, f.Version, text, s.options)
	}
	return trial.with(s.disk, open)
}

// faultsAround lowers the units of a file's family, and returns their faults with those of syntax.
func (s *Snapshot) faultsAround(path string) (faults source.Diagnostics) {
	seen := map[*Unit]bool{}
	for _, f := range s.family(s.File(path)) {
		faults = append(faults, f.faults...)
		for _, u := range s.division().holding[f] {
			if u.Lower(); !seen[u] {
				seen[u], faults = true, append(faults, u.lowering.faults...)
			}
		}
	}
	return faults.Sorted()
}

// Format returns the edit that z120c fmt would make, without the lines at either end that it leaves alone. A broken file has none.
func (s *Snapshot) Format(f *File) []Edit {
	old := strings.TrimPrefix(f.tree.Source.Text, "\uFEFF") // a byte-order mark in the editor's text stays
	formatted, _ := format.Source(f.Path, []byte(old), parser.Options{Limits: s.options.Limits})
	if formatted == nil || string(formatted) == old {
		return nil
	}
	before, after := strings.SplitAfter(old, "\n"), strings.SplitAfter(string(formatted), "\n")
	end := len(f.tree.Source.Text)
	start := end - len(old)
	for len(before) > 0 && len(after) > 0 && before[0] == after[0] {
		start, before, after = start+len(before[0]), before[1:], after[1:]
	}
	for len(before) > 0 && len(after) > 0 && before[len(before)-1] == after[len(after)-1] {
		end, before, after = end-len(before[len(before)-1]), before[:len(before)-1], after[:len(after)-1]
	}
	return []Edit{{f.Span(start, end), strings.Join(after, "")}}
}
