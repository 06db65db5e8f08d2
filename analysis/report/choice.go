package report

import (
	"fmt"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// mostRepairs is the number of choices for which a repair is looked for. Later ones get the general hint.
const mostRepairs = 5

// explainChoices reports the choices that need a leader.
func (r *Report) explainChoices() {
	severity := source.Error
	if r.options.Coordinate {
		severity = source.Warning
	}
	explained := 0
	for _, choice := range r.Choices() {
		if !choice.Coordinated() {
			continue
		}
		if explained == r.options.Limits.Errors {
			d := r.warnf(r.nodeSpan(choice.Node), source.UncontrollableChoice,
				"more choices than these %d are not controllable", explained)
			d.Hintf("to see them all, use --format json or raise --max-errors")
			d.Severity = severity
			return
		}

		var d *source.Diagnostic
		if choice.Kind == analysis.Undecided {
			d = r.explainUndecided(choice)
		} else {
			d = r.explainWitness(choice)
			d.Hint = r.adviceOn(choice, explained < mostRepairs)
		}
		d.Severity = severity
		explained++
		if r.options.Limits.Cancelled() {
			return // one diagnostic is enough to keep the graph from passing
		}
	}
}

func (r *Report) explainUndecided(choice analysis.Choice) *source.Diagnostic {
	question := "whether the choice at " + r.node(choice.Node) + " is controllable"
	d := r.undecided(r.nodeSpan(choice.Node), question, *choice.Cutoff)
	d.Hint += "; or give the choice a leader with --coordinate"
	return d
}

// explainWitness reports an uncontrollable choice, and adds its counterexample.
func (r *Report) explainWitness(choice analysis.Choice) *source.Diagnostic {
	path := choice.Witness()
	nearestMiss, uninformed := r.Analysis.Uninformed(path)
	d := r.warnf(r.nodeSpan(choice.Node), source.UncontrollableChoice,
		"%s can each start after the choice at %s, and on the path %s no message is heard of by them all",
		r.instances(choice.Triggers), r.node(choice.Node), r.path(path))
	example := Counterexample{
		Title:      "choice " + r.graph.Nodes[choice.Node].Name + " is uncontrollable",
		Fault:      analysis.Fault{Path: path},
		Uninformed: uninformed,
	}
	if nearestMiss != nil {
		example.Events = []analysis.Place{*nearestMiss}
		d.Relatef(r.eventSpan(*nearestMiss), "the nearest miss: %s, which leaves %s uninformed",
			r.event(*nearestMiss), r.instances(uninformed))
	} else {
		d.Message += fmt.Sprintf(", so %s are left uninformed", r.instances(uninformed))
	}
	r.Counterexamples = append(r.Counterexamples, example)
	return d
}

// adviceOn returns the ways out of an uncontrollable choice.
func (r *Report) adviceOn(choice analysis.Choice, lookForRepair bool) string {
	advice := "before the choice, add a message that they all hear of"
	if lookForRepair {
		if repair, found := r.Analysis.Repair(choice); found {
			advice = r.describeRepair(repair)
		}
	}
	if r.options.Coordinate {
		leader := r.instance(r.Analysis.Leader(choice))
		advice = leader + " leads the choice, and tells the others in an extra message; to do without, " + advice
	} else {
		advice += "; or let --coordinate give the choice a leader"
	}
	if r.plainWouldDo() {
		advice = "plain machines realize this graph exactly, so use --plain; or " + advice
	}
	return advice
}

func (r *Report) describeRepair(repair analysis.Repair) string {
	chart := r.graph.Nodes[repair.Node].Chart
	where := "chart " + source.Quote(chart.Name)
	if chart.Extent == msg.Stretch && len(chart.Events) > 0 {
		where = fmt.Sprintf("the part of %s that holds line %d", where, chart.Events[0].Span.Position().Line)
	}
	end := "end"
	if repair.First {
		end = "top"
	}
	return fmt.Sprintf("add a message from %s to %s at the %s of %s, which makes the choice %s",
		r.instance(repair.From), r.instance(repair.To), end, where, repair.Kind)
}
