// Package format lays out Z.120 text in one style: a statement to a line,
// indented by structure, with keywords in lower case and even spacing.
//
// It works on tokens, so every note stays where it was, and names, texts and
// parameters stay as they were written. It keeps the line breaks inside a
// statement, since one can end a name of several words.
package format

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/parser"
)

// Source returns a file formatted, as UTF-8 with "\n" line ends. It returns nil if the file has a syntax error.
func Source(name string, data []byte, options parser.Options) ([]byte, source.Diagnostics) {
	formatted, diagnostics := layOut(name, data, options)
	if formatted != nil {
		warnOfGuess(name, data, options, &diagnostics)
	}
	return formatted, diagnostics
}

// layOut reads the text twice. The tree shows that it has no errors, and what its
// charts are. The statements are then read again, since the tree keeps no tokens.
func layOut(name string, data []byte, options parser.Options) ([]byte, source.Diagnostics) {
	file, diagnostics := parser.Parse(name, data, options)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	for _, chart := range file.Charts {
		diagnostics = append(diagnostics, chart.Faults.AsWarnings()...)
	}

	text := file.Source.Text
	p := &printer{
		text:   text,
		out:    make([]byte, 0, len(text)+len(text)/4),
		layout: newLayout(file),
		names:  definedNames(file),
	}
	scanner := grammar.NewScanner(text, options.Limits.WithDefaults().Depth)
	statements := grammar.NewParser(text)
	defer statements.Release()
	for scanner.Scan() {
		statement, _ := statements.Parse(scanner.Tokens)
		p.printStatement(statement, scanner.Tokens, scanner.Notes)
	}
	p.printNotesBefore(int32(len(text)), scanner.Notes, 0)
	return append(p.out, '\n'), diagnostics
}

// definedNames returns the names of charts, instances and nodes, in lower case.
// If an instance is called Env, then that word is its name, and must keep its capital.
func definedNames(file *ast.File) map[string]bool {
	names := map[string]bool{}
	add := func(name ast.Name) { names[strings.ToLower(name.Text)] = true }
	for _, chart := range file.Charts {
		add(chart.Name)
		for _, instance := range chart.Instances {
			add(instance.Name)
		}
		if chart.Graph != nil {
			chart.Graph.Walk(func(node *ast.Node) { add(node.Label) })
		}
	}
	return names
}
