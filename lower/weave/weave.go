package weave

import (
	"sync"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// Surroundings is what weaving needs to know of the rest of the specification.
type Surroundings interface {
	// HasInstance reports whether a message to name must have its other end in the chart.
	HasInstance(chart *ast.Chart, name string) bool
	// LosesUnreceived reports whether a send without a receive is a lost message, and no fault.
	LosesUnreceived() bool
	// Involved returns the instances of the charts that expr refers to.
	Involved(chart *ast.Chart, expr *ast.Expr) []string
}

// A weaver holds the state of one call of Weave.
type weaver struct {
	*Chart
	scratch
	around     Surroundings
	mostErrors int

	instances   ast.Scope
	symbols     map[string]*Item // frames and references, by folded label
	spareItems  []Item           // allocated, and not yet in a block
	suggestions int              // near names searched for so far

	// Most charts have neither, and skip the steps for them.
	hasSymbols bool
	hasLabels  bool // or orderings or time constraints, which name labels
}

// scratch is the buffers that pass from chart to chart.
type scratch struct {
	ends, group []end
	keys        []groupKey
}

var weavers = sync.Pool{New: func() any { return new(weaver) }}

// Weave resolves a basic chart. It may stop reporting after more than so many errors.
func Weave(chart *ast.Chart, around Surroundings, mostErrors int) *Chart {
	w := weavers.Get().(*weaver)
	defer w.release()
	w.Chart = &Chart{Chart: chart, Links: 1, OnlyEvents: true}
	w.around = around
	w.mostErrors = mostErrors
	w.Diagnostics = append(w.Diagnostics, chart.Faults...)
	for i := range chart.Instances {
		w.instances.Add(chart.Instances[i].Name.Text)
	}

	w.Block = w.merge(chart.Body, nil)
	w.Block.Walk(func(item *Item) {
		w.survey(item)
		w.address(item)
	})
	w.pairAll()
	if w.hasLabels || w.hasSymbols {
		w.resolveLabels()
	}
	if w.hasSymbols {
		w.noteStates(w.Block, map[int32]string{})
	}
	return w.Chart
}

// release returns the weaver to the pool, with nothing in it that would keep the chart's items alive.
func (w *weaver) release() {
	clear(w.ends)
	clear(w.group[:cap(w.group)])
	w.ends = w.ends[:0]
	*w = weaver{scratch: w.scratch, instances: ast.Scope{Names: w.instances.Names[:0]}}
	weavers.Put(w)
}

// survey notes what kinds of thing the chart has, so that later steps and passes need not look at every item.
func (w *weaver) survey(item *Item) {
	if !item.Happens() {
		w.OnlyEvents = false
	}
	if item.Symbol != nil {
		w.Timed = w.Timed || item.Remarks.Times != nil
		return
	}
	if kind := item.Event.Kind; kind == ast.Timeout || kind == ast.StopTimer {
		w.EndsTimers = true
	}
	details := item.Event.Details()
	if details.Times != nil || details.Duration != "" {
		w.Timed = true
	}
	if details.Times != nil || isOrdered(&details) {
		w.hasLabels = true
	}
}

func (w *weaver) newLink() int32 {
	w.Links++
	return w.Links - 1
}

func (w *weaver) quotedInstance(lane int32) string { return source.Quote(w.Instances[lane].Name.Text) }

// maySuggest limits the search for near names, which is slow in a chart that is all faults.
func (w *weaver) maySuggest() bool {
	const most = 100
	w.suggestions++
	return w.suggestions <= most
}
