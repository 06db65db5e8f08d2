package parser

import (
	"cmp"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

func (b *basicBuilder) event(s statement) {
	if len(b.current) != 1 {
		b.misplaced(s.span, source.Misplaced, "an event belongs to exactly one instance, and none is named for this one").
			Hintf("put the instance in front, as in `NAME: %s`", source.Printable(s.span.Text()))
		return
	}
	event := b.p.newEvent()
	event.Span, event.Instance = s.span, b.current[0]
	switch e := s.Event; {
	case e.Message != nil:
		b.message(event, e.Message)
	case e.Timer != nil:
		b.p.timer(event, e.Timer)
	case e.Action != nil:
		event.Kind, event.Name = ast.Action, cmp.Or(b.p.quoted(e.Action.Quoted), b.p.words(e.Action.Bare.Range))
	case e.Create != nil:
		name := b.p.name(e.Create.Name.Range)
		event.Kind, event.Name, event.Arguments = ast.Create, name.Text, b.p.inside(e.Create.Arguments.Range)
		event.Address = ast.Address{Kind: ast.ToName, Name: name}
	default:
		event.Kind = eventKind(e.Marker)
	}
	b.details(event, s)
	b.admit(event)
	b.add(event)
}

func (p *parser) newEvent() *ast.Event {
	if len(p.events) == 0 {
		const bytesPerEvent, mostAtOnce = 32, 1024
		p.events = make([]ast.Event, min(len(p.text)/bytesPerEvent+1, mostAtOnce))
	}
	event := &p.events[0]
	p.events = p.events[1:]
	return event
}

func eventKind(keyword grammar.Keyword) ast.EventKind {
	switch keyword {
	case "set":
		return ast.StartTimer
	case "reset":
		return ast.StopTimer
	}
	kind := ast.Out
	for kind.String() != string(keyword) {
		kind++
	}
	return kind
}

func (b *basicBuilder) message(event *ast.Event, m *grammar.Message) {
	event.Kind = eventKind(cmp.Or(m.Output, m.Input))
	event.Name, event.Arguments = b.p.subject(m)
	event.Tag, event.Address = b.p.words(m.Tag.Range), b.p.address(m)
	if event.Name == "" {
		b.p.diagnostics.Warnf(event.Span, source.Nameless, "this message has no name").Hintf("write one before the comma")
	}
	if wanted := direction(event.Kind); m.Direction != "" && m.Direction != wanted {
		b.p.errorf(event.Span, source.Syntax, "expected `%s` after `%s`, found `%s`", wanted, event.Kind, m.Direction).
			Hintf("write `out m to b` and `in m from a`")
	}
	if name := event.Address.Name; strings.Contains(name.Text, " ") && !strings.ContainsAny(name.Span.Text(), `'"`) {
		b.phrases = append(b.phrases, name)
	}
}

func direction(kind ast.EventKind) grammar.Keyword {
	if kind.Sends() {
		return "to"
	}
	return "from"
}

// subject returns a message's name and parameters, which some writers quote as one.
func (p *parser) subject(m *grammar.Message) (name, arguments string) {
	name, arguments = p.words(m.Name.Range), p.inside(m.Arguments.Range)
	if strings.HasSuffix(name, ")") && !m.Arguments.Present() {
		if before, rest, ok := strings.Cut(name, "("); ok && before != "" {
			return strings.TrimSpace(before), strings.TrimSpace(strings.TrimSuffix(rest, ")"))
		}
	}
	return name, arguments
}

func (p *parser) address(m *grammar.Message) ast.Address {
	address := ast.Address{Gate: p.words(m.Gate.Range)}
	if m.Address == nil {
		return address
	}
	address.Name = p.name(m.Address.Name.Range)
	switch m.Address.Kind {
	case "":
		address.Kind = ast.ToName
	case "reference":
		address.Kind = ast.ToReference
	case "inline":
		address.Kind = ast.ToFrame
	default:
		address.Kind = ast.ToNowhere
	}
	return address
}

func (p *parser) timer(event *ast.Event, t *grammar.Timer) {
	event.Kind, event.Name, event.Tag = eventKind(t.Keyword), p.words(t.Name.Range), p.words(t.Tag.Range)
	event.Arguments = p.inside(t.Arguments.Range)
	if event.Kind != ast.StartTimer {
		event.Arguments = cmp.Or(event.Arguments, p.inside(t.Duration.Range))
	} else if t.Duration.Present() {
		text := t.Duration.In(p.text)
		event.Annotate().Duration = text[:1] + p.inside(t.Duration.Range) + text[len(text)-1:]
	}
}

func (b *basicBuilder) details(event *ast.Event, s statement) {
	if label := cmp.Or(b.p.name(s.Event.Label.Range), b.label); label.Text != "" {
		event.Annotate().Label = label
	}
	if s.Comment.Present() {
		event.Annotate().Comment = b.p.quoted(s.Comment)
	}
	for _, order := range s.Event.Orders {
		list := &event.Annotate().Before
		if order.Keyword == "after" {
			list = &event.Annotate().After
		}
		for _, target := range order.Targets {
			*list = append(*list, ast.Ordering{Label: b.p.name(target.Name.Range), Gate: target.Gate.Present()})
		}
	}
}
