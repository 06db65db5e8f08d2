package parser

import (
	"cmp"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A lifeline is what the parser has seen of an instance so far.
type lifeline struct {
	headed bool
	// spoken is the name and the kind read as one name, which "instance Link layer;" may mean.
	spoken                   string
	stopped, ended, coregion source.Span
	coregionInFrame          bool
}

func (b *basicBuilder) takePrefix(s statement) {
	if len(s.Prefix) == 0 {
		return
	}
	b.current, b.all = b.current[:0], false
	for _, prefix := range s.Prefix {
		name := b.p.name(prefix.Range)
		if index, declared := b.scope.Exact(name.Text); declared {
			b.current = append(b.current, index)
		} else if len(s.Prefix) == 1 && b.p.isWord(prefix.Range, "all") {
			b.all = true
		} else if index, ok := b.scope.Resolve(name, &b.p.diagnostics); ok {
			b.current = append(b.current, index)
		} else {
			b.current = append(b.current, b.declare(name))
		}
	}
}

func (b *basicBuilder) declare(name ast.Name) int32 {
	index, added := b.scope.Add(name.Text)
	if !added {
		return index
	}
	if name.Text == "" {
		b.faultf(name.Span, source.Nameless, "this instance has no name").Hintf("write one between the quotes")
	}
	b.Instances = append(b.Instances, ast.Instance{Name: name})
	b.lifelines = append(b.lifelines, lifeline{})
	return index
}

func (b *basicBuilder) openInstance(s statement) {
	head, kind, decomposed := s.Instance, s.Instance.Kind.Range, s.Instance.Decomposed
	var names []grammar.Name
	switch {
	case len(s.Prefix) > 0 && b.p.isWord(head.Name.Range, "decomposed") && !kind.Present():
		names, decomposed = s.Prefix, &grammar.Decomposed{}
	case len(s.Prefix) > 0:
		names = s.Prefix
		kind = grammar.Range{Start: cmp.Or(head.Name.Start, kind.Start), End: cmp.Or(kind.End, head.Name.End)}
	case head.Name.Present():
		names = []grammar.Name{head.Name}
	case kind.Present():
		names, kind = []grammar.Name{{Range: kind}}, grammar.Range{}
	default:
		b.p.errorf(s.span, source.Syntax, "this instance has no name").Hintf("write `NAME: instance;`")
	}
	b.current, b.all, b.last, b.gates = b.current[:0], false, nil, &b.Gates
	for _, n := range names {
		name := b.p.name(n.Range)
		index := b.head(ast.Instance{Name: name, Kind: b.p.words(kind), Decomposed: b.p.refinement(decomposed, name), Comment: b.p.quoted(s.Comment)})
		if len(s.Prefix) == 0 && !head.Colon && kind.Present() {
			b.lifelines[index].spoken = name.Text + " " + b.p.words(kind)
		}
		b.current = append(b.current, index)
	}
}

func (b *basicBuilder) head(instance ast.Instance) int32 {
	index := b.declare(instance.Name)
	if b.lifelines[index].headed {
		b.faultf(instance.Name.Span, source.DuplicateName, "chart %s has two instances named %s",
			source.Quote(b.Name.Text), source.Quote(instance.Name.Text)).
			Relatef(b.Instances[index].Name.Span, "the first is here").Hintf("rename one, or join their events under one head")
		return index
	}
	b.Instances[index], b.lifelines[index].headed = instance, true
	return index
}

func (b *basicBuilder) endInstance(s statement) {
	if len(b.current) == 0 && !b.all {
		b.misplaced(s.span, source.Misplaced, "`endinstance` has no instance to end").Hintf("open one with `NAME: instance;`")
	}
	if b.all {
		b.all = false
		for index := range b.lifelines {
			b.current = append(b.current, int32(index))
		}
	}
	for _, index := range b.current {
		b.closeCoregion(index, s.span)
		line := &b.lifelines[index]
		if line.ended.File != nil {
			b.warnf(s.span, source.Misplaced, "instance %s is ended twice", b.quoteInstance(index)).
				Relatef(line.ended, "it first ends here").Hintf("remove one `endinstance`")
		}
		line.ended = s.span
	}
}

func (b *basicBuilder) quoteInstance(index int32) string {
	return source.Quote(b.Instances[index].Name.Text)
}

// closeCoregion ends a coregion that is open where its instance ends, as TASTE does. Inside a frame
// that would be a guess, so there the coregion stays open, and is reported when the chart ends.
func (b *basicBuilder) closeCoregion(instance int32, at source.Span) {
	line := &b.lifelines[instance]
	if line.coregion.File == nil || line.coregionInFrame || len(b.frames) > 0 {
		return
	}
	b.warnf(line.coregion, source.MissingEnd, "this coregion is never ended, so it lasts to the end of its instance").
		Hintf("write `endconcurrent;` after its last event")
	line.coregion = source.Span{}
	end := b.p.newEvent()
	end.Kind = ast.EndConcurrent
	end.Instance = instance
	end.Span = at
	b.add(end)
}

// admit checks that an event can stand at this point of its lifeline. It reports false for one that must
// be left out, because the ends of coregions would not pair.
func (b *basicBuilder) admit(event *ast.Event) bool {
	if event.Kind == ast.Stop {
		b.closeCoregion(event.Instance, event.Span)
	}
	line := &b.lifelines[event.Instance]
	inCoregion := line.coregion.File != nil
	if line.ended.File != nil || line.stopped.File != nil {
		b.firstFaultf(event.Span, source.Misplaced, "instance %s has already ended", b.quoteInstance(event.Instance)).
			Relatef(cmp.Or(line.stopped, line.ended), "it ends here").Hintf("move the event before the end, or put the instance that it belongs to in front of it")
	}
	switch {
	case event.Kind == ast.Concurrent && inCoregion:
		b.firstFaultf(event.Span, source.Misplaced, "a coregion cannot begin inside another").
			Relatef(line.coregion, "this one is still open").Hintf("end it first with `endconcurrent;`")
		return false
	case event.Kind == ast.EndConcurrent && !inCoregion:
		b.firstFaultf(event.Span, source.Misplaced, "`endconcurrent` has no coregion to end").
			Hintf("open one with `concurrent;`")
		return false
	case event.Kind == ast.Concurrent:
		line.coregion = event.Span
		line.coregionInFrame = len(b.frames) > 0
	case event.Kind == ast.EndConcurrent:
		line.coregion = source.Span{}
	case event.Kind == ast.Stop && len(b.frames) == 0:
		line.stopped = event.Span
	}
	return true
}

// mostSuggested limits the names that are searched for a likely spelling. It changes only a hint.
const mostSuggested = 100

func (b *basicBuilder) finishInstances() {
	b.resolvePhrases()
	b.reportBareAddresses()
	for i := range b.lifelines {
		b.closeCoregion(int32(i), b.lifelines[i].coregion)
		line := b.lifelines[i]
		name := b.Instances[i].Name
		switch {
		case line.coregion.File != nil:
			b.misplaced(line.coregion, source.MissingEnd, "this coregion is never ended").Hintf("write `endconcurrent;` after its last event")
		case !line.headed:
			b.warnf(name.Span, source.InstanceList, "instance %s has no head", source.Quote(name.Text)).
				Hintf("write `%s: instance;` before its first event", name.Text).
				Suggest(name.Text, b.scope.Names[:min(i, mostSuggested)])
		case line.ended.File == nil && line.stopped.File == nil && !stops(b.Body, int32(i)):
			b.warnf(name.Span, source.MissingEnd, "instance %s is never ended", source.Quote(name.Text)).
				Hintf("write `%s: endinstance;` after its last event", name.Text)
		}
	}
	for _, listed := range b.listed {
		b.merge(listed)
	}
}

// stops reports whether every way through some items stops an instance.
func stops(items []ast.Item, instance int32) bool {
	return slices.ContainsFunc(items, func(item ast.Item) bool {
		stopsIn := func(operand []ast.Item) bool { return stops(operand, instance) }
		switch item := item.(type) {
		case *ast.Event:
			return item.Kind == ast.Stop && item.Instance == instance
		case *ast.Frame:
			if item.Operator == ast.Alt {
				return !slices.ContainsFunc(item.Operands, func(operand []ast.Item) bool { return !stopsIn(operand) })
			}
			return item.Operator != ast.Opt && item.Operator != ast.Exc && slices.ContainsFunc(item.Operands, stopsIn)
		}
		return false
	})
}

// merge adds what an inst statement says to the instance's head.
func (b *basicBuilder) merge(listed ast.Instance) {
	index, ok := b.scope.Resolve(listed.Name, &b.p.diagnostics)
	if !ok {
		if len(b.Body) > 0 {
			b.warnf(listed.Name.Span, source.InstanceList, "instance %s is listed, but has no lifeline in chart %s", source.Quote(listed.Name.Text), source.Quote(b.Name.Text)).
				Hintf("remove it from the list, or add `%s: instance; endinstance;`", listed.Name.Text).
				Suggest(listed.Name.Text, b.scope.Names[:min(len(b.scope.Names), mostSuggested)])
		}
		index = b.declare(listed.Name)
	}
	instance := &b.Instances[index]
	instance.Kind = cmp.Or(instance.Kind, listed.Kind)
	instance.Decomposed = cmp.Or(instance.Decomposed, listed.Decomposed)
	instance.Comment = cmp.Or(instance.Comment, listed.Comment)
}

// resolvePhrases accepts a peer of several words only if an instance is called so.
// Otherwise the extra words are a misspelt keyword, and must not pass as a name.
func (b *basicBuilder) resolvePhrases() {
	for _, phrase := range b.phrases {
		folded := ast.Fold(phrase.Text)
		if slices.ContainsFunc(b.Instances, func(i ast.Instance) bool { return ast.Fold(i.Name.Text) == folded }) {
			continue
		}
		if i := slices.IndexFunc(b.lifelines, func(l lifeline) bool { return ast.Fold(l.spoken) == folded }); i >= 0 {
			b.Instances[i].Name.Text, b.Instances[i].Kind = b.lifelines[i].spoken, ""
			b.scope = ast.Scope{}
			for _, instance := range b.Instances {
				b.scope.Add(instance.Name.Text)
			}
			continue
		}
		extra := strings.Fields(phrase.Text)[1]
		span := phrase.Span
		span.Start += int32(max(0, strings.Index(span.Text()[1:], extra)+1))
		span.End = min(span.End, span.Start+int32(len(extra)))
		b.p.errorf(span, source.Syntax, "expected `;`, `before`, `after` or `via`, found %s", source.Quote(extra)).
			Hintf("no instance of this chart is called %s", source.Quote(phrase.Text)).Suggest(extra, []string{"before", "after", "via", "comment"})
	}
}
