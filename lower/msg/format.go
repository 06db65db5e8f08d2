package msg

import (
	"fmt"
	"slices"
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
	for _, declaration := range g.declarationLines() {
		line("  %s", declaration)
	}
	for i, node := range g.Nodes {
		if i == End {
			continue
		}
		line("  %s%s", node.Name, g.arrows(i))
		for j := range node.Events() {
			e := &node.Chart.Events[j]
			description := g.Describe(e.Shown())
			if code := e.Details().Code; code.IsSilent() {
				description = g.Instances[e.Instance] + ": " + code.Text
			}
			line("    %d. %s%s", j, description, eventSuffix(e))
		}
	}
	for _, par := range g.jsonPars() {
		line("  par from %s%s", par.Fork, upTo(par.Join))
		for _, o := range par.Operands {
			line("    %s from %s%s", strings.TrimSpace(o.Kind+" "+o.Name), o.First, upTo(o.Last))
		}
	}
	for _, c := range g.jsonTimes() {
		switch {
		case c.Skipped != "" && g.Data != nil && c.Form == Timer:
			line("  time %s is left out of the checks of time", c.Written)
		case c.Skipped != "":
			line("  time %s is not evaluated", c.Written)
		default:
			line("  time %s s from %s to %s", c.Seconds, c.From, c.To)
		}
	}
	return b.String()
}

// declarationLines lists the graph's Data, but for the variables, which are shown with their machines.
func (g *Graph) declarationLines() (lines []string) {
	declared := g.jsonData()
	if declared == nil {
		return nil
	}
	for _, t := range declared.Types {
		lines = append(lines, "type "+t.Name+" "+t.Type)
	}
	for _, c := range declared.Constants {
		lines = append(lines, "const "+strings.TrimSpace(c.Name+" "+c.Type)+" = "+c.Value)
	}
	for _, f := range declared.Fields {
		lines = append(lines, "field "+f.Name+" of "+f.Owner+": "+f.Type)
	}
	return lines
}

// upTo words the last node of a par or an operand, which it may lack.
func upTo(last string) string {
	if last == "" {
		return ", without end"
	}
	return " to " + last
}

// arrows lists a node's successors. A bar stands between the branches of a choice, and & between those of a fork.
func (g *Graph) arrows(number int) string {
	node := &g.Nodes[number]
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
	if slices.ContainsFunc(g.Pars, func(par Par) bool { return par.Fork == number }) {
		return " -> " + strings.Join(targets, " & ")
	}
	return " -> " + strings.Join(targets, " | ")
}

func eventSuffix(e *Event) (suffix string) {
	if e.Arguments != "" {
		suffix = " (" + e.Arguments + ")"
	}
	if code := e.Details().Code; code != nil && code.Duration != nil {
		suffix += " [" + code.Text + "]"
	}
	separator := ", after "
	for cause := range e.Causes {
		suffix += fmt.Sprint(separator, cause)
		separator = " "
	}
	return suffix
}
