package explore

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
)

// A table is a random System. Machine i has the states from i*perMachine on, and queue q the messages from q*perQueue on.
type table struct {
	machines     int
	queues       []Queue
	descriptions []Description
	takes        map[[2]int][]Step
	// steps holds each step with its machine and the queue that it reads, by its Event.
	steps []event
}

const (
	perMachine = 4
	perQueue   = 2
)

func randomTable(seed uint64) *table {
	random := rand.New(rand.NewPCG(seed, 7))
	t := &table{machines: 2 + random.IntN(2), takes: map[[2]int][]Step{}}
	for sender := range t.machines {
		for receiver := range t.machines {
			if sender != receiver && random.IntN(4) > 0 {
				t.queues = append(t.queues, Queue{sender, receiver})
			}
		}
	}
	for state := range t.machines * perMachine {
		t.addState(random, state)
	}
	return t
}

func (t *table) addState(random *rand.Rand, state int) {
	machine := state / perMachine
	newStep := func(takesFrom int) Step {
		step := Step{
			Event: int32(len(t.steps)),
			To:    State(machine*perMachine + random.IntN(perMachine)),
			Sends: NoMessage,
			Fault: NoFault,
		}
		if queue := random.IntN(max(1, len(t.queues))); takesFrom == noQueue && t.queues != nil {
			if t.queues[queue].Sender == machine {
				step.Sends = Message(queue*perQueue + random.IntN(perQueue))
			}
		}
		if random.IntN(3) == 0 {
			step.Fault = Fault(t.machines*perMachine + len(t.steps))
		}
		t.steps = append(t.steps, event{Step: step, machine: machine, takesFrom: takesFrom})
		return step
	}

	var d Description
	for range random.IntN(3) {
		d.Steps = append(d.Steps, newStep(noQueue))
	}
	d.IsObliged = d.Steps != nil && random.IntN(2) == 0
	d.IsFinal = !d.IsObliged && random.IntN(2) == 0
	if !d.IsFinal && !d.IsObliged {
		d.Stalls = []Fault{Fault(state)}
	}
	d.IsOver = d.Steps == nil
	for message := range len(t.queues) * perQueue {
		if t.queues[message/perQueue].Receiver == machine && !d.IsObliged && random.IntN(4) > 0 {
			t.takes[[2]int{state, message}] = []Step{newStep(message / perQueue)}
			d.IsOver = false
		}
	}
	t.descriptions = append(t.descriptions, d)
}

func (t *table) Start() (start []State) {
	for machine := range t.machines {
		start = append(start, State(machine*perMachine))
	}
	return start
}

func (t *table) Queues() []Queue                { return t.queues }
func (t *table) QueueOf(m Message) int          { return int(m) / perQueue }
func (t *table) Describe(s State) Description   { return t.descriptions[s] }
func (t *table) Take(s State, m Message) []Step { return t.takes[[2]int{int(s), int(m)}] }

func (t *table) MayWake(receiver, _ State, queue int) bool {
	return t.Take(receiver, Message(queue*perQueue)) != nil || t.Take(receiver, Message(queue*perQueue+1)) != nil
}

// A world is a configuration of the brute force. A queue has a letter for each message.
type world struct {
	states [3]State
	queues [6]string
}

func (t *table) startWorld() (w world) {
	copy(w.states[:], t.Start())
	return w
}

// enabled also returns the stalls, if the machines can rest.
func (t *table) enabled(w world) (steps []Step, stalls []Fault) {
	canRest := true
	for _, state := range w.states[:t.machines] {
		d := t.Describe(state)
		steps = append(steps, d.Steps...)
		stalls = append(stalls, d.Stalls...)
		canRest = canRest && (d.Steps == nil || d.IsFinal)
		for _, queue := range w.queues {
			if queue != "" && t.Take(state, Message(queue[0])) != nil {
				steps = append(steps, t.Take(state, Message(queue[0]))...)
				canRest = false
			}
		}
	}
	if !canRest {
		stalls = nil
	}
	return steps, stalls
}

func (t *table) after(w world, step Step) world {
	e := t.steps[step.Event]
	w.states[e.machine] = step.To
	if e.takesFrom != noQueue {
		w.queues[e.takesFrom] = w.queues[e.takesFrom][1:]
	}
	if step.Sends != NoMessage {
		w.queues[t.QueueOf(step.Sends)] += string(rune(step.Sends))
	}
	return w
}

// bruteForce returns the length of a shortest run to each fault, among the runs with short queues.
func (t *table) bruteForce(longestQueue int) map[Fault]int {
	lengths := map[Fault]int{}
	note := func(fault Fault, length int) {
		if _, known := lengths[fault]; !known && fault != NoFault {
			lengths[fault] = length
		}
	}
	isTooLong := func(queue string) bool { return len(queue) > longestQueue }
	depths := map[world]int{t.startWorld(): 0}
	for pending := []world{t.startWorld()}; len(pending) > 0 && len(depths) < 3000; pending = pending[1:] {
		w := pending[0]
		steps, stalls := t.enabled(w)
		for _, stall := range stalls {
			note(stall, depths[w])
		}
		for _, step := range steps {
			next := t.after(w, step)
			if slices.ContainsFunc(next.queues[:], isTooLong) {
				continue
			}
			note(step.Fault, depths[w]+1)
			if _, known := depths[next]; !known {
				depths[next] = depths[w] + 1
				pending = append(pending, next)
			}
		}
	}
	return lengths
}

func (t *table) replay(fault Fault, run []Step) error {
	w := t.startWorld()
	for i, step := range run {
		if steps, _ := t.enabled(w); !slices.Contains(steps, step) {
			return fmt.Errorf("step %d cannot happen", i)
		}
		w = t.after(w, step)
	}
	_, stalls := t.enabled(w)
	if !slices.Contains(stalls, fault) && (len(run) == 0 || run[len(run)-1].Fault != fault) {
		return fmt.Errorf("the run of %d steps does not end in it", len(run))
	}
	return nil
}

func neverSettled(*Result, int) bool { return false }

func TestDecideAgreesWithBruteForce(t *testing.T) {
	const seeds = 150
	complete := 0
	for seed := range uint64(seeds) {
		system := randomTable(seed)
		result := Decide(system, source.Limits{States: 12_000}, neverSettled)
		if result.IsComplete() {
			complete++
		}
		for fault, witness := range result.Found {
			if err := system.replay(fault, witness.Steps); err != nil {
				t.Errorf("seed %d, fault %d: %v", seed, fault, err)
			}
		}
		for fault, length := range system.bruteForce(4) {
			witness, isFound := result.Found[fault]
			if !isFound && result.IsLimited && !slices.Contains(result.Possible, fault) {
				t.Errorf("seed %d: fault %d is ruled out, and has a run of %d steps", seed, fault, length)
			}
			if witness.IsShortest && len(witness.Steps) > length {
				t.Errorf("seed %d: fault %d has a run of %d steps, not %d", seed, fault, length, len(witness.Steps))
			}
		}
		for fault := range maps.Keys(system.bruteForce(result.QueueBound)) {
			if _, isFound := result.Found[fault]; !isFound && result.QueueBound > 0 {
				t.Errorf("seed %d: fault %d needs no queue over %d", seed, fault, result.QueueBound)
			}
		}
	}
	if complete < seeds*9/10 {
		t.Errorf("only %d of %d systems are decided", complete, seeds)
	}
}

// stream is a sender of any number of data and then of end. Its receiver has a fault if data comes after end.
// The receiver may also stop reading, so that the true queue grows for ever.
func stream() *table {
	const data, end = 0, 1
	step := func(to State, sends Message, fault Fault) Step { return Step{To: to, Sends: sends, Fault: fault} }
	return &table{
		machines: 2,
		queues:   []Queue{{0, 1}},
		descriptions: []Description{
			0:              {Steps: []Step{step(0, data, NoFault), step(1, end, NoFault)}, IsObliged: true},
			1:              {IsFinal: true, IsOver: true},
			perMachine:     {Steps: []Step{step(perMachine+2, NoMessage, NoFault)}},
			perMachine + 1: {IsFinal: true},
			perMachine + 2: {Steps: []Step{step(perMachine+3, NoMessage, NoFault)}},
			perMachine + 3: {Steps: []Step{step(perMachine+3, NoMessage, NoFault)}, IsFinal: true},
		},
		takes: map[[2]int][]Step{
			{perMachine, data}:     {step(perMachine, NoMessage, NoFault)},
			{perMachine, end}:      {step(perMachine+1, NoMessage, NoFault)},
			{perMachine + 1, data}: {step(perMachine+1, NoMessage, 0)},
		},
	}
}

func TestAbstractQueuesProveWhatTrueOnesCannot(t *testing.T) {
	result := Decide(stream(), source.Limits{}, neverSettled)
	if !result.IsComplete() || len(result.Found) > 0 || result.States > 5000 {
		t.Errorf("%+v", result)
	}
}

func TestAWalkComesToTheEndOfALongRun(t *testing.T) {
	const length = 100
	chain := &table{machines: 1}
	for state := range State(length) {
		chain.descriptions = append(chain.descriptions, Description{
			Steps: []Step{{To: state + 1, Sends: NoMessage, Fault: NoFault}},
		})
	}
	chain.descriptions = append(chain.descriptions, Description{Stalls: []Fault{0}})
	p := newCache(chain, 1).newPass(chain.Start(), method{precision: unlimited, longestQueue: unlimited})
	p.walk(budget.New(10*length, source.Limits{}))
	if _, isSeen := p.sightings[0]; !isSeen || len(p.witness(0)) != length {
		t.Errorf("it has come through %d states", p.reached.Len())
	}
}

// If the sender went first whenever it could, the queue would grow for ever.
func TestAReceiverThatOnlyListensGoesFirst(t *testing.T) {
	system := stream()
	system.descriptions[perMachine].Steps = nil
	d := &decision{cache: newCache(system, 2), start: system.Start()}
	p := d.newPass(d.start, method{granularity: byReaction, precision: unlimited, longestQueue: unlimited})
	p.run(budget.New(1000, source.Limits{}), 1000)
	if !p.isFinished() || p.reached.Len() > 4 {
		t.Errorf("%d states", p.reached.Len())
	}
}
