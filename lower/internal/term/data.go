package term

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

func (r *resolver) evaluates(document *ast.Document) bool { return r.hasData && document.HasGoData() }

func (r *resolver) addDataDocument(document *ast.Document) {
	if r.evaluates(document) && !slices.Contains(r.dataDocuments, document) {
		r.addDataDocument(document.Parent)
		r.dataDocuments = append(r.dataDocuments, document)
	}
}

// warnOfUnevaluatedCharts warns of each chart that seems to compute, where the data of others is evaluated and
// its own is not. A chart that is moved to a file of its own would otherwise lose its assignments unnoticed.
func (r *resolver) warnOfUnevaluatedCharts() {
	if r.dataDocuments == nil {
		return
	}
	var warnings source.Diagnostics
	for key := range r.charts {
		if e := firstWithData(key.chart); e != nil && !r.evaluates(key.chart.Document) {
			warnings.Warnf(e.Span, source.BadData, "this is not evaluated, since chart %s is in no document that says "+
				"`language go;`", source.Quote(key.chart.Name.Text)).
				Relatef(r.dataDocuments[0].Name.Span, "the data of this document is").
				Hintf("begin the chart's file with `mscdocument NAME; language go;`; the declarations need no repeating")
		}
	}
	r.Diagnostics = append(r.Diagnostics, warnings.Sorted()...)
}

// firstWithData returns a chart's first event that has arguments, or is an action without quotes.
func firstWithData(chart *ast.Chart) (first *ast.Event) {
	ast.Walk(chart.Body, func(item ast.Item) {
		e, isEvent := item.(*ast.Event)
		if !isEvent || first != nil {
			return
		}
		isBareAction := e.Kind == ast.Action && !strings.ContainsAny(e.Span.Text(), `'"`)
		if e.Arguments != "" || isBareAction || strings.Contains(e.Name, ":=") {
			first = e
		}
	})
	return first
}
