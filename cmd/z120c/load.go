package main

import (
	"cmp"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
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

func (s *session) read(path string) (name, data string, err error) {
	name, r, err := s.open(path)
	if err != nil {
		return name, "", err
	}
	defer func() { _ = r.Close() }()
	limit := s.readLimit()
	var text strings.Builder
	if info, err := os.Stat(path); err == nil {
		text.Grow(int(min(info.Size(), limit)))
	}
	const largestBuffer = 64 << 10
	_, err = io.CopyBuffer(&text, io.LimitReader(r, limit), make([]byte, min(cmp.Or(text.Cap(), largestBuffer), largestBuffer)))
	return name, text.String(), err
}

func (s *session) parserOptions() parser.Options {
	return parser.Options{Encoding: s.encoding, Limits: s.limits}
}

// parse reads every file once, and returns the trees even if it returns errFault.
func (s *session) parse(paths []string) ([]*ast.File, error) {
	paths = files.Distinct(paths)
	files, diagnostics := make([]*ast.File, len(paths)), make([]source.Diagnostics, len(paths))
	err := s.inParallel("reading", len(paths), func(i int) error {
		name, data, err := s.read(paths[i])
		if err == nil {
			files[i], diagnostics[i] = parser.ParseString(name, data, s.parserOptions())
		}
		return err
	})
	if unread := slices.Index(files, nil); unread >= 0 {
		files, diagnostics = files[:unread], diagnostics[:unread]
	}
	return files, cmp.Or(err, s.note(slices.Concat(diagnostics...)))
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
