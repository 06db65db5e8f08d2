package report

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
)

// String returns the class, a line for each choice, and the properties.
func (r *Report) String() string {
	var b strings.Builder
	class := string(r.Class)
	if class == "" {
		class = "no class, for a chart is cyclic"
	}
	fmt.Fprintf(&b, "%s: %s\n", source.Printable(r.graph.Name), class)
	for _, choice := range r.Choices() {
		b.WriteString("  " + source.Printable(r.graph.Nodes[choice.Node].Span.Position().String()) + ": choice " + r.node(choice.Node) + " is " + r.Explain(choice) + "\n")
	}
	separator := "  "
	for _, property := range r.Checked() {
		fmt.Fprintf(&b, "%s%s %s", separator, property, r.Verdicts[property].Status)
		separator = ", "
	}
	b.WriteByte('\n')
	for _, t := range r.tightened {
		fmt.Fprintf(&b, "  %s: time %s can only be %s\n", source.Printable(t.Position.String()), source.Printable(t.Written), t.Tight)
	}
	for _, example := range r.Counterexamples {
		if example.Scenario != nil {
			fmt.Fprintf(&b, "  counterexample to %s:\n%s", example.Property, example.Scenario)
			break
		}
	}
	return b.String()
}

// Explain returns a choice's kind and the reason for it.
func (r *Report) Explain(choice analysis.Choice) string {
	starters := string(choice.Kind) + ": " + r.instances(choice.Triggers) + " can start after it"
	switch {
	case len(choice.Triggers) == 0:
		return "local: nothing can happen after it"
	case choice.Kind == analysis.Local:
		return "local: only " + r.instances(choice.Triggers) + " can start after it"
	case choice.Kind == analysis.Undecided:
		return starters + ", and the search was cut short"
	case choice.Kind == analysis.Uncontrollable:
		return starters + ", and on some path no message is heard of by them all"
	}
	var resolvers []string
	for _, place := range choice.Resolvers {
		resolvers = append(resolvers, r.event(place)+" in "+r.node(place.Node))
	}
	return starters + ", and it is resolved when " + source.Enumerate(resolvers, "or")
}

type jsonChoice struct {
	Node     string        `json:"node"`
	Kind     analysis.Kind `json:"kind"`
	Triggers []string      `json:"triggers"`
	source.Position
	Witness []string `json:"witness,omitempty"`
}

// MarshalJSON writes the form that docs/cli.md describes.
func (r *Report) MarshalJSON() ([]byte, error) {
	g := r.graph
	choices, properties := []jsonChoice{}, map[analysis.Property]analysis.Status{}
	for _, c := range r.Choices() {
		node := &g.Nodes[c.Node]
		choices = append(choices, jsonChoice{node.Name, c.Kind, sorted(g.InstanceNames(c.Triggers)), node.Span.Position(), g.NodeNames(c.Witness())})
	}
	for property, verdict := range r.Verdicts {
		properties[property] = verdict.Status
	}
	return json.Marshal(struct {
		Entry          string                                `json:"entry"`
		Class          analysis.Class                        `json:"class,omitempty"`
		Instances      []string                              `json:"instances"`
		Choices        []jsonChoice                          `json:"choices"`
		Properties     map[analysis.Property]analysis.Status `json:"properties"`
		Counterexample []conform.Event                       `json:"counterexample,omitzero"`
		Times          []Time                                `json:"times,omitzero"`
	}{g.Name, r.Class, append([]string{}, g.Instances...), choices, properties, r.counterexampleTo(analysis.Exact), r.Times})
}

func sorted(names []string) []string {
	slices.Sort(names)
	return names
}
