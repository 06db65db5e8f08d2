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
	p.addToDocument(document)
	p.ignoresStrays = false
	if document.Referenced {
		return // it has no body and no end
	}
	p.document = document
	p.documentDepth++
	if p.documentDepth > p.limits.Depth {
		p.exceedDepth(s.span, "documents")
	}
}

// addToDocument makes a chart or a document a part of the open document, if there is one.
func (p *parser) addToDocument(part ast.Definition) {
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
		named := ast.DocumentOperator(words[1])
		switch named {
		case ast.DocumentLeaf, ast.DocumentIs, ast.DocumentAnd, ast.DocumentOr,
			ast.DocumentParallel, ast.DocumentRepeat, ast.DocumentException:
			operator = named
		}
	}
	return operator
}

// closeDocument ends the innermost document. A document need not be ended, but an end needs a document.
func (p *parser) closeDocument(s statement) {
	if p.document != nil {
		p.document = p.document.Parent
		p.documentDepth--
	} else if p.errors == 0 { // or else the opening statement may have been skipped
		p.errorf(s.span, source.Misplaced, "`endmscdocument` has no document to end").
			Hintf("remove it, or open one with `mscdocument NAME;`")
	}
}

func (p *parser) declareMessages(s statement) {
	types := ast.SplitList(p.inside(s.Messages.Types.Range), ',')
	for _, name := range s.Messages.Names {
		p.file.Messages = append(p.file.Messages, ast.MessageDeclaration{
			Name:    p.name(name.Range),
			Types:   types,
			Comment: p.quoted(s.Comment),
		})
	}
}

// keepChartTexts finds TASTE's chart-wide texts: a plain note after /* CIF TEXT ... */.
func (p *parser) keepChartTexts() {
	if p.chart == nil {
		return
	}
	notes := p.scanner.Notes
	for i := 1; i < len(notes); i++ {
		followsMarker := strings.HasPrefix(p.noteText(notes[i-1]), "CIF TEXT ")
		text := p.noteText(notes[i])
		if followsMarker && !strings.HasPrefix(text, "CIF ") && text != "" {
			p.chart.Texts = append(p.chart.Texts, text)
		}
	}
}
