package site

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/report"
)

// An overview is the index's table of what fails for which entry.
type overview struct {
	Summary string
	Rows    []outcome
}

// An outcome is the row of one entry.
type outcome struct {
	link
	Place    link // tells entries of one name apart
	Class    string
	Failures []link // each to its counterexample, or else to the entry's page
	Unknown  []analysis.Property
	Holding  int // the number of properties that hold
}

// overviewOf puts the entries that fail first, and then those with a verdict that is unknown.
func overviewOf(rows []outcome) *overview {
	if len(rows) == 0 {
		return nil
	}
	var failing, undecided, sound []outcome
	for _, row := range rows {
		switch {
		case len(row.Failures) > 0:
			failing = append(failing, row)
		case len(row.Unknown) > 0:
			undecided = append(undecided, row)
		default:
			sound = append(sound, row)
		}
	}
	summary := fmt.Sprintf("Entries with a failure: %d of %d.", len(failing), len(rows))
	if len(undecided) > 0 {
		summary += fmt.Sprintf(" Undecided: %d.", len(undecided))
	}
	return &overview{Summary: summary, Rows: slices.Concat(failing, undecided, sound)}
}

// fail adds a failure that is shown at a fragment of the entry's page, or at its top if that is empty.
func (o *outcome) fail(what, fragment string) {
	o.Failures = append(o.Failures, link{Text: what, Address: o.Address + fragment})
}

// addVerdicts takes the fragments that addWitnesses returns.
func (o *outcome) addVerdicts(r *report.Report, fragments map[analysis.Property]string) {
	checked := r.Checked()
	for _, property := range checked {
		switch r.Verdicts[property].Status {
		case analysis.Holds:
			o.Holding++
		case analysis.Fails:
			o.fail(string(property), fragments[property])
		case analysis.Unknown:
			o.Unknown = append(o.Unknown, property)
		default: // it does not apply
		}
	}
	// A choice and an ordering have counterexamples too, though they are not among the properties.
	for _, other := range []analysis.Property{"", analysis.Enforced} {
		if fragment, fails := fragments[other]; fails {
			o.fail(subjectOf(other), fragment)
		}
	}
}

// subjectOf names what a counterexample refutes.
func subjectOf(property analysis.Property) string {
	switch property {
	case "":
		return "uncontrollable choice"
	case analysis.Enforced:
		return "unenforced order"
	}
	return string(property)
}
