package names

import "github.com/z120c/z120c/ast"

// visitSymbols visits the reference expressions and the conditions of either kind of chart.
func visitSymbols(chart *ast.Chart, reference func(*ast.Expr), condition func(*ast.Condition)) {
	if chart.Graph != nil {
		chart.Graph.Walk(func(node *ast.Node) {
			if node.Expr != nil {
				reference(node.Expr)
			} else if node.Condition != nil {
				condition(node.Condition)
			}
		})
	}
	ast.Walk(chart.Body, func(item ast.Item) {
		switch item := item.(type) {
		case *ast.Reference:
			reference(item.Expr)
		case *ast.Condition:
			condition(item)
		}
	})
}

// VisitReferences visits the plain references of a chart: those that name one other chart.
func (x *Index) VisitReferences(chart *ast.Chart, visit func(*ast.Expr)) {
	visitSymbols(chart, func(e *ast.Expr) { x.visitLeaves(e, visit) }, func(*ast.Condition) {})
}

// visitLeaves visits the plain references in an expression. The keyword empty is one if a chart has that name.
func (x *Index) visitLeaves(e *ast.Expr, visit func(*ast.Expr)) {
	if e.Operator == "" || e.Operator == ast.Empty && !x.IsEmpty(e.Chart.Text) {
		visit(e)
	}
	for _, operand := range e.Operands {
		x.visitLeaves(operand, visit)
	}
}

// Referred returns every name by which a chart may refer to another.
func Referred(chart *ast.Chart) (names []string) {
	addNames := func(e *ast.Expr) {
		names = append(names, e.Chart.Text)
		for _, s := range e.Substitutions {
			if mayReplaceChart(s) {
				names = append(names, s.New.Text)
			}
		}
	}
	visitSymbols(chart, func(e *ast.Expr) { e.Walk(addNames) }, func(*ast.Condition) {})
	return names
}

func mayReplaceChart(s ast.Substitution) bool { return s.Kind == ast.ChartName || s.Kind == "" }
