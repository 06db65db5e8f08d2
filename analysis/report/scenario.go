package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A Scenario is a run that shows plain machines not to be exact. It serves the
// compiler's own packages, and may change in any release.
type Scenario struct {
	*plain.Counterexample
	Beliefs []plain.Belief
	// After is the last node that the run has done whole, and Span where the charts are to be mended.
	After int
	Span  source.Span
	// Summary says what goes wrong.
	Summary string

	graph *msg.Graph
	novel []int // the events that come after After
}

func (r *Report) scenarioOf(example *plain.Counterexample) *Scenario {
	if example == nil {
		return nil
	}
	s := &Scenario{Counterexample: example, Beliefs: r.plain.Beliefs(example), graph: r.graph}
	s.findNovelty()
	s.Span = r.graph.Nodes[s.After].Span
	switch example.Flaw {
	case plain.Overtaking:
		s.Summary = "they cannot do the run in which " + phrase(s.Events[len(s.Events)-1]) + " ahead of a message that was sent before it"
	case plain.Stuck:
		s.Summary = "they can come to rest " + s.story("when") + r.leftovers(s)
	default:
		s.Summary = "no chart has the run " + s.story("in which")
	}
	return s
}

// findNovelty follows the path on which the instances agree, for as long as the run has done its charts whole.
func (s *Scenario) findNovelty() {
	lanes := map[string][]int{}
	for i, e := range s.Events {
		lanes[e.Instance] = append(lanes[e.Instance], i)
	}
	var agreed []int
	if len(s.Beliefs) > 0 {
		agreed = s.Beliefs[0].Path[:plain.Shared(s.Beliefs[0].Path, s.Beliefs[len(s.Beliefs)-1].Path)]
	}
	old, partners := make([]bool, len(s.Events)), s.Partners()
	for _, node := range agreed {
		var done []int
		for _, e := range s.graph.Nodes[node].Events() {
			lane := lanes[s.graph.Instances[e.Instance]]
			if at := slices.IndexFunc(lane, func(i int) bool { return s.Events[i].Kind == e.Kind && s.Events[i].Name == e.Name }); at >= 0 {
				done, lanes[s.graph.Instances[e.Instance]] = append(done, lane[at]), slices.Delete(lane, at, at+1)
			}
		}
		inside := func(i int) bool { return partners[i] < 0 || slices.Contains(done, partners[i]) }
		if len(done) < len(s.graph.Nodes[node].Events()) || s.Flaw == plain.Implied && slices.Contains(done, len(s.Events)-1) ||
			slices.ContainsFunc(done, func(i int) bool { return !inside(i) }) {
			break
		}
		s.After = node
		for _, i := range done {
			old[i] = true
		}
	}
	for i := range s.Events {
		if !old[i] {
			s.novel = append(s.novel, i)
		}
	}
}

func (s *Scenario) story(lead string) string {
	const most = 6 // the words "at last" show that there were more
	if len(s.novel) == 0 {
		return "after " + source.Quote(s.graph.Nodes[s.After].Name)
	}
	var phrases []string
	for _, i := range s.novel[max(0, len(s.novel)-most):] {
		phrases = append(phrases, phrase(s.Events[i]))
	}
	if len(s.novel) > most {
		lead += ", at last,"
	}
	return lead + " " + source.Enumerate(phrases, "and")
}

// leftovers names the messages that nobody takes, and who is left waiting.
func (r *Report) leftovers(s *Scenario) string {
	var faults []string
	for i, partner := range s.Partners() {
		if e := s.Events[i]; e.Kind.Sends() && partner < 0 {
			faults = append(faults, fmt.Sprintf("%s never takes %s", source.Quote(e.Peer), source.Quote(e.Name)))
		}
	}
	machines, _ := r.plain.Machines()
	for instance, state := range plain.Ends(machines, s.Events) {
		if !state.Final {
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
	const most = 200 // the numbers show what is left out, and the JSON has it all
	var b strings.Builder
	for i := max(0, len(s.Events)-most); i < len(s.Events); i++ {
		fmt.Fprintf(&b, "    %d. %s\n", i+1, source.Printable(s.Events[i].String()))
	}
	if s.IsMissingChart() && len(s.novel) <= most {
		fmt.Fprintf(&b, "  as a chart that follows %s:\n", source.Quote(s.graph.Nodes[s.After].Name))
		for line := range strings.Lines(s.Chart("Implied")) {
			b.WriteString("    " + line)
		}
	}
	return b.String()
}

// IsMissingChart reports whether Chart has something that could be added to the specification.
func (s *Scenario) IsMissingChart() bool { return s.Flaw != plain.Overtaking && len(s.novel) > 0 }

var statements = [...]string{
	msg.Send: "out %[1]s to %[2]s", msg.Receive: "in %[1]s from %[2]s", msg.Create: "create %[2]s", msg.Action: "action %[1]s",
	msg.StartTimer: "starttimer %[1]s", msg.StopTimer: "stoptimer %[1]s", msg.Timeout: "timeout %[1]s",
	msg.Output: "out %[1]s to env", msg.Input: "in %[1]s from env", msg.Lost: "out %[1]s to lost %[2]s", msg.Found: "in %[1]s from found %[2]s",
	msg.SelfSend: "out %[1]s to %[3]s", msg.SelfReceive: "in %[1]s from %[3]s",
}

// Chart returns, as Z.120 text, the events that come after After. A message that is under way is received at the end.
func (s *Scenario) Chart(name string) string {
	var body, arrivals strings.Builder
	var instances []string
	write := func(to *strings.Builder, e conform.Event, remark string) {
		if !slices.Contains(instances, e.Instance) {
			instances = append(instances, e.Instance)
		}
		if e.Kind != msg.Created {
			statement := fmt.Sprintf(statements[e.Kind], written(e.Name), written(e.Peer), written(e.Instance))
			fmt.Fprintf(to, "  %s: %s;%s\n", written(e.Instance), strings.TrimSpace(statement), remark)
		}
	}
	partners := s.Partners()
	for _, i := range s.novel {
		e := s.Events[i]
		if write(&body, e, ""); e.Kind.Sends() && partners[i] < 0 {
			write(&arrivals, conform.Event{Kind: e.Kind + 1, Instance: e.Peer, Peer: e.Instance, Name: e.Name}, " /* still under way */")
		}
	}
	heads := ""
	for _, instance := range instances {
		heads += "  " + written(instance) + ": instance;\n"
	}
	return "msc " + written(name) + ";\n" + heads + body.String() + arrivals.String() + "  all: endinstance;\nendmsc;\n"
}

// written quotes a name that is not one word.
func written(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }) {
		return name
	}
	return "'" + strings.ReplaceAll(source.Printable(name), "'", "''") + "'"
}
