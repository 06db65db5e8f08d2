package timed

import (
	"encoding/binary"
	"slices"

	"github.com/z120c/z120c/analysis/internal/difference"
	"github.com/z120c/z120c/lower/msg"
)

// A snapshot is all that a walk needs to go on after a node: what is held, and the timings that it can have.
type snapshot struct {
	node  int
	slots []slot
	zones []difference.Zone
	// settled says that nothing is open, so that what follows cannot narrow what has been.
	settled bool
}

type slot struct {
	key
	duration *msg.Constraint
}

// snapshot has no zones if the walk has no timing.
func (w *walk) snapshot(node int, assumed ...difference.Bound) snapshot {
	keys := slices.DeleteFunc(w.keys(), func(k key) bool { return !w.matters(k, node) })
	s := snapshot{node: node, settled: len(keys) == 0 || keys[len(keys)-1].role <= inside}
	variables := make([]int, 0, len(keys))
	for _, k := range keys {
		if k.role >= watched || !s.settled {
			if s.slots = append(s.slots, slot{k, w.live[k].duration}); k.role != inside {
				variables = append(variables, w.live[k].variable)
			}
		}
	}
	s.zones = w.Project(variables, assumed...)
	return s
}

func (w *walk) matters(k key, node int) bool {
	switch k.role {
	case origin:
		return w.tracing || w.needed(k, node)
	case inside, extreme:
		return w.needed(key{role: inside, id: k.id}, node)
	case mark, timer:
		return w.needed(k, node)
	}
	return true
}

func (w *walk) resume(s *snapshot, zone difference.Zone) {
	if s.node < 0 {
		w.begin()
		return
	}
	w.Reset()
	clear(w.live)
	variable := w.Assume(zone)
	for _, slot := range s.slots {
		if w.live[slot.key] = (held{variable, slot.duration}); slot.role != inside {
			variable++
		}
	}
}

var beforeStart = snapshot{node: -1, zones: make([]difference.Zone, 1)}

func (m *Model) next(s *snapshot) []int {
	if s.node < 0 {
		return []int{msg.Start}
	}
	return m.successors[s.node]
}

// signature is equal for snapshots whose zones can be compared.
func (m *Model) signature(s *snapshot, more ...int) string {
	text := binary.AppendVarint(make([]byte, 0, 64), int64(s.node))
	for _, n := range more {
		text = binary.AppendVarint(text, int64(n))
	}
	for _, slot := range s.slots {
		if slot.duration != nil {
			slot.part = m.plans[slot.duration].id
		}
		text = binary.AppendVarint(binary.AppendVarint(append(text, byte(slot.role)), int64(slot.id)), int64(slot.part))
	}
	return string(text)
}

// within errs only toward no.
func within(some, others []difference.Zone) bool {
	return !slices.ContainsFunc(some, func(z difference.Zone) bool { return !slices.ContainsFunc(others, z.Within) })
}

// An antichain keeps, for each signature, the zones that no others cover.
type antichain map[string][][]difference.Zone

func (a antichain) admit(signature string, zones []difference.Zone, covers func(known, fresh []difference.Zone) bool, work *int) bool {
	known := a[signature]
	if *work -= len(known) * len(zones) / 8; slices.ContainsFunc(known, func(k []difference.Zone) bool { return covers(k, zones) }) {
		return false
	}
	a[signature] = append(slices.DeleteFunc(known, func(k []difference.Zone) bool { return covers(zones, k) }), zones)
	return true
}

func holdsMore(known, fresh []difference.Zone) bool { return within(fresh, known) }

// A step is a snapshot with the way that led to it.
type step struct {
	snapshot
	before *step
}

// stepCost is what a search's state counts for against the limit, given its memory.
const stepCost = 8

func (s *step) path() (nodes []int) {
	for ; s.node >= 0; s = s.before {
		nodes = append(nodes, s.node)
	}
	slices.Reverse(nodes)
	return nodes
}
