package report

// The words for a search that could not try every value.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
)

const hintOfSamples = "give it a smaller type, such as uint8 or bool, all of whose values are tried; " +
	"or only copy it and compare it with constants, for then a few values stand for all"

const hintOfGrowth = "; if a variable can grow without bound, limit it with a guard, or let it wrap round"

// explainSamples adds to the warning of an open question which values were tried, and the way out.
func (r *Report) explainSamples(d *source.Diagnostic, sampled []plain.Samples) {
	const mostShown = 4
	var clauses []string
	for _, samples := range sampled[:min(len(sampled), mostShown)] {
		clauses = append(clauses, fmt.Sprintf("for %s only %s", r.nameOfSampled(samples), listOfSamples(samples)))
		if v := samples.Variable; v.Span.File != nil {
			d.Relatef(v.Span, "%s can be any %s", source.Quote(v.Name), v.Type.Name)
		}
	}
	if len(sampled) > mostShown {
		clauses = append(clauses, fmt.Sprintf("and only some values for %d more", len(sampled)-mostShown))
	}
	d.Message += "it tried " + strings.Join(clauses, "; ")
}

func (r *Report) nameOfSampled(samples plain.Samples) string {
	v := samples.Variable
	kind := "field"
	if slices.Contains(r.graph.Data.Variables[v.Owner], v) {
		kind = "variable"
	}
	return fmt.Sprintf("the %s %s of %s", kind, source.Quote(v.Name), source.Quote(v.Owner))
}

func listOfSamples(samples plain.Samples) string {
	const mostShown = 16
	var texts []string
	for _, value := range samples.Values[:min(len(samples.Values), mostShown)] {
		texts = append(texts, source.Printable(samples.Variable.Type.Format(value)))
	}
	if len(samples.Values) > mostShown {
		texts = append(texts, fmt.Sprintf("%d more", len(samples.Values)-mostShown))
	}
	return source.Enumerate(texts, "and")
}
