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

// Options are the settings of Resolve.
type Options struct {
	Compose  bool
	Limits   source.Limits
	TimeUnit time.Duration
}

// Resolve returns the program of a chart or a document. It refuses one that would unfold to too many nodes.
func Resolve(index *names.Index, entry ast.Definition, options Options) (*Program, source.Diagnostics) {
	r := &resolver{
		index: index, limits: options.Limits, times: newTimetable(options.TimeUnit),
		charts: map[chartKey]*Chart{}, documents: map[*ast.Document]*Document{}, substitutions: map[ast.Substitution]*ast.Chart{},
	}
	p := &Program{Name: entry.DefinedName()}
	if chart, ok := entry.(*ast.Chart); ok && options.Compose && chart.Graph == nil {
		p.Root = r.composition(chart)
	} else {
		p.Root = r.definition(entry)
	}
	if !r.HasErrors() {
		r.warnOfIdleSubstitutions()
	}
	p.Constraints, p.Anchors, p.Bordered = r.times.constraints, r.times.events, r.times.hasSymbols()
	return p, r.Diagnostics
}

type resolver struct {
	fault.List
	index  *names.Index
	limits source.Limits
	times  *timetable

	charts    map[chartKey]*Chart
	documents map[*ast.Document]*Document
	active    []ast.Definition // being resolved, outermost first
	deepest   int              // that active has been since the innermost began, counting what is shared
	// substitutions holds the chart in which each has matched nothing, or nil once it has matched.
	substitutions map[ast.Substitution]*ast.Chart
}

// A chartKey tells apart the uses of a chart whose substitutions change its structure.
type chartKey struct {
	chart    *ast.Chart
	renaming string
}

// A scope is the chart that is being read, with the structural part of the renamings around it.
type scope struct {
	chartKey
	rename *names.Renaming
}

var nothing Term = Sequence(nil)

func (r *resolver) definition(d ast.Definition) Term {
	if chart, ok := d.(*ast.Chart); ok {
		return r.chart(scope{chartKey: chartKey{chart: chart}})
	}
	return r.document(d.(*ast.Document))
}

func (r *resolver) chart(in scope) *Chart {
	c := r.charts[in.chartKey]
	if c != nil {
		r.descend(c.height, c.Name.Span)
		return c
	}
	c = &Chart{Chart: in.chart, Body: nothing}
	c.height = r.inside(in.chart, in.chart.Name.Span, func() {
		if c.Graph != nil {
			c.Body = r.graph(c.Graph, in)
		} else {
			c.Woven = r.index.Weave(c.Chart)
			c.Body = r.basic(c.Woven, in)
		}
	})
	c.pieces, r.charts[in.chartKey] = r.checkSize(max(1, c.Body.size()), c.Name.Span), c
	return c
}

// inside resolves the body of a definition, unless it cannot be, and returns how deeply definitions nest in it.
func (r *resolver) inside(d ast.Definition, at source.Span, resolve func()) (height int) {
	around := r.deepest
	r.deepest = 0
	if r.descend(1, at); !r.Stopped && !r.recursive(d, at) {
		r.active = append(r.active, d)
		resolve()
		r.active = r.active[:len(r.active)-1]
	}
	height, r.deepest = r.deepest-len(r.active), max(around, r.deepest)
	return height
}

func (r *resolver) descend(levels int, at source.Span) {
	if r.deepest = max(r.deepest, len(r.active)+levels); r.deepest > r.limits.Depth {
		r.Stop(at, "levels of nested references", r.limits.Depth, "max-depth")
	}
}

// checkSize blames the innermost construct that is too large.
func (r *resolver) checkSize(size int, at source.Span) int {
	if size/FlowNodesPerNode <= r.limits.Nodes {
		return size
	}
	r.StopForNodes(at, r.limits)
	return 0
}

func (r *resolver) recursive(definition ast.Definition, at source.Span) bool {
	first := slices.Index(r.active, definition)
	if first < 0 {
		return false
	}
	var cycle []string
	for _, d := range append(slices.Clone(r.active[first:]), definition) {
		cycle = append(cycle, d.DefinedName().Text)
	}
	r.Errorf(at, source.Recursion, "%s refers to itself: %s", source.Quote(cycle[0]), strings.Join(cycle, " -> ")).
		Relatef(definition.DefinedName().Span, "it is defined here").
		Hintf("a graph is finite; write repetition as a `loop`, or as a cycle in a high-level chart")
	r.Stopped = true // every other way into the cycle would say the same
	return true
}

// composition finds all the charts that can continue one.
func (r *resolver) composition(first *ast.Chart) *Composition {
	continuations, c := r.index.Continuations(), new(Composition)
	numbers := map[*ast.Chart]int{first: 0}
	for queue := []*ast.Chart{first}; len(queue) > 0; queue = queue[1:] {
		var next []int
		for _, successor := range continuations(queue[0]) {
			if _, known := numbers[successor]; !known {
				numbers[successor], queue = len(numbers), append(queue, successor)
			}
			next = append(next, numbers[successor])
		}
		c.Charts, c.Next = append(c.Charts, r.chart(scope{chartKey: chartKey{chart: queue[0]}})), append(c.Next, next)
	}
	return c
}
