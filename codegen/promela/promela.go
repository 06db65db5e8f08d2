// Package promela writes plain machines as a model for the model checker Spin.
//
// Each instance is a process, with a global variable for its state and one for the state of each activity.
// A process is a loop whose every round is one reaction, in one atomic sequence:
//
//	do
//	:: atomic {
//	    if
//	    :: state_b_Ping == at_b_Idle && queue_a_b?[msg_ping] ->    what can happen to the waiting machine
//	        queue_a_b?_; state_b_Ping = at_b_Pinged; goto move_b_Pinged
//	    :: queue_a_b?[msg_ping] && !(…) -> assert(no_hole); …      a hole
//	    fi;
//	move_b_Pinged:                                                 the moves of each obliged state
//	    queue_b_a!msg_pong; state_b_Ping = at_b_Idle; goto done;
//	done: skip }
//	od
//
// That a reaction is atomic loses no hole. An obliged machine looks at no queue, and nobody else writes to the
// queues that it writes to, so its moves can always be made before whatever the others do meanwhile.
//
// With data, the variables are global too, and a message has its fields beside it in the queue. An event first tests
// for all that can fail in its expressions, and a process whose test is true stops for ever.
//
// The package reads the tables of package plain and shares no code with its search, so each checks the other.
// Only [data.Influence] serves both: it says which values matter, and which to try of a large type.
// It serves the compiler's own packages, and may change in any release.
package promela

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

const (
	// DefaultQueue is the usual number of messages that a queue holds.
	DefaultQueue = 8
	// LongestQueue is the most that a queue can hold.
	LongestQueue = 1000

	// mostOfAKind is how many processes, channels and values of an mtype Spin can tell apart.
	mostOfAKind = 255
)

// A model is what the processes share.
type model struct {
	names    names
	messages []string           // the identifiers, in the order in which they are first sent
	idOf     map[message]string // of each message
	queues   []*queue
	queueOf  map[route]*queue
	*values
}

// A message is what stands in a queue. Its kind is that of its receive.
type message struct {
	kind msg.Kind
	name string
}

type route struct{ from, to string }

// A queue is a channel. There is one only where something is sent.
type queue struct {
	route
	id       string
	receives []plain.Letter // one for each message that is sent into it
	carries  map[plain.Letter]bool
	// slots holds the type of each place for a field. A message with fewer fields has zeros in the rest.
	slots []storage
}

// Model returns the Promela for the machines of a chart. A sender waits while its queue holds maxQueue messages,
// which must be from 1 to LongestQueue. If Spin has no room for the machines, there is an error and no text.
// There is a warning for each value from outside of which the model has only samples.
func Model(chart string, machines []plain.Machine, maxQueue int) (string, source.Diagnostics) {
	m := &model{names: names{}, idOf: map[message]string{}, queueOf: map[route]*queue{}}
	m.values = newValues(machines, m.names)
	var processes []*process
	for i := range machines {
		processes = append(processes, newProcess(m, &machines[i]))
	}
	for _, p := range processes {
		for _, v := range p.variables() {
			m.addSends(p.Instance, v.states)
		}
	}
	if faults := m.checkRoom(machines); faults != nil {
		return "", faults
	}

	var out text
	m.writeHead(&out, chart, maxQueue)
	m.declareQueues(&out)
	for _, p := range processes {
		p.write(&out)
	}
	if len(processes) == 0 {
		out.linef("init { skip }")
	}
	switch {
	case m.faults == nil:
		return out.String(), nil
	case m.faults.HasErrors():
		return "", m.faults.Sorted()
	}
	return out.String(), m.faults.Sorted()
}

// The variables that the model asserts. They are always false, and serve only to give Spin's message a name.
const (
	noHole       = "no_hole"
	noFailure    = "no_failure"
	within32Bits = "within_32_bits"
)

func (m *model) writeHead(out *text, chart string, maxQueue int) {
	out.linef("/* The plain machines of %s, written by z120c.", readable(chart))
	out.linef(" *")
	out.linef(" *   spin -run -E FILE    looks for a fault, which is a failed assertion")
	out.linef(" *   spin -t FILE         prints the run to it")
	out.linef(" */")
	out.linef("")
	out.linef("#define MAX_QUEUE %d", maxQueue)
	out.linef("")
	out.linef("/* Spin names the one that is violated. */")
	out.linef("hidden byte %s; /* a message meets a state that has no transition for it */", noHole)
	if m.program == nil {
		return
	}
	out.linef("hidden byte %s; /* an assertion of the chart is false, or an operation fails */", noFailure)
	out.linef("hidden byte %s; /* no fault of the chart: Promela cannot hold a value */", within32Bits)
	out.linef("")
	out.WriteString(arithmeticMacros)
}

// addSends makes the queues and the messages that the sends of some states need.
func (m *model) addSends(sender string, states []plain.State) {
	for _, state := range states {
		for _, t := range state.Next {
			if t.Kind.Sends() {
				m.addMessage(route{from: sender, to: t.Peer}, t.Arrival(sender))
			}
		}
	}
}

func (m *model) addMessage(r route, receive plain.Letter) {
	q := m.queueOf[r]
	if q == nil {
		q = &queue{route: r, id: m.names.add("queue", r.from, r.to), carries: map[plain.Letter]bool{}}
		m.queueOf[r] = q
		m.queues = append(m.queues, q)
	}
	if !q.carries[receive] {
		q.carries[receive] = true
		q.receives = append(q.receives, receive)
		q.makeRoomFor(m.fieldsOf(receive))
	}
	if m.messageID(receive) != "" {
		return
	}
	id := "signal_create"
	if receive.Kind == msg.Receive {
		id = m.names.add("msg", receive.Name)
	}
	m.idOf[message{receive.Kind, receive.Name}] = id
	m.messages = append(m.messages, id)
}

func (m *model) messageID(receive plain.Letter) string {
	return m.idOf[message{receive.Kind, receive.Name}]
}

// checkRoom refuses more processes or channels than Spin can number. One process is left for a temporal claim.
func (m *model) checkRoom(machines []plain.Machine) (faults source.Diagnostics) {
	const wayOut = "export a chart with fewer instances, or use check --plain, which has no such limit"
	refuse := func(instance int, format string, count, most int) {
		faults.Errorf(machines[instance].States[0].Span, source.LimitPassed, format, count, most).Hintf(wayOut)
	}
	switch {
	case len(machines) >= mostOfAKind:
		refuse(mostOfAKind-1, "there are %d instances, and Spin has room for %d", len(machines), mostOfAKind-1)
	case len(m.queues) > mostOfAKind:
		isSender := func(machine plain.Machine) bool { return machine.Instance == m.queues[mostOfAKind].from }
		sender := slices.IndexFunc(machines, isSender)
		refuse(sender, "the instances need %d queues, and Spin has room for %d", len(m.queues), mostOfAKind)
	}
	return faults
}

// declareQueues declares the messages too. They are an mtype if they fit into one, since Spin then prints their names.
func (m *model) declareQueues(out *text) {
	if len(m.queues) == 0 {
		return
	}
	out.linef("")
	messageType := "mtype"
	if len(m.messages) <= mostOfAKind {
		out.linef("mtype = {\n\t%s\n};", strings.Join(m.messages, ",\n\t"))
	} else {
		messageType = integerType(len(m.messages))
		for i, id := range m.messages {
			out.linef("#define %s %d", id, i+1)
		}
	}
	out.linef("")
	for _, q := range m.queues {
		types := []string{messageType}
		for _, slot := range q.slots {
			types = append(types, slot.String())
		}
		out.linef("chan %s = [MAX_QUEUE] of { %s };", q.id, strings.Join(types, ", "))
	}
}

func (q *queue) makeRoomFor(fields []*data.Variable) {
	for i, field := range fields {
		if i == len(q.slots) {
			q.slots = append(q.slots, bitStorage)
		}
		q.slots[i] = max(q.slots[i], storageOf(field.Type))
	}
}

// arguments returns those of an operation on the channel: the message, some fields, and a filler for each other slot.
func (q *queue) arguments(message string, fields []string, filler string) string {
	fillers := slices.Repeat([]string{filler}, len(q.slots)-len(fields))
	return strings.Join(slices.Concat([]string{message}, fields, fillers), ",")
}

// take returns the statement that removes the oldest message, and puts its first fields into some variables.
func (q *queue) take(into ...string) string { return q.id + "?" + q.arguments("_", into, "_") }

// integerType returns the smallest type that holds a number.
func integerType(largest int) string {
	switch {
	case largest <= math.MaxUint8:
		return "byte"
	case largest <= math.MaxInt16:
		return "short"
	}
	return "int"
}

// A text is Promela that is being written.
type text struct{ strings.Builder }

func (t *text) linef(format string, args ...any) {
	fmt.Fprintf(&t.Builder, format, args...)
	t.WriteByte('\n')
}
