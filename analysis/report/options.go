package report

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
)

// Options are the settings of Check. The zero value is ready to use.
type Options struct {
	// Coordinate makes an uncontrollable choice a warning.
	Coordinate bool
	// Required properties are checked even if they are not by default, and it is an error if they fail.
	Required []analysis.Property
	// Realize leaves out the properties that the machines do not depend on, and makes an unenforced order an error.
	Realize bool
	// Plain is for plain machines. It checks that they are exact, receptive and stall-free, and makes no fault of any
	// choice. A graph with activities has only plain machines, and is checked as if it were set.
	Plain bool
	// Instances are those whose holes and stalls count. Without any, all do. The assertions of all count.
	Instances []string
	// SkipSafety saves the search for holes, stalls and failed assertions, unless one of their properties is Required.
	SkipSafety bool
	// Times checks the properties of time where there are constraints.
	// Unless they are Required, a failure is a warning.
	Times bool
	// Limits bound each search. If their context ends, Check returns soon, and what it has not found out is unknown.
	Limits source.Limits

	requiresAll bool
	// addedByAll holds those of Required that only RequireAll has asked for.
	addedByAll []analysis.Property
}

// RequireAll returns options that also require every property of the graph, and those of plain machines if Plain
// is set. The properties of time are checked where there are constraints, but not required.
//
// A property that it adds is no error where it does not apply. Holes and stalls are errors unless exact holds.
func (o Options) RequireAll() Options {
	o.Times = true
	o.requiresAll = true
	o.Required = slices.Clone(o.Required)
	o.addedByAll = slices.Clone(o.addedByAll)
	for _, p := range properties {
		if !p.isRequiredByAll(o.realization()) {
			continue
		}
		if !slices.Contains(o.Required, p.name) {
			o.addedByAll = append(o.addedByAll, p.name)
		}
		o.Required = append(o.Required, p.name)
	}
	return o
}

// A realization is a way to turn a graph into machines.
type realization int

const (
	// plannedMachines pass their decisions on with their messages.
	plannedMachines realization = iota
	// plainMachines send only what the charts show.
	plainMachines
)

func (o Options) realization() realization {
	if o.Plain {
		return plainMachines
	}
	return plannedMachines
}
