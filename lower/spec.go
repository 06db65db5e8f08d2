// Package lower turns syntax trees into Message Sequence Graphs.
//
// It works in four steps. Expansion follows references and unrolls loops, and
// cuts each basic chart into pieces at its frames; a piece may still hold half
// a message. Guards are then resolved, by copying each piece once for every
// state in which it can be reached. Fusion joins pieces along each path until
// every message has both its ends and every par its last operand. At last the
// pieces that are left are numbered as nodes.
package lower

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// Options are the settings of a Spec. The zero value is ready to use.
type Options struct {
	// Compose continues a chart that ends in a global condition with each chart that begins with it.
	Compose bool
	Limits  source.Limits
	// LoseUnreceived takes a message that is sent and never received to be lost, as at the end of a recorded trace.
	LoseUnreceived bool
	// TimeUnit is that of the times that are written without one. The default is a second.
	TimeUnit time.Duration
}

// A Spec is the files of one specification, with their names resolved. It is safe for concurrent use.
type Spec struct {
	options       Options
	charts        []*ast.Chart
	documents     []*ast.Document
	names         ast.Scope
	named         [][]*ast.Chart // by the number of the name
	instances     map[string]bool
	refinements   map[string]bool
	declarations  map[string]msg.Declaration
	hasGuards     bool // on states, so that setting conditions matter
	woven         map[*ast.Chart]*wovenChart
	startedTimers func() map[timerName]bool

	mu          sync.Mutex // for what follows, and for names, which builds an index lazily
	involved    map[*ast.Chart][]string
	namesUsed   map[*ast.Chart]nameSet
	substituted map[substitutionKey][]string
	suggestions int // made so far: each one reads every name
}

type wovenChart struct {
	once  sync.Once
	chart *weave.Chart
}

// NewSpec indexes files that have no syntax errors, and reports names that are defined twice.
func NewSpec(files []*ast.File, options Options) (*Spec, source.Diagnostics) {
	options.Limits = options.Limits.WithDefaults()
	s := &Spec{
		options: options, instances: map[string]bool{}, refinements: map[string]bool{},
		declarations: map[string]msg.Declaration{}, involved: map[*ast.Chart][]string{},
		namesUsed: map[*ast.Chart]nameSet{}, substituted: map[substitutionKey][]string{},
	}
	s.startedTimers = sync.OnceValue(s.findStartedTimers)
	var declarations []ast.MessageDeclaration
	for _, file := range files {
		s.charts, s.documents, declarations = append(s.charts, file.Charts...), append(s.documents, file.Documents...), append(declarations, file.Messages...)
	}
	var diagnostics source.Diagnostics
	s.woven = make(map[*ast.Chart]*wovenChart, len(s.charts))
	for _, chart := range s.charts {
		s.define(chart, &diagnostics)
		s.survey(chart)
	}
	s.declare(declarations, &diagnostics)
	return s, diagnostics
}

// Charts returns every chart, in the order of the files.
func (s *Spec) Charts() []*ast.Chart { return s.charts }

// Weave returns a basic chart with its names resolved.
func (s *Spec) Weave(chart *ast.Chart) *weave.Chart {
	w := s.woven[chart]
	w.once.Do(func() { w.chart = weave.Weave(chart, surroundings{s}, s.options.Limits.Errors) })
	return w.chart
}

// WeaveAll weaves every basic chart, on all processors, and returns their faults.
func (s *Spec) WeaveAll() (diagnostics source.Diagnostics) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(s.charts)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; int(i) < len(s.charts); i = next.Add(1) - 1 {
				if chart := s.charts[i]; chart.Graph == nil {
					s.Weave(chart)
				}
			}
		})
	}
	workers.Wait()
	for _, chart := range s.charts {
		if chart.Graph == nil {
			diagnostics = append(diagnostics, s.Weave(chart).Diagnostics...)
		}
	}
	return diagnostics
}

// Lower returns the graph of a chart or a document, or nil if there are errors.
func (s *Spec) Lower(entry ast.Definition) (*msg.Graph, source.Diagnostics) {
	times := newTimetable(s.options.TimeUnit)
	g, diagnostics := newLowering(s, entry, times).run()
	if g == nil || times.constraints == nil {
		return g, diagnostics
	}
	if g.Timing = (&msg.Timing{Unit: times.unit, Constraints: times.constraints, Graph: g}); !times.hasSymbols() {
		return g, diagnostics
	}
	// Borders are nodes, and those of the graph itself are numbered in the wire format.
	again := newLowering(s, entry, times)
	again.borders, again.limits.Nodes = map[int][]msg.Border{}, 3*min(again.limits.Nodes, math.MaxInt/3)
	bordered, faults := again.run()
	if g.Timing.Graph, g.Timing.Borders = bordered, again.borders; bordered == nil {
		return nil, faults
	}
	return g, diagnostics
}

func (l *lowering) run() (*msg.Graph, source.Diagnostics) {
	l.expandEntry()
	for _, pass := range []func(){l.warnOfIdleSubstitutions, l.labelGuards, l.resolveGuards, l.warnOfLifeAfterStop, l.fuse, l.number, l.warnOfUnstartedTimers} {
		if l.diagnostics.HasErrors() {
			break
		}
		pass()
	}
	if l.diagnostics.HasErrors() {
		return nil, l.diagnostics
	}
	return l.graph, l.diagnostics
}

func (s *Spec) survey(chart *ast.Chart) {
	s.woven[chart] = new(wovenChart)
	for _, instance := range chart.Instances {
		if !s.instances[instance.Name.Text] {
			s.instances[instance.Name.Text] = true
		}
		if instance.Decomposed != "" && instance.Decomposed != chart.Name.Text {
			s.refinements[instance.Decomposed] = true
		}
	}
	visitSymbols(chart, func(*ast.Expr) {}, func(c *ast.Condition) { s.hasGuards = s.hasGuards || c.Kind == ast.When })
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

func (s *Spec) isRefinement(chart *ast.Chart) bool {
	return chart.Refinement || s.refinements[chart.Name.Text]
}

// surroundings tells package weave of the other charts.
type surroundings struct{ *Spec }

// HasInstance is false in a refinement, whose peers are those of the instance that it refines.
func (s surroundings) HasInstance(chart *ast.Chart, name string) bool {
	return s.instances[name] && !s.isRefinement(chart)
}

func (s surroundings) LosesUnreceived() bool { return s.options.LoseUnreceived }

func (s surroundings) Involved(chart *ast.Chart, expr *ast.Expr) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	var names ast.Scope
	s.walk(expr, func(e *ast.Expr) { s.involve(&names, chart, e, 0) })
	return names.Names
}

func (s *Spec) involve(names *ast.Scope, from *ast.Chart, reference *ast.Expr, depth int) {
	chart := s.find(from, reference.Chart, reference.Inherited, new(source.Diagnostics))
	if chart == nil || depth > s.options.Limits.Depth {
		return
	}
	if _, known := s.involved[chart]; !known {
		s.involved[chart] = nil // ends a recursion, which lowering reports
		var inner ast.Scope
		for _, instance := range chart.Instances {
			inner.Add(instance.Name.Text)
		}
		s.visitReferences(chart, func(e *ast.Expr) { s.involve(&inner, chart, e, depth+1) })
		s.involved[chart] = inner.Names
	}
	renaming := s.renaming(nil, chart, reference, depth, new(source.Diagnostics))
	for _, name := range s.involved[chart] {
		names.Add(renaming.apply(ast.InstanceName, name))
	}
}
