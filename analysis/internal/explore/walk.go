package explore

import (
	"math/rand/v2"

	"github.com/z120c/z120c/analysis/internal/budget"
)

// A search that is breadth first does not come to a fault that needs a long run, such as a window of sixteen that is
// one too large, if much else can happen on the way. Random walks do, if they are one-sided enough. So each
// walk has its own likes and dislikes among the events, as in swarm testing. They only ever find true faults.
//
// Such a fault is mostly a count that gets too high. So if the system names its counts, the walks climb them one
// at a time: each short walk begins where the count was highest so far.

// A Counter is a System whose states have counts.
type Counter interface {
	// Counts returns how many there are.
	Counts() int
	// Count returns the value of one, given the states of all machines.
	Count(count int, states []State) int64
}

const (
	// mostDislike is the greatest power of two by which one event is less likely than another.
	mostDislike = 12
	longWalk    = 256
	shortWalk   = 40
	// A climb ends after so many walks in a row that have got no higher, or so many that have.
	mostFailures = 32
	mostClimbs   = 80
	// A variable that gains more than this at once has been given a value, and counts nothing.
	longestStride = 1024
)

// A walker makes the same walks each time.
type walker struct {
	*pass
	random *rand.Rand
}

// walk makes walks until the budget ends.
func (p *pass) walk(work *budget.Budget) {
	p.work = work
	w := walker{p, rand.New(rand.NewPCG(1, 1))}
	counter, hasCounts := p.system.(Counter)
	for !work.Exhausted() {
		w.walkFrom(0, longWalk, func() bool { return false })
		for count := 0; hasCounts && count < counter.Counts(); count++ {
			w.climb(func() int64 { return counter.Count(count, p.next.states) })
		}
	}
}

// climb is given the count in the state that a walk has just come to.
func (w walker) climb(count func() int64) {
	var highest int64
	isHigher := func() bool { return count() > highest }
	from := int32(0)
	for climbs, failures := 0, 0; climbs < mostClimbs && failures < mostFailures; failures++ {
		state, hasClimbed := w.walkFrom(from, shortWalk, isHigher)
		if !hasClimbed {
			continue
		}
		if count() > highest+longestStride {
			return
		}
		from = state
		highest = count()
		climbs++
		failures = 0
	}
}

// walkFrom reports whether it has come to its goal.
func (w walker) walkFrom(state int32, length int, isGoal func() bool) (end int32, isAtGoal bool) {
	taste := w.random.Uint64()
	for goesOn := true; goesOn && length > 0 && w.work.Spend(1); length-- {
		state, goesOn = w.stepAtRandom(state, taste, w.random)
		if goesOn && isGoal() {
			return state, true
		}
	}
	return state, false
}

// stepAtRandom notes the faults of a state and of all its moves, and makes one of those.
func (p *pass) stepAtRandom(state int32, taste uint64, random *rand.Rand) (next int32, goesOn bool) {
	p.load(state)
	p.sightStalls(state)
	var chosen move
	total := 0
	for _, m := range p.moves {
		p.sight(m.faults, sighting{state: state, move: m})
		if m.to == NoState || p.state(m.to).IsOver { // the end of a run leads to nothing deep
			continue
		}
		// Each move replaces the choice so far with the chance of its share in the weights so far.
		weight := weightOf(m.steps[0].Event, taste)
		total += weight
		if random.IntN(total) < weight {
			chosen = m
		}
	}
	if chosen.reaction == nil {
		return state, false
	}
	p.apply(chosen, 0, 1)
	next = p.reach(state, 0)
	p.pay()
	return next, true
}

// weightOf is a hash of an event and a walk's taste, to a power of two.
func weightOf(event int32, taste uint64) int {
	var hash rand.PCG
	hash.Seed(taste, uint64(event))
	return 1 << (hash.Uint64() % (mostDislike + 1))
}
