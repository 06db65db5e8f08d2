package main

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/parser"
)

func (s *session) open(path string) (name string, r io.ReadCloser, err error) {
	if path == "-" {
		return "<stdin>", io.NopCloser(s.stdin), nil
	}
	r, err = os.Open(path)
	return path, r, err
}

// readLimit is just past the limit on input, which the parser then reports.
func (s *session) readLimit() int64 { return min(int64(s.limits.InputBytes), 1<<40) + 1 }

func (s *session) read(path string) (name string, data []byte, err error) {
	name, r, err := s.open(path)
	if err != nil {
		return name, nil, err
	}
	defer func() { _ = r.Close() }()
	limit := s.readLimit()
	var buffer bytes.Buffer
	if info, err := os.Stat(path); err == nil {
		buffer.Grow(int(min(info.Size(), limit)) + bytes.MinRead)
	}
	_, err = buffer.ReadFrom(io.LimitReader(r, limit))
	return name, buffer.Bytes(), err
}

func (s *session) parserOptions() parser.Options {
	return parser.Options{Encoding: s.encoding, Limits: s.limits}
}

// parse reads every file once, and returns the trees even if it returns errFault.
func (s *session) parse(paths []string) (files []*ast.File, fault error) {
	seen := map[string]bool{}
	for _, path := range paths {
		if seen[filepath.Clean(path)] {
			continue
		}
		seen[filepath.Clean(path)] = true
		name, data, err := s.read(path)
		if err != nil {
			return files, err
		}
		file, diagnostics := parser.Parse(name, data, s.parserOptions())
		files, fault = append(files, file), cmp.Or(s.note(diagnostics), fault)
	}
	return files, fault
}

func (s *session) lowerOptions() lower.Options {
	return lower.Options{Compose: s.compose, Limits: s.limits, TimeUnit: s.timeUnit, LoseUnreceived: s.loseUnreceived}
}

func (s *session) index(files []*ast.File) (*lower.Spec, source.Diagnostics) {
	return lower.NewSpec(files, s.lowerOptions())
}

func (s *session) load() (*lower.Spec, error) {
	files, err := s.parse(s.paths)
	if err != nil {
		return nil, err
	}
	spec, diagnostics := s.index(files)
	return spec, s.note(diagnostics)
}

func namesOf[T ast.Definition](definitions []T) []string {
	names := make([]string, len(definitions))
	for i, d := range definitions {
		names[i] = source.Printable(d.DefinedName().Text)
	}
	return names
}

func (s *session) entries(spec *lower.Spec) ([]ast.Definition, error) {
	if s.entry == "" {
		return spec.Entries(), nil
	}
	if named := spec.Named(s.entry); len(named) == 1 {
		return named, nil
	} else if named != nil {
		return nil, usagef("%d charts are called %q: choose %s with --entry", len(named), s.entry, source.Enumerate(lower.FullNames(named), "or"))
	}
	if near, ok := source.Nearest(s.entry, namesOf(spec.Charts())); ok {
		return nil, usagef("no chart is called %q; did you mean %s?", s.entry, near)
	}
	return nil, usagef("no chart is called %q; z120c list shows them", s.entry)
}

func (s *session) oneEntry(spec *lower.Spec) (ast.Definition, error) {
	entries, err := s.entries(spec)
	switch {
	case err != nil:
		return nil, err
	case len(entries) == 0:
		var faults source.Diagnostics
		faults.Errorf(source.Span{}, source.NoCharts, "the files have no chart").Hintf("a chart is written `msc NAME; ... endmsc;`")
		return nil, s.note(faults)
	case len(entries) > 1:
		return nil, usagef("nothing refers to %s: choose one with --entry", source.Enumerate(lower.FullNames(entries), "or"))
	}
	return entries[0], nil
}

// graph lowers the one entry of the files.
func (s *session) graph() (*msg.Graph, error) {
	spec, err := s.load()
	if err != nil {
		return nil, err
	}
	entry, err := s.oneEntry(spec)
	if err != nil {
		return nil, err
	}
	spec.WeaveAll() // in parallel; lowering reports the faults of the charts that it uses
	g, diagnostics := spec.Lower(entry)
	return g, s.note(diagnostics)
}

// realizable returns the report on a graph for which machines can be made.
func (s *session) realizable() (*report.Report, error) {
	g, err := s.graph()
	if err != nil {
		return nil, err
	}
	r := report.Check(g, report.Options{Coordinate: s.coordinate, Plain: s.plain, Realize: true, Limits: s.limits})
	return r, s.note(r.Diagnostics)
}

func (s *session) machines(r *report.Report) ([]plain.Machine, error) {
	machines, faults := r.Machines()
	return machines, s.note(faults)
}

// refuseCyclic reports only what makes a graph meaningless.
func (s *session) refuseCyclic(g *msg.Graph) error {
	if !slices.ContainsFunc(g.Charts(), func(c *msg.Chart) bool { return c.Cycle() != nil }) {
		return nil
	}
	return s.note(report.Check(g, report.Options{Limits: s.limits}).Diagnostics)
}
