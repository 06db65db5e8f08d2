package driver

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
)

// A State is a generated state type, with events of type E.
type State[S any, E ~int] interface {
	~int
	Next(E) (S, bool)
	Final() bool
}

// A Table is what the runtime knows of one instance. States and events are numbers here; event 0 is none.
type Table struct {
	Instance string
	// Version follows a state's name in its text.
	Version string
	Peers   []string
	States  []string // the machine's own, and then those of each activity
	Events  []string
	Letters []Letter // by event
	Coding  *Coding
	Timers  []TimerInfo
	// HasChannels says that some state waits for an input, or for a decision beside something else.
	HasChannels bool

	// Crossing lists, for a state that sends, the peers that may have a message on its way to this instance then.
	Crossing map[int][]string

	// Two starts of a timer that differ only in their duration leave the same state. So a machine also keeps
	// track of a variant of its state, which is nearly always 0. Variants has the steps that lead to any other,
	// and Durations the starts whose duration is not the timer's usual one.
	Variants  map[Step]int
	Durations map[Step]time.Duration

	// Pars has the states in which activities go on side by side.
	Pars map[int]*Par
	// Discards lists, for a state, the receives of activities that an interrupt has abandoned.
	Discards map[int][]int
	// Shadowed lists, for a state, the events that an earlier activity always takes from it.
	Shadowed map[int][]int

	// These are set for a machine with data. Edges then has all its transitions, by state, in order of precedence.
	Coded []CodedEvent
	Edges map[int][]Edge

	next  func(state, event int) (int, bool)
	final func(state int) bool

	// A machine with activities has many events, so these spare a search among them all. They are nil for any other.
	details      []stateDetails   // by state
	eventsByName map[string][]int // by the name of their message
}

// A Par is a state in which activities go on side by side. Its own transitions begin its interrupts.
type Par struct {
	// Starts has the first state of each activity, in written order.
	Starts []int
	// Then is the state that follows the par, or NoState. While all activities are final, the machine has its
	// transitions too.
	Then int
	// Timers are those that an interrupt stops.
	Timers []int

	// activitiesWith lists, by event, the activities that have it in any state.
	activitiesWith [][]int
	// starters lists, by timer, the activities that start it.
	starters [][]int
}

// A CodedEvent is one way in which a machine with data makes an event, or is a guard or a computed action.
//
// A state may take ack(n) and ack(_), and go different ways. So each has a number of its own, and those numbers follow
// the protocol's events. The event for ack then stands for both: a state has it if it has either.
type CodedEvent struct {
	// Of is the protocol's event, or 0.
	Of int
	// Text is its code as the chart has it.
	Text    string
	IsGuard bool
	// MatchesVariable says that whether a message fits depends on the variables.
	MatchesVariable bool
}

// An Edge is a transition of a machine with data. It has its Place in the chart if it may fail.
type Edge struct {
	Event, To int
	Place     string
}

// NoState is the Then of a par that only an interrupt can end.
const NoState = -1

// stateDetails are what is often asked about a state.
type stateDetails struct {
	events, targets []int // of its transitions
	uncoded         []int // the protocol's event for each of those events, or 0
	guards          []int // the events that are guards
	moves           []int // the events that are not awaited
	timers          []int // whose timeouts it has
	isFinal         bool
	mayFail         bool // it has a guard that may
	// activity counts among all those of the machine, and slot among those of its par. Both may be ownState.
	activity, slot int
	start          int // the first state of its activity
}

// ownState stands for the machine's own states, where an activity is expected.
const ownState = -1

// A transition is an event in a state.
type transition struct{ state, event int }

// A Step is an event in a variant of a state.
type Step struct{ State, Variant, Event int }

// TimerInfo describes a timer. Timeout is its event, or 0 if nothing waits for it.
type TimerInfo struct {
	Name    string
	Timeout int
	Usual   time.Duration
	// HasSeveral says that some start has another duration than the usual one.
	HasSeveral bool
}

// Describe completes a table with the transitions of a state type.
func Describe[S State[S, E], E ~int](t Table) *Table {
	t.next = func(state, event int) (int, bool) {
		next, ok := S(state).Next(E(event))
		return int(next), ok
	}
	t.final = func(state int) bool { return S(state).Final() }
	return &t
}

func (t *Table) has(state, event int) bool {
	_, ok := t.next(state, event)
	return ok
}

func (t *Table) expected(state int) []int {
	if t.details != nil {
		return t.details[state].events
	}
	var events []int
	for event := range t.Letters {
		if t.has(state, event) {
			events = append(events, event)
		}
	}
	return events
}

// isOwn reports whether a state is one of the machine itself, and not of an activity.
func (t *Table) isOwn(state int) bool {
	return t.details == nil || t.details[state].activity == ownState
}

// endsRun reports whether a run can be over in a state.
func (t *Table) endsRun(state int) bool { return t.isOwn(state) && t.final(state) }

// reaches reports whether a state that is wanted lies ahead, by transitions that are allowed.
func (t *Table) reaches(from int, allowed func(state, event int) bool, wanted func(state int) bool) bool {
	return t.reachesFromPar(from, nil, allowed, wanted)
}

// reachesFromPar is reaches for a machine whose activities are in some states, or at their start if those are nil.
// Each activity is looked at by itself, so the time is linear in the number of states.
func (t *Table) reachesFromPar(
	from int, activities []int, allowed func(state, event int) bool, wanted func(state int) bool,
) bool {
	seen := map[int]bool{from: activities == nil} // a par that is entered again begins anew
	for pending := []int{from}; len(pending) > 0; pending = pending[1:] {
		visit := func(next int) {
			if !seen[next] {
				seen[next] = true
				pending = append(pending, next)
			}
		}
		state := pending[0]
		if wanted(state) {
			return true
		}
		for _, event := range t.expected(state) {
			if next, _ := t.next(state, event); !seen[next] && allowed(state, event) {
				visit(next)
			}
		}
		par := t.Pars[state]
		if par == nil {
			continue
		}
		if activities == nil {
			activities = par.Starts
		}
		isReached, allCanEnd := t.searchActivities(activities, allowed, wanted)
		if isReached {
			return true
		}
		if allCanEnd && par.Then != NoState {
			visit(par.Then)
		}
		activities = nil
	}
	return false
}

// searchActivities reports whether some activity reaches a state that is wanted, or else whether each can end.
func (t *Table) searchActivities(
	states []int, allowed func(state, event int) bool, wanted func(state int) bool,
) (isReached, allCanEnd bool) {
	allCanEnd = true
	for _, from := range states {
		canEnd := false
		look := func(state int) bool {
			canEnd = canEnd || t.final(state)
			return wanted(state)
		}
		if t.reaches(from, allowed, look) {
			return true, false
		}
		allCanEnd = allCanEnd && canEnd
	}
	return false, allCanEnd
}

// The senders that are no instance. A message that the chart has as found comes from nowhere.
const (
	Environment = ""
	Nowhere     = "\x00"
)

// isInput reports whether what comes from a sender is given by the user, and not sent by a peer.
func isInput(from string) bool { return from == Environment || from == Nowhere }

// eventOf returns the event in which an instance would take a message, or 0.
func (t *Table) eventOf(from string, m Message) int {
	if reflect.TypeOf(m).Kind() == reflect.Pointer {
		return 0 // messages are values, and a nil pointer cannot even be asked for its name
	}
	name := m.MessageName()
	if reflect.TypeOf(m) != reflect.TypeOf(t.Coding.Types[name].zero) {
		return 0
	}
	if t.eventsByName != nil {
		for _, event := range t.eventsByName[name] {
			if sender, _ := t.Letters[event].sender(); sender == from {
				return event
			}
		}
		return 0
	}
	for event, letter := range t.Letters {
		isItsName := letter.Name == name || letter.Kind == "created" && name == ""
		if sender, takes := letter.sender(); takes && sender == from && isItsName {
			return event
		}
	}
	return 0
}

// Expected returns the events below a limit that a state has.
func Expected[S State[S, E], E ~int](s S, limit E) (events []E) {
	for e := range limit {
		if _, ok := s.Next(e); ok {
			events = append(events, e)
		}
	}
	return events
}

// NameOf returns the name of a state or an event.
func NameOf[N ~int](n N, names []string) string {
	if n < 0 || int(n) >= len(names) {
		return fmt.Sprint(int(n))
	}
	return names[n]
}

// ParseState reads what MarshalText wrote: a state's name, and the version of its machine.
func ParseState[S ~int](s *S, text []byte, version string, names []string) error {
	name, isOurs := strings.CutSuffix(string(text), version)
	index := slices.Index(names, name)
	if !isOurs || index < 0 {
		return fmt.Errorf("%q is no state of this machine, whose version is %s", text, version)
	}
	*s = S(index)
	return nil
}
