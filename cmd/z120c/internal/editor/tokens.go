package editor

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A SemanticToken is a piece of text of one kind, which an editor colours. It may have several lines.
type SemanticToken struct {
	source.Span
	Kind    Kind
	Defines bool
}

// SemanticTokens returns all that is to be coloured, in order and without overlaps.
func (f *File) SemanticTokens() []SemanticToken {
	// The names come first, so that a quoted name wins over the string at the same place.
	var all []SemanticToken
	for _, n := range f.outline().names {
		all = append(all, SemanticToken{Span: n.Span, Kind: n.Kind, Defines: n.Defines})
	}
	for p := range parseStatements(f.tree.Source, f.limits) {
		all = p.appendTokens(all)
	}
	slices.SortStableFunc(all, func(a, b SemanticToken) int { return int(a.Start - b.Start) })

	tokens := all[:0]
	for _, token := range all {
		if len(tokens) == 0 || token.Start >= last(tokens).End {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// appendTokens appends the statement's notes, strings, numbers and keywords.
func (p *parsedStatement) appendTokens(tokens []SemanticToken) []SemanticToken {
	for _, note := range p.notes {
		tokens = append(tokens, SemanticToken{Span: p.span(note.Range), Kind: Note})
	}
	leaves := p.leaves
	for _, token := range p.tokens {
		for len(leaves) > 0 && leaves[0].End <= token.Start {
			leaves = leaves[1:]
		}
		var leaf *grammar.Leaf
		if len(leaves) > 0 && leaves[0].Start <= token.Start {
			leaf = &leaves[0]
		}
		if kind := p.kindOf(token, leaf); kind != "" {
			tokens = append(tokens, SemanticToken{Span: p.span(token.Range), Kind: kind})
		}
	}
	return tokens
}

// kindOf returns "" for punctuation and for names. The leaf is the one that the token is in, or nil.
func (p *parsedStatement) kindOf(token grammar.Token, leaf *grammar.Leaf) Kind {
	if token.Kind == grammar.String {
		return String
	}
	if token.Kind != grammar.Word {
		return ""
	}
	word := token.In(p.file.Text)
	if '0' <= word[0] && word[0] <= '9' {
		return Number
	}
	var isKeyword bool
	if p.Statement == nil {
		isKeyword = grammar.BeginsStatement(word) // a guess, for what is half typed
	} else {
		isKeyword = leaf == nil || isKeywordOf(*leaf, word)
	}
	if isKeyword {
		return Keyword
	}
	return ""
}
