package diagram

import (
	"errors"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/statetable"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
)

// A View is a way to look at a chart.
type View struct {
	// Kind is chart, graph, machine, states, table or witness.
	// The views states and table are of plain machines, whatever Checking says.
	Kind string
	// Instance says whose machine, and whose holes and stalls. Without it, each is drawn.
	Instance string
	Checking report.Options
}

// A Named picture has a name that tells it from the others of its specification.
type Named struct {
	Name string
	*Picture
}

// Draw returns the pictures of a chart or a document. Its faults are errors only if they leave nothing
// to draw. The error is one in the view, or says that there is no counterexample.
func (v View) Draw(spec *lower.Spec, subject ast.Definition) (pictures []Named, faults source.Diagnostics, err error) {
	if err := v.check(); err != nil {
		return nil, nil, err
	}
	name := subject.DefinedName().Text
	if v.Kind == "chart" {
		picture := Written(spec, subject, Options{})
		return []Named{{name, picture}}, picture.Faults.AsWarnings(), nil
	}
	v.Checking = v.fittedChecking()
	lowerEntry := spec.Lower
	if v.Checking.Plain {
		lowerEntry = spec.LowerPlain
	}
	g, faults := lowerEntry(subject)
	if g == nil {
		return nil, faults, nil
	}
	r := report.Check(g, v.Checking)
	switch v.Kind {
	case "witness":
		if refusal := activityFaults(r); refusal != nil {
			return nil, append(faults, refusal...), nil
		}
		pictures, err = v.witnesses(r)
		return pictures, faults, err
	case "graph":
		return []Named{{name + "-graph", Graph(r)}}, append(faults, r.Diagnostics.AsWarnings()...), nil
	}
	if hasCyclicChart := r.Class == ""; hasCyclicChart {
		return nil, append(faults, r.Diagnostics...), nil
	}
	if refusal := activityFaults(r); refusal != nil {
		return nil, append(faults, refusal...), nil
	}
	pictures, machineFaults, err := v.machines(r)
	return pictures, slices.Concat(faults, r.Diagnostics.AsWarnings(), machineFaults), err
}

// fittedChecking returns the options with what the view implies.
func (v View) fittedChecking() report.Options {
	checking := v.Checking
	if v.Kind == "states" || v.Kind == "table" {
		checking.Plain = true
		checking.Coordinate = false
	}
	if showsHoles := v.Kind == "table" || v.Kind == "witness"; !showsHoles {
		checking.SkipSafety = true
	}
	if v.Instance != "" {
		checking.Instances = []string{v.Instance}
	}
	return checking
}

// activityFaults returns why a graph with activities has no machines, or nil.
func activityFaults(r *report.Report) source.Diagnostics {
	if len(r.Analysis.Graph().Pars) == 0 {
		return nil
	}
	_, faults := r.Machines()
	return faults
}

func (v View) checkInstance(g *msg.Graph) error {
	if v.Instance == "" || slices.Contains(g.Instances, v.Instance) {
		return nil
	}
	return fmt.Errorf("the instance cannot be %q; use %s", v.Instance, source.Enumerate(g.Instances, "or"))
}

func (v View) check() error {
	if !slices.Contains([]string{"chart", "graph", "machine", "states", "table", "witness"}, v.Kind) {
		return fmt.Errorf("the view cannot be %q; use chart, graph, machine, states, table or witness", v.Kind)
	}
	for _, property := range v.Checking.Required {
		if !slices.Contains(report.AllProperties(), property) {
			return fmt.Errorf("there is no property %q", property)
		}
	}
	return nil
}

func (v View) machines(r *report.Report) (pictures []Named, faults source.Diagnostics, err error) {
	g := r.Analysis.Graph()
	if err := v.checkInstance(g); err != nil {
		return nil, nil, err
	}
	draw := func(instance int) *Picture { return Machine(r.Analysis, instance) }
	if v.Checking.Plain {
		machines, faults := r.Machines()
		if faults != nil {
			return nil, faults, nil
		}
		draw = func(instance int) *Picture { return v.plainMachine(machines[instance], r.Holes) }
	}
	for instance, name := range g.Instances {
		if v.Instance == "" || v.Instance == name {
			pictures = append(pictures, Named{g.Name + "-" + name + v.suffix(), draw(instance)})
		}
	}
	return pictures, nil, nil
}

// suffix keeps the views of one machine from replacing each other in a folder.
func (v View) suffix() string {
	if v.Kind == "machine" {
		return ""
	}
	return "-" + v.Kind
}

func (v View) plainMachine(m plain.Machine, holes []plain.Hole) *Picture {
	switch v.Kind {
	case "states":
		return Reactions(m)
	case "table":
		return &Picture{table: statetable.Of(m, holes...)}
	}
	return States(m)
}

// witnesses draws the counterexamples to the required properties. If there are none it draws those to the others,
// unless just one property was asked for: a picture of another would then be taken for the answer.
func (v View) witnesses(r *report.Report) (pictures []Named, err error) {
	name := r.Analysis.Graph().Name
	examples := r.Counterexamples
	asked := slices.DeleteFunc(slices.Clone(examples), func(e report.Counterexample) bool {
		return !slices.Contains(v.Checking.Required, e.Property)
	})
	if len(asked) > 0 || len(v.Checking.Required) == 1 {
		examples = asked
	}
	if len(examples) == 0 {
		// A misspelt instance has no holes, which must not pass for a verdict.
		if err := v.checkInstance(r.Analysis.Graph()); err != nil && v.Checking.Plain {
			return nil, err
		}
		return nil, fmt.Errorf("%s has %w", source.Quote(name), ErrNoCounterexample)
	}
	for _, example := range examples {
		pictures = append(pictures, Named{name + "-witness", Witness(r, example)})
	}
	return pictures, nil
}

// ErrNoCounterexample says that there is no witness to draw.
var ErrNoCounterexample = errors.New("no counterexample to draw")
