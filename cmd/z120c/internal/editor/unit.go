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
type Unit struct {
	files   []*File
	options *Options
	index   func() (*z120c.Spec, source.Diagnostics)

	lowering, checking stage
	graphs             []*msg.Graph
	// A report works things out as it is asked, so its users take turns.
	turn    sync.Mutex
	reports []*report.Report
}

// A stage is work that is done once. Its faults can be read when it is over.
type stage struct {
	once   sync.Once
	over   chan struct{}
	faults source.Diagnostics
}

func (s *stage) do(work func() source.Diagnostics) {
	s.once.Do(func() {
		defer close(s.over)
		s.faults = work()
	})
}

func (s *stage) isOver() bool {
	select {
	case <-s.over:
		return true
	default:
		return false
	}
}

func newUnit(files []*File, options *Options) *Unit {
	u := &Unit{files: files, options: options, lowering: stage{over: make(chan struct{})}, checking: stage{over: make(chan struct{})}}
	u.index = sync.OnceValues(func() (*z120c.Spec, source.Diagnostics) {
		spec, faults := z120c.New(u.trees(), options.Options)
		if spec.Options.Entry != "" && len(spec.Names.Named(spec.Options.Entry)) != 1 {
			spec.Options.Entry = ""
		}
		return spec, faults
	})
	return u
}

func (u *Unit) trees() []*ast.File {
	trees := make([]*ast.File, len(u.files))
	for i, f := range u.files {
		trees[i] = f.tree
	}
	return trees
}

func (u *Unit) spec() *lower.Spec {
	spec, _ := u.index()
	return spec.Names
}

// SyntaxError returns the first, or nil.
func (u *Unit) SyntaxError() *source.Diagnostic {
	for _, f := range u.files {
		if at := slices.IndexFunc(f.faults, isError); at >= 0 {
			return f.faults[at]
		}
	}
	return nil
}

// Lower resolves the names and makes the graphs, which takes time in proportion to their size.
func (u *Unit) Lower() {
	u.lowering.do(func() source.Diagnostics {
		if u.SyntaxError() != nil {
			return nil
		}
		spec, faults := u.index()
		if faults.HasErrors() {
			return faults
		}
		graphs, more, _ := spec.Lower(context.Background())
		u.graphs = graphs
		// The editor shows the faults of every chart, also where an entry is named.
		return slices.Concat(faults, spec.Names.WeaveAll(), more)
	})
}

// Check runs the analyses, which may search up to the limit on states.
func (u *Unit) Check() {
	u.Lower()
	u.checking.do(func() (faults source.Diagnostics) {
		for _, g := range u.graphs {
			spec, _ := u.index()
			r, _ := spec.CheckGraph(context.Background(), g)
			u.reports, faults = append(u.reports, r), append(faults, r.Diagnostics...)
		}
		return faults
	})
}

// visitReports waits for someone else's Check, and does nothing if the context ends first.
func (u *Unit) visitReports(ctx context.Context, visit func(*msg.Graph, *report.Report)) {
	select {
	case <-u.checking.over:
	case <-ctx.Done():
	}
	if !u.checking.isOver() {
		return
	}
	u.turn.Lock()
	defer u.turn.Unlock()
	for i, r := range u.reports {
		visit(u.graphs[i], r)
	}
}

// Site returns the pages of a unit without a SyntaxError.
func (u *Unit) Site(ctx context.Context) ([]site.File, error) {
	spec, _ := u.index()
	pages, _, err := site.Of(ctx, spec)
	return pages, err
}
