package lower

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// A forecast counts, without making them, the fewest pieces that expansion can
// make. So a text that doubles again and again is refused before it fills memory.
type forecast struct {
	*lowering
	sizes map[*ast.Chart]int
	depth int
}

func (l *lowering) forecast(entry *ast.Chart) {
	(&forecast{lowering: l, sizes: map[*ast.Chart]int{}}).ofChart(entry)
}

// check blames the innermost construct that is too large.
func (f *forecast) check(size int, at source.Span) int {
	if size/piecesPerNode <= f.limits.Nodes {
		return size
	}
	if !f.exhausted {
		f.site = at
		f.exceedNodes()
	}
	return 0
}

func (f *forecast) ofChart(chart *ast.Chart) (size int) {
	if size, known := f.sizes[chart]; known || f.depth >= f.limits.Depth {
		return size
	}
	f.sizes[chart] = 0 // ends a recursion, which expansion reports
	if f.depth++; chart.Graph != nil {
		size = f.ofGraph(chart, chart.Graph)
	} else {
		size = f.ofBlock(chart, f.spec.Weave(chart).Block)
	}
	f.depth--
	f.sizes[chart] = f.check(max(1, size), chart.Name.Span)
	return f.sizes[chart]
}

func (f *forecast) ofGraph(in *ast.Chart, graph *ast.Graph) (size int) {
	for i, node := range graph.Nodes {
		switch {
		case !f.resolve(graph).reachable[i]:
		case node.Expr != nil:
			size += f.ofExpr(in, node.Expr)
		case node.Operands != nil:
			size += repeated(f, node.Operator, node.Bounds, node.Label.Span, node.Operands, func(g *ast.Graph) int { return f.ofGraph(in, g) })
		}
	}
	return size
}

func (f *forecast) ofBlock(in *ast.Chart, block *weave.Block) (size int) {
	for _, item := range block.Items {
		switch {
		case item.Symbol == nil:
		case item.Reference != nil:
			size += f.ofExpr(in, item.Reference.Expr)
		case item.Frame != nil:
			size += repeated(f, item.Frame.Operator, item.Frame.Bounds, item.Frame.Span, item.Operands, func(b *weave.Block) int { return f.ofBlock(in, b) })
		}
	}
	return size
}

func (f *forecast) ofExpr(in *ast.Chart, e *ast.Expr) int {
	if e.Operator != "" {
		return repeated(f, e.Operator, e.Bounds, e.Span, e.Operands, func(operand *ast.Expr) int { return f.ofExpr(in, operand) })
	}
	swapsCharts := slices.ContainsFunc(e.Substitutions, func(s ast.Substitution) bool { return s.Kind == ast.ChartName || s.Kind == "" })
	if chart := f.spec.Referent(in, e, new(source.Diagnostics)); chart != nil && !swapsCharts {
		return f.ofChart(chart)
	}
	return 0
}

// repeated is the size of an operator's operands, times the passes that are unrolled.
func repeated[T any](f *forecast, operator ast.Operator, bounds ast.Bounds, at source.Span, operands []T, sizeOf func(T) int) (size int) {
	least, _ := strconv.ParseUint(bounds.Lower, 10, 31)
	passes, _ := strconv.ParseUint(cmp.Or(bounds.Upper, bounds.Lower), 10, 31)
	switch {
	case operator != ast.Loop || bounds.Lower == "":
		passes = 1
	case bounds.Upper == "inf":
		passes = max(1, least)
	case passes < least, passes == 0, least == 0 && bounds.Lower != "0":
		return 0 // it may never happen
	}
	for _, operand := range operands {
		size += sizeOf(operand)
	}
	if operator == ast.Loop {
		size++
	}
	return f.check(int(min(uint64(size)*passes, math.MaxInt32)), at)
}
