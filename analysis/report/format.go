package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
)

// String returns the class, a line for each choice, and the properties.
func (r *Report) String() string {
	var b strings.Builder
	_, _ = r.WriteTo(&b)
	return b.String()
}

// WriteTo writes what String returns, a piece at a time.
func (r *Report) WriteTo(w io.Writer) (written int64, err error) {
	line := fmt.Appendf(nil, "%s: %s\n", source.Printable(r.graph.Name), cmp.Or(string(r.Class), "no class, for a chart is cyclic"))
	flush := func() {
		if err == nil {
			var n int
			n, err = w.Write(line)
			written += int64(n)
		}
		line = line[:0]
	}
	for _, choice := range r.Choices() {
		line = appendAll(line, "  ", source.Printable(r.graph.Nodes[choice.Node].Span.Position().String()), ": choice ", r.node(choice.Node), " is ")
		line = append(r.appendExplanation(line, choice), '\n')
		flush()
	}
	line = append(line, r.verdicts()...)
	flush()
	return written, err
}

func appendAll(to []byte, texts ...string) []byte {
	for _, text := range texts {
		to = append(to, text...)
	}
	return to
}

func (r *Report) verdicts() string {
	var b strings.Builder
	separator := "  "
	for _, property := range r.Checked() {
		fmt.Fprintf(&b, "%s%s %s", separator, property, r.Verdicts[property].Status)
		separator = ", "
	}
	b.WriteByte('\n')
	for _, t := range r.tightened {
		fmt.Fprintf(&b, "  %s: time %s can only be %s\n", source.Printable(t.String()), source.Printable(t.Written), t.Tight)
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
	return string(r.appendExplanation(nil, choice))
}

func (r *Report) appendExplanation(to []byte, choice analysis.Choice) []byte {
	switch {
	case len(choice.Triggers) == 0:
		return append(to, "local: nothing can happen after it"...)
	case choice.Kind == analysis.Local:
		return appendAll(to, "local: only ", r.instances(choice.Triggers), " can start after it")
	}
	to = appendAll(to, string(choice.Kind), ": ", r.instances(choice.Triggers), " can start after it, and ")
	switch choice.Kind {
	case analysis.Undecided:
		return append(to, "the search was cut short"...)
	case analysis.Uncontrollable:
		return append(to, "on some path no message is heard of by them all"...)
	}
	to = append(to, "it is resolved when "...)
	for i, place := range choice.Resolvers {
		if i == len(choice.Resolvers)-1 && i > 0 {
			to = append(to, " or "...)
		} else if i > 0 {
			to = append(to, ", "...)
		}
		to = appendAll(to, r.event(place), " in ", r.node(place.Node))
	}
	return to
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
