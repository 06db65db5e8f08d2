package timed

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
)

// A state is all that an encoder needs to go on after a node: the live times, and the timings that they can have.
type state struct {
	node int // or noNode, before the start
	// slots are the live times, sorted by key. Those that have a variable are the zones' variables, in that order.
	slots []slot
	// zones are a union. There are none if the path has no timing.
	zones []difference.Zone
	// settled says that no live time is open, so that what follows cannot rule out a timing of the path so far.
	settled bool
}

// A slot is a live time without its variable, which means nothing outside one system.
type slot struct {
	key      liveKey
	duration *msg.Constraint // see liveTime
}

const noNode = -1

// initialState is that of the empty path, which has one timing.
var initialState = state{node: noNode, zones: make([]difference.Zone, 1)}

// nodesAfter returns the nodes that can extend the path of a state.
func (m *Model) nodesAfter(s *state) []int {
	if s.node == noNode {
		return []int{msg.Start}
	}
	return m.successors[s.node]
}

// stateAfter projects the system, with the assumed bounds, on the times that matter after the latest node.
// It leaves the encoder as it is, so it can be called again with other assumptions.
func (enc *encoder) stateAfter(node int, assumed ...difference.Bound) state {
	keys := slices.DeleteFunc(enc.liveKeys(), func(key liveKey) bool { return !enc.mattersAfter(key, node) })
	settled := !slices.ContainsFunc(keys, func(key liveKey) bool { return key.role.isOpen() })

	s := state{node: node, settled: settled}
	variables := make([]int, 0, len(keys))
	for _, key := range keys {
		if settled && key.role.onlyDelays() {
			continue // no upper bound ties the future to the past, so all of it can come as late as it must
		}
		t := enc.live[key]
		s.slots = append(s.slots, slot{key: key, duration: t.duration})
		if key.role.hasVariable() {
			variables = append(variables, t.variable)
		}
	}
	s.zones = enc.system.Project(variables, assumed...)
	return s
}

// mattersAfter reports whether anything after a node may read a live time.
func (enc *encoder) mattersAfter(key liveKey, node int) bool {
	switch key.role {
	case runStart:
		return enc.forTrace || enc.model.isNeededAfter(key, node)
	case insideSymbol, symbolEdge:
		return enc.model.isNeededAfter(symbolKey(key.id), node)
	case openEnd, timerStart:
		return enc.model.isNeededAfter(key, node)
	default:
		return true
	}
}

// resume starts a new system from one zone of a state. It is the inverse of stateAfter.
func (enc *encoder) resume(s *state, zone difference.Zone) {
	if s.node == noNode {
		enc.begin()
		return
	}
	enc.system.Reset()
	clear(enc.live)
	variable := enc.system.AddZone(zone)
	for _, slot := range s.slots {
		enc.live[slot.key] = liveTime{variable: variable, duration: slot.duration}
		if slot.key.role.hasVariable() {
			variable++
		}
	}
}

// variableOf returns the variable that a state's zones have for one of its live times.
func (s *state) variableOf(key liveKey) int {
	variable := 0
	for _, slot := range s.slots {
		if slot.key == key {
			break
		}
		if slot.key.role.hasVariable() {
			variable++
		}
	}
	return variable
}

// signature encodes all of a state but its zones, and any numbers that a search keeps beside it.
// States with equal signatures have the same variables and the same future, so their zones can be compared.
func (m *Model) signature(s *state, numbers ...int) string {
	text := make([]byte, 0, 64)
	put := func(n int) { text = binary.AppendVarint(text, int64(n)) }
	put(s.node)
	for _, n := range numbers {
		put(n)
	}
	for _, slot := range s.slots {
		put(int(slot.key.role))
		put(slot.key.id)
		put(slot.key.part)
		if slot.duration != nil {
			put(m.constraints[slot.duration].id)
		}
	}
	return string(text)
}

// A subsumption reports whether a search that has gone on from one union of zones need not go on from another.
type subsumption func(seen, other []difference.Zone) bool

// hasFewerTimings is the subsumption of a search for a path without a timing: what leaves no timing of the larger
// set leaves none of the smaller.
func hasFewerTimings(seen, other []difference.Zone) bool { return isCoveredBy(seen, other) }

// hasMoreTimings is the subsumption of a search for a timing: what the smaller set can do, the larger can too.
func hasMoreTimings(seen, other []difference.Zone) bool { return isCoveredBy(other, seen) }

// isCoveredBy reports whether each of some zones lies within one of the others. It misses a zone that only several
// others cover together. That is safe: the search then goes on from a state that it could have skipped.
func isCoveredBy(zones, others []difference.Zone) bool {
	for _, zone := range zones {
		if !slices.ContainsFunc(others, zone.Within) {
			return false
		}
	}
	return true
}

// An antichain keeps, for each signature, the unions of zones that were seen and that no other subsumes.
type antichain struct {
	subsumes subsumption
	unions   map[string][][]difference.Zone
}

func newAntichain(subsumes subsumption) antichain {
	return antichain{subsumes: subsumes, unions: map[string][][]difference.Zone{}}
}

// comparisonsOfZonesInAUnit is how many tests for subsumption cost one unit of the budget.
const comparisonsOfZonesInAUnit = 8

// add adds a union of zones, and drops those that it subsumes. It returns false, and adds nothing, if it is subsumed.
func (a antichain) add(signature string, zones []difference.Zone, b *budget.Budget) bool {
	seen := a.unions[signature]
	b.Spend(len(seen) * len(zones) / comparisonsOfZonesInAUnit)
	if slices.ContainsFunc(seen, func(old []difference.Zone) bool { return a.subsumes(old, zones) }) {
		return false
	}
	seen = slices.DeleteFunc(seen, func(old []difference.Zone) bool { return a.subsumes(zones, old) })
	a.unions[signature] = append(seen, zones)
	return true
}

// A step is a state with the path that led to it.
type step struct {
	state
	previous *step
}

// stepCost is what a step costs of the budget. With its zones, it takes the memory of about so many ordinary states.
const stepCost = 8

// path returns the nodes from the start to the step's own.
func (s *step) path() []int {
	var nodes []int
	for ; s.node != noNode; s = s.previous {
		nodes = append(nodes, s.node)
	}
	slices.Reverse(nodes)
	return nodes
}
