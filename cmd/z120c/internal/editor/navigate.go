package editor

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// Occurrences returns every place that names the same thing as one, in the files that are joined to its own.
func (s *Snapshot) Occurrences(n Name) []Name {
	alike := s.alike(n, n.Text)
	if n.Kind == Substituted {
		if at := slices.IndexFunc(alike, func(other Name) bool { return other.Kind != Substituted }); at >= 0 {
			n.Kind = alike[at].Kind
			alike = s.alike(n, n.Text)
		}
	}
	if n.Kind == Chart {
		target := s.referent(n)
		return slices.DeleteFunc(alike, func(other Name) bool { return s.referent(other) != target })
	}
	if !slices.ContainsFunc(alike, func(other Name) bool { return other.Text != n.Text }) {
		return alike
	}
	meant := func(n Name) string { return n.Text }
	if n.Kind == Message {
		meant = s.asSent()
	} else if n.Kind != Timer {
		meant = asDefined(alike)
	}
	spelling := meant(n)
	return slices.DeleteFunc(alike, func(other Name) bool { return meant(other) != spelling })
}

// alike returns the names that could be taken for one, if it had a text.
func (s *Snapshot) alike(n Name, text string) (found []Name) {
	files, folded := []*File{s.FileOf(n.Span)}, ast.Fold(text)
	if n.Kind != Label {
		files = s.family(files[0])
	}
	for _, f := range files {
		for _, other := range f.outline().names {
			if kindsAgree(n.Kind, other.Kind) && (n.Kind != Label || other.chart == n.chart && other.graph == n.graph) && ast.Fold(other.Text) == folded {
				found = append(found, other)
			}
		}
	}
	return found
}

func kindsAgree(a, b Kind) bool {
	replaceable := []Kind{Chart, Instance, Message, Timer}
	return a == b || a == Substituted && slices.Contains(replaceable, b) || b == Substituted && slices.Contains(replaceable, a)
}

// asSent gives a receive the spelling of its send, which up to MSC-96 may be in another case.
func (s *Snapshot) asSent() func(Name) string {
	spellings, seen := map[*statement]string{}, map[*weave.Chart]bool{nil: true}
	return func(n Name) string {
		chart, written := s.wovenAt(n.Span)
		if !seen[chart] {
			sent := map[int32]string{}
			chart.Block.Walk(func(item *weave.Item) {
				if item.Role == weave.Paired && item.Sends() {
					sent[item.Link] = item.Event.Name
				}
			})
			chart.Block.Walk(func(item *weave.Item) {
				if item.Role == weave.Paired {
					spellings[s.FileOf(n.Span).outline().statementAt(item.Span())] = sent[item.Link]
				}
			})
			seen[chart] = true
		}
		return cmp.Or(spellings[written], n.Text)
	}
}

// asDefined gives a name the spelling of its definition, if none has its own. An instance or a label looks in its own chart first.
func asDefined(alike []Name) func(Name) string {
	spellings := map[*ast.Chart][]string{}
	for _, n := range alike {
		for _, scope := range []*ast.Chart{n.chart, nil} {
			if n.Defines && !slices.Contains(spellings[scope], n.Text) {
				spellings[scope] = append(spellings[scope], n.Text)
			}
		}
	}
	return func(n Name) string {
		defined := spellings[n.chart]
		if defined == nil || n.Kind == Condition {
			defined = spellings[nil]
		}
		if defined == nil || slices.Contains(defined, n.Text) {
			return n.Text
		}
		return defined[0]
	}
}

// referent returns nil for a chart that is not defined.
func (s *Snapshot) referent(n Name) *ast.Chart {
	from := n.chart
	if n.Defines {
		return from
	} else if from == nil {
		from = &ast.Chart{Name: n.Name}
	}
	return s.UnitOf(s.FileOf(n.Span)).spec().Referent(from, &ast.Expr{Chart: n.Name, Inherited: n.inherited}, new(source.Diagnostics))
}

// Declaration returns where the name at a cursor is defined. A timer that is not declared is defined where it is started.
func (s *Snapshot) Declaration(at source.Span) []source.Span {
	n, found := s.FileOf(at).NameAt(at)
	if !found {
		return nil
	}
	all := s.Occurrences(n)
	definitions := slices.DeleteFunc(slices.Clone(all), func(other Name) bool { return !other.Defines })
	if len(definitions) == 0 && n.Kind == Timer {
		definitions = slices.DeleteFunc(all, func(other Name) bool {
			item := s.eventAt(other.Span)
			return item == nil || item.Event.Kind != ast.StartTimer
		})
	}
	if inChart := func(other Name) bool { return other.chart == n.chart }; slices.ContainsFunc(definitions, inChart) {
		definitions = slices.DeleteFunc(definitions, func(other Name) bool { return !inChart(other) })
	}
	var spans []source.Span
	for _, definition := range definitions {
		spans = append(spans, definition.Span)
	}
	return spans
}

// Definition is the Declaration or, for want of one, the OtherEnds.
func (s *Snapshot) Definition(at source.Span) []source.Span {
	if spans := s.Declaration(at); spans != nil {
		return spans
	} else if n, found := s.FileOf(at).NameAt(at); found && n.Kind != Message {
		return nil
	}
	return s.OtherEnds(at)
}

// OtherEnds leads from a send to its receive and back, and there to the message's name.
func (s *Snapshot) OtherEnds(at source.Span) (spans []source.Span) {
	item := s.eventAt(at)
	if item == nil {
		return nil
	}
	names := s.FileOf(at).outline().names
	for _, end := range s.otherEnds(item) {
		span := end.Span()
		if i := slices.IndexFunc(names, func(n Name) bool { return n.Kind == Message && holds(span, n.Span) }); i >= 0 {
			span = names[i].Span
		}
		spans = append(spans, span)
	}
	return spans
}

// wovenAt returns the basic chart and the statement at a place, or nil.
func (s *Snapshot) wovenAt(at source.Span) (*weave.Chart, *statement) {
	f := s.FileOf(at)
	written := f.outline().statementAt(at)
	if written == nil || written.chart == nil || written.chart.Graph != nil {
		return nil, nil
	}
	return s.UnitOf(f).spec().Weave(written.chart), written
}

func (s *Snapshot) eventAt(at source.Span) *weave.Item {
	chart, written := s.wovenAt(at)
	if chart == nil {
		return nil
	}
	return eventIn(chart, written.Span)
}

func eventIn(chart *weave.Chart, span source.Span) (found *weave.Item) {
	chart.Block.Walk(func(item *weave.Item) {
		if item.Event != nil && item.Role != weave.Born && holds(span, item.Span()) {
			found = item
		}
	})
	return found
}

// otherEnds has several where each branch of an alt has its own. The other end of a message through a gate is the frame or reference.
func (s *Snapshot) otherEnds(item *weave.Item) (ends []*weave.Item) {
	if item.Link == 0 {
		return nil
	}
	chart, _ := s.wovenAt(item.Span())
	chart.Block.Walk(func(other *weave.Item) {
		if other.Symbol == nil && other.Link == item.Link && other.Sends() != item.Sends() && other.Role != weave.Born ||
			other.Symbol != nil && slices.ContainsFunc(other.Ports, func(p weave.Port) bool { return p.Link == item.Link }) {
			ends = append(ends, other)
		}
	})
	return ends
}
