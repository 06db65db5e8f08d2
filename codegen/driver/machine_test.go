package driver

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// A note is the type of every message in these tests.
type note struct {
	Name string
	N    int `json:",omitempty"`
}

func (n note) MessageName() string { return n.Name }

func say(name string) note { return note{Name: name} }

// tableOf makes the table of an instance "it" from transitions such as "Idle a?ask Busy", with commas between them.
// The first state is the start, and one that ends in a dot is final. The events are
//
//	a?m a!m  receive m from a, send it to a
//	?m !m ~m an input, an output, a found message
//	+t -t *t start timer t, stop it, its timeout
//	#x       an action
//
// A timer runs for a second, unless its name is a duration.
func tableOf(transitions string) *Table {
	t := &Table{Instance: "it", Version: "@1", Events: []string{""}, Letters: []Letter{{}}}
	t.Coding = &Coding{Encode: json.Marshal, Decode: json.Unmarshal, Types: map[string]MessageType{}}
	next := map[transition]int{}
	for text := range strings.SplitSeq(transitions, ",") {
		words := strings.Fields(text)
		from := intern(&t.States, words[0])
		event := intern(&t.Events, words[1])
		next[transition{from, event}] = intern(&t.States, words[2])
		if event == len(t.Letters) {
			t.addLetter(words[1])
		}
	}
	t.next = func(state, event int) (int, bool) {
		to, ok := next[transition{state, event}]
		return to, ok
	}
	t.final = func(state int) bool { return strings.HasSuffix(t.States[state], ".") }
	return t
}

func intern(list *[]string, word string) int {
	if !slices.Contains(*list, word) {
		*list = append(*list, word)
	}
	return slices.Index(*list, word)
}

func (t *Table) addLetter(text string) {
	kinds := map[byte]string{
		'?': "input", '!': "output", '~': "found", '+': "start-timer", '-': "stop-timer", '*': "timeout", '#': "action",
	}
	at := strings.IndexAny(text, "?!~+-*#")
	letter := Letter{Kind: kinds[text[at]], Peer: text[:at], Name: text[at+1:]}
	if letter.Peer != "" {
		letter.Kind = map[byte]string{'?': "receive", '!': "send"}[text[at]]
		intern(&t.Peers, letter.Peer)
	}
	switch text[at] {
	case '?', '!', '~':
		t.Coding.Types[letter.Name] = MessageType{zero: say(letter.Name), decode: TypeOf[note]().decode}
	case '+', '-', '*':
		t.addTimer(letter)
	}
	t.HasChannels = t.HasChannels || letter.Kind == "input" || letter.Kind == "found"
	t.Letters = append(t.Letters, letter)
}

func (t *Table) addTimer(letter Letter) {
	if t.timerNamed(letter.Name) < 0 {
		usual, err := time.ParseDuration(letter.Name)
		if err != nil {
			usual = time.Second
		}
		t.Timers = append(t.Timers, TimerInfo{Name: letter.Name, Usual: usual})
	}
	if letter.Kind == "timeout" {
		t.Timers[t.timerNamed(letter.Name)].Timeout = len(t.Letters)
	}
}

func (t *Table) timerNamed(name string) int {
	return slices.IndexFunc(t.Timers, func(info TimerInfo) bool { return info.Name == name })
}

func (t *Table) event(name string) int { return slices.Index(t.Events, name) }

func (t *Table) state(name string) int { return slices.Index(t.States, name) }

func (t *Table) movesOf(state int) []int {
	return slices.DeleteFunc(t.expected(state), func(event int) bool { return t.Letters[event].awaited() })
}

// A machine interprets a table in the way of generated code, and is its own handler.
type machine struct {
	Usual[int]
	core  Core
	table *Table

	// on has what the handler does for an event.
	on map[string]func(context.Context) error
	// inputs has the Await methods by event. An input without one never comes.
	inputs map[string]func(context.Context) (<-chan note, error)
	// decisions is the Decide method of the states that also wait. The others make their first move.
	decisions func(context.Context) (<-chan int, error)
	// handler has the hooks, if the usual ones will not do.
	handler Hooks[int]
	// initialize readies the core.
	initialize func(*Host)

	mu     sync.Mutex
	events []string
	began  time.Time
}

func newMachine(transitions string) *machine { return machineOf(tableOf(transitions)) }

func machineOf(table *Table) *machine {
	m := &machine{table: table, began: time.Now()}
	m.on = map[string]func(context.Context) error{}
	m.inputs = map[string]func(context.Context) (<-chan note, error){}
	m.handler = m
	m.initialize = func(host *Host) { m.core.Init(m, host) }
	return m
}

func (m *machine) in(host *Host) *Core {
	m.initialize(host)
	return &m.core
}

// handle logs an event, with its time if the clock of a bubble has moved.
func (m *machine) handle(ctx context.Context, event int) error {
	name := m.table.Events[event]
	entry := name
	if since := time.Since(m.began); m.began.Year() == 2000 && since > 0 {
		entry += "@" + since.String()
	}
	m.mu.Lock()
	m.events = append(m.events, entry)
	m.mu.Unlock()
	if work := m.on[name]; work != nil {
		return work(ctx)
	}
	return nil
}

func (m *machine) log() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return strings.Join(m.events, " ")
}

func (m *machine) hooks() BoundHooks { return BindHooks(m.handler, m.core.State()) }

func (m *machine) receive(ctx context.Context, from string, message Message) error {
	n, isNote := message.(note)
	name := from + "?" + n.Name
	if from == Nowhere {
		name = "~" + n.Name
	}
	event := m.table.event(name)
	if !isNote || !m.table.has(m.core.State(), event) {
		return ErrNotTaken
	}
	if err := m.handle(ctx, event); err != nil {
		return UnlessIgnored(err)
	}
	return m.proceed(ctx, event)
}

func (m *machine) timeout(ctx context.Context, timer int) error {
	event := m.table.Timers[timer].Timeout
	if err := m.handle(ctx, event); err != nil {
		return err
	}
	return m.proceed(ctx, event)
}

func (m *machine) proceed(ctx context.Context, event int) error {
	m.core.Observe(event)
	next, _ := m.table.next(m.core.State(), event)
	m.core.Enter(next)
	if err := m.handler.Entered(ctx, next); err != nil {
		return err
	}
	return m.resume(ctx)
}

func (m *machine) resume(ctx context.Context) error {
	expected := m.table.expected(m.core.State())
	moves := m.table.movesOf(m.core.State())
	switch {
	case m.core.Interrupted(ctx):
		return ctx.Err()
	case len(expected) == 0:
		return ErrDone
	case len(moves) == len(expected):
		return m.move(ctx, moves[0])
	}
	if choice := m.core.TakeChoice(); choice > 0 {
		return m.move(ctx, moves[choice-1])
	}
	for timer, info := range m.table.Timers {
		if slices.Contains(expected, info.Timeout) && !m.core.Runs(timer) {
			if err := m.core.StartTimer(timer, info.Timeout, info.Usual); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *machine) move(ctx context.Context, event int) error {
	if err := m.perform(ctx, event); err != nil {
		return err
	}
	return m.proceed(ctx, event)
}

func (m *machine) perform(ctx context.Context, event int) error {
	if err := m.handle(ctx, event); err != nil {
		return err
	}
	letter := m.table.Letters[event]
	timer := m.table.timerNamed(letter.Name)
	var err error
	switch letter.Kind {
	case "send", "output":
		err = m.core.Host.Send(ctx, letter.Peer, say(letter.Name))
	case "start-timer":
		duration := m.table.Timers[timer].Usual
		if m.table.Timers[timer].HasSeveral {
			duration += AsWritten
		}
		err = m.core.StartTimer(timer, event, duration)
	case "stop-timer":
		m.core.StopTimer(timer)
	}
	return err
}

func (m *machine) offer(o *Offer) {
	for _, event := range m.table.expected(m.core.State()) {
		if ask := m.inputs[m.table.Events[event]]; ask != nil {
			from, _ := m.table.Letters[event].sender()
			OfferInput(o, from, ask, Itself[note])
		}
	}
	if m.decisions != nil && len(m.table.movesOf(m.core.State())) > 0 {
		OfferDecision(o, m.decisions)
	}
}

// inbox puts an inbox behind an input.
func (m *machine) inbox(event string) *Inbox[note] {
	inbox := new(Inbox[note])
	m.inputs[event] = inbox.Await
	return inbox
}

// A pick is a Choice.
type pick struct {
	table         *Table
	state, number int
}

func (p pick) move() (*Table, int, int) { return p.table, p.state, p.number }

// lenient answers what is unexpected.
type lenient struct{ Usual[int] }

func (lenient) Unexpected(_ context.Context, _ int, m Message) (Message, error) {
	return say("not-" + m.MessageName()), nil
}

type onClose struct {
	Usual[int]
	closed func(peer string) error
}

func (h onClose) PeerClosed(_ context.Context, _ int, peer string) error { return h.closed(peer) }

type onShutdown struct {
	Usual[int]
	goodbye func() (Message, error)
}

func (h onShutdown) ShuttingDown(context.Context, int) (Message, error) { return h.goodbye() }

func saysGoodbye() Hooks[int] {
	return onShutdown{goodbye: func() (Message, error) { return say("bye"), nil }}
}

var (
	background = context.Background()
	epoch      = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	errTest    = errors.New("out of order")
)

func fails(context.Context) error { return errTest }

func ignores(context.Context) error { return ErrIgnore }

func sleeps(d time.Duration) func(context.Context) error {
	return func(context.Context) error {
		time.Sleep(d)
		return nil
	}
}

// A stepper is a machine that has been started, with what it has sent.
type stepper struct {
	*Core
	t    *testing.T
	sent []string
}

func (m *machine) unstarted(t *testing.T, options ...RunOption) *stepper {
	t.Helper()
	s := &stepper{t: t}
	send := func(_ context.Context, to string, message Message) error {
		s.sent = append(s.sent, to+"!"+message.MessageName())
		return nil
	}
	s.Core = m.in(NewHost(m.table, send, options))
	return s
}

func (m *machine) start(t *testing.T, options ...RunOption) *stepper {
	t.Helper()
	s := m.unstarted(t, options...)
	must(t, s.Start(background, epoch, 0))
	return s
}

// try gives the stepper a message "a?m", an input "?m" or a close "a.".
func (s *stepper) try(what string) error {
	from, name, isMessage := strings.Cut(what, "?")
	switch {
	case !isMessage:
		return s.Closed(background, epoch, strings.TrimSuffix(what, "."))
	case from == "":
		return s.Input(background, epoch, say(name))
	}
	return s.Receive(background, epoch, from, say(name))
}

func (s *stepper) give(list string) {
	s.t.Helper()
	for what := range strings.FieldsSeq(list) {
		must(s.t, s.try(what))
	}
}

func (m *machine) drive(ctx context.Context, ports []Port, options ...RunOption) error {
	d := NewDriver(m.table, options, nil, ports...)
	return d.Run(ctx, m.in(d.Host()), 0)
}

// A run is a machine under a driver in a bubble, with the far ends of its pipes.
type run struct {
	far    map[string]Port
	cancel context.CancelFunc
	result func() error
}

func (m *machine) run(t *testing.T, options ...RunOption) *run {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	r := &run{far: map[string]Port{}, cancel: cancel}
	var ports []Port
	for _, peer := range m.table.Peers {
		near, far := Pipe(1)
		ports = append(ports, near)
		r.far[peer] = far
	}
	r.result = inBackground(func() error { return m.drive(ctx, ports, options...) })
	t.Cleanup(func() { _ = r.result() })
	synctest.Wait()
	return r
}

// give sends messages "a?m" and closes "a.", and lets the machine react to each.
func (r *run) give(list string) {
	for what := range strings.FieldsSeq(list) {
		from, name, isMessage := strings.Cut(what, "?")
		if isMessage {
			_ = r.far[from].Send(background, say(name))
		} else {
			_ = r.far[strings.TrimSuffix(what, ".")].(io.Closer).Close()
		}
		synctest.Wait()
	}
}

func inBackground(work func() error) (result func() error) {
	ended := make(chan error, 1)
	go func() { ended <- work() }()
	return sync.OnceValue(func() error { return <-ended })
}

// A fakePort cannot be closed. Without functions, it drops what is sent and receives nothing.
type fakePort struct {
	send    func(context.Context, Message) error
	receive func(context.Context) (Message, error)
}

func (p fakePort) Send(ctx context.Context, m Message) error {
	if p.send == nil {
		return nil
	}
	return p.send(ctx, m)
}

func (p fakePort) Receive(ctx context.Context) (Message, error) {
	if p.receive == nil {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	return p.receive(ctx)
}

// endless returns a port that has a message "x" again after each pause.
func endless(pause time.Duration) fakePort {
	return fakePort{receive: func(context.Context) (Message, error) {
		time.Sleep(pause)
		return say("x"), nil
	}}
}

// captureLog returns a function that gives what has been logged so far.
func captureLog(t *testing.T) func() string {
	t.Helper()
	out := new(lockedText)
	before := slog.Default()
	slog.SetDefault(slog.New(slog.NewTextHandler(out, &slog.HandlerOptions{Level: slog.LevelDebug})))
	t.Cleanup(func() { slog.SetDefault(before) })
	return out.String
}

type lockedText struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *lockedText) Write(data []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(data)
}

func (l *lockedText) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// want compares a value as it prints.
func want[T any](t *testing.T, got T, wanted string) {
	t.Helper()
	if text := fmt.Sprint(got); text != wanted {
		t.Errorf("got %s, want %s", text, wanted)
	}
}

func wantText[T any](t *testing.T, got T, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if text := fmt.Sprint(got); !strings.Contains(text, part) {
			t.Errorf("got %s, want it to have %q", text, part)
		}
	}
}

func wantIs(t *testing.T, err, target error) {
	t.Helper()
	if !errors.Is(err, target) {
		t.Errorf("got %v, want %v", err, target)
	}
}
