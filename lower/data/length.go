package data

import (
	goast "go/ast"
	"go/token"

	"github.com/z120c/z120c/ast/source"
)

// checkLengths refuses a string constant that may be too long. A few dozen that each
// double the one before would take all memory in go/types, so this goes by their text.
func (c *Checker) checkLengths(clauses []clause) bool {
	e := &lengthEstimate{values: writtenValues(clauses), lengths: map[goast.Expr]int{}}
	for _, each := range clauses {
		for node := range goast.Preorder(each.file) {
			if name, isName := node.(*goast.Ident); isName && e.of(e.values[name.Name]) > longestSource {
				c.errorf(each.spanOf(name),
					"constant %s is made of more than %d bytes of text", source.Quote(name.Name), longestSource).
					Hintf("let a handler supply so long a value")
				return false
			}
		}
	}
	return true
}

// writtenValues returns the expression of each constant. One without its own repeats those before it.
func writtenValues(clauses []clause) map[string]goast.Expr {
	values := map[string]goast.Expr{}
	for _, each := range clauses {
		var written []goast.Expr
		for spec := range each.specs {
			constants, isConstant := spec.(*goast.ValueSpec)
			if !isConstant {
				continue
			}
			if constants.Values != nil {
				written = constants.Values
			}
			for i := range min(len(constants.Names), len(written)) {
				values[constants.Names[i].Name] = written[i]
			}
		}
	}
	return values
}

// A lengthEstimate adds up the string literals of an expression, and of the constants that it names.
type lengthEstimate struct {
	values  map[string]goast.Expr
	lengths map[goast.Expr]int
}

func (e *lengthEstimate) of(value goast.Expr) int {
	if length, known := e.lengths[value]; known || value == nil {
		return length
	}
	e.lengths[value] = 0 // for a cycle, which go/types reports
	sum := 0
	for node := range goast.Preorder(value) {
		switch node := node.(type) {
		case *goast.BasicLit:
			if node.Kind == token.STRING {
				sum += len(node.Value)
			}
		case *goast.Ident:
			sum += e.of(e.values[node.Name])
		}
	}
	e.lengths[value] = min(sum, longestSource+1)
	return e.lengths[value]
}
