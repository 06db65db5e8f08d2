package meaning

import (
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"strings"

	"github.com/z120c/z120c/lower/msg/digraph"
)

// choices holds the meanings of the names in one version.
type choices struct {
	types    map[string]*meaning            // by the name of a choice's type
	branches map[string]map[string]*meaning // by that, and then by the name of a constant
}

func choicesOf(v Version) choices {
	c := choices{types: map[string]*meaning{}, branches: map[string]map[string]*meaning{}}
	api := readAPI(v.Protocol)
	if len(api.constants) == 0 {
		return c // which saves reading the larger file
	}
	g := newGraph(readTables(v.Tables))
	for node, successors := range g.successors {
		name := api.results[g.methods[g.calls[node]]]
		constants := api.constants[name]
		isChoice := len(successors) > 1 && len(successors) == len(constants)
		// Lowering may have made copies of a choice. The first stands for all.
		if isChoice && c.types[name] == nil {
			c.types[name], c.branches[name] = g.meaningsAt(node, name, constants)
		}
	}
	return c
}

// A graph is the tables, with what is needed to tell where a branch ends.
type graph struct {
	tables
	predecessors [][]int
	dominators   *dominatorTree
	// digests sums up, for each node, the events of all the nodes that it dominates.
	digests []uint64
}

func newGraph(t tables) *graph {
	g := &graph{tables: t, predecessors: digraph.Reverse(t.successors)}
	g.dominators = newDominatorTree(g.successors, g.predecessors)
	g.digests = make([]uint64, len(g.successors))
	for _, node := range g.dominators.postorder {
		// The nodes below have added their digests by now. A sum does not depend on their numbers.
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, g.events[node], g.digests[node])
		g.digests[node] = hash.Sum64()
		if parent := g.dominators.parent[node]; parent != node {
			g.digests[parent] += g.digests[node]
		}
	}
	return g
}

// meaningsAt returns the meaning of a choice, and that of each of its branches.
func (g *graph) meaningsAt(choice int, name string, constants []string) (*meaning, map[string]*meaning) {
	whole := &meaning{traits: map[string]bool{}, positional: isPositional(name)}
	branches := map[string]*meaning{}
	for i, constant := range constants {
		word := strings.TrimPrefix(constant, strings.TrimSuffix(name, "Choice"))
		if word == "Skip" || word == "Done" || word == "Proceed" {
			continue // these lead to what follows the frame, which is no part of it
		}
		branch := g.branchMeaning(choice, g.successors[choice][i])
		branch.positional = isPositional(word)
		branches[constant] = branch
		whole.events = append(whole.events, branch.events...)
		maps.Copy(whole.traits, branch.traits)
	}
	// Two frames that hold the same differ only in where they stand.
	if event := g.eventBefore(choice); event != "" {
		whole.traits["after "+event] = true
	}
	return whole, branches
}

// listedNodes is how many nodes of a branch give it traits of their own. Branches can be
// nested so that each holds most of the graph, and listing all would take quadratic time.
// The rest of a longer branch becomes one trait, so a difference there is still seen.
const listedNodes = 1000

// branchMeaning collects the events of a branch up to where it meets another. Those are
// in the nodes that its first node dominates, short of the choice and of its other branches.
func (g *graph) branchMeaning(choice, first int) *meaning {
	m := &meaning{traits: map[string]bool{}}
	seen := map[int]bool{choice: true}
	for _, other := range g.successors[choice] {
		seen[other] = true
	}
	var nodes []int
	if first != choice {
		nodes = []int{first}
	}
	for i := 0; i < len(nodes); i++ {
		if i == listedNodes {
			m.traits[fmt.Sprint("digest ", g.digests[first])] = true
			break
		}
		m.events = append(m.events, g.events[nodes[i]]...)
		for _, next := range g.successors[nodes[i]] {
			if !seen[next] && g.dominators.dominates(first, next) {
				seen[next] = true
				nodes = append(nodes, next)
			}
		}
	}

	previous := ""
	for _, event := range m.events {
		m.traits[event] = true
		m.traits[previous+"\n"+event] = true
		previous = event
	}
	return m
}

// eventBefore returns the last event on one way to a node, or nothing.
func (g *graph) eventBefore(node int) string {
	for range g.events { // a longer way would go round a cycle
		if events := g.events[node]; len(events) > 0 {
			return events[len(events)-1]
		}
		if len(g.predecessors[node]) == 0 {
			break
		}
		node = g.predecessors[node][0]
	}
	return ""
}

// isPositional reports whether a name has a part that only gives a place in the text: a numbered
// frame such as Opt2, a node without a label, or the suffix that tells like names apart.
func isPositional(name string) bool {
	isNumbered := func(frame string) bool { return isFollowedBy(name, frame, "0123456789", 1) }
	return slices.ContainsFunc([]string{"Alt", "Opt", "Loop", "Exc"}, isNumbered) ||
		strings.Contains(name, "Junction") ||
		strings.Contains(name, "Reference") ||
		isFollowedBy(name, "_", "0123456789abcdef", 4)
}

// isFollowedBy reports whether a word occurs in a name with at least count of the digits after it.
func isFollowedBy(name, word, digits string, count int) bool {
	for _, rest := range strings.Split(name, word)[1:] {
		if len(rest)-len(strings.TrimLeft(rest, digits)) >= count {
			return true
		}
	}
	return false
}
