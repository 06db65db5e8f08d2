package editor

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// Findings are the diagnostics of one file.
type Findings struct {
	Diagnostics source.Diagnostics
	// Partial says that an analysis is still to come. It is false for a file with a syntax error, which gets none.
	Partial bool
}

// Syntax returns the findings of the parser alone, which need no other file.
func (f *File) Syntax() Findings {
	return Findings{Diagnostics: f.faults.Sorted(), Partial: !f.Broken()}
}

// Findings returns what is known so far of each file of the Units. It does no analysis itself, and never waits.
func (s *Snapshot) Findings() map[*File]Findings {
	g := s.grouping()
	found := map[*File]Findings{}
	faults := slices.Clone(g.warnings)
	collect := func(u *Unit, stages ...*stage) {
		isPending := false
		for _, stage := range stages {
			if stage.isDone() {
				faults = append(faults, stage.faults...)
			} else {
				isPending = true
			}
		}
		for _, f := range u.files {
			awaitsThisUnit := isPending && !f.Broken()
			found[f] = Findings{Partial: found[f].Partial || awaitsThisUnit}
			faults = append(faults, f.faults...)
		}
	}
	for _, u := range g.open {
		collect(u, &u.lowering, &u.checking)
	}
	for _, u := range g.beside {
		collect(u, &u.lowering)
	}

	for _, fault := range faults.Sorted() { // which drops those that several units have found
		if fault.Span.File == nil {
			continue
		}
		f := s.FileOf(fault.Span)
		findings, isWanted := found[f]
		anotherUnitMayUseIt := fault.Code == source.UnusedMessage && len(g.unitsOf[f]) > 1
		if isWanted && !anotherUnitMayUseIt {
			findings.Diagnostics = append(findings.Diagnostics, fault)
			found[f] = findings
		}
	}
	return found
}

// Present returns copies of diagnostics as the user is to see them: with the severities that were asked for,
// no more of each severity than the limit, and with hints that know of all the files.
func (s *Snapshot) Present(diagnostics source.Diagnostics) source.Diagnostics {
	limit := s.options.Limits.WithDefaults().Errors
	counts := map[source.Severity]int{}
	var shown source.Diagnostics
	var charts []string // found at the first need
	for _, original := range diagnostics {
		d := *original
		d.Severity = s.options.Severity(original)
		if d.Severity == "" {
			continue
		}
		counts[d.Severity]++
		if counts[d.Severity] > limit && d.Code != source.LimitPassed {
			if counts[d.Severity] == limit+1 {
				notice := shown.Exceeded(d.Span, string(d.Severity)+"s; the rest are not shown", limit, "max-errors")
				notice.Severity = d.Severity
			}
			continue
		}
		// The compiler has looked for a similar name only in the unit.
		if _, meant := d.Correction(); d.Code == source.UndefinedChart && meant == "" {
			if charts == nil {
				charts = s.chartNames()
			}
			d.Hintf("define it here, or in a file of this folder").Suggest(wordsOf(d.Span), charts)
		}
		// An editor's user has no command line to put the flag on.
		if d.Code == source.NotMSG && strings.Contains(d.Hint, "--plain") && !s.options.Plain {
			d.Hint += "; for --plain, set `plain` to true in the editor's settings of z120c"
		}
		shown = append(shown, &d)
	}
	return shown
}

// chartNames returns those of all the files, each once.
func (s *Snapshot) chartNames() []string {
	var names ast.Scope
	for f := range s.Files() {
		for _, chart := range f.tree.Charts {
			names.Add(chart.Name.Text)
		}
	}
	return names.Names
}
