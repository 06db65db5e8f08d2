// Package verify explores every schedule of the real engine, to a bound, and
// compares what it does with what the graph specifies.
//
// Decisions and deliveries cannot be seen in a trace. So the search goes
// breadth first over traces, and keeps for each the set of all the states that
// the machines can be in after it, beside package conform's view of the same
// trace. The two must offer the same next events, and agree on where a run is over.
package verify

import (
	"errors"
	"fmt"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/realize"
)

// Options are the settings of Check. The zero value is ready to use.
type Options struct {
	// MaxEvents is the bound. If it is zero, the search goes to 40 events, or as far as a tenth of Limits.States takes it.
	MaxEvents int
	Limits    source.Limits
	// Progress, if set, is called now and then.
	Progress func(events, states int)
}

// usualBound is the default of Options.MaxEvents. A Result gives the bound that was reached.
const usualBound = 40

// A Result is what the search found.
type Result struct {
	Status analysis.Status `json:"status"`
	// Bound is the length up to which every trace was explored.
	Bound  int `json:"bound"`
	States int `json:"states"`
	// Exhaustive says that no longer trace leads to a new state.
	Exhaustive bool `json:"exhaustive"`
	// Coordinated says that charts were compared in place of their interleavings, of which a leader loses some.
	Coordinated bool `json:"coordinated"`
	// Failure says what is wrong after the events of Trace.
	Failure string               `json:"failure,omitempty"`
	Trace   []machine.TraceEvent `json:"trace,omitempty"`
}

// A visit is a trace, with all that can be true after it.
type visit struct {
	worlds []world
	run    *conform.Run
	trace  *history
}

type history struct {
	event  *machine.ChartEvent
	before *history
}

type search struct {
	*space
	Result
	options Options
	limit   int
	seen    map[string]bool
	// ambiguous says that a trace had more readings than the limit allows, which ends the search.
	ambiguous bool
}

// Check verifies the realization of a graph that has no cyclic chart.
func Check(a *analysis.Analysis, options Options) Result {
	s := &search{space: newSpace(realize.Tables(a)), options: options, limit: options.Limits.WithDefaults().States, seen: map[string]bool{}}
	s.Coordinated = slices.ContainsFunc(a.Choices(), func(c analysis.Choice) bool { return c.Coordinated() })
	bound := options.MaxEvents
	if bound == 0 {
		bound, s.limit = usualBound, s.limit/10
	}
	level := []visit{{worlds: []world{s.start()}, run: conform.New(a.Graph(), options.Limits).Start()}}
	for s.Bound < bound && len(level) > 0 {
		if level = s.deepen(level); s.stopped() {
			break
		}
		s.Bound++
	}
	if s.Exhaustive = len(level) == 0 && !s.stopped(); s.Coordinated && s.Failure == "" {
		s.checkPaths()
	}
	switch {
	case s.Failure != "":
		s.Status = analysis.Fails
	case !s.Exhaustive && s.Bound < max(1, options.MaxEvents):
		s.Status = analysis.Unknown
	default:
		s.Status = analysis.Holds
	}
	s.Exhaustive = s.Exhaustive && !s.heldBack
	return s.Result
}

func (s *search) stopped() bool { return s.Failure != "" || s.States > s.limit || s.ambiguous }

func (s *search) deepen(level []visit) (next []visit) {
	for _, v := range level {
		if s.stopped() {
			return nil
		}
		next = append(next, s.expand(v)...)
	}
	return next
}

// An offer is an event that the machines can do next, with the worlds that it leads to.
type offer struct {
	event  *machine.ChartEvent
	worlds []world
}

func (s *search) expand(v visit) (next []visit) {
	offers, order, canEnd := s.close(v)
	if s.stopped() {
		return nil
	}
	if !s.Coordinated {
		s.checkComplete(v, offers, canEnd)
	}
	for _, e := range order {
		after := visit{distinct(offers[e].worlds), v.run.Clone(), &history{offers[e].event, v.trace}}
		err := after.run.Step(e)
		if errors.Is(err, conform.ErrAmbiguous) {
			s.ambiguous = true
			return nil
		}
		if err != nil {
			s.fail(after.trace, "the machines can do the last event, which the specification does not allow")
			return nil
		}
		if key := keyOf(after.worlds) + after.run.Key(); !s.seen[key] {
			s.seen[key], next = true, append(next, after)
		}
	}
	return next
}

// close makes every move that a trace does not show, and gathers the events that can follow.
func (s *search) close(v visit) (offers map[conform.Event]*offer, order []conform.Event, canEnd bool) {
	offers = map[conform.Event]*offer{}
	reached := map[world]bool{}
	for queue := slices.Clone(v.worlds); len(queue) > 0 && !s.stopped(); queue = queue[1:] {
		w := queue[0]
		if reached[w] {
			continue
		}
		reached[w] = true
		s.count()
		moved := s.moves(w, s.Bound, func(event *machine.ChartEvent, to world) {
			if event == nil {
				queue = append(queue, to)
				return
			}
			e := s.label(event)
			if offers[e] == nil {
				offers[e], order = &offer{event: event}, append(order, e)
			}
			offers[e].worlds = append(offers[e].worlds, to)
		})
		if !moved {
			canEnd = s.checkEnd(v, w) || canEnd
		}
	}
	return offers, order, canEnd
}

func (s *search) count() {
	if s.States++; s.States%(1<<14) == 0 && s.options.Progress != nil {
		s.options.Progress(s.Bound, s.States)
	}
}

func (s *search) checkEnd(v visit, w world) (ended bool) {
	switch waiting, err := s.waiting(w); {
	case err != nil:
		s.fail(v.trace, "a machine refuses a packet: %v", err)
	case len(waiting) > 0:
		s.fail(v.trace, "deadlock: nothing can happen, and %s must still wait", source.Enumerate(waiting, "and"))
	case !v.run.Complete():
		s.fail(v.trace, "every machine has finished, but the specified run is not over")
	default:
		return true
	}
	return false
}

func (s *search) checkComplete(v visit, offers map[conform.Event]*offer, canEnd bool) {
	for _, expected := range v.run.Expected() {
		if offers[expected.Event] == nil {
			s.fail(v.trace, "the specification allows that %s next, but the machines never do that", expected.Event)
		}
	}
	if v.run.Complete() && !canEnd {
		s.fail(v.trace, "the specification allows the run to end here, but the machines never finish")
	}
}

func (s *search) fail(trace *history, format string, args ...any) {
	if s.Failure != "" {
		return
	}
	for s.Failure = fmt.Sprintf(format, args...); trace != nil; trace = trace.before {
		s.Trace = append(s.Trace, s.protocol.Describe(trace.event))
	}
	slices.Reverse(s.Trace)
}
