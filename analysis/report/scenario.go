package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// A Scenario is a run that shows plain machines not to be exact, or that leads to a hole, a stall or a failure.
// It serves the compiler's own packages, and may change in any release.
//
// Its Events have the guards and the computed actions too. Steps[i] is Events[i] with its values,
// but there are no Steps if the Flaw is Overtaking.
type Scenario struct {
	*plain.Counterexample
	// Hole, Stall or Failure is what the run leads to. Flaw, Beliefs and After say nothing if one of them is set.
	// The message of a hole is the oldest that is still under way from its peer to its instance.
	// The step that fails is the last.
	Hole    *plain.Hole
	Stall   *plain.Stall
	Failure *plain.Failure
	// Variables are all those of its instance, as they are at the fault.
	Variables []data.Binding

	Beliefs []plain.Belief
	// After is the last node that the run has done whole, and Span where the charts are to be mended.
	After int
	Span  source.Span
	// Summary says what goes wrong.
	Summary string

	graph *msg.Graph
	// remainder holds the indexes in Events of those that belong to no chart up to After.
	remainder []int
}

// scenarioOf explains a counterexample. It returns nil for nil.
func (r *Report) scenarioOf(example *plain.Counterexample) *Scenario {
	if example == nil {
		return nil
	}
	s := &Scenario{Counterexample: example, Beliefs: r.plain.Beliefs(example), graph: r.graph}
	s.findRemainder()
	s.Span = r.nodeSpan(s.After)
	switch example.Flaw {
	case plain.Overtaking:
		last := s.Events[len(s.Events)-1]
		s.Summary = "they cannot do the run in which " + phrase(last) + " ahead of a message that was sent before it"
	case plain.Stuck:
		s.Summary = "they can come to rest " + s.describeRemainder("when") + r.describeLeftovers(s)
	default:
		s.Summary = "no chart has the run " + s.describeRemainder("in which")
	}
	return s
}

// findRemainder sets After and remainder. It follows the path on which
// the instances agree, for as long as the run has done its charts whole.
func (s *Scenario) findRemainder() {
	unmatched := map[string][]int{} // by instance
	for i, e := range s.Events {
		unmatched[e.Instance] = append(unmatched[e.Instance], i)
	}
	partners := s.Partners()
	isCharted := make([]bool, len(s.Events))
	for _, node := range s.agreedPath() {
		matched, isWhole := s.match(node, unmatched)
		// The last event of an implied run is the one that no chart has, so it must stay in the remainder.
		takesFault := s.Flaw == plain.Implied && slices.Contains(matched, len(s.Events)-1)
		if !isWhole || takesFault || !holdsBothEnds(matched, partners) {
			break
		}
		s.After = node
		for _, i := range matched {
			isCharted[i] = true
		}
	}
	for i := range s.Events {
		if !isCharted[i] {
			s.remainder = append(s.remainder, i)
		}
	}
}

// agreedPath returns the beginning that the first and the last belief have in common.
func (s *Scenario) agreedPath() []int {
	if len(s.Beliefs) == 0 {
		return nil
	}
	first := s.Beliefs[0].Path
	last := s.Beliefs[len(s.Beliefs)-1].Path
	return first[:plain.Shared(first, last)]
}

// match finds an event of the run for each event of a node, and takes it out of unmatched.
func (s *Scenario) match(node int, unmatched map[string][]int) (matched []int, isWhole bool) {
	for _, e := range s.graph.Nodes[node].Events() {
		instance := s.graph.Instances[e.Instance]
		fits := func(i int) bool { return s.Events[i].Kind == e.Kind && s.Events[i].Name == e.Name }
		at := slices.IndexFunc(unmatched[instance], fits)
		if at < 0 {
			return nil, false
		}
		matched = append(matched, unmatched[instance][at])
		unmatched[instance] = slices.Delete(unmatched[instance], at, at+1)
	}
	return matched, true
}

// holdsBothEnds reports whether some events of a run hold the partner of each of them that has one.
func holdsBothEnds(events, partners []int) bool {
	for _, i := range events {
		if partners[i] >= 0 && !slices.Contains(events, partners[i]) {
			return false
		}
	}
	return true
}

// describeRemainder words the last events of the run as a clause that begins with lead.
func (s *Scenario) describeRemainder(lead string) string {
	const mostShown = 6
	shown := s.remainder
	if len(shown) == 0 {
		return "after " + source.Quote(s.graph.Nodes[s.After].Name)
	}
	if len(shown) > mostShown {
		shown = shown[len(shown)-mostShown:]
		lead += ", at last,"
	}
	var phrases []string
	for _, i := range shown {
		phrases = append(phrases, phrase(s.Events[i]))
	}
	return lead + " " + source.Enumerate(phrases, "and")
}

// describeLeftovers names the messages that nobody takes, and who is left waiting.
func (r *Report) describeLeftovers(s *Scenario) string {
	var faults []string
	for i, partner := range s.Partners() {
		if e := s.Events[i]; e.Kind.Sends() && partner < 0 {
			faults = append(faults, fmt.Sprintf("%s never takes %s", source.Quote(e.Peer), source.Quote(e.Name)))
		}
	}
	machines, _ := r.plain.Machines() // they were made, or there would be no counterexample
	for instance, machine := range machines {
		if state := machine.States[machine.PositionAfter(s.Steps).State]; !state.Final {
			faults = append(faults, fmt.Sprintf("%s waits for ever in state %s", r.instance(instance), state.Name))
		}
	}
	if faults == nil {
		return ", which is no whole run"
	}
	return "; then " + source.Enumerate(faults, "and")
}

// String numbers the events, and then gives the chart that is missing.
func (s *Scenario) String() string {
	const mostShown = 200 // the numbers show what is left out, and the JSON has it all
	var b strings.Builder
	for i := max(0, len(s.Events)-mostShown); i < len(s.Events); i++ {
		fmt.Fprintf(&b, "    %d. %s\n", i+1, source.Printable(s.describe(i)))
	}
	if s.IsMissingChart() && len(s.remainder) <= mostShown {
		fmt.Fprintf(&b, "  as a chart that follows %s:\n", source.Quote(s.graph.Nodes[s.After].Name))
		for line := range strings.Lines(s.Chart("Implied")) {
			b.WriteString("    " + line)
		}
	}
	return b.String()
}

// isSilent reports whether an event of a run without Steps is a guard or a computed action.
func (s *Scenario) isSilent(e conform.Event) bool {
	isIt := func(c *data.Code) bool { return c.IsSilent() && c.Text == e.Name }
	return e.Kind == msg.Action && s.graph.Data != nil && slices.ContainsFunc(s.graph.Data.Codes, isIt)
}

// describe words one of the events.
func (s *Scenario) describe(event int) string {
	if s.Steps == nil {
		return s.Events[event].String()
	}
	return describeStep(s.Steps[event])
}

// IsMissingChart reports whether Chart has something that could be added to the specification.
func (s *Scenario) IsMissingChart() bool { return s.Flaw != plain.Overtaking && len(s.remainder) > 0 }
