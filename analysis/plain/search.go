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
	seen    map[string]bool
	next    []visit
	key     []byte
}

// run searches the runs of up to so many events.
func (s *search) run(reduced bool, bound int) Verdict {
	w := &sweep{search: s, Verdict: Verdict{Status: analysis.Unknown}, reduced: reduced, work: s.limit, seen: map[string]bool{}}
	w.reach(visit{world: s.start(), run: s.checker.Start()})
	for ; w.going() && len(w.next) > 0 && w.Bound < bound; w.Bound++ {
		level := w.next
		w.next = nil
		for i := 0; i < len(level) && w.going(); i++ {
			w.expand(level[i])
		}
		if !w.going() {
			return w.Verdict
		}
	}
	if w.going() && len(w.next) == 0 {
		w.Status = analysis.Holds
	}
	return w.Verdict
}

func (w *sweep) going() bool { return w.work >= 0 && w.Counterexample == nil }

func (w *sweep) expand(v visit) {
	moves := w.moves(v.world)
	if w.reduced {
		// A step back to a known state could put the other instances off for ever.
		if own := w.independent(v.world, moves); len(own) > 0 && (w.follow(v, own) || len(own) == len(moves)) {
			return
		}
	}
	w.follow(v, moves)
}

// follow reports whether every move led somewhere new.
func (w *sweep) follow(v visit, moves []move) (fresh bool) {
	fresh = true
	for i := 0; i < len(moves) && w.going(); i++ {
		next := visit{w.after(v.world, moves[i]), v.run.Clone(), &history{moves[i], v.history}}
		switch err := next.run.Step(w.event(moves[i])); {
		case errors.Is(err, conform.ErrNoFit):
			w.fail(Implied, next.history)
		case err != nil:
			w.work = -1
		default:
			fresh = w.reach(next) && fresh
		}
	}
	return fresh
}

func (w *sweep) reach(v visit) (fresh bool) {
	w.key = w.key[:0]
	for _, state := range v.states {
		w.key = binary.AppendUvarint(w.key, uint64(state))
	}
	for _, queue := range v.queues {
		w.key = append(binary.AppendUvarint(w.key, uint64(len(queue))), queue...)
	}
	w.key = append(w.key, v.run.Key()...)
	// The readings are what takes time and memory, and their key shows how large they are.
	if w.work.spend(128 + 16*len(w.key)); w.seen[string(w.key)] {
		return false
	}
	w.seen[string(w.key)], w.next = true, append(w.next, v)
	if w.States++; w.atRest(v.world) && !v.run.Complete() {
		w.fail(Stuck, v.history)
	}
	return true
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
		if shorter := slices.Delete(slices.Clone(events), i, i+1); s.possible(shorter) && !s.fits(shorter) {
			events = shorter
		} else {
			blocked[e.Instance] = true
		}
	}
	return events
}

func (s *search) fits(events []conform.Event) bool {
	run := s.checker.Start()
	return !slices.ContainsFunc(events, func(e conform.Event) bool { return errors.Is(run.Step(e), conform.ErrNoFit) })
}
