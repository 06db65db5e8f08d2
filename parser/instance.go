package parser

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A lifeline is what the parser has seen of an instance so far. A zero span stands for what has not been seen.
type lifeline struct {
	hasHead bool
	// nameAndKind is the head read as one name, which "instance Link layer;" may mean.
	nameAndKind string

	stop            source.Span // outside all frames
	end             source.Span
	coregion        source.Span // where the open one begins
	coregionInFrame bool
}

func (l *lifeline) hasEnded() bool   { return l.end.File != nil || l.stop.File != nil }
func (l *lifeline) inCoregion() bool { return l.coregion.File != nil }

// takePrefix puts a statement's prefix in force, if it has one.
func (b *basicBuilder) takePrefix(s statement) {
	if len(s.Prefix) == 0 {
		return
	}
	b.prefix = b.prefix[:0]
	b.prefixIsAll = b.meansAll(s.Prefix)
	if b.prefixIsAll {
		return
	}
	for _, written := range s.Prefix {
		name := b.p.name(written.Range)
		index, known := b.scope.Resolve(name, &b.p.diagnostics)
		if !known {
			index = b.declare(name)
		}
		b.prefix = append(b.prefix, index)
	}
}

// meansAll reports whether a prefix is the keyword "all", and not an instance of that name.
func (b *basicBuilder) meansAll(prefix []grammar.Name) bool {
	if len(prefix) != 1 || !b.p.isWord(prefix[0].Range, "all") {
		return false
	}
	_, isInstance := b.scope.Exact(prefix[0].In(b.p.text))
	return !isInstance
}

// declare returns the index of an instance, and adds the instance if it is new.
func (b *basicBuilder) declare(name ast.Name) int32 {
	index, added := b.scope.Add(name.Text)
	if !added {
		return index
	}
	if name.Text == "" {
		b.faultf(name.Span, source.Nameless, "this instance has no name").
			Hintf("write one between the quotes")
	}
	b.Instances = append(b.Instances, ast.Instance{Name: name})
	b.lifelines = append(b.lifelines, lifeline{})
	return index
}

// An instanceHead is an instance statement, whichever form it is written in.
type instanceHead struct {
	names      []grammar.Name
	kind       grammar.Range
	decomposed *grammar.Decomposed
}

// instanceHead sorts out the words after "instance". The grammar takes the first for a name, as in the
// old form "instance a process P". In the new form "a: instance process P", they are all the kind.
func (p *parser) instanceHead(s statement) instanceHead {
	first := s.Instance.Name
	head := instanceHead{names: s.Prefix, kind: s.Instance.Kind.Range, decomposed: s.Instance.Decomposed}
	hasPrefix := len(s.Prefix) > 0
	switch {
	case hasPrefix && p.isWord(first.Range, "decomposed") && !head.kind.Present():
		head.decomposed = &grammar.Decomposed{}
	case hasPrefix:
		head.kind.Start = cmp.Or(first.Start, head.kind.Start)
		head.kind.End = cmp.Or(head.kind.End, first.End)
	case first.Present():
		head.names = []grammar.Name{first}
	case head.kind.Present(): // ObjectGEODE's "instance : process P", which is known by its kind
		head.names = []grammar.Name{{Range: head.kind}}
		head.kind = grammar.Range{}
	}
	return head
}

// openInstances gives a head to each instance that the statement names, and makes those the prefix in force.
func (b *basicBuilder) openInstances(s statement) {
	head := b.p.instanceHead(s)
	if len(head.names) == 0 {
		b.p.errorf(s.span, source.Syntax, "this instance has no name").
			Hintf("write `NAME: instance;`")
	}
	b.prefix = b.prefix[:0]
	b.prefixIsAll = false
	b.timed = nil
	b.gates = &b.Gates

	kind := b.p.words(head.kind)
	kindMayContinueName := len(s.Prefix) == 0 && !s.Instance.Colon && head.kind.Present()
	for _, written := range head.names {
		name := b.p.name(written.Range)
		index := b.addHead(ast.Instance{
			Name:       name,
			Kind:       kind,
			Decomposed: b.p.refinement(head.decomposed, name),
			Comment:    b.p.quoted(s.Comment),
		})
		if kindMayContinueName {
			b.lifelines[index].nameAndKind = name.Text + " " + kind
		}
		b.prefix = append(b.prefix, index)
	}
}

// addHead returns the index of an instance, which an earlier prefix may have declared.
func (b *basicBuilder) addHead(instance ast.Instance) int32 {
	index := b.declare(instance.Name)
	if b.lifelines[index].hasHead {
		b.faultf(instance.Name.Span, source.DuplicateName, "chart %s has two instances named %s",
			source.Quote(b.Name.Text), source.Quote(instance.Name.Text)).
			Relatef(b.Instances[index].Name.Span, "the first is here").
			Hintf("rename one, or join their events under one head")
		return index
	}
	b.Instances[index] = instance
	b.lifelines[index].hasHead = true
	return index
}

// endInstances ends the instances of the prefix in force. After "all:" those are the instances known so far.
func (b *basicBuilder) endInstances(s statement) {
	if b.prefixIsAll {
		b.prefixIsAll = false
		for index := range b.lifelines {
			b.prefix = append(b.prefix, int32(index))
		}
	} else if len(b.prefix) == 0 {
		b.nestingErrorf(s.span, source.Misplaced, "`endinstance` has no instance to end").
			Hintf("open one with `NAME: instance;`")
	}
	for _, index := range b.prefix {
		b.closeCoregion(index, s.span)
		line := &b.lifelines[index]
		if line.end.File != nil {
			b.warnf(s.span, source.Misplaced, "instance %s is ended twice", b.quoteInstance(index)).
				Relatef(line.end, "it first ends here").
				Hintf("remove one `endinstance`")
		}
		line.end = s.span
	}
}

func (b *basicBuilder) quoteInstance(index int32) string {
	return source.Quote(b.Instances[index].Name.Text)
}

// closeCoregion ends a coregion that is open where its instance ends, as TASTE does. Inside a frame
// that would be a guess, so there the coregion stays open, and is reported when the chart ends.
func (b *basicBuilder) closeCoregion(instance int32, at source.Span) {
	line := &b.lifelines[instance]
	if !line.inCoregion() || line.coregionInFrame || len(b.frames) > 0 {
		return
	}
	b.warnf(line.coregion, source.MissingEnd, "this coregion is never ended, so it lasts to the end of its instance").
		Hintf("write `endconcurrent;` after its last event")
	line.coregion = source.Span{}

	end := b.p.events.newEvent()
	end.Kind = ast.EndConcurrent
	end.Instance = instance
	end.Span = at
	b.addItem(end)
}

// extendLifeline checks that an event can stand at this point of its lifeline, and notes its effect there.
// It reports false for an event that must be left out, because the ends of coregions would not pair.
func (b *basicBuilder) extendLifeline(event *ast.Event) bool {
	if event.Kind == ast.Stop {
		b.closeCoregion(event.Instance, event.Span)
	}
	line := &b.lifelines[event.Instance]
	if line.hasEnded() {
		b.firstFaultf(event.Span, source.Misplaced, "instance %s has already ended", b.quoteInstance(event.Instance)).
			Relatef(cmp.Or(line.stop, line.end), "it ends here").
			Hintf("move the event before the end, or put the instance that it belongs to in front of it")
	}

	switch event.Kind {
	case ast.Concurrent:
		if line.inCoregion() {
			b.firstFaultf(event.Span, source.Misplaced, "a coregion cannot begin inside another").
				Relatef(line.coregion, "this one is still open").
				Hintf("end it first with `endconcurrent;`")
			return false
		}
		line.coregion = event.Span
		line.coregionInFrame = len(b.frames) > 0
	case ast.EndConcurrent:
		if !line.inCoregion() {
			b.firstFaultf(event.Span, source.Misplaced, "`endconcurrent` has no coregion to end").
				Hintf("open one with `concurrent;`")
			return false
		}
		line.coregion = source.Span{}
	case ast.Stop:
		if len(b.frames) == 0 { // after a stop in one operand, the instance may go on in another
			line.stop = event.Span
		}
	}
	return true
}

// mostSuggested limits the names that are searched for a likely spelling. It changes only a hint.
const mostSuggested = 100

// finishInstances reports the lifelines that lack a head or an end, and adds what inst statements say.
func (b *basicBuilder) finishInstances() {
	for i := range b.lifelines {
		line := &b.lifelines[i]
		b.closeCoregion(int32(i), line.coregion)
		name := b.Instances[i].Name
		switch {
		case line.inCoregion():
			b.nestingErrorf(line.coregion, source.MissingEnd, "this coregion is never ended").
				Hintf("write `endconcurrent;` after its last event")
		case !line.hasHead:
			b.warnf(name.Span, source.InstanceList, "instance %s has no head", source.Quote(name.Text)).
				Hintf("write `%s: instance;` before its first event", name.Text).
				Suggest(name.Text, b.scope.Names[:min(i, mostSuggested)])
		case !line.hasEnded() && !alwaysStops(b.Body, int32(i)):
			b.warnf(name.Span, source.MissingEnd, "instance %s is never ended", source.Quote(name.Text)).
				Hintf("write `%s: endinstance;` after its last event", name.Text)
		}
	}
	for _, listed := range b.listed {
		b.mergeListed(listed)
	}
}

// alwaysStops reports whether every way through some items stops an instance.
func alwaysStops(items []ast.Item, instance int32) bool {
	for _, item := range items {
		switch item := item.(type) {
		case *ast.Event:
			if item.Kind == ast.Stop && item.Instance == instance {
				return true
			}
		case *ast.Frame:
			if frameAlwaysStops(item, instance) {
				return true
			}
		}
	}
	return false
}

// frameAlwaysStops needs a stop in every branch of a choice, but in only one operand of any other frame.
// The body of opt or exc may be passed by.
func frameAlwaysStops(frame *ast.Frame, instance int32) bool {
	stops := func(operand []ast.Item) bool { return alwaysStops(operand, instance) }
	goesOn := func(operand []ast.Item) bool { return !stops(operand) }
	switch frame.Operator {
	case ast.Opt, ast.Exc:
		return false
	case ast.Alt:
		return !slices.ContainsFunc(frame.Operands, goesOn)
	}
	return slices.ContainsFunc(frame.Operands, stops)
}

// mergeListed adds what an inst statement says to the instance's head, which has the last word.
func (b *basicBuilder) mergeListed(listed ast.Instance) {
	name := listed.Name
	index, known := b.scope.Resolve(name, &b.p.diagnostics)
	if !known {
		if len(b.Body) > 0 {
			b.warnf(name.Span, source.InstanceList, "instance %s is listed, but has no lifeline in chart %s",
				source.Quote(name.Text), source.Quote(b.Name.Text)).
				Hintf("remove it from the list, or add `%s: instance; endinstance;`", name.Text).
				Suggest(name.Text, b.scope.Names[:min(len(b.scope.Names), mostSuggested)])
		}
		index = b.declare(name)
	}
	instance := &b.Instances[index]
	instance.Kind = cmp.Or(instance.Kind, listed.Kind)
	instance.Decomposed = cmp.Or(instance.Decomposed, listed.Decomposed)
	instance.Comment = cmp.Or(instance.Comment, listed.Comment)
}
