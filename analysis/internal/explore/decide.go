package explore

import (
	"iter"
	"maps"
	"slices"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
)

// A Result is what is known of the faults of a system. The true ones are all among Found and Possible.
type Result struct {
	Found map[Fault]Witness
	// Possible are the faults that were neither found nor ruled out. It counts only if IsLimited is set.
	Possible []Fault
	// IsLimited says that some search has ended. Otherwise any fault may still be there.
	IsLimited bool
	// QueueBound is a length of queue within which Found has every fault. It is 0 if that is not known of any,
	// and also if nothing more is possible.
	QueueBound int
	// States is how many were searched.
	States int
}

// IsComplete reports whether every fault has been found.
func (r *Result) IsComplete() bool { return r.IsLimited && len(r.Possible) == 0 }

// A Charger is a System that pays for its own work. It is given the budget of each pass before that runs.
type Charger interface{ ChargeTo(work *budget.Budget) }

// A decision is the search for all faults of one system.
type decision struct {
	*cache
	start  []State
	limits source.Limits
	result Result
}

// firstTurn is the units of the first turn that each side gets. Most systems need no second.
const firstTurn = 1000

// oneSidedShare is the part of a turn that the one-sided search gets. Where it helps, it is small.
const oneSidedShare = 6

// The shares of the limit on states that the last passes get.
const (
	walkShare         = 8
	shortestRunsShare = 16
	queueBoundShare   = 16
)

// Once a queue has had many copies of a message, it most likely grows for ever, and still longer ones show
// nothing new. The search then gets only a share of the limit.
const (
	manyCopies      = 40
	longQueuesShare = 4
)

// Decide looks for every fault. It gives up at the limit on states, or sooner once isSettled accepts what is known.
// That is asked between turns, and is told the units that have been spent.
func Decide(system System, limits source.Limits, isSettled func(r *Result, spent int) bool) Result {
	start := system.Start()
	d := &decision{
		cache:  newCache(system, len(start)),
		start:  start,
		limits: limits.WithDefaults(),
		result: Result{Found: map[Fault]Witness{}},
	}
	d.closeIn(isSettled)
	if !d.result.IsComplete() {
		d.walk()
		d.findQueueBound()
	}
	d.shorten()
	return d.result
}

func (d *decision) newBudget(units int) *budget.Budget {
	work := budget.New(units, d.limits)
	d.work = work
	if charger, pays := d.system.(Charger); pays {
		charger.ChargeTo(work)
	}
	return work
}

// closeIn runs the true search and the coarse ones in turns. Until a queue has had two copies
// of a message, abstract queues would only repeat the true search, so they wait for that.
func (d *decision) closeIn(isSettled func(r *Result, spent int) bool) {
	work := d.newBudget(d.limits.States)
	truth := d.newPass(d.start, method{
		granularity:  byReaction,
		precision:    unlimited,
		longestQueue: unlimited,
		defersCopies: true,
	})
	coarse := d.newCoarsePass(1)
	oneSided := &oneSidedSearch{unordered: d.newUnorderedPass(d.start), isTried: map[int]bool{}}
	defer func() { d.result.States += truth.reached.Len() + coarse.reached.Len() }()

	for turn := firstTurn; !work.Exhausted(); turn += turn / 2 {
		truth.run(work, turn)
		d.collect(truth)
		if truth.isFinished() {
			d.limit(maps.Keys(truth.sightings))
			return
		}
		if seen := oneSided.run(d, work, turn/oneSidedShare); seen != nil {
			d.limit(seen)
		}
		if hasCopies := truth.mostCopies > 1 || len(truth.deferred) > 0; hasCopies && !d.result.IsComplete() {
			coarse.run(work, turn)
		}
		if coarse.isFinished() {
			d.limit(maps.Keys(coarse.sightings))
			d.result.States += coarse.reached.Len()
			coarse = d.newCoarsePass(2 * coarse.precision)
		}
		spent := d.limits.States - work.Left()
		isHopeless := truth.mostCopies > manyCopies && spent > d.limits.States/longQueuesShare
		if d.result.IsComplete() || isHopeless || isSettled(&d.result, spent) {
			return
		}
	}
}

func (d *decision) newCoarsePass(precision int) *pass {
	return d.newPass(d.start, method{granularity: byReaction, precision: precision, longestQueue: unlimited})
}

// collect adds the faults of a true pass that are new.
func (d *decision) collect(p *pass) {
	for _, fault := range slices.Sorted(maps.Keys(p.sightings)) {
		if _, known := d.result.Found[fault]; !known {
			d.result.Found[fault] = Witness{Steps: p.witness(fault)}
		}
	}
	d.result.Possible = slices.DeleteFunc(d.result.Possible, d.isFound)
}

func (d *decision) isFound(fault Fault) bool {
	_, found := d.result.Found[fault]
	return found
}

// limit rules out the faults that are not among those which a finished pass has seen.
func (d *decision) limit(faults iter.Seq[Fault]) {
	seen := slices.Sorted(faults)
	if !d.result.IsLimited {
		d.result.IsLimited = true
		d.result.Possible = slices.Clone(seen)
	}
	d.result.Possible = slices.DeleteFunc(d.result.Possible, func(fault Fault) bool {
		_, isSeen := slices.BinarySearch(seen, fault)
		return !isSeen || d.isFound(fault)
	})
}

// walk looks for the faults that lie too deep for the other passes.
func (d *decision) walk() {
	p := d.newPass(d.start, method{granularity: byReaction, precision: unlimited, longestQueue: unlimited})
	p.walk(d.newBudget(d.limits.States / walkShare))
	d.result.States += p.reached.Len()
	d.collect(p)
}

// findQueueBound searches with ever longer queues, event by event. A reduced pass would not do:
// it may reorder a run so that its queues are longer.
func (d *decision) findQueueBound() {
	work := d.newBudget(d.limits.States / queueBoundShare)
	for length := 1; !d.result.IsComplete(); length++ {
		p := d.newPass(d.start, method{granularity: byEvent, precision: unlimited, longestQueue: length})
		p.run(work, work.Left())
		d.result.States += p.reached.Len()
		d.collect(p)
		if !p.isFinished() {
			return
		}
		d.result.QueueBound = length
		if !p.wasHeldBack {
			d.limit(maps.Keys(p.sightings))
		}
	}
	d.result.QueueBound = 0
}

// shorten searches breadth first, event by event, until each fault is known to have a shortest run.
func (d *decision) shorten() {
	if len(d.result.Found) == 0 {
		return
	}
	work := d.newBudget(d.limits.States / shortestRunsShare)
	p := d.newPass(d.start, method{granularity: byEvent, precision: unlimited, longestQueue: unlimited})
	for turn := firstTurn; ; turn += turn / 2 {
		p.run(work, turn)
		d.collect(p)
		if d.takeShortest(p) || work.Exhausted() || p.isFinished() {
			break
		}
	}
	d.result.States += p.reached.Len()
}

// takeShortest marks the witnesses that a breadth-first pass has found or confirmed, and reports whether all are.
func (d *decision) takeShortest(p *pass) (areAllShortest bool) {
	areAllShortest = true
	for fault, witness := range d.result.Found {
		if witness.IsShortest {
			continue
		}
		if _, isSeen := p.sightings[fault]; isSeen {
			witness = Witness{Steps: p.witness(fault), IsShortest: true}
		} else {
			// A shorter run would have shown at a state that fewer events than this lead to.
			witness.IsShortest = len(witness.Steps) <= p.levels
		}
		d.result.Found[fault] = witness
		areAllShortest = areAllShortest && witness.IsShortest
	}
	return areAllShortest
}
