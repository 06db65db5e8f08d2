package planned

import (
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// methodPhrases say what a method does. They are formats of the event's name and its peer.
var methodPhrases = [...]string{
	msg.Send:        "returns the %[1]s to send to %[2]s",
	msg.Receive:     "takes %[1]s from %[2]s",
	msg.Create:      "is called just before %[2]s is told to begin",
	msg.Created:     "is called when %[2]s has told this instance to begin",
	msg.Action:      "does the action: %[1]s",
	msg.StartTimer:  "starts timer %[1]s",
	msg.StopTimer:   "stops timer %[1]s",
	msg.Timeout:     "returns when timer %[1]s has run out",
	msg.Output:      "sends %[1]s to the environment",
	msg.Input:       "returns when %[1]s has come from the environment",
	msg.Lost:        "is called where %[1]s is sent and lost",
	msg.Found:       "returns when %[1]s has come from nowhere",
	msg.SelfSend:    "is called where the instance sends %[1]s to itself",
	msg.SelfReceive: "is called where the instance receives %[1]s from itself",
}

// describeMethod returns the first sentence of a method's comment.
func describeMethod(identifier string, kind msg.Kind, name, peer string) string {
	return identifier + " " + fmt.Sprintf(methodPhrases[kind], name, peer) + "."
}

// methodDoc returns the paragraphs of a method's comment: what it does, and the first remarks on its events.
func (m *model) methodDoc(f *method) []string {
	const mostRemarks = 5
	paragraphs := []string{m.methodSummary(f)}
	for _, e := range f.events {
		for _, remark := range []string{gocode.Sentence("The chart says: ", e.Remark), localArguments(e)} {
			if remark != "" && len(paragraphs) <= mostRemarks && !slices.Contains(paragraphs, remark) {
				paragraphs = append(paragraphs, remark)
			}
		}
	}
	return paragraphs
}

func (m *model) methodSummary(f *method) string {
	switch {
	case f.environment != "" && f.givesPayload():
		return describeMethod(f.identifier, msg.Send, f.name, "the environment")
	case f.environment != "":
		return describeMethod(f.identifier, msg.Receive, f.name, "the environment")
	case f.peer == noPeer:
		return describeMethod(f.identifier, f.kind, f.name, "")
	}
	return describeMethod(f.identifier, f.kind, f.name, m.instances[f.peer].name)
}

// localArguments describes the arguments of an event that no message type shows.
func localArguments(e *msg.Event) string {
	if e.Kind == msg.Send || e.Kind == msg.Receive {
		return ""
	}
	return gocode.Sentence("Its parameters are: ", e.Arguments)
}

// describeDeciders says who decides a choice, and when.
func (m *model) describeDeciders(c *choice) string {
	who := "The one who decides is " + source.Enumerate(m.graph.InstanceNames(c.deciders), "or") + ". "
	if !c.early {
		return who + "It is asked when it comes to the choice."
	}
	return who + "It is asked early, before the events that lead up to the choice are over: " +
		"more than one instance can start after the choice, " +
		"so the decision has to travel with a message that they all hear of."
}

func (m *model) describeBranch(b *branch) string {
	text := "[" + b.constant + "]"
	openings := m.openings(b.To)
	switch {
	case b.To == msg.End:
		text += " ends the run."
	case len(openings) == 0:
		text += " has no event of its own."
	default:
		text += " begins when " + source.Enumerate(openings, "or") + "."
	}
	if b.Guard != "" {
		text += " " + gocode.Sentence("Its guard is: ", b.Guard)
	}
	return text
}

// openings describes how a branch begins: its first events, and its first message if that is not among them.
func (m *model) openings(node int) []string {
	var phrases []string
	hasMessage := false
	events := m.firstEvents(node)
	for i := range events {
		e := &events[i]
		isFirst := len(e.After) == 0 && !e.Kind.Receives()
		if isFirst {
			phrases = append(phrases, m.graph.Describe(e))
		} else if e.Kind.Sends() && !hasMessage {
			phrases[len(phrases)-1] += ", and then " + m.graph.Describe(e)
		}
		hasMessage = hasMessage || e.Kind.Sends()
	}
	return phrases
}

// firstEvents returns the events of a node, or those of the first node after it that has any.
// It does not look past a choice.
func (m *model) firstEvents(node int) []msg.Event {
	const farthest = 100 // empty nodes can form a cycle
	n := &m.graph.Nodes[node]
	for range farthest {
		if len(n.Events()) > 0 || len(n.Next) != 1 {
			break
		}
		n = &m.graph.Nodes[n.Next[0].To]
	}
	return n.Events()
}
