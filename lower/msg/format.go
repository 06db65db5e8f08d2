package msg

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// Describe returns an event as a phrase, such as "p sends m to q".
func (g *Graph) Describe(e *Event) string {
	peer := ""
	if !e.Kind.Local() {
		peer = g.Instances[e.Peer]
	}
	return Phrase(e.Kind, g.Instances[e.Instance], peer, e.Name)
}

// KindNamed is the inverse of String.
func KindNamed(name string) (Kind, bool) {
	for kind, known := range kindNames {
		if known == name {
			return Kind(kind), true
		}
	}
	return 0, false
}

// phrases holds the words before and after an event's name.
var phrases = [...][2]string{
	Send:        {" sends ", " to "},
	Receive:     {" receives ", " from "},
	Create:      {" creates "},
	Created:     {" is created by "},
	Action:      {" does "},
	StartTimer:  {" starts timer "},
	StopTimer:   {" stops timer "},
	Timeout:     {" sees timer ", " expire"},
	Output:      {" sends ", " to the environment"},
	Input:       {" receives ", " from the environment"},
	Lost:        {" sends ", ", which is lost"},
	Found:       {" finds "},
	SelfSend:    {" sends ", " to itself"},
	SelfReceive: {" receives ", " from itself"},
}

// Phrase words an event from its parts.
func Phrase(kind Kind, instance, peer, name string) string {
	if kind == Create || kind == Created {
		name = ""
	} else if kind != Send && kind != Receive {
		peer = ""
	}
	return instance + phrases[kind][0] + name + phrases[kind][1] + peer
}

// String returns the graph as text for people: each node with its successors and its events.
func (g *Graph) String() string {
	var b strings.Builder
	line := func(format string, args ...any) {
		b.WriteString(source.Printable(fmt.Sprintf(format, args...)) + "\n")
	}
	line("graph %s (%s)", g.Name, strings.Join(g.Instances, ", "))
	for i, node := range g.Nodes {
		if i == End {
			continue
		}
		line("  %s%s", node.Name, g.arrows(node))
		for j := range node.Events() {
			e := &node.Chart.Events[j]
			line("    %d. %s%s", j, g.Describe(e.Shown()), eventSuffix(e))
		}
	}
	for _, c := range g.jsonTimes() {
		if c.Skipped != "" {
			line("  time %s is not evaluated", c.Written)
		} else {
			line("  time %s s from %s to %s", c.Seconds, c.From, c.To)
		}
	}
	return b.String()
}

func (g *Graph) arrows(node Node) string {
	if len(node.Next) == 0 {
		return " (dead end)"
	}
	targets := make([]string, len(node.Next))
	for i, edge := range node.Next {
		targets[i] = g.Nodes[edge.To].Name
		if edge.Guard != "" {
			targets[i] += " [" + edge.Guard + "]"
		}
	}
	return " -> " + strings.Join(targets, " | ")
}

func eventSuffix(e *Event) (suffix string) {
	if e.Arguments != "" {
		suffix = " (" + e.Arguments + ")"
	}
	separator := ", after "
	for cause := range e.Causes {
		suffix += fmt.Sprint(separator, cause)
		separator = " "
	}
	return suffix
}
