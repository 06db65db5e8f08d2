package editor

import (
	"context"
	"slices"
	"sync"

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
	index   func() (*lower.Spec, source.Diagnostics)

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
	u.index = sync.OnceValues(func() (*lower.Spec, source.Diagnostics) { return lower.NewSpec(u.trees(), options.Lower) })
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
	return spec
}

func (u *Unit) entries() []ast.Definition {
	if u.options.Entry != "" && u.spec().Entry(u.options.Entry) != nil {
		return u.spec().Named(u.options.Entry)
	}
	return u.spec().Entries()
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
		faults = slices.Concat(faults, spec.WeaveAll())
		for _, entry := range u.entries() {
			g, more := spec.Lower(entry)
			if faults = append(faults, more...); g != nil {
				u.graphs = append(u.graphs, g)
			}
		}
		return faults
	})
}

// Check runs the analyses, which may search up to the limit on states.
func (u *Unit) Check() {
	u.Lower()
	u.checking.do(func() (faults source.Diagnostics) {
		for _, g := range u.graphs {
			r := report.Check(g, u.options.Report)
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
	pages, _, err := site.Build(ctx, u.trees(), u.spec(), u.entries(), u.options.Report)
	return pages, err
}
