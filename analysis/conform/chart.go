package conform

// This file reads traces that are drawn as charts.

import (
	"regexp"

	"github.com/z120c/z120c/analysis/timed"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/weave"
)

// ReadCharts takes each chart of a file that nothing refers to as one run. A
// message that is sent and not received is taken to be still in flight. It changes
// the tree, and returns nil if there are errors.
func ReadCharts(file *ast.File, limits source.Limits) (*Trace, source.Diagnostics) {
	r := chartReader{
		limits:    limits,
		inFlight:  markInFlight(file, limits),
		open:      map[*msg.Constraint]int{},
		evaluated: map[*msg.Constraint]bool{},
	}
	spec, diagnostics := lower.NewSpec([]*ast.File{file}, lower.Options{Limits: limits})
	for _, entry := range spec.Entries() {
		g, faults := spec.Lower(entry)
		diagnostics = append(diagnostics, faults...)
		if g != nil {
			r.readRun(g, &diagnostics)
		}
	}
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	return traceOf(r.lines, r.timeWarnings), diagnostics
}

// traceOf returns a trace whose lines are all known.
func traceOf(lines []line, timeWarnings source.Diagnostics) *Trace {
	next := func() (line, bool) {
		if len(lines) == 0 {
			return line{}, false
		}
		first := lines[0]
		lines = lines[1:]
		return first, true
	}
	return &Trace{next: next, timeWarnings: timeWarnings}
}

// markInFlight rewrites the sends that have no receive as lost messages, which lowering accepts.
// It returns the peer of each, by the span of the send.
func markInFlight(file *ast.File, limits source.Limits) map[source.Span]string {
	peers := map[source.Span]string{}
	mark := func(item *weave.Item) {
		if item.Role == weave.Unpaired && item.Sends() {
			peers[item.Event.Span] = item.Event.Address.Name.Text
			item.Event.Address.Kind = ast.ToNowhere
		}
	}
	// ReadCharts will get the same diagnostics.
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{Limits: limits})
	for _, chart := range file.Charts {
		if chart.Graph == nil {
			spec.Weave(chart).Block.Walk(mark)
		}
	}
	return peers
}

// A chartReader turns charts into the lines of a trace.
type chartReader struct {
	limits   source.Limits
	inFlight map[source.Span]string // from markInFlight
	lines    []line
	run      int // the number of the run that is being read

	// open holds, for each constraint whose other end is still to come, the index of the line of its first.
	open         map[*msg.Constraint]int
	evaluated    map[*msg.Constraint]bool
	lastID       int // of a drawnConstraint
	timeWarnings source.Diagnostics
}

// A drawnConstraint is a timed.TraceConstraint whose values are still text. They can only be parsed when the trace
// is checked, because numbers without a unit take that of the specification.
type drawnConstraint struct {
	id      int
	later   bool
	written string
}

// readRun adds the lines of a graph, which must be a single path.
func (r *chartReader) readRun(g *msg.Graph, diagnostics *source.Diagnostics) {
	model := timed.New(g, r.limits)
	node := &g.Nodes[msg.Start]
	for steps := 0; len(node.Next) > 0; steps++ {
		hasCycled := steps > len(g.Nodes)
		if node.IsChoice() || hasCycled {
			diagnostics.Errorf(node.Span, source.BadTrace,
				"a trace is one run, but this chart has a choice or a cycle").
				Hintf("give a chart without `alt`, `opt` and `loop`")
			return
		}
		node = &g.Nodes[node.Next[0].To]
		firstLine := len(r.lines)
		r.addEvents(g, node.Events())
		r.addConstraints(firstLine, node.Events(), model)
	}
	r.lines = append(r.lines, line{run: r.run, ending: endingEnd, span: func() source.Span { return g.Span }})
	r.run++
	r.warnOfIgnoredConstraints(model)
}

// addEvents adds a line for each event of a node. A message's link is the number, from 1, of the line of its send.
func (r *chartReader) addEvents(g *msg.Graph, events []msg.Event) {
	firstLink := len(r.lines) + 1
	for i := range events {
		e := &events[i]
		event := EventOf(g, e)
		peer, inFlight := r.inFlight[e.Span]
		switch {
		case inFlight:
			event.Kind = msg.Send
			event.Peer = peer
			event.Link = firstLink + i
		case e.Kind.Sends():
			event.Link = firstLink + i
		case e.Kind.Receives():
			event.Link = firstLink + int(e.Partner)
		}
		span := func() source.Span { return e.Span }
		r.lines = append(r.lines, line{Event: event, run: r.run, span: span, drawn: true})
	}
}

// stampPattern matches a note such as /*{@15}*/, and captures the time.
var stampPattern = regexp.MustCompile(`/\*\s*\{\s*@\s*([^}]*?)\s*\}\s*\*/`)

// addConstraints adds what the chart says of the times of a node's events, whose lines begin at firstLine.
func (r *chartReader) addConstraints(firstLine int, events []msg.Event, model *timed.Model) {
	for i := range events {
		e := &events[i]
		at := firstLine + i
		if stamp := stampPattern.FindStringSubmatch(e.Span.Text()); stamp != nil {
			r.constrain(at, drawnConstraint{id: timed.Absolute, written: "[" + stamp[1] + "]"})
		}
		// The trace's order holds even where the specification has a coregion.
		for _, above := range e.After {
			r.constrainPair(firstLine+int(above), at, "[0,inf)")
		}
		for _, anchor := range e.Details().Anchors {
			if model.Evaluates(anchor.Constraint) {
				r.addEnd(at, anchor.Constraint)
			}
		}
	}
}

// addEnd notes that a constraint has an end at a line.
func (r *chartReader) addEnd(at int, c *msg.Constraint) {
	earlier, isOpen := r.open[c]
	switch {
	case c.Form == msg.Absolute:
		r.constrain(at, drawnConstraint{id: timed.Absolute, written: c.Written})
		r.evaluated[c] = true
	case isOpen:
		r.constrainPair(earlier, at, c.Written)
		r.evaluated[c] = true
		delete(r.open, c)
	case c.Form == msg.Between:
		r.open[c] = at
	}
}

func (r *chartReader) constrain(at int, c drawnConstraint) {
	r.lines[at].constraints = append(r.lines[at].constraints, c)
}

// constrainPair bounds the time from one line to another.
func (r *chartReader) constrainPair(earlier, later int, written string) {
	r.lastID++
	r.constrain(earlier, drawnConstraint{id: r.lastID, written: written})
	r.constrain(later, drawnConstraint{id: r.lastID, later: true, written: written})
}

// warnOfIgnoredConstraints says nothing of a timer's duration, which in a trace is no measurement.
func (r *chartReader) warnOfIgnoredConstraints(model *timed.Model) {
	r.timeWarnings = append(r.timeWarnings, model.Warnings...)
	for _, c := range model.Constraints() {
		if model.Evaluates(c) && !r.evaluated[c] && c.Form != msg.Timer {
			const format = "the time constraint %s is not evaluated: in a trace, only events have times"
			r.timeWarnings.Warnf(c.Span, source.NotEvaluated, format, source.Quote(c.Written)).
				Hintf("tie it to two events")
		}
	}
}
