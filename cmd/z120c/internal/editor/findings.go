package editor

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// Findings are the diagnostics of one file.
type Findings struct {
	Diagnostics source.Diagnostics
	// Partial says that an analysis is still to come.
	Partial bool
}

// Syntax returns the findings of the parser alone, which need no other file.
func (f *File) Syntax() Findings { return Findings{f.faults.Sorted(), !f.Broken()} }

// Findings returns what is known so far of each file of the Units. It does no analysis itself.
func (s *Snapshot) Findings() map[*File]Findings {
	d, found := s.division(), map[*File]Findings{}
	faults := slices.Clone(d.doubts)
	for i, u := range slices.Concat(d.open, d.beside) {
		stages, partial := []*stage{&u.lowering, &u.checking}, false
		if i >= len(d.open) {
			stages = stages[:1]
		}
		for _, stage := range stages {
			if stage.isOver() {
				faults = append(faults, stage.faults...)
			} else {
				partial = true
			}
		}
		for _, f := range u.files {
			found[f] = Findings{Partial: found[f].Partial || partial && !f.Broken()}
			faults = append(faults, f.faults...)
		}
	}
	for _, fault := range faults.Sorted() {
		if fault.Span.File == nil {
			continue
		}
		f := s.FileOf(fault.Span)
		// What one unit has no use for, another may have.
		if findings, watched := found[f]; watched && (fault.Code != source.UnusedMessage || len(d.holding[f]) == 1) {
			found[f] = Findings{append(findings.Diagnostics, fault), findings.Partial}
		}
	}
	return found
}

// Present returns diagnostics as the user is to see them: with the severities that were
// asked for, no more than the limit, and with hints that know of the whole folder.
func (s *Snapshot) Present(diagnostics source.Diagnostics) (shown source.Diagnostics) {
	most, counts := s.options.Limits.WithDefaults().Errors, map[source.Severity]int{}
	var charts []string
	for _, original := range diagnostics {
		d := *original
		d.Severity = s.options.Severity(original)
		if counts[d.Severity]++; d.Severity == "" || counts[d.Severity] > most && d.Code != source.LimitPassed {
			if d.Severity != "" && counts[d.Severity] == most+1 {
				shown.Exceeded(d.Span, string(d.Severity)+"s; the rest are not shown", most, "max-errors").Severity = d.Severity
			}
			continue
		}
		if _, meant := d.Correction(); d.Code == source.UndefinedChart && meant == "" {
			if charts == nil {
				charts = s.chartNames()
			}
			d.Hintf("define it here, or in a file of this folder").Suggest(wordsOf(d.Span), charts)
		}
		shown = append(shown, &d)
	}
	return shown
}

func (s *Snapshot) chartNames() []string {
	var names ast.Scope
	for f := range s.Files() {
		for _, chart := range f.tree.Charts {
			names.Add(chart.Name.Text)
		}
	}
	return names.Names
}
