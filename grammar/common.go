package grammar

import "strings"

// common parses the plainest forms of the statements that make up nearly all of
// a large file, thirty times as fast as the grammar and without allocating. It
// adds nothing to the language: it declines whatever is unusual, and a
// differential test holds it to the grammar.
type common struct {
	text   string
	tokens []Token // what is left, without the semicolon

	statement Statement
	prefix    [1]Name
	event     Event
	message   Message
	address   Address
	instance  Instance
	end       End
	label     Label
	chart     Chart
	list      Interface
	entries   [1]*InterfaceEntry
	entry     InterfaceEntry
	document  Document
	link      Link
	reference Reference
	node      Node
	expr      Expr
	operand   Operand
	group     Operand
	tail      Tail
	arrows    Arrows
	action    Action
	targets   []Name
}

func (c *common) parse(text string, tokens []Token) *Statement {
	last := len(tokens) - 1
	if last < 1 || tokens[last].In(text) != ";" {
		return nil
	}
	c.text, c.tokens, c.statement = text, tokens[:last], Statement{}
	if last > 2 && tokens[0].Kind == Word && tokens[1].In(text) == ":" {
		c.prefix[0] = Name{tokens[0].Range}
		c.statement.Prefix, c.tokens = c.prefix[:], c.tokens[2:]
	}
	if !c.body() || len(c.tokens) > 0 {
		return nil
	}
	return &c.statement
}

func (c *common) body() bool {
	s := &c.statement
	switch keyword := c.keyword(); keyword {
	case "out":
		c.message = Message{Output: keyword, Direction: "to"}
		return c.messageEnd()
	case "in":
		c.message = Message{Input: keyword, Direction: "from"}
		return c.messageEnd()
	case "instance":
		c.instance, s.Instance = Instance{Keyword: keyword}, &c.instance
		return len(c.tokens) == 0 || c.name(&c.instance.Name.Range)
	case "endinstance", "endmsc", "endmscdocument", "final", "end":
		c.end.Keyword, s.End = keyword, &c.end
		return true
	case "inst":
		c.entries[0], c.list.Entries, s.Interface = &c.entry, c.entries[:], &c.list
		return c.name(&c.entry.Name.Range)
	case "label":
		s.Label = &c.label
		return c.name(&c.label.Name.Range)
	case "action":
		c.event, s.Event = Event{Action: &c.action}, &c.event
		return c.take(String, &c.action.Quoted.Range)
	case "msc":
		s.Chart = &c.chart
		return c.name(&c.chart.Name.Range)
	case "mscdocument":
		s.Document = &c.document
		return c.name(&c.document.Name.Range)
	default:
		return c.graphStatement(keyword)
	}
}

func (c *common) graphStatement(keyword Keyword) bool {
	s := &c.statement
	c.tail.Arrows, c.expr.First = &c.arrows, &c.operand
	switch keyword {
	case "reference":
		c.reference, s.Reference = Reference{Expr: &c.expr, Tail: &c.tail}, &c.reference
		return c.name(&c.operand.Name.Range) && c.skip("connect") && c.names(&c.arrows.Targets, ",")
	case "(":
		c.group.Group = &c.expr
		c.node, s.Node = Node{Operand: &c.group, Tail: &c.tail}, &c.node
		return c.name(&c.operand.Name.Range) && c.skip(")") &&
			c.skip("seq") && c.skip("(") && c.names(&c.arrows.Targets, "alt") && c.skip(")")
	case "connect":
		c.link, s.Link = Link{Arrows: &c.arrows}, &c.link
		return c.names(&c.arrows.Targets, ",")
	case "initial":
		c.link, s.Link = Link{}, &c.link
		return c.skip("connect") && c.names(&c.link.Initial, ",")
	case "expr":
		c.link, s.Link = Link{}, &c.link
		return c.names(&c.link.Expr, "alt")
	}
	return false
}

func (c *common) messageEnd() bool {
	m := &c.message
	m.Address, c.event, c.statement.Event = &c.address, Event{Message: m}, &c.event
	if !c.name(&m.Name.Range) || c.skip(",") && !c.name(&m.Tag.Range) {
		return false
	}
	c.arguments(&m.Arguments.Range)
	return c.skip(string(m.Direction)) && c.name(&c.address.Name.Range)
}

// arguments takes brackets that balance, and otherwise nothing.
func (c *common) arguments(r *Range) {
	if len(c.tokens) == 0 || c.tokens[0].In(c.text) != "(" {
		return
	}
	depth := 0
	for i, token := range c.tokens {
		switch text := token.In(c.text); text {
		case "(", "[":
			depth++
		case ")", "]":
			if depth--; depth > 0 {
				continue
			}
			if text == ")" {
				*r, c.tokens = Range{c.tokens[0].Start, token.End}, c.tokens[i+1:]
			}
			return
		}
	}
}

func (c *common) keyword() Keyword {
	text := c.tokens[0].In(c.text)
	c.tokens = c.tokens[1:]
	return Keyword(strings.ToLower(text))
}

func (c *common) skip(text string) bool {
	if len(c.tokens) == 0 || !strings.EqualFold(c.tokens[0].In(c.text), text) {
		return false
	}
	c.tokens = c.tokens[1:]
	return true
}

func (c *common) take(kind Kind, r *Range) bool {
	if len(c.tokens) == 0 || c.tokens[0].Kind != kind {
		return false
	}
	*r, c.tokens = c.tokens[0].Range, c.tokens[1:]
	return true
}

// name takes a word, but leaves to the grammar those whose meaning depends on what follows.
func (c *common) name(r *Range) bool {
	if !c.take(Word, r) {
		return false
	}
	if r.End-r.Start > int32(len("loop")) || r.End-r.Start < int32(len("opt")) {
		return true
	}
	word := r.In(c.text)
	return !strings.EqualFold(word, "opt") && !strings.EqualFold(word, "exc") && !strings.EqualFold(word, "loop")
}

func (c *common) names(list *[]Name, separator string) bool {
	c.targets = c.targets[:0]
	for more := true; more; more = c.skip(separator) {
		var name Name
		if !c.name(&name.Range) {
			return false
		}
		c.targets = append(c.targets, name)
	}
	*list = c.targets
	return true
}
