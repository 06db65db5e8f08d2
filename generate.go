package z120c

import (
	"context"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/internal/realization"
)

// Generate returns the files of a Go package with a state machine for each instance of the one entry. Their names
// have no folder. They are plain machines if either set of options says so. The limits are those of the Spec.
// If only some instances are generated, only their holes and stalls are reported.
func (s *Spec) Generate(ctx context.Context, options golang.Options) ([]golang.File, source.Diagnostics, error) {
	options.Plain = options.Plain || s.Options.Plain
	options.Limits = s.Options.Limits.WithContext(ctx)
	chosen := *s
	chosen.Options.Plain = options.Plain
	if options.Instances != nil {
		chosen.Options.Instances = options.Instances
	}
	r, diagnostics, err := chosen.Realize(ctx)
	if err != nil {
		return nil, diagnostics, err
	}
	// The zero Folder is an empty one. Unlike golang.Generate, it gives the generator's warnings too.
	change, err := new(golang.Folder).Generate(r.Analysis, options)
	if ctx.Err() != nil {
		return nil, diagnostics, ctx.Err()
	}
	if err != nil {
		return nil, diagnostics, err
	}
	return change.Write, append(diagnostics, change.Diagnostics...), nil
}

// Realize is the first half of Generate: it lowers the one entry, and checks that machines can be made for it.
// With the report's Analysis, a golang.Folder generates a package that fits the code which is there already.
func (s *Spec) Realize(ctx context.Context) (*report.Report, source.Diagnostics, error) {
	if err := s.validate(); err != nil {
		return nil, nil, err
	}
	g, diagnostics, err := s.Graph(ctx)
	if err != nil {
		return nil, diagnostics, err
	}
	options, done := s.checking(ctx)
	options.Realize = true
	r := report.Check(g, options)
	diagnostics = append(diagnostics, r.Diagnostics...)
	if !diagnostics.HasErrors() {
		diagnostics = append(diagnostics, realization.Of(s.Options.Plain).Prepare(r)...)
	}
	if err := done(); err != nil {
		return nil, nil, err
	}
	if err := firstFault(diagnostics); err != nil {
		return nil, diagnostics, err
	}
	return r, diagnostics, nil
}
