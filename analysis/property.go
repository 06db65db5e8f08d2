package analysis

// A Property is a question with a yes or no answer.
type Property string

// The properties. Enforced says that messages enforce every order drawn between two instances.
const (
	Acyclic      Property = "acyclic"
	FIFO         Property = "fifo"
	DeadlockFree Property = "deadlock-free"
	LivelockFree Property = "livelock-free"
	Bounded      Property = "bounded"
	RaceFree     Property = "race-free"
	Enforced     Property = "enforced"
)

// The properties of plain machines. Package report checks them, and Analysis.Check does not.
const (
	Exact          Property = "exact"
	ExactIfPatient Property = "exact-if-patient"
	Receptive      Property = "receptive"
	StallFree      Property = "stall-free"
	Assertions     Property = "assertions"
)

// The properties of time constraints. Package report checks them too.
const (
	TimeConsistent Property = "time-consistent"
	TimeRaceFree   Property = "time-race-free"
)

// A Status is the answer for a property.
type Status string

// The statuses. A search that passes its limit gives Unknown. A property that needs
// a Message Sequence Graph is NotApplicable to a specification that has activities.
const (
	Holds   Status = "holds"
	Fails   Status = "fails"
	Unknown Status = "unknown"

	NotApplicable Status = "not-applicable"
)

// A Verdict is a status with its counterexamples: at least one if it fails, but not always all.
type Verdict struct {
	Status Status
	Faults []Fault
	// Cutoff is set if a search left the status Unknown.
	Cutoff Cutoff
}

// A Fault is a counterexample. What its path and its events are depends on the property:
//
//	Acyclic       one node; events that each wait for the next
//	FIFO          one node; two receives, in the order drawn
//	DeadlockFree  a path from the start to where nothing can follow
//	LivelockFree  a cycle
//	Bounded       a cycle; a send on it that is never answered
//	RaceFree      a path; an event in its first node, and one in its last that can come before it
//	Enforced      one node; the two events, in the order drawn
type Fault struct {
	Path   []int
	Events []Place
}

// checks has the function that looks for the faults of each property.
var checks = map[Property]func(*Analysis, *findings){
	Acyclic:      (*Analysis).checkCycles,
	FIFO:         (*Analysis).checkOvertaking,
	DeadlockFree: (*Analysis).checkDeadEnds,
	LivelockFree: (*Analysis).checkEndlessCycles,
	Bounded:      (*Analysis).checkBounds,
	RaceFree:     (*Analysis).checkRaces,
	Enforced:     (*Analysis).checkOrders,
}

// Check decides a property. It returns Unknown for one that it does not know.
func (a *Analysis) Check(property Property) Verdict {
	check, known := checks[property]
	if !known {
		return Verdict{Status: Unknown}
	}
	var found findings
	check(a, &found)
	return found.verdict()
}

// mostFaults keeps a chart that is all faults from burying the rest of a report. One fault settles the status.
const mostFaults = 20

// findings collects what the check of one property finds.
type findings struct {
	faults []Fault
	cutoff *Cutoff // of the first search that gave up
}

// giveUp notes that a search has used up its budget, after so many things of some kind.
func (f *findings) giveUp(count int, counted string) {
	if f.cutoff == nil {
		f.cutoff = &Cutoff{Count: count, Counted: counted}
	}
}

// full reports whether further faults would be dropped.
func (f *findings) full() bool { return len(f.faults) >= mostFaults }

func (f *findings) add(path []int, events ...Place) {
	if !f.full() {
		f.faults = append(f.faults, Fault{Path: path, Events: events})
	}
}

// addPair adds a fault that lies between two events of one node.
func (f *findings) addPair(node int, first, second int32) {
	f.add([]int{node}, Place{node, int(first)}, Place{node, int(second)})
}

// verdict lets a fault count even if a search gave up: it is a fault whatever the rest would have shown.
func (f *findings) verdict() Verdict {
	switch {
	case len(f.faults) > 0:
		return Verdict{Status: Fails, Faults: f.faults}
	case f.cutoff != nil:
		return Verdict{Status: Unknown, Cutoff: *f.cutoff}
	default:
		return Verdict{Status: Holds}
	}
}
