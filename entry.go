package z120c

import (
	"fmt"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
)

// An EntryError says that Options.Entry names no chart or several, or that it is empty where one chart is needed.
type EntryError struct {
	// Name is Options.Entry.
	Name string
	// Choices are values for it that tell the candidates apart. There are none if no chart has the name.
	Choices []string
	// Nearest is then the name that may have been meant, if any is close.
	Nearest string
}

func (e *EntryError) Error() string {
	choices := source.Enumerate(e.Choices, "or")
	switch {
	case e.Name == "":
		return fmt.Sprintf("nothing refers to %s: choose one", choices)
	case e.Choices != nil:
		return fmt.Sprintf("%d charts are called %q: choose %s", len(e.Choices), e.Name, choices)
	case e.Nearest != "":
		return fmt.Sprintf("no chart is called %q; did you mean %s?", e.Name, e.Nearest)
	}
	return fmt.Sprintf("no chart is called %q", e.Name)
}

// Entries returns the chart that Options.Entry names, or else all that nothing refers to.
// The error is an *EntryError.
func (s *Spec) Entries() ([]ast.Definition, error) {
	name := s.Options.Entry
	if name == "" {
		return s.Names.Entries(), nil
	}
	named := s.Names.Named(name)
	if len(named) == 1 {
		return named, nil
	}
	if len(named) > 1 {
		return nil, &EntryError{Name: name, Choices: lower.FullNames(named)}
	}
	var known []string
	for _, chart := range s.Names.Charts() {
		known = append(known, source.Printable(chart.Name.Text))
	}
	if nearest, ok := source.Nearest(name, known); ok {
		return nil, &EntryError{Name: name, Nearest: nearest}
	}
	return nil, &EntryError{Name: name}
}

// Entry is Entries for a job that needs just one.
func (s *Spec) Entry() (ast.Definition, source.Diagnostics, error) {
	entries, err := s.Entries()
	if err != nil {
		return nil, nil, err
	}
	if len(entries) > 1 {
		return nil, nil, &EntryError{Choices: lower.FullNames(entries)}
	}
	if len(entries) == 0 {
		var faults source.Diagnostics
		faults.Errorf(source.Span{}, source.NoCharts, "the files have no chart").
			Hintf("a chart is written `msc NAME; ... endmsc;`")
		return nil, faults, firstFault(faults)
	}
	return entries[0], nil, nil
}
