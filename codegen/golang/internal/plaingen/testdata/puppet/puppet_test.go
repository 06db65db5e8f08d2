package protocols

// This file plays scripts on generated steppers, and writes down what they do. It judges nothing.

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// These types are as in script_test.go of the generator.
type (
	script struct {
		Role       string
		Activities []string
		Stimuli    []stimulus
		Decisions  []int
	}
	stimulus struct {
		Kind, Peer, Name string
		Number           int
	}
)

// A role is the generated code of one instance. The glue fills roles.
type role struct {
	table      *z120Table
	newStepper func(*puppet, RunOption) (stepper, *z120Core)
	choices    map[string]func(int) z120Choice
	cover      func(*puppet) (Coverage, error)
}

var roles = map[string]role{}

type stepper interface {
	Start(context.Context, time.Time) error
	Restore(context.Context, time.Time, []byte) error
	Store(time.Time) ([]byte, error)
	Receive(context.Context, time.Time, string, Message) error
	Done() bool
}

// A puppet stands behind each handler.
type puppet struct {
	script
	role
	stepper stepper
	core    *z120Core
	log     []string
	turns   map[string]int // of each decision, under Cover
}

func (p *puppet) note(words ...any) { p.log = append(p.log, strings.TrimSpace(fmt.Sprintln(words...))) }

// decide follows the script. Without one, it takes the branches in turn.
func (p *puppet) decide(name string, branches int) int {
	if p.turns != nil {
		p.turns[name]++
		return 1 + p.turns[name]%branches
	}
	p.note("decide", name)
	if len(p.Decisions) == 0 {
		return 0
	}
	number := p.Decisions[0]
	p.Decisions = p.Decisions[1:]
	return number
}

func ready[T any](value T) <-chan T {
	channel := make(chan T, 1)
	channel <- value
	return channel
}

func (p *puppet) renew() {
	observe := func(e TraceEvent) { p.note(e.Kind, e.Peer, e.Message+e.Timer+e.Text) }
	p.stepper, p.core = p.newStepper(p, WithObserver(observe))
}

func (p *puppet) play(s stimulus) error {
	ctx := context.Background()
	var now time.Time
	message := p.table.Coding.Types[s.Name].zero
	switch s.Kind {
	case "start":
		p.renew()
		return p.stepper.Start(ctx, now)
	case "store":
		stored, err := p.stepper.Store(now)
		if err != nil {
			return err
		}
		p.renew()
		return p.stepper.Restore(ctx, now, stored)
	case "receive":
		return p.stepper.Receive(ctx, now, s.Peer, message)
	case "input", "found":
		return p.core.Input(ctx, now, message)
	case "timeout":
		// Advance would fire only the earliest, and in the model any timer may run out.
		timer := slices.IndexFunc(p.table.Timers, func(t z120TimerInfo) bool { return t.Name == s.Name })
		return p.core.fire(ctx, now, timer)
	}
	if p.choices[s.Name] == nil {
		return fmt.Errorf("there is no decision %s", s.Name)
	}
	return p.core.Choose(ctx, now, p.choices[s.Name](s.Number))
}

func (p *puppet) notePosition() {
	if p.stepper.Done() {
		p.note("done")
		return
	}
	call := func(method string) []reflect.Value { return reflect.ValueOf(p.stepper).MethodByName(method).Call(nil) }
	words := []any{"waits in", call("State")[0]}
	for _, activity := range p.Activities {
		if results := call(activity + "State"); results[1].Bool() {
			words = append(words, results[0])
		}
	}
	var timers []string
	for timer, info := range p.table.Timers {
		if p.core.awaits(timer) {
			timers = append(timers, info.Name)
		}
	}
	slices.Sort(timers)
	p.note(append(words, timers)...)
}

func TestPlay(t *testing.T) {
	text, err := os.ReadFile("scripts.json")
	if err != nil {
		t.Fatal(err)
	}
	var scripts []script
	if err := json.Unmarshal(text, &scripts); err != nil {
		t.Fatal(err)
	}
	var results struct {
		Logs      [][]string
		Coverages map[string]Coverage
	}
	for _, s := range scripts {
		p := &puppet{script: s, role: roles[s.Role]}
		for _, each := range s.Stimuli {
			if err := p.play(each); err != nil {
				p.note(err)
				break
			}
			p.notePosition()
		}
		results.Logs = append(results.Logs, p.log)
	}
	results.Coverages = map[string]Coverage{}
	for name, r := range roles {
		results.Coverages[name], err = r.cover(&puppet{turns: map[string]int{}})
		if err != nil {
			t.Error(name, err)
		}
	}
	text, err = json.Marshal(results)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile("results.json", text, 0o666); err != nil {
		t.Fatal(err)
	}
}
