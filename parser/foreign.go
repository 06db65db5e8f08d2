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

// refuseForeignText names a text in another language, in place of an error on each of its lines.
func (p *parser) refuseForeignText() bool {
	what := foreignLanguage(p.text)
	if what != "" {
		nowhere := &source.File{Name: p.file.Source.Name, LinesBefore: p.file.Source.LinesBefore}
		p.errorf(nowhere.Span(0, 0), source.NotZ120, "this is %s, not Z.120 text", what)
	}
	return what != ""
}

// foreignLanguage looks only at the start of a text. What it misses gets syntax errors.
func foreignLanguage(text string) string {
	first, second := openingWords(text)
	switch {
	case first == "msc" && second == "{", strings.HasPrefix(first, "msc{"):
		return "an mscgen chart"
	case first == "@" && strings.HasPrefix(second, "start"),
		first != "msc" && first != "mscdocument" && strings.Contains(text[:min(len(text), 2048)], "\n@startuml"):
		return "a PlantUML diagram"
	case first == "sequencediagram":
		return "a Mermaid diagram"
	case first == "<" && second != "":
		return "XML or HTML"
	case second != ":" && second != "," &&
		slices.Contains([]string{"system", "block", "process", "package", "procedure", "use", "service", "macrodefinition"}, first):
		return "an SDL specification"
	}
	return ""
}

// openingWords returns the first two tokens in lower case, past notes and mscgen's # comments.
func openingWords(text string) (first, second string) {
	var words []string
	for lexer := grammar.NewLexer(text, 0); len(words) < 2; {
		token := lexer.Next()
		if word := token.In(text); word == "#" && token.LineStart {
			line, _, _ := strings.Cut(text[token.Start:], "\n")
			lexer = grammar.NewLexer(text, int(token.Start)+len(line))
		} else if token.Kind != grammar.Note {
			words = append(words, strings.ToLower(word))
		}
	}
	return words[0], words[1]
}
