package plain

import (
	"cmp"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// Safety is what the search of the machines themselves has found. It needs no graph to compare them with.
type Safety struct {
	Receptive, StallFree, Assertions Finding
	// Holes are sorted by instance, state, peer and message, and no two agree in all four.
	Holes []Hole
	// Stalls are sorted by instance and state, and no two agree in both.
	Stalls []Stall
	// Failures are sorted by instance and place.
	Failures []Failure
}

// A Finding is the verdict on one property.
type Finding struct {
	Status analysis.Status
	// Complete says that it is proved that there are no more faults than those listed. It is so if the property holds.
	Complete bool
	// If it is not, there are no more in the runs that never have over QueueBound messages in a queue,
	// and in which the values from outside are those of Sampled.
	// It is 0 if the search did not get so far for any length.
	QueueBound int
	// Cutoff is zero if the search came to its end, and only the samples keep that from being a proof.
	Cutoff  analysis.Cutoff
	Sampled []Samples
}

// A Hole is a message that can reach a state which has no transition for it.
type Hole struct {
	Waiting
	// Peer is the sender. Message is empty for the signal that creates an instance.
	Peer, Message string
	// Drop is the step that would come next, in which the message goes to Unexpected. It has the message's fields.
	Drop Step
	// Witness ends just before that.
	Witness
}

// A Stall is a state that is not final, and in which an instance can wait for ever.
type Stall struct {
	Waiting
	// Witness ends where all the machines rest.
	Witness
}

// A Failure is an assertion that can be false, or an operation that can fail.
type Failure struct {
	Instance string
	// Span is that of the event.
	Span source.Span
	*data.Failure
	// The last of the witness's Steps is the one that fails.
	Witness
}

// Waiting says where an instance waits.
type Waiting struct {
	Instance string
	// State is the name of one of the machine's states, or of a state of one of its activities. In a par, a hole is
	// that of the first activity which has the message anywhere, and otherwise that of the par's own state.
	// A stall is that of each activity which is not final, and if all are, that of the par's own state.
	State string
	Span  source.Span
}

// Safety looks for the holes and the stalls of some instances, or of all if none is named. The failures of
// all instances count, since a peer's assertions are about what it is sent.
// It may run at the same time as Exact, once Machines has returned.
func (c *Checker) Safety(instances []string) Safety {
	machines, err := c.Machines()
	if err != nil {
		unknown := Finding{Status: analysis.Unknown, Cutoff: withoutMachines().Cutoff}
		return Safety{Receptive: unknown, StallFree: unknown, Assertions: unknown}
	}
	s := &safetySearch{machines: machines, instances: instances, limits: c.limits, faults: new(alphabet[fault])}
	if c.graph.Data == nil {
		s.searchTruly(c.limits.States)
	} else {
		s.searchWithData()
	}
	return s.safety()
}

// A safetySearch gathers what the searches with true and with coarse values show.
type safetySearch struct {
	machines  []Machine
	instances []string
	limits    source.Limits
	faults    *alphabet[fault]

	// system and result are those of the latest search with true values.
	system *numberedSystem
	result explore.Result
	// coarse has the results of those with coarse values that have ruled anything out.
	coarse []explore.Result
}

// The shares of the limit on states that the searches before the last get, where there is data.
const (
	firstShare  = 8
	coarseShare = 2
)

// searchWithData first gives true values a short try, which settles most protocols. Coarse values may prove what
// true ones cannot: first with very few kept apart, and with more if the true search had to sample, or a variable
// keeps taking new values. Only then does the true search get the whole limit.
func (s *safetySearch) searchWithData() {
	s.searchTruly(s.limits.States / firstShare)
	s.searchCoarsely(fewValues, s.limits.States/firstShare)
	if d := s.system.domain; !d.isExact() || d.hasMany {
		s.searchCoarsely(mostValues, s.limits.States/coarseShare)
	}
	if !s.isComplete() && !s.result.IsComplete() {
		s.searchTruly(s.limits.States)
	}
}

// searchCoarsely keeps some values of each variable apart, unless all is settled. The states grow with the product
// of those numbers, so a few values can prove what many cannot.
func (s *safetySearch) searchCoarsely(values, states int) {
	if s.isComplete() {
		return
	}
	system := s.newSystem(true)
	system.domain.mostHeld = values
	result := explore.Decide(system, s.limitsWith(states), func(*explore.Result, int) bool { return false })
	if result.IsLimited && system.domain.isExact() {
		s.coarse = append(s.coarse, result)
	}
}

func (s *safetySearch) limitsWith(states int) source.Limits {
	limits := s.limits
	limits.States = max(1, states)
	return limits
}

func (s *safetySearch) newSystem(isCoarse bool) *numberedSystem {
	system := newNumberedSystem(s.machines, isCoarse)
	system.faults = s.faults
	system.watch(s.instances)
	return system
}

func (s *safetySearch) searchTruly(states int) {
	s.system = s.newSystem(false)
	s.result = explore.Decide(s.system, s.limitsWith(states), func(r *explore.Result, spent int) bool {
		s.result = *r
		return s.isSettled(spent, states)
	})
}

// unitsForMoreStalls is how long the search goes on only to find more stalls than one.
// Most follow from a hole or from each other, so the first is what counts.
const unitsForMoreStalls = 50_000

// isSettled reports whether to stop before the limit on states. Each hole and each failure needs its own mend,
// so the search for more goes on for half of that, even when all verdicts are known.
func (s *safetySearch) isSettled(spent, limit int) bool {
	isEnough := func(kind faultKind, units int) bool {
		f := s.finding(kind)
		return f.Complete || f.Status == analysis.Fails && spent >= units
	}
	return isEnough(stallFault, unitsForMoreStalls) && isEnough(holeFault, limit/2) && isEnough(failureFault, limit/2)
}

func (s *safetySearch) isComplete() bool {
	return s.finding(holeFault).Complete && s.finding(stallFault).Complete && s.finding(failureFault).Complete
}

// finding returns the verdict on the faults of one kind.
func (s *safetySearch) finding(kind faultKind) Finding {
	f := Finding{Status: analysis.Unknown, Complete: s.hasFoundAll(kind)}
	if f.Complete {
		f.Status = analysis.Holds
	} else {
		f.QueueBound = s.result.QueueBound
		f.Sampled = s.system.domain.sampled
		f.Cutoff = s.cutoff()
	}
	for found := range s.result.Found {
		if s.faults.letters[found].kind == kind {
			f.Status = analysis.Fails
		}
	}
	return f
}

func (s *safetySearch) cutoff() analysis.Cutoff {
	cutoff := analysis.Cutoff{Count: s.result.States, Counted: "states"}
	switch {
	case !s.result.IsComplete():
		return cutoff
	case s.system.domain.isCut:
		cutoff.Cause = "a string became too long to follow"
		cutoff.Inherent = true
		return cutoff
	}
	return analysis.Cutoff{}
}

// hasFoundAll reports whether one of the searches rules out every fault of a kind that has no true run yet.
func (s *safetySearch) hasFoundAll(kind faultKind) bool {
	isOpen := func(number explore.Fault) bool {
		_, isFound := s.result.Found[number]
		return !isFound && s.faults.letters[number].kind == kind
	}
	if kind == failureFault && !s.mayFail() {
		return true
	}
	isProof := s.result.IsLimited && s.system.domain.isExact()
	if isProof && !slices.ContainsFunc(s.result.Possible, isOpen) {
		return true
	}
	return slices.ContainsFunc(s.coarse, func(r explore.Result) bool {
		found := slices.Collect(maps.Keys(r.Found))
		return !slices.ContainsFunc(r.Possible, isOpen) && !slices.ContainsFunc(found, isOpen)
	})
}

func (s *safetySearch) mayFail() bool {
	return slices.ContainsFunc(s.machines, func(m Machine) bool {
		return m.Data != nil && slices.ContainsFunc(m.Data.Codes, (*data.Code).MayFail)
	})
}

func (s *safetySearch) safety() Safety {
	safety := Safety{
		Receptive:  s.finding(holeFault),
		StallFree:  s.finding(stallFault),
		Assertions: s.finding(failureFault),
	}
	for number, found := range s.result.Found {
		moves := make([]int32, len(found.Steps))
		for i, step := range found.Steps {
			moves[i] = step.Event
		}
		steps := s.system.replay(moves)
		witness := func(steps []Step) Witness {
			isShortest := found.IsShortest && s.system.domain.isExact() // another value might have a shorter run
			return Witness{Events: tracedEvents(steps), Steps: steps, Shortest: isShortest}
		}
		switch f, last := s.faults.letters[number], len(steps)-1; f.kind {
		case holeFault:
			hole := Hole{f.Waiting, f.message.Peer, f.message.Name, steps[last], witness(steps[:last])}
			safety.Holes = append(safety.Holes, hole)
		case stallFault:
			safety.Stalls = append(safety.Stalls, Stall{f.Waiting, witness(steps)})
		case failureFault:
			safety.Failures = append(safety.Failures, Failure{f.Instance, f.Span, steps[last].Failure, witness(steps)})
		}
	}
	slices.SortFunc(safety.Holes, func(a, b Hole) int {
		return cmp.Or(a.compare(b.Waiting), cmp.Compare(a.Peer, b.Peer), cmp.Compare(a.Message, b.Message))
	})
	slices.SortFunc(safety.Stalls, func(a, b Stall) int { return a.compare(b.Waiting) })
	slices.SortFunc(safety.Failures, func(a, b Failure) int {
		return cmp.Or(
			cmp.Compare(a.Instance, b.Instance),
			cmp.Compare(a.Span.Position().File, b.Span.Position().File),
			cmp.Compare(a.Span.Start, b.Span.Start),
			cmp.Compare(a.Reason(), b.Reason()),
		)
	})
	return safety
}

func (w Waiting) compare(other Waiting) int {
	return cmp.Or(cmp.Compare(w.Instance, other.Instance), cmp.Compare(w.State, other.State))
}
