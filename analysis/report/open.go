package report

// What the search for holes, stalls and failures has left open.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
)

// An openQuestion is a property of which not all faults may have been found.
type openQuestion struct {
	property analysis.Property
	kind     faultKind
	finding  plain.Finding
}

// An openNotice is the one diagnostic for all open questions of a severity.
type openNotice struct {
	questions  []openQuestion
	diagnostic *source.Diagnostic
}

// noteOpen adds a question to the diagnostic of its severity, which it writes anew.
func (r *Report) noteOpen(q openQuestion, severity source.Severity) {
	if r.open == nil {
		r.open = map[source.Severity]openNotice{}
	}
	notice := r.open[severity]
	r.Diagnostics = slices.DeleteFunc(r.Diagnostics, func(d *source.Diagnostic) bool { return d == notice.diagnostic })
	notice.questions = append(notice.questions, q)
	question, none := r.wordsOfOpen(notice.questions)
	notice.diagnostic = r.explainOpen(question, none, commonFinding(notice.questions))
	notice.diagnostic.Severity = severity
	r.open[severity] = notice
}

// wordsOfOpen returns some questions as one, and the words for what the search has ruled out.
func (r *Report) wordsOfOpen(questions []openQuestion) (question, none string) {
	name := source.Quote(r.graph.Name)
	var unknown, more, ruledOut, clauses []string
	for _, q := range questions {
		if q.finding.Status == analysis.Fails {
			more = append(more, q.kind.noun+"s")
			ruledOut = append(ruledOut, "no other "+q.kind.noun)
			continue
		}
		unknown = append(unknown, source.Quote(string(q.property)))
		ruledOut = append(ruledOut, "no "+q.kind.noun)
		clauses = []string{fmt.Sprintf(q.kind.question, name)}
	}
	if len(unknown) > 1 {
		clauses = []string{fmt.Sprintf("whether %s hold for %s", inSeries(unknown, "and"), name)}
	}
	if more != nil {
		clauses = append(clauses, fmt.Sprintf("whether %s has more %s", name, inSeries(more, "or")))
	}
	return strings.Join(clauses, ", nor "), inSeries(ruledOut, "and")
}

// commonFinding returns how far the search came for all of some questions.
func commonFinding(questions []openQuestion) plain.Finding {
	common := questions[0].finding
	for _, q := range questions[1:] {
		common.QueueBound = min(common.QueueBound, q.finding.QueueBound)
		if common.Cutoff == (analysis.Cutoff{}) {
			common.Cutoff = q.finding.Cutoff
		}
		if common.Sampled == nil {
			common.Sampled = q.finding.Sampled
		}
	}
	return common
}

// inSeries returns some words as in "a, b and c".
func inSeries(words []string, conjunction string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}
