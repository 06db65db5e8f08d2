package parser

import (
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

func (p *parser) openDocument(s statement) {
	document := &ast.Document{
		Name:       p.name(s.Document.Name.Range),
		Operator:   p.documentOperator(),
		Parent:     p.document,
		Referenced: s.Document.Referenced,
		Inherits:   p.words(s.Document.Inherits.Range),
		Comment:    p.quoted(s.Comment),
	}
	p.file.Documents = append(p.file.Documents, document)
	p.define(document)
	p.astray = false
	if document.Referenced {
		return
	}
	p.document = document
	if p.depth++; p.depth > p.limits.Depth {
		p.exceedDepth(s.span, "documents")
	}
}

func (p *parser) define(part ast.Definition) {
	if p.document != nil {
		p.document.Parts = append(p.document.Parts, part)
	}
}

// documentOperator finds /* MSC AND */ and its like, before or inside the current statement.
func (p *parser) documentOperator() (operator ast.DocumentOperator) {
	for _, note := range p.scanner.Notes {
		words := strings.Fields(strings.ToUpper(p.noteText(note)))
		if len(words) != 2 || words[0] != "MSC" {
			continue
		}
		switch op := ast.DocumentOperator(words[1]); op {
		case ast.DocumentLeaf, ast.DocumentIs, ast.DocumentAnd, ast.DocumentOr,
			ast.DocumentParallel, ast.DocumentRepeat, ast.DocumentException:
			operator = op
		}
	}
	return operator
}

func (p *parser) closeDocument(s statement) {
	if p.document != nil {
		p.document = p.document.Parent
		p.depth--
	} else if p.errors == 0 {
		p.errorf(s.span, source.Misplaced, "`endmscdocument` has no document to end").Hintf("remove it, or open one with `mscdocument NAME;`")
	}
}

func (p *parser) declareMessages(s statement) {
	types := ast.SplitList(p.inside(s.Messages.Types.Range), ',')
	for _, name := range p.names(s.Messages.Names) {
		p.file.Messages = append(p.file.Messages, ast.MessageDeclaration{Name: name, Types: types, Comment: p.quoted(s.Comment)})
	}
}

// keepTexts finds TASTE's chart-wide texts: a plain note after /* CIF TEXT ... */.
func (p *parser) keepTexts() {
	notes := p.scanner.Notes
	for i := 1; i < len(notes) && p.chart != nil; i++ {
		text := p.noteText(notes[i])
		if strings.HasPrefix(p.noteText(notes[i-1]), "CIF TEXT ") && !strings.HasPrefix(text, "CIF ") && text != "" {
			p.chart.Texts = append(p.chart.Texts, text)
		}
	}
}
