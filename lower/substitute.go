package lower

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A renaming is what a reference's substitutions and actual parameters do to the
// names in its chart. The nil renaming changes nothing.
type renaming struct {
	names map[kindedName]string
	outer *renaming
}

type kindedName struct {
	kind ast.NameKind
	text string
}

// A nameSet holds the names that a substitution could stand for.
type nameSet map[kindedName]bool

// namesIn returns those of a chart and of all that it refers to, as they are seen from outside. The lock is held.
func (s *Spec) namesIn(chart *ast.Chart, depth int) nameSet {
	if names, known := s.namesUsed[chart]; known || depth > s.options.Limits.Depth {
		return names
	}
	names := ownNames(chart)
	s.namesUsed[chart] = names // ends a recursion, which lowering reports
	s.visitReferences(chart, func(e *ast.Expr) {
		names[kindedName{ast.ChartName, e.Chart.Text}] = true
		for _, target := range s.targets(chart, e, s.find) {
			r := s.renaming(nil, target, e, depth+1, new(source.Diagnostics))
			for name := range s.namesIn(target, depth+1) {
				names[kindedName{name.kind, r.apply(name.kind, name.text)}] = true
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
	ast.Walk(chart.Body, func(item ast.Item) {
		switch e, ok := item.(*ast.Event); {
		case !ok:
		case e.Kind.Sends() || e.Kind.Receives():
			names[kindedName{ast.MessageName, e.Name}], names[kindedName{ast.InstanceName, e.Address.Name.Text}] = true, true
		case e.Kind == ast.StartTimer || e.Kind == ast.StopTimer || e.Kind == ast.Timeout:
			names[kindedName{ast.TimerName, e.Name}] = true
		}
	})
	return names
}

// matches returns what a substitution stands for: the name as it is spelt, or else those that differ only in case.
func (names nameSet) matches(s ast.Substitution) (texts []string) {
	for name := range names {
		if s.Kind != "" && s.Kind != name.kind {
			continue
		}
		if name.text == s.Old.Text {
			return []string{name.text}
		} else if ast.Fold(name.text) == ast.Fold(s.Old.Text) {
			texts = append(texts, name.text)
		}
	}
	slices.Sort(texts)
	return texts
}

// renaming also notes which substitutions match something. The lock is held.
func (s *Spec) renaming(outer *renaming, chart *ast.Chart, reference *ast.Expr, depth int, diagnostics *source.Diagnostics) *renaming {
	if len(reference.Substitutions) == 0 && len(reference.Arguments) == 0 {
		return outer
	}
	r := &renaming{names: map[kindedName]string{}, outer: outer}
	for _, substitution := range reference.Substitutions {
		r.names[kindedName{substitution.Kind, substitution.Old.Text}] = substitution.New.Text
		for _, meant := range s.meant(chart, reference, substitution, depth) {
			ast.WarnOfCase(diagnostics, substitution.Old, meant)
			if _, taken := r.names[kindedName{substitution.Kind, meant}]; !taken {
				r.names[kindedName{substitution.Kind, meant}] = substitution.New.Text
			}
		}
	}
	if len(reference.Arguments) > 0 {
		r.bind(chart, reference, diagnostics)
	}
	return r
}

// meant looks in the chart, and in those that the same reference puts into it.
func (s *Spec) meant(chart *ast.Chart, reference *ast.Expr, substitution ast.Substitution, depth int) []string {
	key := substitutionKey{chart, substitution.Old.Span}
	if texts, known := s.substituted[key]; known {
		return texts
	}
	texts := s.namesIn(chart, depth).matches(substitution)
	for _, other := range s.targets(chart, reference, s.find) {
		if texts == nil {
			texts = s.namesIn(other, depth).matches(substitution)
		}
	}
	s.substituted[key] = texts
	return texts
}

type substitutionKey struct {
	chart *ast.Chart
	old   source.Span
}

// rename is renaming for a lowering, which keeps track of the substitutions that have matched nothing so far.
func (l *lowering) rename(outer *renaming, chart *ast.Chart, reference *ast.Expr) *renaming {
	if len(reference.Substitutions) == 0 && len(reference.Arguments) == 0 {
		return outer
	}
	l.spec.mu.Lock()
	defer l.spec.mu.Unlock()
	diagnostics := &l.diagnostics
	if l.reported(reference.Span, source.BadArguments) {
		diagnostics = new(source.Diagnostics)
	}
	for _, s := range reference.Substitutions {
		use, known := l.substitutions[s]
		use.chart, use.matches = chart, known && use.matches || l.spec.meant(chart, reference, s, 0) != nil
		l.substitutions[s] = use
	}
	return l.spec.renaming(outer, chart, reference, 0, diagnostics)
}

type substitutionUse struct {
	chart   *ast.Chart
	matches bool
}

// warnOfIdleSubstitutions comes last, since one that follows a bracket need match in only one of its charts.
func (l *lowering) warnOfIdleSubstitutions() {
	l.spec.mu.Lock()
	defer l.spec.mu.Unlock()
	first := len(l.diagnostics)
	for s, use := range l.substitutions {
		if use.matches {
			continue
		}
		var candidates []string
		for name := range l.spec.namesIn(use.chart, 0) {
			if s.Kind == "" || s.Kind == name.kind {
				candidates = append(candidates, name.text)
			}
		}
		slices.Sort(candidates)
		l.diagnostics.Warnf(s.Old.Span, source.UnusedSubstitution, "chart %s has no %s, so this substitution changes nothing", source.Quote(use.chart.Name.Text), strings.TrimSpace(string(s.Kind)+" "+source.Quote(s.Old.Text))).
			Hintf("correct the name, or remove the substitution").Suggest(s.Old.Text, candidates)
	}
	l.diagnostics = append(l.diagnostics[:first], l.diagnostics[first:].Sorted()...)
}

// bind matches parameters in order within each kind, or simply in order if the reference names no kinds.
func (r *renaming) bind(chart *ast.Chart, reference *ast.Expr, diagnostics *source.Diagnostics) {
	actuals := slices.Clone(reference.Arguments)
	kinded := slices.ContainsFunc(actuals, func(p ast.Parameter) bool { return p.Kind != ast.DataName })
	fits := len(actuals) == len(chart.Parameters)
	for _, formal := range chart.Parameters {
		at := slices.IndexFunc(actuals, func(p ast.Parameter) bool { return !kinded || p.Kind == formal.Kind })
		if fits = fits && at >= 0; !fits {
			break
		}
		r.names[kindedName{formal.Kind, formal.Text}] = actuals[at].Text
		actuals = slices.Delete(actuals, at, at+1)
	}
	if !fits {
		diagnostics.Errorf(reference.Span, source.BadArguments, "these parameters do not match the %d of chart %s", len(chart.Parameters), source.Quote(chart.Name.Text)).
			Relatef(chart.Name.Span, "it is defined here").Hintf("give one of the same kind for each, as in `m(3; inst b; msg y; timer u)`")
	}
}

func (r *renaming) apply(kind ast.NameKind, name string) string {
	for ; r != nil; r = r.outer {
		if renamed, ok := r.names[kindedName{kind, name}]; ok {
			name = renamed
		} else if renamed, ok := r.names[kindedName{"", name}]; ok && kind != ast.DataName {
			name = renamed
		}
	}
	return name
}
