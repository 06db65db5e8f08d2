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
		event.Kind, event.Name = ast.Action, cmp.Or(b.p.quoted(e.Action.Quoted), b.p.actionName(e.Action.Bare.Range))
		if strings.Contains(event.Name, "/") && e.Action.Bare.Present() {
			event.Annotate().Text = e.Action.Bare.Expression(b.p.text, b.p.scanner.Tokens)
		}
	case e.Create != nil:
		name := b.p.name(e.Create.Name.Range)
		event.Kind, event.Name, event.Arguments = ast.Create, name.Text, b.p.inside(e.Create.Arguments.Range)
		event.Address = ast.Address{Kind: ast.ToName, Name: name}
	default:
		event.Kind = eventKind(e.Marker)
	}
	b.details(event, s)
	if b.admit(event) {
		b.add(event)
	}
}

// actionName spells an action without quotes. It takes the scanner's tokens, which depend on declarations.
func (p *parser) actionName(r grammar.Range) string {
	if !r.Present() {
		return ""
	}
	// A slash is joined to what follows it, since fingerprints and stored traces have that spelling.
	tokens := p.scanner.Tokens
	first := 0
	var text strings.Builder
	start := r.Start
	for i, token := range tokens[:len(tokens)-1] {
		if token.In(p.text) == "/" && r.Start <= token.Start && token.End < r.End {
			text.WriteString(grammar.Range{Start: start, End: token.End}.Expression(p.text, tokens[first:i+1]))
			first = i + 1
			start = tokens[i+1].Start
		}
	}
	return text.String() + grammar.Range{Start: start, End: r.End}.Expression(p.text, tokens[first:])
}

func (p *parser) newEvent() *ast.Event {
	if len(p.events) == 0 {
		const bytesPerEvent, mostAtOnce = 32, 1024 // only the size of a batch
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
	b.noteAddressForm(m)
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

// A bareAddress lacks the keyword in front of it.
type bareAddress struct {
	name    ast.Name
	keyword string
}

// noteAddressForm deals with the forms of an address that TASTE reads and Z.120 lacks.
func (b *basicBuilder) noteAddressForm(m *grammar.Message) {
	if m.EarlyGate.Present() {
		b.p.diagnostics.Warnf(b.p.span(m.EarlyGate.Range), source.Nonstandard, "this gate stands before the address").
			Hintf("name one gate, after the address, as in `out m to env via g`")
	}
	if m.Bare == nil {
		return
	}
	keyword := "from"
	if m.Output != "" {
		keyword = "to"
	}
	b.bare = append(b.bare, bareAddress{b.p.name(m.Bare.Name.Range), keyword})
}

// reportBareAddresses waits for the end of the chart, since only its instances tell "out m tom" from "out m tob".
func (b *basicBuilder) reportBareAddresses() {
	for _, bare := range b.bare {
		name := bare.name
		_, declared := b.scope.Exact(name.Text)
		beginsWithKeyword := strings.HasPrefix(strings.ToLower(name.Text), bare.keyword)
		if beginsWithKeyword && !declared {
			b.p.errorf(name.Span, source.Syntax, "expected `%s`, found %s", bare.keyword, source.Quote(name.Text)).
				Correct(name.Text, bare.keyword+" "+name.Text[len(bare.keyword):])
			continue
		}
		b.p.diagnostics.Warnf(name.Span, source.Nonstandard,
			"%s is taken as the address, though `%s` is missing", source.Quote(name.Text), bare.keyword).
			Correct(name.Text, bare.keyword+" "+name.Text)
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
	if m.EarlyGate.Present() && !m.Gate.Present() {
		address.Gate = p.words(m.EarlyGate.Range)
	}
	written := m.Address
	if m.Bare != nil {
		written = &grammar.Address{Name: grammar.Phrase(m.Bare.Name)}
	}
	if written == nil {
		return address
	}
	address.Name = p.name(written.Name.Range)
	switch written.Kind {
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
