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
)

// A View is a way to look at a chart.
type View struct {
	// Kind is chart, graph, machine, states, table or witness.
	// The views states and table are of plain machines, whatever Checking says.
	Kind string
	// Instance says whose machine. Without it, each is drawn.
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
	g, faults := spec.Lower(subject)
	if g == nil {
		return nil, faults, nil
	}
	if v.Kind == "states" || v.Kind == "table" {
		v.Checking.Plain = true
		v.Checking.Coordinate = false
	}
	r := report.Check(g, v.Checking)
	switch v.Kind {
	case "witness":
		pictures, err = v.witnesses(r)
		return pictures, faults, err
	case "graph":
		return []Named{{name + "-graph", Graph(r)}}, append(faults, r.Diagnostics.AsWarnings()...), nil
	}
	if hasCyclicChart := r.Class == ""; hasCyclicChart {
		return nil, append(faults, r.Diagnostics...), nil
	}
	pictures, machineFaults, err := v.machines(r)
	return pictures, slices.Concat(faults, r.Diagnostics.AsWarnings(), machineFaults), err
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
	if v.Instance != "" && !slices.Contains(g.Instances, v.Instance) {
		choices := source.Enumerate(g.Instances, "or")
		return nil, nil, fmt.Errorf("the instance cannot be %q; use %s", v.Instance, choices)
	}
	draw := func(instance int) *Picture { return Machine(r.Analysis, instance) }
	if v.Checking.Plain {
		machines, faults := r.Machines()
		if faults != nil {
			return nil, faults, nil
		}
		draw = func(instance int) *Picture { return v.plainMachine(machines[instance]) }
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

func (v View) plainMachine(m plain.Machine) *Picture {
	switch v.Kind {
	case "states":
		return Reactions(m)
	case "table":
		return &Picture{table: statetable.Of(m)}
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
		return nil, fmt.Errorf("%s has %w", source.Quote(name), ErrNoCounterexample)
	}
	for _, example := range examples {
		pictures = append(pictures, Named{name + "-witness", Witness(r, example)})
	}
	return pictures, nil
}

// ErrNoCounterexample says that there is no witness to draw.
var ErrNoCounterexample = errors.New("no counterexample to draw")
