package drift

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A choice is known by the name of its type, and a branch by that of its constant.
type choice struct {
	whole    *meaning
	branches map[string]*meaning
}

type node struct {
	events []string
	next   []int
	before []int
	call   int
}

type patterns struct{ instances, event, node, decision, method, quoted, positional *regexp.Regexp }

var compiled = sync.OnceValue(func() patterns {
	const quoted = `"(?:[^"\\]|\\.)*"`
	return patterns{
		instances:  regexp.MustCompile(`^Instances: +\[\]string\{(.*)\},$`),
		event:      regexp.MustCompile(`^\{Kind: z120(\w+), Name: (` + quoted + `), Instance: (\d+), Peer: (\d+),`),
		node:       regexp.MustCompile(`^\{Name: .*, Chart: (-?\d+), Next: (?:nil|\[\]int\{([\d, ]*)\}), .*, Call: (\d+)\},$`),
		decision:   regexp.MustCompile(`\{(\d+), func\(ctx [^\n]*\s+choice, err := h\.(\S+)\(ctx\)`),
		method:     regexp.MustCompile(`\t(\S+)\(ctx \S+\) \((\S+), error\)`),
		quoted:     regexp.MustCompile(quoted),
		positional: regexp.MustCompile(`(Alt|Opt|Loop|Exc)\d|Junction|Reference|_[0-9a-f]{4}`),
	}
})

// readNodes reads back the tables. What it cannot read, it leaves out.
func readNodes(tables string) (nodes []node) {
	var instances []string
	var charts [][]string
	for line := range strings.Lines(tables) {
		line = strings.TrimSpace(line)
		if line == "{" || line == "{}," {
			charts = append(charts, nil)
		} else if m := compiled().instances.FindStringSubmatch(line); m != nil {
			instances = compiled().quoted.FindAllString(m[1], -1)
		} else if m := compiled().event.FindStringSubmatch(line); m != nil && charts != nil {
			charts[len(charts)-1] = append(charts[len(charts)-1], describe(m[1], m[2], at(instances, m[3]), at(instances, m[4]))...)
		} else if m := compiled().node.FindStringSubmatch(line); m != nil {
			n := node{events: at(charts, m[1]), call: number(m[3])}
			for next := range strings.FieldsSeq(strings.ReplaceAll(m[2], ",", " ")) {
				n.next = append(n.next, number(next))
			}
			nodes = append(nodes, n)
		}
	}
	for from := range nodes {
		nodes[from].next = slices.DeleteFunc(nodes[from].next, func(to int) bool { return to >= len(nodes) })
		for _, to := range nodes[from].next {
			nodes[to].before = append(nodes[to].before, from)
		}
	}
	return nodes
}

func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

func at[T any](list []T, index string) (item T) {
	if i := number(index); i >= 0 && i < len(list) {
		return list[i]
	}
	return item
}

// describe leaves out receives, which their sends stand for.
func describe(kindName, name, instance, peer string) []string {
	show := func(quoted string) string {
		text, _ := strconv.Unquote(quoted)
		return source.Quote(text)
	}
	for kind := msg.Send; kind <= msg.SelfReceive; kind++ {
		if naming.Camel(kind.String()) == kindName && !kind.Receives() {
			return []string{msg.Phrase(kind, show(instance), show(peer), show(name))}
		}
	}
	return nil
}

func readChoices(v Version) map[string]*choice {
	protocol, tables := strings.ReplaceAll(string(v.Protocol), "\r\n", "\n"), string(v.Tables)
	types, byCall := map[string]string{}, map[int]string{}
	for _, m := range compiled().method.FindAllStringSubmatch(protocol, -1) {
		types[m[1]] = m[2]
	}
	for _, m := range compiled().decision.FindAllStringSubmatch(tables, -1) {
		byCall[number(m[1])] = types[m[2]]
	}
	constants := map[string][]string{}
	for _, block := range strings.Split(protocol, "\nconst (\n")[1:] {
		block, _, _ = strings.Cut(block, "\n)")
		if words := strings.Fields(strings.Replace(block, "= iota + 1", "", 1)); len(words) > 2 {
			constants[words[1]] = append(words[:1:1], words[2:]...)
		}
	}
	nodes, choices := readNodes(tables), map[string]*choice{}
	for i, n := range nodes {
		if name := byCall[n.call]; len(n.next) > 1 && choices[name] == nil && len(constants[name]) == len(n.next) {
			choices[name] = choiceAt(nodes, i, name, constants[name])
		}
	}
	return choices
}

func choiceAt(nodes []node, at int, name string, constants []string) *choice {
	c := &choice{&meaning{traits: map[string]bool{}, positional: compiled().positional.MatchString(name)}, map[string]*meaning{}}
	stem := strings.TrimSuffix(name, "Choice")
	for i, constant := range constants {
		word := strings.TrimPrefix(constant, stem)
		if word == "Skip" || word == "Done" || word == "Proceed" { // what follows the frame is no part of it
			continue
		}
		branch := &meaning{events: own(nodes, at, nodes[at].next[i]), traits: map[string]bool{}, positional: compiled().positional.MatchString(word)}
		for j, e := range branch.events {
			branch.traits[e], branch.traits[fmt.Sprint(branch.events[max(0, j-1):j+1])] = true, true
		}
		c.branches[constant], c.whole.events = branch, append(c.whole.events, branch.events...)
		maps.Copy(c.whole.traits, branch.traits)
	}
	// Two frames that hold the same differ only in where they stand.
	for steps := 0; len(nodes[at].events) == 0 && len(nodes[at].before) > 0 && steps < len(nodes); steps++ {
		at = nodes[at].before[0]
	}
	if events := nodes[at].events; len(events) > 0 {
		c.whole.traits["after "+events[len(events)-1]] = true
	}
	return c
}

// own returns the events of a branch up to where it meets another.
func own(nodes []node, choice, first int) (events []string) {
	const most = 1000
	inside := map[int]bool{choice: true}
	for queue := []int{first}; len(queue) > 0 && len(inside) < most; queue = queue[1:] {
		n := queue[0]
		// An edge from a node that lies ahead only closes a loop inside the branch.
		foreign := func(before int) bool {
			return before == choice || !inside[before] && !leadsTo(nodes, n, before, choice)
		}
		if inside[n] || n != first && slices.ContainsFunc(nodes[n].before, foreign) {
			continue
		}
		inside[n], events, queue = true, append(events, nodes[n].events...), append(queue, nodes[n].next...)
	}
	return events
}

// leadsTo looks for a short way between two nodes that avoids a third.
func leadsTo(nodes []node, from, to, avoided int) bool {
	const most = 200
	seen := map[int]bool{avoided: true}
	for queue := []int{from}; len(queue) > 0 && len(seen) < most; queue = queue[1:] {
		if !seen[queue[0]] {
			seen[queue[0]], queue = true, append(queue, nodes[queue[0]].next...)
		}
	}
	return seen[to]
}
