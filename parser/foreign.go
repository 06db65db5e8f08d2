package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// binaryFormat names the binary formats that turn up in folders of charts.
func binaryFormat(data string) string {
	// Only the name of the format depends on how much is looked at: such a file is an error in any case.
	head := data[:min(len(data), 64)]
	begins := func(magic string) bool { return strings.HasPrefix(head, magic) }
	switch {
	case begins("--------") && strings.Contains(head, "SDT"):
		return "a Telelogic Tau/SDT binary diagram, not Z.120 text; Tau's Generate MPR command writes the text"
	case begins("\xD0\xCF\x11\xE0"):
		return "a binary Visio or Office document, not Z.120 text; export the chart as .mpr"
	case begins("PK\x03\x04"), begins("\x1f\x8b"):
		return "a compressed archive, not Z.120 text; unpack it first"
	case begins("%PDF"):
		return "a PDF document, not Z.120 text"
	}
	return ""
}

// reportForeignText gives one error for a text in another language, in place of one on each of its lines.
func (p *parser) reportForeignText(language string) {
	withoutText := &source.File{Name: p.file.Source.Name, LinesBefore: p.file.Source.LinesBefore}
	p.errorf(withoutText.Span(0, 0), source.NotZ120, "this is %s, not Z.120 text", language)
}

// sdlOpenings are the words that begin a file of SDL, which shares the extensions and tools of Z.120.
var sdlOpenings = []string{"system", "block", "process", "package", "procedure", "use", "service", "macrodefinition"}

// foreignLanguage names the language of a text that is not Z.120, or returns nothing.
// It looks only at the start of the text. What it misses gets syntax errors.
func foreignLanguage(text string) string {
	lexer := grammar.NewLexer(text, 0)
	first := nextOpeningWord(&lexer, text)
	second := nextOpeningWord(&lexer, text)

	opensChart := first == "msc" || first == "mscdocument"
	isPrefix := second == ":" || second == ","
	head := text[:min(len(text), 2048)]
	switch {
	case first == "msc" && second == "{", strings.HasPrefix(first, "msc{"):
		return "an mscgen chart"
	case first == "@" && strings.HasPrefix(second, "start"), !opensChart && strings.Contains(head, "\n@startuml"):
		return "a PlantUML diagram"
	case first == "sequencediagram":
		return "a Mermaid diagram"
	case first == "<" && second != "":
		return "XML or HTML"
	case slices.Contains(sdlOpenings, first) && !isPrefix:
		return "an SDL specification"
	}
	return ""
}

// nextOpeningWord returns the next token in lower case, past notes and mscgen's # comments.
func nextOpeningWord(lexer *grammar.Lexer, text string) string {
	for {
		token := lexer.Next()
		word := token.In(text)
		if word == "#" && token.LineStart {
			line, _, _ := strings.Cut(text[token.Start:], "\n")
			*lexer = grammar.NewLexer(text, int(token.Start)+len(line))
		} else if token.Kind != grammar.Note {
			return strings.ToLower(word)
		}
	}
}
