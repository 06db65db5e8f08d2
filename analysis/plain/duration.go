package plain

import (
	"slices"
	"time"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// A VariantStep is a transition of a machine that also keeps track of which start of a timer it is coming to.
//
// Durations are no part of a letter. So the minimal machine may have one state for two places that go on alike, but
// for the duration of a timer that they start. The variants of the state tell those places apart, and leave the
// machine's states, and so its version, as they are. Variant 0 is the one that the shortest run reaches.
type VariantStep struct {
	State, Variant int
	Letter
	ToVariant int
	// Duration is the one that is written at this start of a timer, or 0.
	Duration time.Duration
}

// A DurationClash is two starts of a timer that a machine makes as one, since it cannot know yet which it is at.
type DurationClash struct{ Shorter, Longer *msg.Event }

// Variants returns all the steps of an instance's machine with variants. At a clash they have the longer duration.
// A start that is written once is the shorter of at most one clash.
// If the graph has activities or Data there are no steps, since the transitions have the durations.
func Variants(g *msg.Graph, instance int, limits source.Limits) ([]VariantStep, []DurationClash, error) {
	b, err := buildOne(g, instance, limits)
	if err != nil {
		return nil, nil, err
	}
	if hasRefinedLetters(g) {
		return nil, b.clashes, nil
	}
	r := &refinement{part: b.parts[0], hasClash: map[source.Span]bool{}}
	r.minimizeWithDurations()
	return r.steps(), r.clashes, nil
}

// A refinement is the minimal machine whose letters include their durations. Each of its classes lies in one state.
type refinement struct {
	*part

	durations [][]time.Duration // by set and arc
	refined   []int32           // by set: its class
	clashes   []DurationClash
	// hasClash goes by the text, since a chart that is referred to twice has two events for each start.
	hasClash map[source.Span]bool
}

func (r *refinement) minimizeWithDurations() {
	type timedLetter struct {
		letter   int32
		duration time.Duration
	}
	var letters alphabet[timedLetter]
	timed := automaton{arcs: make([][]arc, len(r.sets.arcs)), final: r.sets.final}
	r.durations = make([][]time.Duration, len(r.sets.arcs))
	for set, arcs := range r.sets.arcs {
		for _, out := range arcs {
			duration := r.durationAt(set, r.view.letters[out.letter].Letter)
			r.durations[set] = append(r.durations[set], duration)
			timed.addArc(int32(set), arc{letter: letters.number(timedLetter{out.letter, duration}), to: out.to})
		}
	}
	r.refined = minimize(&timed)
}

// durationAt returns the longest duration that a letter has at the places of a set.
func (r *refinement) durationAt(set int, letter Letter) time.Duration {
	if letter.Kind != msg.StartTimer {
		return 0
	}
	var starts []*msg.Event
	var longest *msg.Event
	for _, member := range r.sets.members[set] {
		for _, next := range r.view.places[member].next {
			if LetterOf(r.view.graph, next.event) != letter || durationOf(next.event) == 0 {
				continue
			}
			starts = append(starts, next.event)
			if longest == nil || durationOf(next.event) > durationOf(longest) {
				longest = next.event
			}
		}
	}
	if longest == nil {
		return 0
	}
	for _, start := range starts {
		if durationOf(start) != durationOf(longest) && !r.hasClash[start.Span] {
			r.hasClash[start.Span] = true
			r.clashes = append(r.clashes, DurationClash{Shorter: start, Longer: longest})
		}
	}
	return durationOf(longest)
}

func durationOf(e *msg.Event) time.Duration {
	duration, _ := e.Duration()
	return duration
}

// steps numbers the variants of each state breadth first, in the order of the letters, as the states are numbered.
func (r *refinement) steps() []VariantStep {
	stateOf := func(set int32) int { return r.indexOfSet(int(set)) }
	variantOf := map[int32]int{} // by class
	variants := make([]int, len(r.states))
	var pending []int32 // a set of each class
	meet := func(set int32) int {
		if _, known := variantOf[r.refined[set]]; !known {
			variantOf[r.refined[set]] = variants[stateOf(set)]
			variants[stateOf(set)]++
			pending = append(pending, set)
		}
		return variantOf[r.refined[set]]
	}
	var steps []VariantStep
	for meet(0); len(pending) > 0; pending = pending[1:] {
		set := pending[0]
		for _, t := range r.states[stateOf(set)].Next {
			hasLetter := func(a arc) bool { return r.view.letters[a.letter].Letter == t.Letter }
			at := slices.IndexFunc(r.sets.arcs[set], hasLetter)
			steps = append(steps, VariantStep{
				State:     stateOf(set),
				Variant:   variantOf[r.refined[set]],
				Letter:    t.Letter,
				ToVariant: meet(r.sets.arcs[set][at].to),
				Duration:  r.durations[set][at],
			})
		}
	}
	return steps
}
