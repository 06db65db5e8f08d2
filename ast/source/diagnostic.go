package source

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
)

// Severity says whether a diagnostic stops compilation.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// A Diagnostic is an error or a warning: its place, its cause and a way out.
type Diagnostic struct {
	Severity Severity
	Code     Code
	Message  string
	Span     Span
	Related  []Related
	Hint     string

	written, meant string // from Correct, so that an editor can offer the change
}

// Related is another place that takes part in a diagnostic.
type Related struct {
	Span    Span
	Message string
}

// Hintf sets the way out, and returns d.
func (d *Diagnostic) Hintf(format string, args ...any) *Diagnostic {
	d.Hint = fmt.Sprintf(format, args...)
	return d
}

// Relatef adds a related place, unless it is nowhere, and returns d.
func (d *Diagnostic) Relatef(span Span, format string, args ...any) *Diagnostic {
	if span.File != nil {
		d.Related = append(d.Related, Related{span, fmt.Sprintf(format, args...)})
	}
	return d
}

// Suggest replaces the hint when one of the candidates is close to name, and returns d.
func (d *Diagnostic) Suggest(name string, candidates []string) *Diagnostic {
	if near, ok := Nearest(name, candidates); ok {
		d.Correct(name, near)
	}
	return d
}

// Correct replaces the hint by one that names what was meant by some text in the span, and returns d.
func (d *Diagnostic) Correct(written, meant string) *Diagnostic {
	d.written = written
	d.meant = meant
	return d.Hintf("did you mean %s?", Quote(meant))
}

// Correction returns what was given to Correct, or nothing.
func (d *Diagnostic) Correction() (written, meant string) { return d.written, d.meant }

// String returns the diagnostic's first line.
func (d *Diagnostic) String() string {
	return fmt.Sprintf("%s: %s: %s [%s]", d.Span.Position(), d.Severity, d.Message, d.Code)
}

// MarshalJSON writes spans as file, line and column.
func (d *Diagnostic) MarshalJSON() ([]byte, error) {
	type place struct {
		Message string `json:"message"`
		Position
	}
	var related []place
	for _, r := range d.Related {
		related = append(related, place{r.Message, r.Span.Position()})
	}
	return json.Marshal(struct {
		Severity Severity `json:"severity"`
		Code     Code     `json:"code"`
		place
		Related []place `json:"related,omitempty"`
		Hint    string  `json:"hint,omitempty"`
	}{d.Severity, d.Code, place{d.Message, d.Span.Position()}, related, d.Hint})
}

// Diagnostics collects what a phase has to say.
type Diagnostics []*Diagnostic

// Errorf adds an error and returns it.
func (ds *Diagnostics) Errorf(span Span, code Code, format string, args ...any) *Diagnostic {
	d := &Diagnostic{Severity: Error, Code: code, Span: span, Message: fmt.Sprintf(format, args...)}
	*ds = append(*ds, d)
	return d
}

// Warnf adds a warning and returns it.
func (ds *Diagnostics) Warnf(span Span, code Code, format string, args ...any) *Diagnostic {
	d := ds.Errorf(span, code, format, args...)
	d.Severity = Warning
	return d
}

// HasErrors reports whether any diagnostic is an error.
func (ds Diagnostics) HasErrors() bool {
	return slices.ContainsFunc(ds, func(d *Diagnostic) bool { return d.Severity == Error })
}

// Sorted returns the diagnostics in the order of the text, each once: a chart
// that is used in many places would otherwise repeat its faults.
func (ds Diagnostics) Sorted() Diagnostics {
	sorted := append(Diagnostics{}, ds...)
	slices.SortStableFunc(sorted, compareDiagnostics)
	return slices.CompactFunc(sorted, func(a, b *Diagnostic) bool { return compareDiagnostics(a, b) == 0 })
}

func compareDiagnostics(a, b *Diagnostic) int {
	return cmp.Or(
		compareFiles(a.Span.File, b.Span.File),
		cmp.Compare(a.Span.Start, b.Span.Start),
		cmp.Compare(a.Severity, b.Severity),
		cmp.Compare(a.Code, b.Code),
		cmp.Compare(a.Message, b.Message),
	)
}

func compareFiles(a, b *File) int {
	switch {
	case a == b:
		return 0
	case a == nil:
		return -1
	case b == nil:
		return 1
	}
	return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.LinesBefore, b.LinesBefore))
}

// AsWarnings returns copies that are all warnings, for a command that goes on in spite of faults.
func (ds Diagnostics) AsWarnings() Diagnostics {
	warnings := make(Diagnostics, len(ds))
	for i, d := range ds {
		warning := *d
		warning.Severity = Warning
		warnings[i] = &warning
	}
	return warnings
}
