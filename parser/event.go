package parser

import (
	"cmp"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// addEvent adds an event to the instance of the prefix in force.
func (b *basicBuilder) addEvent(s statement) {
	if len(b.prefix) != 1 {
		b.nestingErrorf(s.span, source.Misplaced,
			"an event belongs to exactly one instance, and none is named for this one").
			Hintf("put the instance in front, as in `NAME: %s`", source.Printable(s.span.Text()))
		return
	}
	event := b.p.events.newEvent()
	event.Span = s.span
	event.Instance = b.prefix[0]

	written := s.Event
	switch {
	case written.Message != nil:
		b.fillMessage(event, written.Message)
	case written.Timer != nil:
		b.p.fillTimer(event, written.Timer)
	case written.Action != nil:
		b.p.fillAction(event, written.Action)
	case written.Create != nil:
		b.p.fillCreate(event, written.Create)
	default:
		event.Kind = eventKind(written.Marker)
	}
	b.fillDetails(event, s)
	if b.p.document.HasGoData() {
		b.p.locateData(event, written)
	}
	if b.extendLifeline(event) {
		b.addItem(event)
	}
}

// eventKind is given a keyword that the grammar has accepted for an event, so the search ends.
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

func (b *basicBuilder) fillMessage(event *ast.Event, m *grammar.Message) {
	event.Kind = eventKind(cmp.Or(m.Output, m.Input))
	event.Name, event.Arguments = b.p.subject(m)
	event.Tag = b.p.words(m.Tag.Range)
	event.Address = b.address(m)

	if event.Name == "" {
		b.p.diagnostics.Warnf(event.Span, source.Nameless, "this message has no name").
			Hintf("write one before the comma")
	}
	if wanted := directionOf(m); m.Direction != "" && m.Direction != wanted {
		b.p.errorf(event.Span, source.Syntax, "expected `%s` after `%s`, found `%s`", wanted, event.Kind, m.Direction).
			Hintf("write `out m to b` and `in m from a`")
	}
	peer := event.Address.Name
	if strings.Contains(peer.Text, " ") && !hasQuotes(peer.Span.Text()) {
		b.peersOfSeveralWords = append(b.peersOfSeveralWords, peer)
	}
}

// subject returns a message's name and parameters. Some writers quote them as one, as in 'm(1, 2)'.
func (p *parser) subject(m *grammar.Message) (name, arguments string) {
	name = p.words(m.Name.Range)
	if m.Arguments.Present() || !strings.HasSuffix(name, ")") {
		return name, p.inside(m.Arguments.Range)
	}
	before, after, found := strings.Cut(name, "(")
	if !found || before == "" {
		return name, ""
	}
	return strings.TrimSpace(before), strings.TrimSpace(strings.TrimSuffix(after, ")"))
}

func (p *parser) fillTimer(event *ast.Event, t *grammar.Timer) {
	event.Kind = eventKind(t.Keyword)
	event.Name = p.words(t.Name.Range)
	event.Tag = p.words(t.Tag.Range)
	event.Arguments = p.inside(t.Arguments.Range)
	if !t.Duration.Present() {
		return
	}
	inside := p.inside(t.Duration.Range)
	if event.Kind != ast.StartTimer {
		// Only a start has a duration, so these brackets hold parameters.
		event.Arguments = cmp.Or(event.Arguments, inside)
		return
	}
	written := t.Duration.In(p.text)
	event.Annotate().Duration = written[:1] + inside + written[len(written)-1:]
}

// fillAction gives an action a second spelling, for readers, if its name may lack a blank after a slash.
func (p *parser) fillAction(event *ast.Event, a *grammar.Action) {
	event.Kind = ast.Action
	if !a.Bare.Present() {
		event.Name = p.quoted(a.Quoted)
		return
	}
	event.Name = p.actionName(a.Bare.Range)
	if strings.Contains(event.Name, "/") {
		event.Annotate().Text = a.Bare.Expression(p.text, p.scanner.Tokens)
	}
}

// actionName spells an action without quotes. A slash is joined to what follows it, as in "n := n /2", because
// fingerprints and stored traces have that spelling.
//
// It uses the scanner's tokens, since the document's declarations decide how the text is cut.
func (p *parser) actionName(action grammar.Range) string {
	tokens := p.scanner.Tokens
	var name strings.Builder
	rest := action
	first := 0 // no earlier token is in rest
	for i, token := range tokens[:len(tokens)-1] {
		isInnerSlash := token.In(p.text) == "/" && action.Start <= token.Start && token.End < action.End
		if !isInnerSlash {
			continue
		}
		upToSlash := grammar.Range{Start: rest.Start, End: token.End}
		name.WriteString(upToSlash.Expression(p.text, tokens[first:i+1]))
		first = i + 1
		rest.Start = tokens[first].Start
	}
	return name.String() + rest.Expression(p.text, tokens[first:])
}

func (p *parser) fillCreate(event *ast.Event, c *grammar.Create) {
	created := p.name(c.Name.Range)
	event.Kind = ast.Create
	event.Name = created.Text
	event.Arguments = p.inside(c.Arguments.Range)
	event.Address = ast.Address{Kind: ast.ToName, Name: created}
}

// fillDetails adds the label, the comment and the orderings, which any kind of event may have.
func (b *basicBuilder) fillDetails(event *ast.Event, s statement) {
	label := b.nextLabel
	if s.Event.Label.Present() {
		label = b.p.name(s.Event.Label.Range)
	}
	if label.Text != "" {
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
