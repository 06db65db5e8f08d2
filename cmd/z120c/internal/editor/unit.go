package editor

import (
	"context"
	"slices"
	"sync"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/site"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
)

// A Unit is the files of one specification, and what has been found out about them so far.
// Its methods are safe for concurrent use.
type Unit struct {
	files   []*File // in the order of their paths
	options *Options
	// resolved returns the specification, with the faults of names that are defined twice.
	resolved func() (*z120c.Spec, source.Diagnostics)

	lowering stage
	graphs   []*msg.Graph // may be read when lowering is done

	checking stage
	// reports has one for each graph, when checking is done. A report works some things out only when it is
	// asked, so its readers hold reportsMu.
	reports   []*report.Report
	reportsMu sync.Mutex
}

// A stage is a step of analysis that is completed at most once.
type stage struct {
	running sync.Mutex
	done    chan struct{}
	faults  source.Diagnostics // may be read when done is closed
}

// run does some work, unless the stage is done. Work that returns an error was cancelled, and leaves the stage to
// be run again. Work that panics counts as done, for it would only panic again.
func (s *stage) run(work func() (source.Diagnostics, error)) {
	s.running.Lock()
	defer s.running.Unlock()
	if s.isDone() {
		return
	}
	var cancelled error
	defer func() {
		if cancelled == nil {
			close(s.done)
		}
	}()
	s.faults, cancelled = work()
}

func (s *stage) isDone() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

func newUnit(files []*File, options *Options) *Unit {
	u := &Unit{
		files:    files,
		options:  options,
		lowering: stage{done: make(chan struct{})},
		checking: stage{done: make(chan struct{})},
	}
	u.resolved = sync.OnceValues(u.resolve)
	return u
}

func (u *Unit) resolve() (*z120c.Spec, source.Diagnostics) {
	trees := make([]*ast.File, len(u.files))
	for i, f := range u.files {
		trees[i] = f.tree
	}
	spec, faults := z120c.New(trees, u.options.Options)
	// The setting is for all units, and most have no such chart.
	if entry := spec.Options.Entry; entry != "" && len(spec.Names.Named(entry)) != 1 {
		spec.Options.Entry = ""
	}
	return spec, faults
}

// names knows what each name in the unit stands for.
func (u *Unit) names() *lower.Spec {
	spec, _ := u.resolved()
	return spec.Names
}

// SyntaxError returns the first in the unit's files, or nil.
func (u *Unit) SyntaxError() *source.Diagnostic {
	for _, f := range u.files {
		if f.Broken() {
			return f.firstError()
		}
	}
	return nil
}

// Lower resolves the names and makes the graphs. A unit with a syntax error has none.
// It is no search, and many requests share it, so it cannot be cancelled.
func (u *Unit) Lower() {
	u.lowering.run(func() (source.Diagnostics, error) { return u.lower(), nil })
}

func (u *Unit) lower() source.Diagnostics {
	if u.SyntaxError() != nil {
		return nil
	}
	spec, nameFaults := u.resolved()
	if nameFaults.HasErrors() {
		return nameFaults
	}
	graphs, entryFaults, _ := spec.Lower(context.Background()) // its error is one of entryFaults
	u.graphs = graphs
	// The editor shows the faults of every chart, also where an entry is named.
	return slices.Concat(nameFaults, spec.Names.WeaveAll(), entryFaults)
}

// Check runs the analyses, which may search up to the limit on states. If the context ends first, the search stops
// and nothing of it is kept: the next call starts again.
func (u *Unit) Check(ctx context.Context) {
	u.Lower()
	u.checking.run(func() (source.Diagnostics, error) { return u.check(ctx) })
}

// check returns an error only if the context has ended.
func (u *Unit) check(ctx context.Context) (source.Diagnostics, error) {
	var reports []*report.Report
	var faults source.Diagnostics
	for _, g := range u.graphs {
		r, err := u.specToCheck().CheckGraph(ctx, g)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil { // the options contradict each other
			faults.Warnf(g.Span, source.Undecided, "this is not analysed: %v", err).Hintf("change the settings")
			return faults, nil
		}
		reports = append(reports, r)
		faults = append(faults, r.Diagnostics...)
	}
	u.reports = reports
	return faults, nil
}

// specToCheck returns the specification of a lowered unit. The setting of instances is for all units.
// In one that has none of them, the holes and stalls of every instance count.
func (u *Unit) specToCheck() *z120c.Spec {
	resolved, _ := u.resolved()
	spec := *resolved
	isInUnit := func(instance string) bool {
		return slices.ContainsFunc(u.graphs, func(g *msg.Graph) bool { return slices.Contains(g.Instances, instance) })
	}
	spec.Options.Instances = filter(spec.Options.Instances, isInUnit)
	return &spec
}

// awaitCheck waits until a call of Check by someone else is complete. It reports false if the context ends first.
func (u *Unit) awaitCheck(ctx context.Context) bool {
	select {
	case <-u.checking.done:
	case <-ctx.Done():
	}
	return u.checking.isDone()
}

// visitReports visits each graph with its report. The check must be done.
func (u *Unit) visitReports(visit func(*msg.Graph, *report.Report)) {
	u.reportsMu.Lock()
	defer u.reportsMu.Unlock()
	for i, r := range u.reports {
		visit(u.graphs[i], r)
	}
}

// Site returns the pages of a unit without a SyntaxError. It checks the unit anew, and stops if the context ends.
func (u *Unit) Site(ctx context.Context) ([]site.File, error) {
	u.Lower()
	pages, _, err := site.Of(ctx, u.specToCheck())
	return pages, err
}
