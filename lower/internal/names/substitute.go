package names

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// isOfKind reports whether a substitution of some kind can mean the name. One without a kind means no condition.
func (n kindedName) isOfKind(kind ast.NameKind) bool {
	return kind == n.kind || kind == "" && n.kind != ast.ConditionName
}

// A nameSet holds the names that a substitution could stand for.
type nameSet map[kindedName]bool

// namesIn returns the names in a chart and in all that it refers to, as they are seen from outside.
func (x *Index) namesIn(chart *ast.Chart, depth int) nameSet {
	if names, known := x.namesUsed[chart]; known || depth > x.limits.Depth {
		return names
	}
	names := ownNames(chart)
	x.namesUsed[chart] = names // ends a recursion, which lowering reports
	x.VisitReferences(chart, func(e *ast.Expr) {
		names[kindedName{ast.ChartName, e.Chart.Text}] = true
		for _, target := range x.targets(chart, e) {
			r := x.renaming(target, e, depth+1, new(source.Diagnostics))
			for name := range x.namesIn(target, depth+1) {
				names[kindedName{name.kind, r.Apply(name.kind, name.text)}] = true
			}
		}
	})
	return names
}

func ownNames(chart *ast.Chart) nameSet {
	names := nameSet{}
	for _, instance := range chart.Instances {
		names[kindedName{ast.InstanceName, instance.Name.Text}] = true
	}
	visitSymbols(chart, func(*ast.Expr) {}, func(c *ast.Condition) {
		for _, name := range c.Names {
			names[kindedName{ast.ConditionName, name}] = true
		}
	})
	ast.Walk(chart.Body, func(item ast.Item) {
		e, ok := item.(*ast.Event)
		if !ok {
			return
		}
		switch {
		case e.Kind.Sends() || e.Kind.Receives():
			names[kindedName{ast.MessageName, e.Name}] = true
			names[kindedName{ast.InstanceName, e.Address.Name.Text}] = true
		case e.Kind == ast.StartTimer || e.Kind == ast.StopTimer || e.Kind == ast.Timeout:
			names[kindedName{ast.TimerName, e.Name}] = true
		}
	})
	return names
}

// matches returns what a substitution stands for: the name as it is spelt, or else those that differ only in case.
func (names nameSet) matches(s ast.Substitution) (texts []string) {
	for name := range names {
		if !name.isOfKind(s.Kind) {
			continue
		}
		if name.text == s.Old.Text {
			return []string{name.text}
		}
		if ast.Fold(name.text) == ast.Fold(s.Old.Text) {
			texts = append(texts, name.text)
		}
	}
	slices.Sort(texts)
	return texts
}

// renaming is Renaming with the lock held.
func (x *Index) renaming(chart *ast.Chart, reference *ast.Expr, depth int, diagnostics *source.Diagnostics) *Renaming {
	if len(reference.Substitutions) == 0 && len(reference.Arguments) == 0 {
		return nil
	}
	r := &Renaming{names: map[kindedName]string{}}
	for _, substitution := range reference.Substitutions {
		if substitution.Kind == ast.ConditionName {
			x.refuseIfGuarded(chart, reference, substitution, depth, diagnostics)
			continue
		}
		r.names[kindedName{substitution.Kind, substitution.Old.Text}] = substitution.New.Text
		for _, meant := range x.meanings(chart, reference, substitution, depth) {
			ast.WarnOfCase(diagnostics, substitution.Old, meant)
			if _, taken := r.names[kindedName{substitution.Kind, meant}]; !taken {
				r.names[kindedName{substitution.Kind, meant}] = substitution.New.Text
			}
		}
	}
	if len(reference.Arguments) > 0 && !r.bind(chart, reference) {
		diagnostics.Errorf(reference.Span, source.BadArguments,
			"these parameters do not match the %d of chart %s", len(chart.Parameters), source.Quote(chart.Name.Text)).
			Relatef(chart.Name.Span, "it is defined here").
			Hintf("give one of the same kind for each, as in `m(3; inst b; msg y; timer u)`")
	}
	return r
}

// refuseIfGuarded reports the substitution of a condition where it would change the runs. Lowering does not
// rename conditions, which is harmless as long as no guard tests the old name or the new one.
func (x *Index) refuseIfGuarded(
	chart *ast.Chart, reference *ast.Expr, substitution ast.Substitution, depth int, diagnostics *source.Diagnostics,
) {
	guard := cmp.Or(x.guards[ast.Fold(substitution.Old.Text)], x.guards[ast.Fold(substitution.New.Text)])
	if guard == nil || x.meanings(chart, reference, substitution, depth) == nil {
		return
	}
	diagnostics.Errorf(substitution.Old.Span, source.BadArguments,
		"a condition cannot be substituted, and a guard depends on this substitution").
		Relatef(guard.Span, "the guard is here").
		Hintf("refer to a copy of the chart that has %s", source.Quote(substitution.New.Text))
}

// meanings returns the names that a substitution stands for. It looks in the
// chart, and then in those that the same reference puts into it.
func (x *Index) meanings(chart *ast.Chart, reference *ast.Expr, substitution ast.Substitution, depth int) []string {
	key := substitutionKey{chart, substitution.Old.Span}
	if texts, known := x.substituted[key]; known {
		return texts
	}
	texts := x.namesIn(chart, depth).matches(substitution)
	for _, other := range x.targets(chart, reference) {
		if texts == nil {
			texts = x.namesIn(other, depth).matches(substitution)
		}
	}
	x.substituted[key] = texts
	return texts
}

type substitutionKey struct {
	chart *ast.Chart
	old   source.Span
}

// Renaming returns that of a reference to a chart, or nil if it has none.
func (x *Index) Renaming(chart *ast.Chart, reference *ast.Expr, diagnostics *source.Diagnostics) *Renaming {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.renaming(chart, reference, 0, diagnostics)
}

// Matches reports whether one of a reference's substitutions stands for anything.
func (x *Index) Matches(chart *ast.Chart, reference *ast.Expr, substitution ast.Substitution) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.meanings(chart, reference, substitution, 0) != nil
}

// Replaceable returns the names that a substitution of some kind could stand for in a chart, sorted.
func (x *Index) Replaceable(chart *ast.Chart, kind ast.NameKind) (texts []string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for name := range x.namesIn(chart, 0) {
		if name.isOfKind(kind) {
			texts = append(texts, name.text)
		}
	}
	slices.Sort(texts)
	return texts
}
