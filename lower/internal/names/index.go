package names

import (
	"sync"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/parallel"
	"github.com/z120c/z120c/lower/weave"
)

// An Index holds the definitions of some files. It is safe for concurrent use:
// an exported method locks mu if it must, and the unexported ones expect that it is locked.
type Index struct {
	Charts    []*ast.Chart
	Documents []*ast.Document
	// HasGuards says that some guard asks for a state, so that setting conditions matter.
	HasGuards bool

	// These do not change after NewIndex.
	limits         source.Limits
	loseUnreceived bool
	chartsByName   [][]*ast.Chart            // by the name's number in chartNames
	instances      map[string]bool           // of all charts
	refinements    map[string]bool           // the charts that an instance is decomposed as
	guards         map[string]*ast.Condition // one for each state that is tested, by its folded name
	woven          map[*ast.Chart]*wovenChart

	mu          sync.Mutex
	chartNames  ast.Scope // its Resolve builds a table on first use
	suggestions int       // near names searched for so far
	// Caches.
	involved    map[*ast.Chart][]string
	namesUsed   map[*ast.Chart]nameSet
	substituted map[substitutionKey][]string
}

type wovenChart struct {
	once  sync.Once
	chart *weave.Chart
}

// NewIndex indexes some files, and reports names that are defined twice.
func NewIndex(files []*ast.File, limits source.Limits, loseUnreceived bool) (*Index, source.Diagnostics) {
	x := &Index{
		limits:         limits,
		loseUnreceived: loseUnreceived,
		instances:      map[string]bool{},
		refinements:    map[string]bool{},
		guards:         map[string]*ast.Condition{},
		involved:       map[*ast.Chart][]string{},
		namesUsed:      map[*ast.Chart]nameSet{},
		substituted:    map[substitutionKey][]string{},
	}
	for _, file := range files {
		x.Charts = append(x.Charts, file.Charts...)
		x.Documents = append(x.Documents, file.Documents...)
	}
	x.woven = make(map[*ast.Chart]*wovenChart, len(x.Charts))
	x.chartsByName = make([][]*ast.Chart, 0, len(x.Charts))
	x.chartNames.Names = make([]string, 0, len(x.Charts))
	woven := make([]wovenChart, len(x.Charts))
	var diagnostics source.Diagnostics
	for i, chart := range x.Charts {
		x.woven[chart] = &woven[i]
		x.define(chart, &diagnostics)
		x.noteInstances(chart)
		visitSymbols(chart, func(*ast.Expr) {}, x.noteGuard)
	}
	return x, diagnostics
}

func (x *Index) noteInstances(chart *ast.Chart) {
	for i := range chart.Instances {
		instance := &chart.Instances[i]
		x.instances[instance.Name.Text] = true
		if instance.Decomposed != "" && instance.Decomposed != chart.Name.Text {
			x.refinements[instance.Decomposed] = true
		}
	}
}

// noteGuard remembers which states a condition tests.
func (x *Index) noteGuard(c *ast.Condition) {
	if c.Kind != ast.When {
		return
	}
	x.HasGuards = true
	for _, name := range c.Names {
		x.guards[ast.Fold(name)] = c
	}
}

// IsRefinement reports whether a chart is the inside of a decomposed instance.
func (x *Index) IsRefinement(chart *ast.Chart) bool {
	return chart.Refinement || x.refinements[chart.Name.Text]
}

// Weave returns a basic chart with its names resolved.
func (x *Index) Weave(chart *ast.Chart) *weave.Chart {
	w := x.woven[chart]
	w.once.Do(func() { w.chart = weave.Weave(chart, surroundings{x}, x.limits.Errors) })
	return w.chart
}

// WeaveAll weaves every basic chart, on all processors, and returns their faults.
func (x *Index) WeaveAll() (diagnostics source.Diagnostics) {
	faults := make([]source.Diagnostics, len(x.Charts))
	newWorker := func() func(int) error {
		return func(i int) error {
			if chart := x.Charts[i]; chart.Graph == nil {
				faults[i] = x.Weave(chart).Diagnostics
			}
			return nil
		}
	}
	const batch = 16
	_ = parallel.ForWorkers(len(x.Charts), batch, newWorker) // no job fails
	for _, ofChart := range faults {
		diagnostics = append(diagnostics, ofChart...)
	}
	return diagnostics
}

// surroundings implements weave.Surroundings.
type surroundings struct{ *Index }

// HasInstance is false in a refinement, whose peers are those of the instance that it refines.
func (x surroundings) HasInstance(chart *ast.Chart, name string) bool {
	return x.instances[name] && !x.IsRefinement(chart)
}

func (x surroundings) LosesUnreceived() bool { return x.loseUnreceived }

func (x surroundings) Involved(chart *ast.Chart, expr *ast.Expr) []string {
	x.mu.Lock()
	defer x.mu.Unlock()
	var instances ast.Scope
	x.visitLeaves(expr, func(e *ast.Expr) { x.addInvolved(&instances, chart, e, 0) })
	return instances.Names
}

// addInvolved adds the instances of a reference's chart and of all that it refers to, as they are called outside.
func (x *Index) addInvolved(instances *ast.Scope, from *ast.Chart, reference *ast.Expr, depth int) {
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
		x.VisitReferences(chart, func(e *ast.Expr) { x.addInvolved(&inner, chart, e, depth+1) })
		x.involved[chart] = inner.Names
	}
	renaming := x.renaming(chart, reference, depth, new(source.Diagnostics))
	for _, name := range x.involved[chart] {
		instances.Add(renaming.Apply(ast.InstanceName, name))
	}
}
