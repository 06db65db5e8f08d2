package conform

import (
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
	r := chartReader{inFlight: markInFlight(file, limits), open: map[*msg.Constraint]int{}, evaluated: map[*msg.Constraint]bool{}}
	spec, diagnostics := lower.NewSpec([]*ast.File{file}, lower.Options{Limits: limits})
	for _, entry := range spec.Entries() {
		g, faults := spec.Lower(entry)
		if diagnostics = append(diagnostics, faults...); g != nil {
			r.read(g, &diagnostics)
		}
	}
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	lines := r.lines
	return &Trace{timeWarnings: r.warnings, next: func() (next line, ok bool) {
		if ok = len(lines) > 0; ok {
			next, lines = lines[0], lines[1:]
		}
		return next, ok
	}}, diagnostics
}

// markInFlight makes lost messages of the sends that have no receive, and returns their peers.
func markInFlight(file *ast.File, limits source.Limits) map[source.Span]string {
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{Limits: limits})
	peers := map[source.Span]string{}
	for _, chart := range file.Charts {
		if chart.Graph != nil {
			continue
		}
		spec.Weave(chart).Block.Walk(func(item *weave.Item) {
			if item.Role == weave.Unpaired && item.Sends() {
				peers[item.Event.Span], item.Event.Address.Kind = item.Event.Address.Name.Text, ast.ToNowhere
			}
		})
	}
	return peers
}

type chartReader struct {
	inFlight map[source.Span]string
	lines    []line
	run      int
	// open holds the line of each constraint whose other end is still to come.
	open      map[*msg.Constraint]int
	evaluated map[*msg.Constraint]bool
	ties      int
	warnings  source.Diagnostics
}

func (r *chartReader) read(g *msg.Graph, diagnostics *source.Diagnostics) {
	model := timed.New(g, source.Limits{})
	defer r.warnOfUnread(model)
	for node, steps := msg.Start, 0; len(g.Nodes[node].Next) > 0; steps++ {
		if g.Nodes[node].IsChoice() || steps > len(g.Nodes) {
			diagnostics.Errorf(g.Nodes[node].Span, source.BadTrace, "a trace is one run, but this chart has a choice or a cycle").
				Hintf("give a chart without `alt`, `opt` and `loop`")
			return
		}
		node = g.Nodes[node].Next[0].To
		r.add(g, g.Nodes[node].Events())
		r.addTies(g.Nodes[node].Events(), model)
	}
	r.lines = append(r.lines, line{run: r.run, ending: "end", place: func() source.Span { return g.Span }})
	r.run++
}

func (r *chartReader) add(g *msg.Graph, events []msg.Event) {
	first := len(r.lines) + 1
	for i := range events {
		e := &events[i]
		l := line{Event: Event{Kind: e.Kind, Instance: g.Instances[e.Instance], Name: e.Name}, run: r.run, drawn: true, place: func() source.Span { return e.Span }}
		switch peer, inFlight := r.inFlight[e.Span]; {
		case inFlight:
			l.Kind, l.Peer, l.Link = msg.Send, peer, first+i
		case e.Kind.Sends():
			l.Peer, l.Link = g.Instances[e.Peer], first+i
		case e.Kind.Receives():
			l.Peer, l.Link = g.Instances[e.Peer], first+int(e.Partner)
		}
		r.lines = append(r.lines, l)
	}
}
