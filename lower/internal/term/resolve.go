package term

import (
	"slices"
	"strings"
	"time"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/internal/fault"
	"github.com/z120c/z120c/lower/internal/names"
)

// Options are the settings of Resolve. They are those of lower.Options, with the defaults filled in.
type Options struct {
	Compose  bool
	Limits   source.Limits
	TimeUnit time.Duration
	// Data has that of a document evaluated, if its language is Go.
	Data bool
	// Activities says that an exc which is an operand of a par is an interrupt.
	Activities bool
}

// Resolve returns the program of a chart or a document. It refuses one that would unfold to too many nodes.
func Resolve(index *names.Index, entry ast.Definition, options Options) (*Program, source.Diagnostics) {
	r := &resolver{
		takesActivities: options.Activities,
		index:           index,
		limits:          options.Limits,
		hasData:         options.Data,
		times:           newTimetable(options.TimeUnit),
		charts:          map[chartKey]*Chart{},
		documents:       map[*ast.Document]*Document{},
		unmatched:       map[ast.Substitution]*ast.Chart{},
		matched:         map[ast.Substitution]bool{},
	}
	var root Term
	if chart, ok := entry.(*ast.Chart); ok && options.Compose && chart.Graph == nil {
		root = r.composition(chart)
	} else {
		root = r.definition(entry)
	}
	if !r.HasErrors() {
		r.warnOfUnmatchedSubstitutions()
		r.warnOfUnevaluatedCharts()
	}
	return &Program{
		Name:          entry.DefinedName(),
		Root:          root,
		Constraints:   r.times.constraints,
		Anchors:       r.times.events,
		NeedsBorders:  r.times.hasSymbols(),
		EndsTimers:    r.endsTimers,
		DataDocuments: r.dataDocuments,
	}, r.Diagnostics
}

// A resolver has a method for each construct, which returns its term.
type resolver struct {
	fault.List
	index      *names.Index
	limits     source.Limits
	times      *timetable
	endsTimers bool

	hasData       bool
	dataDocuments []*ast.Document

	// The definitions that are finished.
	charts    map[chartKey]*Chart
	documents map[*ast.Document]*Document

	active []ast.Definition // those being resolved, outermost first
	// deepest is the greatest depth of nesting since the innermost active definition began.
	// A finished definition that is used again counts with its height, as if it were resolved again.
	deepest int

	matched   map[ast.Substitution]bool       // in some chart
	unmatched map[ast.Substitution]*ast.Chart // the others, with the last chart that each was tried on

	takesActivities bool // see Options.Activities
}

// A chartKey tells apart the uses of a chart whose substitutions change its structure.
type chartKey struct {
	chart       *ast.Chart
	renamingKey string // from names.Renaming.Structural
}

// A scope is the chart that is being read, with the structural part of the renamings around it.
type scope struct {
	chartKey
	renaming *names.Renaming
}

func scopeOf(chart *ast.Chart) scope { return scope{chartKey: chartKey{chart: chart}} }

// nothing is the term that has no effect. It also stands in for a construct with an error.
var nothing Term = Sequence(nil)

func (r *resolver) definition(d ast.Definition) Term {
	if chart, ok := d.(*ast.Chart); ok {
		return r.chart(scopeOf(chart))
	}
	return r.document(d.(*ast.Document))
}

func (r *resolver) chart(in scope) *Chart {
	if c := r.charts[in.chartKey]; c != nil {
		r.checkDepth(c.height, c.Name.Span)
		return c
	}
	r.addDataDocument(in.chart.Document)
	c := &Chart{Chart: in.chart, Body: nothing}
	c.height = r.enter(in.chart, c.Name.Span, func() {
		if c.Graph != nil {
			c.Body = r.graph(c.Graph, in)
		} else {
			c.Woven = r.index.Weave(c.Chart)
			c.Body = r.basic(c.Woven, in)
		}
	})
	c.flowNodes = r.checkSize(max(1, c.Body.size()), c.Name.Span)
	r.charts[in.chartKey] = c
	return c
}

// enter calls resolveBody with a definition active, unless that is too deep or recursive.
// It returns the definition's height: the length of the longest chain of definitions that begins with it.
func (r *resolver) enter(d ast.Definition, at source.Span, resolveBody func()) (height int) {
	deepestBefore := r.deepest
	r.deepest = 0
	r.checkDepth(1, at)
	if !r.Stopped && !r.isRecursive(d, at) {
		r.active = append(r.active, d)
		resolveBody()
		r.active = r.active[:len(r.active)-1]
	}
	height = r.deepest - len(r.active)
	r.deepest = max(deepestBefore, r.deepest)
	return height
}

// checkDepth notes that something of a height lies inside the active definitions.
func (r *resolver) checkDepth(height int, at source.Span) {
	r.deepest = max(r.deepest, len(r.active)+height)
	if r.deepest > r.limits.Depth {
		r.Stop(at, "levels of nested references", r.limits.Depth, "max-depth")
	}
}

// checkSize returns a construct's size, or reports that it is too large.
// Inner constructs are checked first, so the innermost one that is too large gets the blame.
func (r *resolver) checkSize(size int, at source.Span) int {
	if size/FlowNodesPerNode <= r.limits.Nodes {
		return size
	}
	r.StopForNodes(at, r.limits)
	return 0
}

// isRecursive reports whether a definition is active, which is an error.
func (r *resolver) isRecursive(definition ast.Definition, at source.Span) bool {
	first := slices.Index(r.active, definition)
	if first < 0 {
		return false
	}
	name := definition.DefinedName()
	var cycle []string
	for _, d := range r.active[first:] {
		cycle = append(cycle, d.DefinedName().Text)
	}
	cycle = append(cycle, name.Text)
	r.Errorf(at, source.Recursion, "%s refers to itself: %s", source.Quote(name.Text), strings.Join(cycle, " -> ")).
		Relatef(name.Span, "it is defined here").
		Hintf("a graph is finite; write repetition as a `loop`, or as a cycle in a high-level chart")
	r.Stopped = true // every other way into the cycle would say the same
	return true
}

// addOnce adds the faults of a construct that may be resolved many times. The place and the code identify it.
func (r *resolver) addOnce(faults source.Diagnostics, at source.Span, code source.Code) {
	if len(faults) > 0 && !r.Repeats(at, code) {
		r.Diagnostics = append(r.Diagnostics, faults...)
	}
}

// composition finds, breadth first, all the charts that can continue one.
func (r *resolver) composition(first *ast.Chart) *Composition {
	continuations := r.index.Continuations()
	c := new(Composition)
	found := []*ast.Chart{first}
	indexes := map[*ast.Chart]int{first: 0}
	for i := 0; i < len(found); i++ {
		var next []int
		for _, successor := range continuations(found[i]) {
			if _, known := indexes[successor]; !known {
				indexes[successor] = len(found)
				found = append(found, successor)
			}
			next = append(next, indexes[successor])
		}
		c.Charts = append(c.Charts, r.chart(scopeOf(found[i])))
		c.Next = append(c.Next, next)
	}
	return c
}
