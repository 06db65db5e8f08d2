package plaingen

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/msg"
)

// The exported methods of a stepper are the same for every instance, but for the words in capitals.
const (
	stepperText = `
// MACHINE is the instance as a stepper, for an event loop of your own. It has no goroutine, channel or clock.
//
// Each call makes reactions: it gives the machine one thing that has happened, and makes all the moves that follow,
// until the machine waits again. It does not call the handler's methods that return channels. The error of a call is
// an [*InstanceError]. If it has ended the run, Done reports true, and later calls return it again.
//
// The methods must not be called from two goroutines at once, nor after one of them has panicked. A handler or the
// send function may call those that queue something: it is taken when the present reaction has ended.
type MACHINE struct {
	core    z120Core
	handler HANDLER FIELDS
}

// NEW returns a stepper that waits for Start or Restore.
// It calls send with each message that leaves, and the name of its peer, or "" for the environment.
func NEW(
	h HANDLER, send func(ctx context.Context, to string, m Message) error, options ...RunOption,
) *MACHINE {
	return CREATE(h, z120NewHost(TABLE, send, options))
}

func CREATE(h HANDLER, host *z120Host) *MACHINE {
	m := &MACHINE{handler: h}
	m.core.Init(m, host) INIT
	return m
}

// Start makes the moves with which a run begins.
func (m *MACHINE) Start(ctx context.Context, now time.Time) error { return m.core.Start(ctx, now, 0) }

// Restore is Start for a run that goes on from what Store has returned, or from a state's MarshalText.
// It refuses those of another version of the machine.
func (m *MACHINE) Restore(ctx context.Context, now time.Time, stored []byte) error {
	return m.core.Restore(ctx, now, stored)
}

// Store returns all of the machine but its handler, as JSON: its state, what is left of its timers, and its queues.
// Call it between two reactions, or from the handler's Entered.
func (m *MACHINE) Store(now time.Time) ([]byte, error) { return m.core.Store(now) }

// State returns the state that the machine is in.
func (m *MACHINE) State() STATE { return STATE(m.core.State()) }

// Done reports whether the run is over, well or not.
func (m *MACHINE) Done() bool { return m.core.Done() }

// Receive gives the machine a message from a peer. One that the state does not take is queued if the machine
// can come to take it, and else goes to the handler's Unexpected. No timer fires: call Advance afterwards.
func (m *MACHINE) Receive(ctx context.Context, now time.Time, from string, message Message) error {
	if !m.core.Begin(now) {
		return m.core.Hold(ctx, now, from, message)
	}
	outcome := m.receive(ctx, from, message)
	if m.core.End(outcome) {
		return nil
	}
	return m.core.Finish(ctx, from, message, outcome)
}

// Closed tells the machine that a peer has sent its last message. That ends a run that cannot go on without it.
func (m *MACHINE) Closed(ctx context.Context, now time.Time, peer string) error {
	return m.core.Closed(ctx, now, peer)
}

// Deadline returns when Advance is next needed, if the machine waits for a timer. Any other call may change it.
func (m *MACHINE) Deadline() (deadline time.Time, ok bool) { return m.core.Deadline() }

// Advance fires the timers that have run out by now, earliest first.
func (m *MACHINE) Advance(ctx context.Context, now time.Time) error { return m.core.Advance(ctx, now) }
`
	inputText = `
// Input gives the machine an input. Inputs are queued in order until a state takes them, and dropped if the machine
// goes another way. One that it cannot come to take from here is refused with [ErrProtocol], and the run goes on.
func (m *MACHINE) Input(ctx context.Context, now time.Time, input Message) error {
	return m.core.Input(ctx, now, input)
}
`
	chooseText = `
// Choose makes a move in a state that also waits for something. Give it one of that state's constants.
// One of another state is refused with [ErrProtocol], and the run goes on.
func (m *MACHINE) Choose(ctx context.Context, now time.Time, choice z120Choice) error {
	return m.core.Choose(ctx, now, choice)
}
`
	restartText = `
// RestartTimer has the timer of an event begin again, with the same duration, if it is running.
// It is for a sign of life that is no event of the chart. A handler may call it.
func (m *MACHINE) RestartTimer(now time.Time, e EVENT) { m.core.RestartTimer(now, int(e)) }
`
	plumbingText = `
func (m *MACHINE) hooks() z120BoundHooks { return z120BindHooks[STATE](m.handler, m.State()) }
`
	variablesText = `
// Variables returns a copy of the machine's variables.
func (m *MACHINE) Variables() VARIABLES { return m.vars }
`
	plumbingWithVariablesText = `
func (m *MACHINE) hooks() z120BoundHooks {
	return z120BindDataHooks[VARIABLES, STATE](m.handler, m.vars, m.State())
}

func (m *MACHINE) storeVariables() ([]byte, error) { return z120StoreVariables(m.vars, NAMES) }

func (m *MACHINE) readVariables(stored []byte) (func(), error) { return z120ReadVariables(&m.vars, NAMES, stored) }
`
	resumeText = `
func (m *MACHINE) resume(ctx context.Context) error { return m.proceed(ctx, m.State(), false) }
`
)

// aboutVariables changes the comments of a stepper that has some.
var aboutVariables = strings.NewReplacer(
	", or from a state's MarshalText.\n// It refuses those", ".\n// It refuses a state alone, and what is",
	"its state, what is left of its timers, and its queues", "its state, variables, timers and queues",
)

// create returns the name of the function that makes a stepper for any host.
func (m *model) create(in *instance) string { return m.own + "MachineOf" + in.word }

func (m *model) writeStepper(w *gocode.Writer, in *instance) {
	text := stepperText
	if in.has(msg.Input, msg.Found) {
		text += inputText
	}
	if slices.ContainsFunc(in.decisions, (*state).decidesWhileWaiting) {
		text += chooseText
	}
	if in.has(msg.Timeout) {
		text += restartText
	}
	var fields, initialization string
	if in.isActor() {
		fields = "\nactivities z120Activities"
		initialization = "\nm.activities.Init(&m.core, m)"
	}
	plumbing := plumbingText
	if in.hasVariables() {
		text = aboutVariables.Replace(text) + variablesText
		plumbing = plumbingWithVariablesText
		fields += "\nvars " + in.variablesType
	}
	words := strings.NewReplacer(
		"FIELDS", fields,
		"INIT", initialization,
		"MACHINE", in.stepper,
		"HANDLER", in.handler,
		"NEW", in.newStepper,
		"CREATE", m.create(in),
		"TABLE", in.table,
		"STATE", in.stateType,
		"EVENT", m.eventType,
		"VARIABLES", in.variablesType,
		"NAMES", m.namesOfVariables(in),
	)
	w.WriteString(words.Replace(text))
	m.writeActivityStates(w, in)
	w.WriteString(words.Replace(plumbing))
	if in.isActor() {
		m.writeActor(w, in)
		return
	}
	w.WriteString(words.Replace(resumeText))
	m.writeReceive(w, in)
	m.writeTimeout(w, in)
	m.writeProceed(w, in)
	m.writeOffer(w, in)
}
