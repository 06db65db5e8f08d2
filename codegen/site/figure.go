package site

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/internal/statetable"
)

// mostNodes is about where dot goes from seconds to minutes.
const mostNodes = 400

// mostRows keeps a page small enough to open. A coregion of a dozen events gives tens of thousands.
const mostRows = 2000

const slowGraphvizHint = "raise the limit with --dot-timeout"

// draw renders a picture of a chart. If Graphviz is missing or would take too long, it warns and leaves a notice.
func (b *builder) draw(title string, picture *diagram.Picture, of ast.Definition) figure {
	span := of.DefinedName().Span
	if picture.Nodes() > mostNodes {
		b.diagnostics.Warnf(span, source.NotDrawn, "a graph of more than %d nodes is left out of the site", mostNodes).
			Hintf("draw it with z120c diagram")
		notice := fmt.Sprintf("This graph has %d nodes, which is too many to lay out here.", picture.Nodes())
		return figure{Title: title, Notice: notice}
	}
	svg, _, err := picture.Render(b.ctx, diagram.SVG)
	switch {
	case err == nil:
		return figure{Title: title, SVG: template.HTML(svg)} // both writers of SVG escape the user's text
	case errors.Is(err, diagram.ErrSlowGraphviz):
		b.diagnostics.Warnf(span, source.NotDrawn, "a graph is left out of the site: %v", err).Hintf(slowGraphvizHint)
	case errors.Is(err, diagram.ErrNoGraphviz):
		if !b.warnedOfGraphviz {
			b.warnedOfGraphviz = true
			b.diagnostics.Warnf(source.Span{}, source.NotDrawn, "graphs are left out: %v", err)
		}
	default:
		b.err = cmp.Or(b.err, err)
	}
	return figure{Title: title, Notice: "Not drawn: " + err.Error() + "."}
}

// drawWithTable renders a state diagram, and adds its table. If that is too long, it warns and leaves a notice.
func (b *builder) drawWithTable(title string, p *diagram.Picture, table *statetable.Table, of ast.Definition) figure {
	f := b.draw(title, p, of)
	if table.CountRows() <= mostRows {
		f.Table = table
		return f
	}
	b.diagnostics.Warnf(of.DefinedName().Span, source.NotDrawn,
		"a state table of more than %d rows is left out of the site", mostRows).
		Hintf("write it with z120c diagram --view table")
	f.Notice += fmt.Sprintf(" The table has %d rows, which is too many to show here.", table.CountRows())
	return f
}
