package plain

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/lower/msg"
)

// The search goes breadth first over what the machines and their queues can be,
// beside the ways in which the graph can be read to have done the same.
//
// Whether a run is a fault depends only on what each instance has done, so it
// first follows one order of independent steps. That gives the verdict. Only then
// does it try every order, to find a shortest fault.

type search struct {
	*system
	checker *conform.Checker
	limit   budget
}

// A visit is a world, with the graph's view of how it came about.
type visit struct {
	world
	run     *conform.Run
	history *history
	number  int32 // in its sweep
}

type history struct {
	move   move
	before *history
}

func (c *Checker) newSearch(patient bool) *search {
	machines, err := c.Machines()
	if err != nil {
		return nil
	}
	// An order between instances is none of the machines' business: another check reports it.
	unordered := *c.graph
	unordered.Nodes = slices.Clone(c.graph.Nodes)
	for i, node := range unordered.Nodes {
		if node.Chart != nil && len(node.Chart.Orders) > 0 {
			unordered.Nodes[i].Chart = &msg.Chart{Events: node.Chart.Events}
		}
	}
	// There are two sweeps, and each has half of the work.
	return &search{newSystem(machines, patient), conform.New(&unordered, c.limits), budget(c.limits.States / 2)}
}

func (s *search) decide() Verdict {
	quick := s.run(true, math.MaxInt)
	if quick.Status == analysis.Holds {
		return quick
	}
	bound := math.MaxInt
	if quick.Status == analysis.Fails {
		quick.Counterexample.Events = s.shrink(quick.Counterexample)
		bound = len(quick.Counterexample.Events) - 1
	}
	full := s.run(false, bound)
	if full.States += quick.States; full.Status == analysis.Unknown && quick.Status == analysis.Fails {
		full.Status, full.Counterexample = quick.Status, quick.Counterexample
		full.Cutoff = analysis.Cutoff{}
		full.Counterexample.Shortest = full.Bound == bound
	}
	return full
}

// A sweep is one run of the search.
type sweep struct {
	*search
	Verdict
	reduced bool
	work    budget
	seen    map[string]int32
	// defers holds, by state, the one that it defers to; or itself, if it is not reduced or still to be expanded.
	defers []int32
	next   []visit
	key    []byte
	// ambiguous says that a run had too many readings.
	ambiguous bool
}

// run searches the runs of up to so many events.
func (s *search) run(reduced bool, bound int) Verdict {
	w := &sweep{search: s, reduced: reduced, work: s.limit, seen: map[string]int32{}}
	w.Status = analysis.Unknown
	w.reach(visit{world: s.start(), run: s.checker.Start()})
	for ; w.going() && len(w.next) > 0 && w.Bound < bound; w.Bound++ {
		level := w.next
		w.next = nil
		for i := 0; i < len(level) && w.going(); i++ {
			w.expand(level[i])
		}
		if !w.going() {
			return w.result()
		}
	}
	if w.going() && len(w.next) == 0 {
		w.Status = analysis.Holds
	}
	return w.result()
}

// result adds to the verdict why the sweep was cut short, if it was.
func (w *sweep) result() Verdict {
	if w.Status != analysis.Unknown || w.work >= 0 {
		return w.Verdict
	}
	w.Cutoff = analysis.Cutoff{Count: w.States, Counted: "states"}
	if w.ambiguous {
		w.Cutoff.Cause = "a run could be read in more ways than a hundredth of --max-states"
	}
	return w.Verdict
}

func (w *sweep) going() bool { return w.work >= 0 && w.Counterexample == nil }

// expand follows the moves of a state, or under partial-order reduction only those of one instance.
//
// The cycle proviso keeps the other instances from being put off for ever: from every state, the
// search must reach one in which it follows all moves. So each reduced state defers to one of its
// successors, and a state that could only defer to itself, round a cycle, is not reduced. To ask for
// more, such as a successor that is new, would let a sender in a loop get further ahead on each turn.
func (w *sweep) expand(v visit) {
	moves := w.moves(v.world)
	if w.reduced {
		own := w.independent(v.world, moves)
		if len(own) < len(moves) && w.deferTo(v.number, w.follow(v, own)) {
			return
		}
	}
	w.follow(v, moves)
}

// deferTo lets a state defer to one of its successors, and reports whether any closes no cycle.
func (w *sweep) deferTo(state int32, successors []int32) bool {
	for _, successor := range successors {
		if last := w.lastDeferredTo(successor); last != state {
			w.defers[state] = last
			return true
		}
	}
	return false
}

// lastDeferredTo is the find of a union-find structure, with path halving.
func (w *sweep) lastDeferredTo(state int32) int32 {
	for w.defers[state] != state {
		w.defers[state] = w.defers[w.defers[state]]
		state = w.defers[state]
	}
	return state
}

// follow makes some moves, and returns the numbers of the states that they lead to.
func (w *sweep) follow(v visit, moves []move) (successors []int32) {
	for i := 0; i < len(moves) && w.going(); i++ {
		next := visit{world: w.after(v.world, moves[i]), run: v.run.Clone(), history: &history{moves[i], v.history}}
		err := next.run.Step(w.event(moves[i]))
		switch {
		case errors.Is(err, conform.ErrNoFit):
			w.fail(Implied, next.history)
		case err != nil:
			w.work = -1
			w.ambiguous = true
		default:
			successors = append(successors, w.reach(next))
		}
	}
	return successors
}

// reach returns the number of a state, and queues it if it is new.
func (w *sweep) reach(v visit) int32 {
	w.key = w.key[:0]
	for _, state := range v.states {
		w.key = binary.AppendUvarint(w.key, uint64(state))
	}
	for _, queue := range v.queues {
		w.key = append(binary.AppendUvarint(w.key, uint64(len(queue))), queue...)
	}
	w.key = append(w.key, v.run.Key()...)
	// The readings are what takes time and memory, and their key shows how large they are.
	w.work.spend(128 + 16*len(w.key))
	if number, known := w.seen[string(w.key)]; known {
		return number
	}
	v.number = int32(w.States)
	w.States++
	w.seen[string(w.key)] = v.number
	w.defers = append(w.defers, v.number)
	w.next = append(w.next, v)
	if w.atRest(v.world) && !v.run.Complete() {
		w.fail(Stuck, v.history)
	}
	return v.number
}

func (w *sweep) fail(flaw Flaw, h *history) {
	var events []conform.Event
	for ; h != nil; h = h.before {
		events = append(events, w.event(h.move))
	}
	slices.Reverse(events)
	w.Status, w.Counterexample = analysis.Fails, &Counterexample{flaw, events, !w.reduced}
}

// shrink takes from an implied scenario the last events of instances, for as long as it stays one.
func (s *search) shrink(example *Counterexample) []conform.Event {
	events, work := example.Events, s.limit
	blocked := map[string]bool{}
	for i := len(events) - 2; i >= 0 && example.Flaw == Implied && work.spend(16*len(events)); i-- {
		e := events[i]
		if blocked[e.Instance] || e.Instance == events[len(events)-1].Instance {
			continue
		}
		if shorter := slices.Delete(slices.Clone(events), i, i+1); s.possible(shorter) && s.isImplied(shorter) {
			events = shorter
		} else {
			blocked[e.Instance] = true
		}
	}
	return events
}

// isImplied reports whether the events are known to begin no run of the graph. Too many readings prove nothing.
func (s *search) isImplied(events []conform.Event) bool {
	run := s.checker.Start()
	for _, e := range events {
		if err := run.Step(e); err != nil {
			return errors.Is(err, conform.ErrNoFit)
		}
	}
	return false
}
