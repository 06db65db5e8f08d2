package plain

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/lower/msg"
)

// An origin is what a state can be named after: what the charts call it, and the shortest way to it.
type origin struct {
	written writtenName
	from    int
	by      Letter
}

// A writtenName is a condition or a label. The zero value is none.
type writtenName struct {
	rank int
	text string
}

// The ranks, the best last.
const (
	labelAhead = iota + 1
	labelPassed
	condition
)

// writtenName returns the best name among some sets of places. A set has a name of a rank only if it has just one.
func (p *projection) writtenName(sets *subsets, alike []int32) (best writtenName) {
	for _, set := range alike {
		var found [condition + 1][]string
		for _, state := range sets.members[set] {
			at := p.places[state]
			node := &p.graph.Nodes[at.node]
			switch {
			case at.condition != "" || node.Condition != "":
				found[condition] = append(found[condition], cmp.Or(at.condition, node.Condition))
			case at.through && node.Labelled && (node.Chart == nil || node.IsChoice()):
				found[labelPassed] = append(found[labelPassed], node.Title)
			case !at.through && node.Labelled && state == at.node && set != 0 && len(alike) == 1 && node.Chart.Extent == msg.Whole:
				found[labelAhead] = append(found[labelAhead], node.Title)
			}
		}
		for rank, texts := range found {
			if texts = slices.Compact(texts); len(texts) == 1 && naming.Camel(texts[0]) != "" && (rank > best.rank || rank == best.rank && texts[0] < best.text) {
				best = writtenName{rank, texts[0]}
			}
		}
	}
	return best
}

var pastTense = [...]string{
	msg.Send: "Sent", msg.Receive: "Received", msg.Create: "Created", msg.Created: "CreatedBy", msg.Action: "Did",
	msg.StartTimer: "Started", msg.StopTimer: "Stopped", msg.Timeout: "TimedOut", msg.Output: "Sent", msg.Input: "Received",
	msg.Lost: "Sent", msg.Found: "Received", msg.SelfSend: "Sent", msg.SelfReceive: "Received",
}

func (l Letter) subject() string { return naming.Camel(cmp.Or(l.Name, l.Peer)) }

// A candidate is a name, with what it would stand for.
type candidate struct{ name, meaning string }

// name gives each state the plainest of its candidates that no other state wants too.
func name(states []State, origins []origin) {
	wishes, ways := make([][]candidate, len(states)), make([]uint64, len(states))
	for i, o := range origins {
		way := fnv.New64a()
		_, _ = fmt.Fprint(way, ways[o.from], o.by)
		ways[i], wishes[i] = way.Sum64(), candidates(states, origins, i)
	}
	taken := map[string]bool{}
	for more := true; more; {
		more = grantWishes(states, wishes, taken)
	}
	counts := map[string]int{}
	for i := range states {
		for base := cmp.Or(naming.Camel(origins[i].written.text), "After"+origins[i].by.subject()); states[i].Name == ""; {
			counts[base]++
			if name := naming.Exported(base) + strconv.Itoa(counts[base]); !taken[name] {
				states[i].Name, states[i].Meaning, taken[name] = name, fmt.Sprintf("the end of the way %016x", ways[i]), true
			}
		}
	}
}

// grantWishes takes the first wish of every state, and reports whether any had one.
func grantWishes(states []State, wishes [][]candidate, taken map[string]bool) bool {
	rivals := map[string]int{}
	for _, own := range wishes {
		if len(own) > 0 {
			rivals[own[0].name]++
		}
	}
	for i, own := range wishes {
		switch {
		case len(own) == 0:
		case rivals[own[0].name] == 1 && !taken[own[0].name]:
			states[i].Name, states[i].Meaning, taken[own[0].name], wishes[i] = own[0].name, own[0].meaning, true, nil
		default:
			wishes[i] = own[1:]
		}
	}
	return len(rivals) > 0
}

func candidates(states []State, origins []origin, state int) (list []candidate) {
	o := origins[state]
	subject, after := o.by.subject(), "after it "+o.by.String()
	written := naming.Exported(naming.Camel(o.written.text))
	if o.written.rank > 0 {
		list = append(list, candidate{written, "at " + o.written.text})
	}
	switch {
	case state == 0:
		return append(list, candidate{"Start", "at the start"})
	case states[state].Final && len(states[state].Next) == 0:
		return append(list, candidate{"Done", "at the end"})
	case o.written.rank == condition:
		list = append(list, candidate{written + "After" + subject, "at " + o.written.text + ", " + after})
	case o.by.Kind == msg.Send || o.by.Kind == msg.Receive || o.by.Kind == msg.Input || o.by.Kind == msg.Output:
		list = append(list, candidate{"After" + subject, after})
	}
	list = append(list, candidate{pastTense[o.by.Kind] + subject, after})
	if place := origins[o.from].written.text; place != "" {
		list = append(list, candidate{"After" + subject + "In" + naming.Camel(place), after + " at " + place})
	}
	// The messages before it come next, two and then three in a row. These bounds only limit the
	// names on offer: a state that finds none of its own gets a number.
	subjects, verbs, meaning := subject, pastTense[o.by.Kind]+subject, o.by.String()
	for count, steps := 1, 0; count < 3 && steps < 8 && o.from != 0; o, steps = origins[o.from], steps+1 {
		if earlier := origins[o.from].by; earlier.Kind != msg.StartTimer && earlier.Kind != msg.StopTimer {
			subjects, verbs, meaning = earlier.subject()+subjects, pastTense[earlier.Kind]+earlier.subject()+verbs, earlier.String()+", "+meaning
			list, count = append(list, candidate{"After" + subjects, "after it " + meaning}, candidate{verbs, "after it " + meaning}), count+1
		}
	}
	if o.from == 0 {
		list = append(list, candidate{verbs + "First", "after it first " + meaning})
	}
	return list
}
