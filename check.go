package z120c

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// Check lowers and analyses each entry. It returns a report on each that has a graph, even if there are errors.
// A property that fails is an error only if it is among Options.Properties; the reports have every verdict.
func (s *Spec) Check(ctx context.Context) ([]*report.Report, source.Diagnostics, error) {
	if err := s.validate(); err != nil {
		return nil, nil, err
	}
	graphs, diagnostics, err := s.Lower(ctx)
	if err != nil && !errors.Is(err, ErrFault) {
		return nil, diagnostics, err
	}
	if err == nil { // an entry without a graph may have the instance
		if err := s.Options.validateInstances(graphs); err != nil {
			return nil, diagnostics, err
		}
	}
	var reports []*report.Report
	for _, g := range graphs {
		r, err := s.CheckGraph(ctx, g)
		if err != nil {
			return nil, diagnostics, err
		}
		reports = append(reports, r)
		diagnostics = append(diagnostics, r.Diagnostics...)
	}
	return reports, diagnostics, firstFault(diagnostics)
}

// Lower returns the Message Sequence Graph of each entry that has no error.
// Without Options.Entry it also reports the faults of the charts that no entry uses.
func (s *Spec) Lower(ctx context.Context) ([]*msg.Graph, source.Diagnostics, error) {
	entries, err := s.Entries()
	if err != nil {
		return nil, nil, err
	}
	// This resolves the basic charts on all processors, where lowering would take them one by one.
	diagnostics := s.Names.WeaveAll()
	if s.Options.Entry != "" {
		diagnostics = nil
	}
	var graphs []*msg.Graph
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return nil, diagnostics, err
		}
		g, faults := s.lowerEntry(entry)
		diagnostics = append(diagnostics, faults...)
		if g != nil {
			graphs = append(graphs, g)
		}
	}
	diagnostics = diagnostics.Sorted() // a fault of a chart has been reported by each entry that uses it
	return graphs, diagnostics, firstFault(diagnostics)
}

// Graph is Lower for a job that needs just one entry. It reports only the faults of the charts which that uses.
func (s *Spec) Graph(ctx context.Context) (*msg.Graph, source.Diagnostics, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	entry, diagnostics, err := s.Entry()
	if err != nil {
		return nil, diagnostics, err
	}
	s.Names.WeaveAll() // on all processors
	g, diagnostics := s.lowerEntry(entry)
	return g, diagnostics, firstFault(diagnostics)
}

// lowerEntry takes activities only if the machines are plain.
func (s *Spec) lowerEntry(entry ast.Definition) (*msg.Graph, source.Diagnostics) {
	if s.Options.Plain {
		return s.Names.LowerPlain(entry)
	}
	return s.Names.Lower(entry)
}

// CheckGraph analyses one graph. The error is one of the options or of the context: faults are in the report.
func (s *Spec) CheckGraph(ctx context.Context, g *msg.Graph) (*report.Report, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	options, done := s.checking(ctx)
	r := report.Check(g, options)
	if err := done(); err != nil {
		return nil, err
	}
	return r, nil
}

// validate keeps assertions from holding only because nothing has evaluated them.
func (s *Spec) validate() error {
	if !s.Options.Plain && slices.Contains(s.Options.Properties, analysis.Assertions) && s.hasGoData() {
		return errors.New("assertions are evaluated for plain machines only: add --plain")
	}
	return s.Options.validate()
}

func (s *Spec) hasGoData() bool {
	return slices.ContainsFunc(s.Names.Charts(), func(c *ast.Chart) bool { return c.Document.HasGoData() })
}

func (o Options) validate() error {
	if o.Plain && o.Coordinate {
		return errors.New("plain machines send no extra messages, so their choices cannot be coordinated")
	}
	for _, property := range o.Properties {
		if !slices.Contains(report.AllProperties(), property) {
			return fmt.Errorf("there is no property %q", property)
		}
	}
	return nil
}

// An InstanceError says that no entry has one of Options.Instances.
type InstanceError struct {
	Name string
	// Choices are the instances that the entries have.
	Choices []string
}

func (e *InstanceError) Error() string {
	var choices []string
	for _, choice := range e.Choices {
		choices = append(choices, source.Printable(choice))
	}
	if nearest, ok := source.Nearest(e.Name, choices); ok {
		return fmt.Sprintf("no instance is called %q; did you mean %s?", e.Name, nearest)
	}
	if choices == nil {
		return fmt.Sprintf("no instance is called %q, for the charts have none", e.Name)
	}
	return fmt.Sprintf("no instance is called %q; use %s", e.Name, source.Enumerate(choices, "or"))
}

func (o Options) validateInstances(graphs []*msg.Graph) error {
	if len(o.Instances) == 0 {
		return nil
	}
	var known []string
	for _, g := range graphs {
		known = append(known, g.Instances...)
	}
	slices.Sort(known)
	for _, name := range o.Instances {
		if !slices.Contains(known, name) {
			return &InstanceError{Name: name, Choices: slices.Compact(known)}
		}
	}
	return nil
}
