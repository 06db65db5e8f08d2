package grammar

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// productions lists the kinds of statement with the words that can begin them. The first that fits is taken.
var productions = []production{
	produce(func(s *Statement, v *Event) { s.Event = v }, beginsEvent),
	produce(func(s *Statement, v *Instance) { s.Instance = v }, begins("instance instancehead")),
	produce(func(s *Statement, v *End) { s.End = v },
		begins("endinstance endmsc endsubmsc endmscdocument final end")),
	produce(func(s *Statement, v *Label) { s.Label = v }, begins("label")),
	produce(func(s *Statement, v *Condition) { s.Condition = v }, begins("condition")),
	produce(func(s *Statement, v *Frame) { s.Frame = v }, begins("external alt par seq opt exc loop")),
	produce(func(s *Statement, v *Chart) { s.Chart = v },
		begins("msc submsc virtual redefined finalized utilities reference")),
	produce(func(s *Statement, v *Reference) { s.Reference = v }, begins("reference")),
	produce(func(s *Statement, v *Gate) { s.Gate = v }, begins("gate")),
	produce(func(s *Statement, v *Timing) { s.Timing = v }, begins("time top bottom")),
	produce(func(s *Statement, v *Link) { s.Link = v }, begins("initial endexpr expr connect seq")),
	produce(func(s *Statement, v *Interface) { s.Interface = v }, begins("inst")),
	produce(func(s *Statement, v *Messages) { s.Messages = v }, begins("msg")),
	produce(func(s *Statement, v *Text) { s.Text = v }, begins("text")),
	produce(func(s *Statement, v *Document) { s.Document = v }, begins("mscdocument")),
	produce(func(s *Statement, v *Declaration) { s.Declaration = v },
		begins(`language data wildcards using timer variables utilities reference
			parenthesis nestable nonnestable equalpar escape`)),
	produce(func(s *Statement, v *Node) { s.Node = v }, func(_, _ string) bool { return true }),
}

// whole is a production with what stands before and after every statement.
type whole[T any] struct {
	Prefix     []Name `parser:"( @@ ( ',' @@ )* ':' )?"`
	Production *T     `parser:"@@"`
	Comment    Quoted `parser:"( 'comment' @@ )? ';'"`
}

// optional is the root of a grammar, for only then does participle report its deepest error.
type optional[T any] struct {
	Value *T `parser:"@@?"`
}

// nameless is ObjectGEODE's instance without a name, whose keyword looks like a prefix.
type nameless struct {
	Kind    InstanceOf `parser:"'instance' ':' @@"`
	Comment Quoted     `parser:"( 'comment' @@ )? ';'"`
}

var parseNameless = parserOf[nameless]()

// A production is one kind of statement.
type production struct {
	// mayBegin is given the first two tokens after the prefix. It only saves time: it rules out nothing that fits.
	mayBegin func(first, second string) bool
	parse    func(lexer.PeekingLexer) (s *Statement, failedAt int)
}

// produce makes a production of a type with participle's tags. Keep stores the result in its field of the statement.
func produce[T any](keep func(*Statement, *T), mayBegin func(first, second string) bool) production {
	parseWhole := parserOf[whole[T]]()
	parse := func(tokens lexer.PeekingLexer) (*Statement, int) {
		parsed, failedAt := parseWhole(tokens)
		if parsed == nil {
			return nil, failedAt
		}
		s := &Statement{Prefix: parsed.Prefix, Comment: parsed.Comment}
		keep(s, parsed.Production)
		return s, 0
	}
	return production{mayBegin: mayBegin, parse: parse}
}

// parserOf returns a parser whose grammar is built on first use. To build
// those of all productions takes longer than to check a small file.
func parserOf[T any]() func(lexer.PeekingLexer) (parsed *T, failedAt int) {
	built := sync.OnceValue(func() *participle.Parser[optional[T]] {
		return participle.MustBuild[optional[T]](
			participle.Lexer(definition{}),
			participle.UseLookahead(participle.MaxLookahead),
		)
	})
	return func(tokens lexer.PeekingLexer) (*T, int) {
		root, err := built().ParseFromLexer(&tokens)
		if located, failed := errors.AsType[participle.Error](err); failed {
			return nil, located.Position().Offset
		}
		if err != nil {
			return nil, 0
		}
		return root.Value, 0
	}
}

func begins(keywords string) func(first, second string) bool {
	words := strings.Fields(keywords)
	return func(first, _ string) bool { return slices.Contains(words, first) }
}

var beginsMarker = begins("stop concurrent endconcurrent method endmethod suspension endsuspension")

// beginsEvent looks at the second token too, since the first may be a label.
func beginsEvent(first, second string) bool {
	return slices.Contains(eventWords, first) || slices.Contains(eventWords, second) || beginsMarker(first, second)
}

// parse returns the first of some productions that fits, or else the farthest that any of them came.
func parse(productions []production, tokens tokenList) (statement *Statement, failedAt int) {
	count := len(tokens)
	first, second := tokens.opening()
	peeker, err := lexer.Upgrade(&tokens)
	if err != nil {
		return nil, 0
	}
	for _, p := range productions {
		if !p.mayBegin(first, second) {
			continue
		}
		statement, at := p.parse(*peeker)
		if statement != nil {
			return statement, 0
		}
		failedAt = max(failedAt, at)
	}
	n, at := parseNameless(*peeker)
	if n != nil {
		instance := &Instance{Keyword: "instance", Colon: true, Kind: n.Kind}
		return &Statement{Instance: instance, Comment: n.Comment}, 0
	}
	return nil, min(count, max(failedAt, at))
}

// opening returns the first two tokens after any prefix.
func (l tokenList) opening() (first, second string) {
	value := func(i int) string {
		if i >= len(l) {
			return ""
		}
		return l[i].Value
	}
	at := 1
	for value(at) == "," {
		at += 2
	}
	if value(at) != ":" {
		return value(0), value(1)
	}
	return value(at + 1), value(at + 2)
}
