package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// address returns the other end of a message. It also takes two forms that TASTE reads and Z.120 lacks:
// a gate in front of the address, and an address without its "to" or "from".
func (b *basicBuilder) address(m *grammar.Message) ast.Address {
	gate := m.Gate
	if m.EarlyGate.Present() {
		b.p.diagnostics.Warnf(b.p.span(m.EarlyGate.Range), source.Nonstandard, "this gate stands before the address").
			Hintf("name one gate, after the address, as in `out m to env via g`")
		if !gate.Present() {
			gate = m.EarlyGate
		}
	}

	address := ast.Address{Gate: b.p.words(gate.Range)}
	switch {
	case m.Bare != nil:
		address.Kind = ast.ToName
		address.Name = b.p.name(m.Bare.Name.Range)
		b.bareAddresses = append(b.bareAddresses, bareAddress{address.Name, string(directionOf(m))})
	case m.Address != nil:
		address.Kind = addressKind(m.Address.Kind)
		address.Name = b.p.name(m.Address.Name.Range)
	}
	return address
}

func addressKind(keyword grammar.Keyword) ast.AddressKind {
	switch keyword {
	case "":
		return ast.ToName
	case "reference":
		return ast.ToReference
	case "inline":
		return ast.ToFrame
	}
	return ast.ToNowhere // lost or found
}

// directionOf returns the keyword that belongs in front of a message's address.
func directionOf(m *grammar.Message) grammar.Keyword {
	if m.Output != "" {
		return "to"
	}
	return "from"
}

// A bareAddress lacks the keyword in front of it.
type bareAddress struct {
	name    ast.Name
	keyword string
}

// reportBareAddresses waits for the end of the chart, since only its instances tell "out m tom" from "out m tob".
// The first lacks "to" if there is an instance tom, and the second lacks a blank if there is no instance tob.
func (b *basicBuilder) reportBareAddresses() {
	for _, bare := range b.bareAddresses {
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

// resolvePeersOfSeveralWords accepts an address of several words only if an instance is called so.
// Otherwise the extra words are a misspelt keyword, and must not pass as a name.
func (b *basicBuilder) resolvePeersOfSeveralWords() {
	for _, peer := range b.peersOfSeveralWords {
		folded := ast.Fold(peer.Text)
		isNamedSo := func(instance ast.Instance) bool { return ast.Fold(instance.Name.Text) == folded }
		if slices.ContainsFunc(b.Instances, isNamedSo) {
			continue
		}
		mayBeNamedSo := func(line lifeline) bool { return ast.Fold(line.nameAndKind) == folded }
		if index := slices.IndexFunc(b.lifelines, mayBeNamedSo); index >= 0 {
			b.takeKindAsPartOfName(index)
		} else {
			b.reportExtraWord(peer)
		}
	}
}

// takeKindAsPartOfName reads "instance Link layer;" as one name, since a message is addressed to it so.
func (b *basicBuilder) takeKindAsPartOfName(index int) {
	b.Instances[index].Name.Text = b.lifelines[index].nameAndKind
	b.Instances[index].Kind = ""
	b.scope = ast.Scope{}
	for _, instance := range b.Instances {
		b.scope.Add(instance.Name.Text)
	}
}

// reportExtraWord reports the second word of an address that names no instance.
func (b *basicBuilder) reportExtraWord(peer ast.Name) {
	extra := strings.Fields(peer.Text)[1]
	span := peer.Span
	// The search starts past the first byte, since the first word may be the same as the second.
	span.Start += int32(1 + strings.Index(span.Text()[1:], extra))
	span.End = min(span.End, span.Start+int32(len(extra)))
	b.p.errorf(span, source.Syntax, "expected `;`, `before`, `after` or `via`, found %s", source.Quote(extra)).
		Hintf("no instance of this chart is called %s", source.Quote(peer.Text)).
		Suggest(extra, []string{"before", "after", "via", "comment"})
}
