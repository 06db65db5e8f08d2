package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/parser"
)

// take keeps the diagnostics of a call to the library, and returns the error that should end the command. The user
// may have made errors of warnings, so that can be errFault where the library saw none.
func (s *session) take(diagnostics source.Diagnostics, err error) error {
	fault := s.note(diagnostics)
	if entry, ok := errors.AsType[*z120c.EntryError](err); ok {
		return wordEntryError(entry)
	}
	if errors.As(err, new(*z120c.InstanceError)) {
		return usageError{err}
	}
	return cmp.Or(err, fault)
}

// wordEntryError adds the way out on the command line.
func wordEntryError(err *z120c.EntryError) error {
	switch {
	case err.Choices != nil:
		return usagef("%w with --entry", err)
	case err.Nearest == "":
		return usagef("%w; z120c list shows them", err)
	}
	return usageError{err}
}

// parse returns the trees even if it returns errFault.
func (s *session) parse(ctx context.Context, paths []string) ([]*ast.File, error) {
	defer s.showIfSlow(func() string { return "reading" })()
	trees, diagnostics, err := z120c.Parse(ctx, s.options, paths...)
	return trees, s.take(diagnostics, err)
}

// load returns the specification if its syntax is right, even if it returns errFault.
func (s *session) load(ctx context.Context) (*z120c.Spec, error) {
	trees, err := s.parse(ctx, s.paths)
	if err != nil {
		return nil, err
	}
	spec, diagnostics := z120c.New(trees, s.options)
	return spec, s.note(diagnostics)
}

// loadForDrawing fails only on faults of syntax, and warns of the others.
func (s *session) loadForDrawing(ctx context.Context, paths []string) (*z120c.Spec, error) {
	trees, err := s.parse(ctx, paths)
	if err != nil {
		return nil, err
	}
	spec, diagnostics := z120c.New(trees, s.options)
	_ = s.note(diagnostics.AsWarnings())
	return spec, nil
}

// graph lowers the one entry of the files.
func (s *session) graph(ctx context.Context) (*msg.Graph, error) {
	spec, err := s.load(ctx)
	if err != nil {
		return nil, err
	}
	g, diagnostics, err := spec.Graph(ctx)
	return g, s.take(diagnostics, err)
}

// realize returns the report on the one entry of the files, if machines can be made for it.
func (s *session) realize(ctx context.Context) (*report.Report, error) {
	spec, err := s.load(ctx)
	if err != nil {
		return nil, err
	}
	defer s.showSearches(&spec.Options.Limits)()
	r, diagnostics, err := spec.Realize(ctx)
	return r, s.take(diagnostics, err)
}

// open is for the files that are not parsed as part of the specification: traces, pages, and texts to lay out.
func (s *session) open(path string) (name string, file io.ReadCloser, err error) {
	if path == "-" {
		return files.StandardInput, io.NopCloser(s.stdin), nil
	}
	file, err = os.Open(path)
	return path, file, err
}

// read returns one byte more than the limit of a file that is too long.
func (s *session) read(path string) (name string, data []byte, err error) {
	name, file, err := s.open(path)
	if err != nil {
		return name, nil, err
	}
	defer func() { _ = file.Close() }()
	text, err := files.ReadAtMost(file, s.options.Limits.InputBytes)
	return name, []byte(text), err
}

func (s *session) parserOptions() parser.Options {
	return parser.Options{Encoding: s.options.Encoding, Limits: s.options.Limits}
}
