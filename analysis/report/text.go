package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
)

// String returns the class, a line for each choice, and the properties.
func (r *Report) String() string {
	var b strings.Builder
	_, _ = r.WriteTo(&b) // a Builder has no errors
	return b.String()
}

// WriteTo writes what String returns, a piece at a time. It stops at the first error.
func (r *Report) WriteTo(w io.Writer) (written int64, err error) {
	write := func(piece []byte) error {
		n, err := w.Write(piece)
		written += int64(n)
		return err
	}
	class := cmp.Or(string(r.Class), "no class, for a chart is cyclic")
	if r.isAcyclic() && r.hasActivities() {
		class = "has activities, so the classes of graphs and choices do not apply"
	}
	piece := fmt.Appendf(nil, "%s: %s\n", source.Printable(r.graph.Name), class)
	for _, choice := range r.Choices() {
		if err := write(piece); err != nil {
			return written, err
		}
		piece = r.appendChoice(piece[:0], choice)
	}
	err = write(r.appendVerdicts(piece))
	return written, err
}

func appendAll(to []byte, texts ...string) []byte {
	for _, text := range texts {
		to = append(to, text...)
	}
	return to
}

// appendChoice appends the line of a choice.
func (r *Report) appendChoice(to []byte, choice analysis.Choice) []byte {
	position := source.Printable(r.nodeSpan(choice.Node).Position().String())
	to = appendAll(to, "  ", position, ": choice ", r.node(choice.Node), " is ")
	to = r.appendExplanation(to, choice)
	return append(to, '\n')
}

// appendVerdicts appends the properties, the tightened times, and the runs that show faults.
func (r *Report) appendVerdicts(to []byte) []byte {
	var decided, inapplicable []string
	for _, name := range r.Checked() {
		status := r.Verdicts[name].Status
		switch {
		case status == analysis.NotApplicable:
			inapplicable = append(inapplicable, string(name))
		case status == analysis.Unknown && r.isRefused:
			// There are no machines to ask about, and an error says why.
		default:
			decided = append(decided, string(name)+" "+StatusInWords(status))
		}
	}
	to = appendAll(to, "  ", strings.Join(decided, ", "), "\n")
	if inapplicable != nil {
		to = appendAll(to, "  ", inapplicableInWords(inapplicable), "\n")
	}
	for _, t := range r.tightened {
		to = fmt.Appendf(to, "  %s: time %s can only be %s\n",
			source.Printable(t.String()), source.Printable(t.Written), t.Tight)
	}
	return r.appendRuns(to)
}

// inapplicableInWords names one of some properties that do not apply: exact, if that is among them.
func inapplicableInWords(names []string) string {
	name := names[0]
	if slices.Contains(names, string(analysis.Exact)) {
		name = string(analysis.Exact)
	}
	if len(names) == 1 {
		return name + " does not apply"
	}
	return name + " does not apply, nor do the other properties of a graph"
}

// StatusInWords returns a status as it follows the name of its property in a sentence.
func StatusInWords(status analysis.Status) string {
	if status == analysis.NotApplicable {
		return "does not apply"
	}
	return string(status)
}

// appendRuns appends the first run that shows the machines not to be exact, and that of each hole, stall and failure.
func (r *Report) appendRuns(to []byte) []byte {
	showsInexact := false
	for _, example := range r.Counterexamples {
		s := example.Scenario
		switch {
		case s == nil:
		case s.Hole != nil:
			to = appendRunTo(to, "hole", s)
		case s.Stall != nil:
			to = appendRunTo(to, "stall", s)
		case s.Failure != nil:
			to = appendRunTo(to, "failure", s)
		case !showsInexact:
			to = fmt.Appendf(to, "  counterexample to %s:\n%s", example.Property, s)
			showsInexact = true
		}
	}
	return to
}

func appendRunTo(to []byte, fault string, s *Scenario) []byte {
	to = fmt.Appendf(to, "  %s: %s: %s", source.Printable(s.Span.Position().String()), fault, s.Summary)
	switch {
	case len(s.Events) == 0:
		return append(to, ", from the start\n"...)
	case s.Shortest:
		return fmt.Appendf(to, "; a shortest run:\n%s", s)
	default:
		return fmt.Appendf(to, "; a run, perhaps not the shortest:\n%s", s)
	}
}

// Explain returns a choice's kind and the reason for it.
func (r *Report) Explain(choice analysis.Choice) string {
	return string(r.appendExplanation(nil, choice))
}

func (r *Report) appendExplanation(to []byte, choice analysis.Choice) []byte {
	if len(choice.Triggers) == 0 {
		return append(to, "local: nothing can happen after it"...)
	}
	triggers := r.instances(choice.Triggers)
	if choice.Kind == analysis.Local {
		return appendAll(to, "local: only ", triggers, " can start after it")
	}
	to = appendAll(to, string(choice.Kind), ": ", triggers, " can start after it, and ")
	switch choice.Kind {
	case analysis.Undecided:
		return append(to, "the search was cut short"...)
	case analysis.Uncontrollable:
		return append(to, "on some path no message is heard of by them all"...)
	default:
		return r.appendResolvers(to, choice.Resolvers)
	}
}

func (r *Report) appendResolvers(to []byte, resolvers []analysis.Place) []byte {
	to = append(to, "it is resolved when "...)
	for i, place := range resolvers {
		if i > 0 {
			separator := ", "
			if i == len(resolvers)-1 {
				separator = " or "
			}
			to = append(to, separator...)
		}
		to = appendAll(to, r.event(place), " in ", r.node(place.Node))
	}
	return to
}
