package lower

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/internal/flow"
	"github.com/z120c/z120c/lower/internal/names"
	"github.com/z120c/z120c/lower/internal/term"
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
	index         *names.Index
	messages      []ast.MessageDeclaration
	declarations  map[string]msg.Declaration
	startedTimers func() map[timerName]bool // of all charts; computed on first use
}

// NewSpec indexes files that have no syntax errors, and reports names that are defined twice.
func NewSpec(files []*ast.File, options Options) (*Spec, source.Diagnostics) {
	options.Limits = options.Limits.WithDefaults()
	options.TimeUnit = cmp.Or(options.TimeUnit, time.Second)
	index, diagnostics := names.NewIndex(files, options.Limits, options.LoseUnreceived)
	s := &Spec{options: options, index: index, declarations: map[string]msg.Declaration{}}
	s.startedTimers = sync.OnceValue(s.findStartedTimers)
	for _, file := range files {
		s.messages = append(s.messages, file.Messages...)
	}
	s.declare(s.messages, &diagnostics)
	return s, diagnostics
}

// Charts returns every chart, in the order of the files.
func (s *Spec) Charts() []*ast.Chart { return s.index.Charts }

// Weave returns a basic chart with its names resolved.
func (s *Spec) Weave(chart *ast.Chart) *weave.Chart { return s.index.Weave(chart) }

// WeaveAll weaves every basic chart, on all processors, and returns their faults.
func (s *Spec) WeaveAll() (diagnostics source.Diagnostics) { return s.index.WeaveAll() }

// Referent returns the chart that a plain reference in another chart names, or nil with an error.
func (s *Spec) Referent(from *ast.Chart, reference *ast.Expr, diagnostics *source.Diagnostics) *ast.Chart {
	return s.index.Chart(from, reference.Chart, reference.Inherited, diagnostics)
}

// Referred returns every name by which a chart may refer to another.
func Referred(chart *ast.Chart) []string { return names.Referred(chart) }

// ResolveLabels returns the successors of each node of a high-level chart and, last, those of its start.
func ResolveLabels(graph *ast.Graph, diagnostics *source.Diagnostics) [][]int {
	return names.ResolveLabels(graph, diagnostics)
}

// Lower returns the graph of a chart or a document, or nil if there are errors.
func (s *Spec) Lower(entry ast.Definition) (*msg.Graph, source.Diagnostics) {
	return s.lower(entry, false)
}

// LowerPlain is Lower for plain machines. It also takes a par that has activities, and the graph then has Pars.
// It evaluates the data of a document that says `language go;`, and the graph then has Data.
func (s *Spec) LowerPlain(entry ast.Definition) (*msg.Graph, source.Diagnostics) {
	return s.lower(entry, true)
}

func (s *Spec) lower(entry ast.Definition, isPlain bool) (*msg.Graph, source.Diagnostics) {
	options := term.Options{
		Compose:    s.options.Compose,
		Limits:     s.options.Limits,
		TimeUnit:   s.options.TimeUnit,
		Data:       isPlain,
		Activities: isPlain,
	}
	program, diagnostics := term.Resolve(s.index, entry, options)
	unfolding := flow.Options{Limits: s.options.Limits, Activities: isPlain}
	if diagnostics.HasErrors() {
		return nil, append(diagnostics, s.causesOfUnpairedEnds(program, unfolding, diagnostics)...)
	}
	if program.DataDocuments != nil {
		unfolding.Data = data.NewChecker(program.DataDocuments, s.messages, s.options.Limits)
		if faults := unfolding.Data.Diagnostics; faults.HasErrors() {
			return nil, append(diagnostics, faults...)
		}
	}
	g, _, faults := compile(program, unfolding)
	if g != nil && unfolding.Data != nil {
		checkCode(g, unfolding.Data)
		faults = append(faults, unfolding.Data.Diagnostics.Sorted()...)
	}
	diagnostics = append(diagnostics, faults...)
	if faults.HasErrors() {
		return nil, diagnostics
	}
	g.Comment = commentOf(entry)
	g.Declarations = s.declarations
	if faults := s.addTiming(g, program, unfolding); faults.HasErrors() {
		return nil, faults
	}
	if program.EndsTimers {
		diagnostics = append(diagnostics, s.warnOfUnstartedTimers(g)...)
	}
	return g, diagnostics
}

// causesOfUnpairedEnds returns the errors in the activities of a program whose only other errors are messages that
// lack an end. An exc inside an activity often has such a message, and mending that would not help.
func (s *Spec) causesOfUnpairedEnds(
	program *term.Program, unfolding flow.Options, faults source.Diagnostics,
) source.Diagnostics {
	isOtherError := func(d *source.Diagnostic) bool {
		return d.Severity == source.Error && d.Code != source.UnpairedSend && d.Code != source.UnpairedReceive
	}
	if !unfolding.Activities || slices.ContainsFunc(faults, isOtherError) {
		return nil
	}
	if program.DataDocuments != nil { // unfolding asks whose a guard is
		unfolding.Data = data.NewChecker(program.DataDocuments, s.messages, s.options.Limits)
	}
	_, causes := flow.Unfold(program, unfolding)
	return slices.DeleteFunc(causes, func(d *source.Diagnostic) bool {
		return d.Severity != source.Error || d.Code != source.BadActivity
	})
}

// addTiming sets g.Timing. If a constraint names a frame or a reference, the analysis of time needs
// nodes for its borders. They go into a second graph, since the numbers of g's nodes are part of the wire format.
func (s *Spec) addTiming(g *msg.Graph, program *term.Program, unfolding flow.Options) (faults source.Diagnostics) {
	if program.Constraints == nil {
		return nil
	}
	g.Timing = &msg.Timing{Unit: s.options.TimeUnit, Constraints: program.Constraints, Graph: g}
	if program.NeedsBorders && g.Pars == nil { // the time of activities is not analysed
		unfolding.Borders = true
		unfolding.Limits.Nodes = 3 * min(unfolding.Limits.Nodes, math.MaxInt/3) // each node may get two borders
		g.Timing.Graph, g.Timing.Borders, faults = compile(program, unfolding)
	}
	return faults
}

// compile runs the passes of package flow, up to the first that finds an error.
func compile(program *term.Program, options flow.Options) (*msg.Graph, map[int][]msg.Border, source.Diagnostics) {
	limits := options.Limits
	graph, diagnostics := flow.Unfold(program, options)
	if graph.HasGuardsAndActivities() {
		// If the guards end every loop, there is an ordinary graph, and it means the same for either realization.
		options.Activities = false
		if g, borders, warnings := compile(program, options); g != nil {
			return g, borders, warnings
		}
	}
	type pass func(*flow.Graph, source.Limits) source.Diagnostics
	for _, run := range []pass{flow.ResolveGuards, flow.CheckActivities, flow.WarnOfLifeAfterStop, flow.Fuse} {
		if !diagnostics.HasErrors() {
			diagnostics = append(diagnostics, run(graph, limits)...)
		}
	}
	if diagnostics.HasErrors() {
		return nil, nil, diagnostics
	}
	g, borders, faults := flow.Number(graph, limits)
	return g, borders, append(diagnostics, faults...)
}

func commentOf(entry ast.Definition) string {
	if document, ok := entry.(*ast.Document); ok {
		return document.Comment
	}
	return flow.Remarks(entry.(*ast.Chart))
}
