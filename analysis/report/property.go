package report

import (
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
)

// properties lists every property, in the order in which they are checked and reported.
// The first is acyclic, since whether the others can be checked depends on it.
var properties = []*property{
	acyclic,
	enforced,
	fifo,
	deadlockFree,
	livelockFree,
	bounded,
	raceFree,
	exact,
	exactIfPatient,
	timeConsistent,
	timeRaceFree,
	receptive,
	stallFree,
	assertions,
}

// A property is all that this package knows of one property.
type property struct {
	name analysis.Property
	// description says in one line what it means that the property holds.
	description string
	needs       needs
	// checked says when the property is checked though it is not required. One that needs plain machines is so
	// checked only for that realization, and one that needs time constraints only if the graph has some.
	checked occasion
	// isError says when it is an error, and no warning, that the property fails or is unknown.
	// It always is if the property is required.
	isError occasion
	// unlisted keeps the property out of AllProperties and Verdicts. It shows in its diagnostics alone.
	unlisted bool
	// check decides the property, and adds its diagnostics and counterexamples to the report. It is given the property
	// itself, to which it could not refer without an initialization cycle.
	check func(*Report, *property) analysis.Verdict
}

// needs is a set of things without which a property cannot be checked.
type needs uint8

const (
	// needsAcyclic makes the property unknown if a chart is cyclic. That needs no diagnostic beside the cycle's.
	needsAcyclic needs = 1 << iota
	needsPlainMachines
	needsTimeConstraints
	// needsSequenceGraph makes the property not applicable to a graph with activities.
	needsSequenceGraph
	// needsData keeps the property from being listed for a graph without Data, unless it is asked for by name.
	needsData
)

func (n needs) include(anyOf needs) bool { return n&anyOf != 0 }

// An occasion is a condition on the options, and on the verdicts so far.
type occasion int

const (
	onlyIfRequired occasion = iota
	always
	whenRealizing
	unlessRealizing
	withTimes
	unlessSkippingSafety
	// whenAllAndInexact is for the properties that RequireAll must not add to those which exact machines have to
	// pass, since scripts rely on that list. Machines that are not exact fail it anyway, or have activities.
	whenAllAndInexact
)

func (when occasion) appliesTo(r *Report) bool {
	o := &r.options
	switch when {
	case always:
		return true
	case whenRealizing:
		return o.Realize
	case unlessRealizing:
		return !o.Realize
	case withTimes:
		return o.Times
	case unlessSkippingSafety:
		return !o.SkipSafety
	case whenAllAndInexact:
		return o.requiresAll && r.Verdicts[analysis.Exact].Status != analysis.Holds
	default:
		return false
	}
}

// concerns reports whether the property says anything about the machines of a realization.
func (p *property) concerns(machines realization) bool {
	return machines == plainMachines || !p.needs.include(needsPlainMachines)
}

// isRequiredByAll reports whether RequireAll requires the property. Some it only has checked.
func (p *property) isRequiredByAll(machines realization) bool {
	return !p.unlisted && p.checked != withTimes && p.isError != whenAllAndInexact && p.concerns(machines)
}

// Properties returns the properties of the graph alone that can be required.
func Properties() []analysis.Property {
	return listed(func(p *property) bool { return !p.needs.include(needsPlainMachines | needsTimeConstraints) })
}

// AllProperties returns Properties, those of plain machines, and those of time.
func AllProperties() []analysis.Property {
	return listed(func(*property) bool { return true })
}

// Checked returns the properties that have a verdict, in a fixed order.
func (r *Report) Checked() []analysis.Property {
	return listed(func(p *property) bool { return r.Verdicts[p.name].Status != "" })
}

// listed returns the names of the listed properties that keep accepts.
func listed(keep func(*property) bool) []analysis.Property {
	names := []analysis.Property{}
	for _, p := range properties {
		if !p.unlisted && keep(p) {
			names = append(names, p.name)
		}
	}
	return names
}

func (r *Report) requires(p *property) bool { return slices.Contains(r.options.Required, p.name) }

func (r *Report) requiresByName(p *property) bool {
	return r.requires(p) && !slices.Contains(r.options.addedByAll, p.name)
}

// wants reports whether a property is to be checked.
func (r *Report) wants(p *property) bool {
	if p.needs.include(needsData) && r.graph.Data == nil {
		return r.requiresByName(p)
	}
	if r.requires(p) {
		return true
	}
	lacksConstraints := p.needs.include(needsTimeConstraints) && r.graph.Timing == nil
	return p.checked.appliesTo(r) && p.concerns(r.options.realization()) && !lacksConstraints
}

// wantsPlainMachines reports whether some property of plain machines is to be checked.
func (r *Report) wantsPlainMachines() bool {
	for _, p := range properties {
		if p.needs.include(needsPlainMachines) && r.wants(p) {
			return true
		}
	}
	return false
}

// severityOf returns the severity of the diagnostics of a property.
func (r *Report) severityOf(p *property) source.Severity {
	if r.requires(p) || p.isError.appliesTo(r) {
		return source.Error
	}
	return source.Warning
}

// check decides a property if it is wanted, and records its verdict.
func (r *Report) check(p *property) {
	if !r.wants(p) {
		return
	}
	var verdict analysis.Verdict
	switch {
	case p.needs.include(needsSequenceGraph) && r.hasActivities():
		verdict.Status = analysis.NotApplicable
		r.refuseIfNamed(p)
	case p.needs.include(needsAcyclic) && !r.isAcyclic():
		verdict.Status = analysis.Unknown
	default:
		verdict = p.check(r, p)
	}
	if !p.unlisted {
		r.Verdicts[p.name] = verdict
	}
}

// refuseIfNamed reports that a property does not apply, if it is required by its own name.
func (r *Report) refuseIfNamed(p *property) {
	if !r.requiresByName(p) {
		return
	}
	d := r.warnf(r.nodeSpan(r.graph.Pars[0].Fork), source.NotApplicable,
		"%s does not apply to %s: this par has activities, and no Message Sequence Graph has their runs",
		p.name, source.Quote(r.graph.Name))
	d.Hintf("require receptive and stall-free in its place, which are checked on the machines themselves")
	d.Severity = source.Error
}
