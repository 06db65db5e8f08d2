package plaingen_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// This file writes scripts for testdata/puppet, and predicts what a stepper does with them from package plain alone.

// A script is what happens to one stepper.
type script struct {
	Role       string
	Activities []string
	Stimuli    []stimulus
	// Decisions are the answers of the Decide methods that return no channel.
	Decisions []int
}

type stimulus struct {
	Kind, Peer, Name string
	Number           int
}

// A forecast is a script that is being written, with the log that it must give.
type forecast struct {
	script
	log []string

	machine *plain.Machine
	at      plain.Position
	held    []plain.Letter
	isDone  bool
	// pick returns the index of a move. The one after the last ends the run.
	pick func(moves []plain.Option, mayEnd bool) int
	send func(plain.Option)
}

func newForecast(prefix string, m *plain.Machine) *forecast {
	f := &forecast{machine: m, at: m.Start(), send: func(plain.Option) {}}
	f.Role = prefix + strings.ToUpper(m.Instance)
	for _, activity := range m.Activities {
		f.Activities = append(f.Activities, activity.Name)
	}
	return f
}

func (f *forecast) note(words ...any) {
	f.log = append(f.log, strings.TrimSpace(fmt.Sprintln(words...)))
}

func (f *forecast) own() *plain.State { return &f.machine.States[f.at.State] }

// option returns the one with a letter, which the machine must have.
func (f *forecast) option(letter plain.Letter) plain.Option {
	options := f.machine.Options(f.at)
	return options[slices.IndexFunc(options, func(o plain.Option) bool { return o.Letter == letter })]
}

func (f *forecast) step(o plain.Option) {
	f.note(o.Kind, o.Peer, o.Name)
	if o.Kind.Sends() {
		f.send(o)
	}
	before := f.at
	f.at = f.machine.After(f.at, o)
	if o.Activity != plain.Outer {
		activity := f.machine.Activities[f.machine.States[before.State].Par.Activities[o.Activity]]
		f.note("entered", activity.States[o.To].Name)
		if f.at.State == before.State {
			return
		}
	}
	f.note("entered", f.own().Name)
	for activity := range f.at.Activities {
		f.note("entered", f.machine.ActivityState(f.at, activity).Name)
	}
}

// mustDecide reports whether a stepper goes on by itself. Outside a par it also does in a final state that has only
// moves: it asks the handler whether to end the run.
func (f *forecast) mustDecide() bool {
	awaits := slices.ContainsFunc(f.own().Next, func(t plain.Transition) bool { return t.Awaited() })
	return f.machine.IsObliged(f.at) || f.own().Par == nil && len(f.own().Next) > 0 && !awaits
}

func (f *forecast) makeMoves() {
	for !f.isDone && f.mustDecide() {
		moves := f.machine.Options(f.at)
		state := f.own()
		if moves[0].Activity != plain.Outer {
			state = f.machine.ActivityState(f.at, moves[0].Activity)
		}
		picked := f.pick(moves, state.Final)
		if len(moves) > 1 || state.Final {
			f.note("decide", state.Name)
			f.Decisions = append(f.Decisions, picked+1)
		}
		f.isDone = picked == len(moves)
		if !f.isDone {
			f.step(moves[picked])
		}
	}
	f.isDone = f.isDone || f.machine.IsOver(f.at)
}

// takeHeld deals with the oldest message that is first in its queue and does not wait, and reports whether one was.
func (f *forecast) takeHeld() bool {
	isBlocked := map[string]bool{}
	for at, letter := range f.held {
		fate := f.machine.FateOf(f.at, letter)
		if isBlocked[letter.Peer] || fate == plain.Waits {
			isBlocked[letter.Peer] = true
			continue
		}
		f.held = slices.Delete(f.held, at, at+1)
		switch fate {
		case plain.Taken:
			f.step(f.option(letter))
		case plain.Discarded:
			f.note(letter.Kind, letter.Peer, letter.Name)
		default:
			f.note("unexpected", letter.Name)
		}
		return true
	}
	return false
}

// react ends the reaction to a stimulus.
func (f *forecast) react(s stimulus) {
	f.Stimuli = append(f.Stimuli, s)
	f.makeMoves()
	for !f.isDone && f.takeHeld() {
		f.makeMoves()
	}
	if f.isDone {
		f.note("done")
		return
	}
	words := []any{"waits in", f.own().Name}
	for activity := range f.at.Activities {
		words = append(words, f.machine.ActivityState(f.at, activity).Name)
	}
	var timers []string
	for _, o := range f.machine.Options(f.at) {
		if o.Kind == msg.Timeout {
			timers = append(timers, o.Name)
		}
	}
	slices.Sort(timers)
	f.note(append(words, timers)...)
}

func (f *forecast) receive(letter plain.Letter) {
	f.held = append(f.held, letter)
	f.react(stimulus{Kind: "receive", Peer: letter.Peer, Name: letter.Name})
}

// cause makes an option happen that is no receive.
func (f *forecast) cause(o plain.Option, random *rand.Rand) {
	s := stimulus{Kind: o.Kind.String(), Name: o.Name}
	if !o.Awaited() {
		choices := f.choicesFor(o.Letter)
		s = choices[random.IntN(len(choices))]
	}
	f.step(o)
	f.react(s)
}

// choicesFor returns each way to choose a move, also in the states that an earlier one takes it from.
func (f *forecast) choicesFor(letter plain.Letter) (choices []stimulus) {
	add := func(name string, state *plain.State) {
		moves := slices.DeleteFunc(slices.Clone(state.Next), func(t plain.Transition) bool { return t.Awaited() })
		if at := slices.IndexFunc(moves, func(t plain.Transition) bool { return t.Letter == letter }); at >= 0 {
			choices = append(choices, stimulus{Kind: "choose", Name: name, Number: at + 1})
		}
	}
	add(f.own().Name, f.own())
	allAreFinal := true
	for activity := range f.at.Activities {
		state := f.machine.ActivityState(f.at, activity)
		add(state.Name, state)
		allAreFinal = allAreFinal && state.Final
	}
	if par := f.own().Par; par != nil && par.Then != plain.NoState && allAreFinal {
		add("Leave"+f.own().Name, &f.machine.States[par.Then])
	}
	return choices
}

// randomRun returns a forecast for each instance, in one run of the whole system.
func randomRun(prefix string, machines []plain.Machine, random *rand.Rand) []*forecast {
	type link struct{ from, to string }
	underWay := map[link][]plain.Letter{}
	var all []*forecast
	for i := range machines {
		f := newForecast(prefix, &machines[i])
		f.pick = func(moves []plain.Option, mayEnd bool) int {
			if mayEnd && random.IntN(4) == 0 {
				return len(moves)
			}
			return random.IntN(len(moves))
		}
		f.send = func(o plain.Option) {
			if !o.Unreliable || random.IntN(3) > 0 {
				l := link{f.machine.Instance, o.Peer}
				underWay[l] = append(underWay[l], o.Arrival(l.from))
			}
		}
		f.react(stimulus{Kind: "start"})
		all = append(all, f)
	}
	for range 80 {
		f := all[random.IntN(len(all))]
		l := link{all[random.IntN(len(all))].machine.Instance, f.machine.Instance}
		switch {
		case f.isDone:
		case len(underWay[l]) > 0:
			letter := underWay[l][0]
			underWay[l] = underWay[l][1:]
			f.receive(letter)
		case random.IntN(10) == 0:
			f.react(stimulus{Kind: "store"})
		default:
			f.causeAny(random)
		}
	}
	return all
}

// causeAny makes something happen that needs no message from a peer. It is slow to leave a par.
func (f *forecast) causeAny(random *rand.Rand) {
	options := f.machine.Options(f.at)
	o := options[random.IntN(len(options))]
	isFromItsPeer := func(held plain.Letter) bool { return held.Peer == o.Peer }
	switch {
	case f.own().Par != nil && o.Activity == plain.Outer && random.IntN(3) > 0:
	case !o.Kind.Receives():
		f.cause(o, random)
	case o.Unreliable && !slices.ContainsFunc(f.held, isFromItsPeer):
		f.receive(o.Letter)
	}
}

// alongWitness returns the forecast for the instance of a hole. It returns nil if the run needs a message to come
// in a final state that has only moves, where a stepper does not wait.
func alongWitness(prefix string, m *plain.Machine, hole plain.Hole, random *rand.Rand) *forecast {
	var letters []plain.Letter
	for _, e := range hole.Events {
		if e.Instance == m.Instance {
			letters = append(letters, letterOf(e))
		}
	}
	letters = append(letters, plain.Letter{Kind: msg.Receive, Peer: hole.Peer, Name: hole.Message})

	f := newForecast(prefix, m)
	isPlayable := true
	f.pick = func(moves []plain.Option, _ bool) int {
		at := slices.IndexFunc(moves, func(o plain.Option) bool { return len(letters) > 0 && o.Letter == letters[0] })
		if at < 0 {
			isPlayable = false
			return len(moves)
		}
		letters = letters[1:]
		return at
	}
	f.react(stimulus{Kind: "start"})
	for len(letters) > 0 && isPlayable {
		letter := letters[0]
		letters = letters[1:]
		if letter.Kind.Receives() {
			f.receive(letter)
			continue
		}
		f.cause(f.option(letter), random)
	}
	if !isPlayable {
		return nil
	}
	return f
}

func letterOf(e conform.Event) plain.Letter {
	letter := plain.Letter{Kind: e.Kind, Peer: e.Peer, Name: e.Name}
	switch {
	case e.Peer != "" && e.Kind == msg.Lost:
		letter.Kind = msg.Send
	case e.Peer != "" && e.Kind == msg.Found:
		letter.Kind = msg.Receive
	}
	return letter
}
