package names

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower/data"
)

// A Renaming is what a reference's substitutions and actual parameters do to the
// names in its chart. The nil Renaming changes nothing.
type Renaming struct {
	names map[kindedName]string
	types map[string]string // of the parameters of data
	outer *Renaming         // that of the references further out, which is applied afterwards
}

// A kindedName is a name with what it names. The kind is empty in a substitution that does not say.
type kindedName struct {
	kind ast.NameKind
	text string
}

// bind adds a reference's actual parameters. It matches them with the
// chart's in order within each kind, or simply in order if the reference names no kinds.
func (r *Renaming) bind(chart *ast.Chart, reference *ast.Expr) (fits bool) {
	actuals := slices.Clone(reference.Arguments)
	if len(actuals) != len(chart.Parameters) {
		return false
	}
	r.types = chart.DataTypes
	namesKinds := slices.ContainsFunc(actuals, func(p ast.Parameter) bool { return p.Kind != ast.DataName })
	for _, formal := range chart.Parameters {
		at := slices.IndexFunc(actuals, func(p ast.Parameter) bool { return !namesKinds || p.Kind == formal.Kind })
		if at < 0 {
			return false
		}
		r.names[kindedName{formal.Kind, formal.Text}] = actuals[at].Text
		actuals = slices.Delete(actuals, at, at+1)
	}
	return true
}

// Apply returns what a name becomes.
func (r *Renaming) Apply(kind ast.NameKind, name string) string {
	for ; r != nil; r = r.outer {
		if renamed, ok := r.names[kindedName{kind, name}]; ok {
			name = renamed
		} else if renamed, ok := r.names[kindedName{"", name}]; ok && kind != ast.DataName {
			name = renamed
		}
	}
	return name
}

// Substitute returns an expression with actual parameters in place of the formal ones.
func (r *Renaming) Substitute(expression data.Source) data.Source {
	for ; r != nil; r = r.outer {
		expression = expression.Substituted(func(formal string) (text, typeName string) {
			return r.names[kindedName{ast.DataName, formal}], r.types[formal]
		})
	}
	return expression
}

// Within returns the renaming that applies r, which must be a reference's own, and then outer.
func (r *Renaming) Within(outer *Renaming) *Renaming {
	if r == nil || outer == nil {
		return cmp.Or(r, outer)
	}
	return &Renaming{r.names, r.types, outer}
}

// Structural returns what r does to charts and to data, with a key that is the same if that is.
// The other names change no branch or loop.
func (r *Renaming) Structural() (flat *Renaming, key string) {
	changed := map[kindedName]string{}
	for layer := r; layer != nil; layer = layer.outer {
		for name := range layer.names {
			name.kind = cmp.Or(name.kind, ast.ChartName) // a substitution without a kind may mean a chart, but not data
			if name.kind == ast.ChartName || name.kind == ast.DataName {
				changed[name] = r.Apply(name.kind, name.text)
			}
		}
	}
	if len(changed) == 0 {
		return nil, ""
	}
	return &Renaming{names: changed}, fmt.Sprintf("%q", changed)
}
