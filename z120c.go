// Package z120c is the compiler as a library. It reads Z.120 Message Sequence Charts, checks them, draws them and
// generates Go from them, as the z120c command does.
//
//	spec, _, err := z120c.Load(ctx, z120c.Options{}, "login.mpr")
//	reports, warnings, err := spec.Check(ctx)
//	pictures, warnings, err := spec.Draw(ctx, z120c.Drawing{})
//	files, warnings, err := spec.Generate(ctx, golang.Options{Package: "login"})
//
// Each call returns its result, its diagnostics and an error. If one of the diagnostics is an error, the error
// matches [ErrFault] and has its text. So a program that looks only at errors never goes on with a faulty
// specification. Any other error is one of reading, of the options, or of the context. A context that ends stops a
// running search.
//
// The package writes no file and prints nothing. The hints of diagnostics are worded for the command line, where
// each field of [Options] is a flag with much the same name.
//
// # Phases
//
// Programs that need the steps in between, as an editor does, can take them one at a time:
//
//	Parse            files to syntax trees
//	New              trees to a Spec, with its names resolved
//	Spec.Lower       each entry to a Message Sequence Graph
//	Spec.CheckGraph  a graph to a report
//
// [Load] is the first two, and [Spec.Check] the last two.
package z120c

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// Options are the settings of a specification. The zero value is ready to use.
type Options struct {
	// Encoding is that of the files that are not Unicode. The default is Windows-1252.
	Encoding parser.Encoding
	// Stdin, unless it is nil, is what the path - stands for.
	Stdin io.Reader

	// Entry names the chart to start from. The default is each chart that nothing refers to.
	Entry string
	// Compose continues a chart that ends in a global condition with each chart that begins with it.
	Compose bool
	// LoseUnreceived takes a message that is never received to be lost, as at the end of a recorded trace.
	LoseUnreceived bool
	// TimeUnit is that of the times that are written without one. The default is a second.
	TimeUnit time.Duration

	// Plain chooses plain machines, which send only the charts' messages, in place of the default realization.
	Plain bool
	// Coordinate gives each uncontrollable choice a leader, and makes it a warning. Plain machines have no leaders.
	Coordinate bool
	// Properties are checked besides the usual ones, and it is an error if one of them fails.
	Properties []analysis.Property
	// AllProperties requires every property that applies, as report.Options.RequireAll says.
	AllProperties bool
	// Instances are those whose holes and stalls count. Without any, all do.
	Instances []string
	// SkipSafety saves the search for holes, stalls and failed assertions, unless Properties has one of theirs.
	SkipSafety bool
	// Times checks the time constraints, if there are any. A failure is a warning.
	Times bool

	Limits source.Limits
}

// A Spec is one specification: the charts of some files. Its methods are safe for concurrent use.
type Spec struct {
	Files []*ast.File
	// Names knows what each name in the files stands for.
	Names *lower.Spec
	// Options may be changed in a copy of the Spec, from Entry and from Plain to Times. The others have been used.
	Options Options
}

// New resolves the names in trees that have no syntax errors. It reports those that are defined twice.
// The Spec can be drawn in spite of them.
func New(files []*ast.File, options Options) (*Spec, source.Diagnostics) {
	names, diagnostics := lower.NewSpec(files, lower.Options{
		Compose:        options.Compose,
		LoseUnreceived: options.LoseUnreceived,
		TimeUnit:       options.TimeUnit,
		Limits:         options.Limits,
	})
	return &Spec{Files: files, Names: names, Options: options}, diagnostics
}

// ErrFault matches the error of a call whose diagnostics hold an error.
var ErrFault = errors.New("the specification is at fault")

// A fault is the first error among some diagnostics.
type fault struct{ *source.Diagnostic }

func (f fault) Error() string {
	if f.Span.File == nil {
		return f.Message
	}
	return f.String()
}

func (fault) Is(target error) bool { return target == ErrFault }

// firstFault returns nil if all the diagnostics are warnings.
func firstFault(diagnostics source.Diagnostics) error {
	for _, d := range diagnostics {
		if d.Severity == source.Error {
			return fault{d}
		}
	}
	return nil
}

// checking returns the options for package report, whose searches stop if the context ends before done is called.
// After that they never do: a report works some things out only when it is asked, and may outlive the context.
func (s *Spec) checking(ctx context.Context) (options report.Options, done func() error) {
	searches, stopSearches := context.WithCancel(context.Background())
	release := context.AfterFunc(ctx, stopSearches)
	options = report.Options{
		Plain:      s.Options.Plain,
		Coordinate: s.Options.Coordinate,
		Required:   s.Options.Properties,
		Instances:  s.Options.Instances,
		SkipSafety: s.Options.SkipSafety,
		Times:      s.Options.Times,
		Limits:     s.Options.Limits.WithContext(searches),
	}
	if s.Options.AllProperties {
		options = options.RequireAll()
	}
	return options, func() error {
		release()
		return ctx.Err()
	}
}
