// Package names says what the names in a specification stand for: charts, documents, labels and substitutions.
package names

import (
	"sync"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/parallel"
	"github.com/z120c/z120c/lower/weave"
)

// An Index holds the definitions of some files. It is safe for concurrent use.
type Index struct {
	Charts    []*ast.Chart
	Documents []*ast.Document
	// HasGuards says that some guard asks for a state, so that setting conditions matter.
	HasGuards bool

	limits         source.Limits
	loseUnreceived bool
	named          [][]*ast.Chart // by the number of the name
	instances      map[string]bool
	refinements    map[string]bool
	woven          map[*ast.Chart]*wovenChart
	guards         map[string]*ast.Condition // one for each state that is tested, by its folded name

	mu          sync.Mutex // for what follows
	names       ast.Scope  // builds an index lazily
	involved    map[*ast.Chart][]string
	namesUsed   map[*ast.Chart]nameSet
	substituted map[substitutionKey][]string
	suggestions int // made so far: each one reads every name
}

type wovenChart struct {
	once  sync.Once
	chart *weave.Chart
}

// NewIndex reports names that are defined twice.
func NewIndex(files []*ast.File, limits source.Limits, loseUnreceived bool) (*Index, source.Diagnostics) {
	x := &Index{
		limits: limits, loseUnreceived: loseUnreceived, instances: map[string]bool{}, refinements: map[string]bool{},
		involved: map[*ast.Chart][]string{}, namesUsed: map[*ast.Chart]nameSet{}, substituted: map[substitutionKey][]string{},
	}
	for _, file := range files {
		x.Charts, x.Documents = append(x.Charts, file.Charts...), append(x.Documents, file.Documents...)
	}
	var diagnostics source.Diagnostics
	woven := make([]wovenChart, len(x.Charts))
	x.woven, x.named = make(map[*ast.Chart]*wovenChart, len(x.Charts)), make([][]*ast.Chart, 0, len(x.Charts))
	x.names.Names = make([]string, 0, len(x.Charts))
	for i, chart := range x.Charts {
		x.woven[chart] = &woven[i]
		x.define(chart, &diagnostics)
		x.survey(chart)
	}
	return x, diagnostics
}

// Weave returns a basic chart with its names resolved.
func (x *Index) Weave(chart *ast.Chart) *weave.Chart {
	w := x.woven[chart]
	w.once.Do(func() { w.chart = weave.Weave(chart, surroundings{x}, x.limits.Errors) })
	return w.chart
}

// WeaveAll weaves every basic chart, on all processors, and returns their faults.
func (x *Index) WeaveAll() (diagnostics source.Diagnostics) {
	weaveOne := func(i int) error {
		if chart := x.Charts[i]; chart.Graph == nil {
			x.Weave(chart)
		}
		return nil
	}
	const batch = 16
	_ = parallel.ForWorkers(len(x.Charts), batch, func() func(int) error { return weaveOne }) // no job fails
	for _, chart := range x.Charts {
		if chart.Graph == nil {
			diagnostics = append(diagnostics, x.Weave(chart).Diagnostics...)
		}
	}
	return diagnostics
}

func (x *Index) survey(chart *ast.Chart) {
	for i := range chart.Instances {
		instance := &chart.Instances[i]
		if !x.instances[instance.Name.Text] {
			x.instances[instance.Name.Text] = true
		}
		if instance.Decomposed != "" && instance.Decomposed != chart.Name.Text {
			x.refinements[instance.Decomposed] = true
		}
	}
	visitSymbols(chart, func(*ast.Expr) {}, x.noteGuard)
}

// visitSymbols visits the reference expressions and the conditions of either kind of chart.
func visitSymbols(chart *ast.Chart, reference func(*ast.Expr), condition func(*ast.Condition)) {
	if chart.Graph != nil {
		chart.Graph.Walk(func(node *ast.Node) {
			if node.Expr != nil {
				reference(node.Expr)
			} else if node.Condition != nil {
				condition(node.Condition)
			}
		})
	}
	ast.Walk(chart.Body, func(item ast.Item) {
		switch item := item.(type) {
		case *ast.Reference:
			reference(item.Expr)
		case *ast.Condition:
			condition(item)
		}
	})
}

// IsRefinement reports whether a chart is the inside of a decomposed instance.
func (x *Index) IsRefinement(chart *ast.Chart) bool {
	return chart.Refinement || x.refinements[chart.Name.Text]
}

// surroundings tells package weave of the other charts.
type surroundings struct{ *Index }

// HasInstance is false in a refinement, whose peers are those of the instance that it refines.
func (x surroundings) HasInstance(chart *ast.Chart, name string) bool {
	return x.instances[name] && !x.IsRefinement(chart)
}

func (x surroundings) LosesUnreceived() bool { return x.loseUnreceived }

func (x surroundings) Involved(chart *ast.Chart, expr *ast.Expr) []string {
	x.mu.Lock()
	defer x.mu.Unlock()
	var names ast.Scope
	x.walk(expr, func(e *ast.Expr) { x.involve(&names, chart, e, 0) })
	return names.Names
}

func (x *Index) involve(names *ast.Scope, from *ast.Chart, reference *ast.Expr, depth int) {
	chart := x.find(from, reference.Chart, reference.Inherited, new(source.Diagnostics))
	if chart == nil || depth > x.limits.Depth {
		return
	}
	if _, known := x.involved[chart]; !known {
		x.involved[chart] = nil // ends a recursion, which lowering reports
		var inner ast.Scope
		for _, instance := range chart.Instances {
			inner.Add(instance.Name.Text)
		}
		x.VisitReferences(chart, func(e *ast.Expr) { x.involve(&inner, chart, e, depth+1) })
		x.involved[chart] = inner.Names
	}
	renaming := x.renaming(chart, reference, depth, new(source.Diagnostics))
	for _, name := range x.involved[chart] {
		names.Add(renaming.Apply(ast.InstanceName, name))
	}
}
