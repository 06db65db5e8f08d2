package protocols

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// This file plays scripts on the steppers of protocols with data. The types are those of datascript_test.go.

type dataScript struct {
	Stepper, About string
	Variables      json.RawMessage
	Commands       []command
	Answers        []answer
	Log            []string
}

type command struct {
	Kind, From, Name string
	Fields           []value
	State, Number    int
}

type answer struct {
	Number int
	Values []value
}

type value struct {
	Number int64
	Text   string
}

// steppers is filled by the glue.
var steppers = map[string]func(*scripted) *z120Core{}

// A scripted is the handler of one run, and its log.
type scripted struct {
	dataScript
	core     *z120Core
	log      []string
	duration time.Duration
}

var errScriptOver = errors.New("the script is over")

func (s *scripted) note(format string, args ...any) {
	s.log = append(s.log, fmt.Sprintf(format, args...))
}

// called is the body of a method that returns only an error. It ends a run that has come to the end of the log.
func (s *scripted) called() error {
	if len(s.log) > len(s.Log) {
		return errScriptOver
	}
	return nil
}

// ask is the body of a method that returns a choice, a message or the value of a def.
func ask[T any](s *scripted, method string) (result T, err error) {
	if len(s.Answers) == 0 {
		s.note("asked %s", method)
		return result, errScriptOver
	}
	next := s.Answers[0]
	s.Answers = s.Answers[1:]
	switch target := reflect.ValueOf(&result).Elem(); {
	case strings.HasPrefix(method, "Decide"):
		s.note("decide")
		target.SetInt(int64(next.Number))
	case strings.HasPrefix(method, "Define"):
		s.note("define")
		set(target, next.Values[0])
	default:
		s.note("give")
		setFields(target, next.Values)
	}
	return result, nil
}

func set(target reflect.Value, v value) {
	switch {
	case target.CanInt():
		target.SetInt(v.Number)
	case target.CanUint():
		target.SetUint(uint64(v.Number))
	case target.Kind() == reflect.Bool:
		target.SetBool(v.Number != 0)
	case target.Kind() == reflect.String:
		target.SetString(v.Text)
	default:
		target.SetBytes([]byte(strings.Repeat("x", int(v.Number))))
	}
}

func setFields(target reflect.Value, values []value) {
	for i, v := range values {
		set(target.Field(i), v)
	}
}

func (s *scripted) observe(e TraceEvent) {
	s.note("%s %s %s%s%s %s", e.Kind, e.Peer, e.Message, e.Timer, e.Text, e.Values)
	if e.Kind == "start-timer" {
		s.note("for %d", s.duration)
	}
}

func (s *scripted) variables() string {
	holder, has := s.core.reactor.(z120_variableHolder)
	if !has {
		return "{}"
	}
	text, _ := holder.storeVariables()
	return string(text)
}

func (s *scripted) renew() {
	s.core = steppers[s.Stepper](s)
	host := s.core.Host
	host.clock = time.Now
	host.started = func(_ int, d time.Duration) { s.duration = d }
	host.stepped = func(t z120_transition) { s.note("from %s with %s", host.table.States[t.state], s.variables()) }
}

func (s *scripted) obey(ctx context.Context, c command) error {
	table := s.core.Host.table
	now := time.Now()
	switch c.Kind {
	case "start":
		return s.core.Start(ctx, now, 0)
	case "restore":
		stored, err := s.core.Store(now)
		if err != nil {
			return err
		}
		s.renew()
		return s.core.Restore(ctx, now, stored)
	case "choose":
		return s.core.choose(ctx, now, c.State, c.Number)
	case "timeout":
		isNamed := func(t z120TimerInfo) bool { return t.Name == c.Name }
		return s.core.fire(ctx, now, slices.IndexFunc(table.Timers, isNamed))
	}
	message := reflect.New(reflect.TypeOf(table.Coding.Types[c.Name].zero)).Elem()
	setFields(message, c.Fields)
	return s.core.Receive(ctx, now, c.From, message.Interface().(Message))
}

func (s *scripted) play(ctx context.Context) {
	s.renew()
	if s.Variables != nil {
		assign, _ := s.core.reactor.(z120_variableHolder).readVariables(s.Variables)
		assign()
	}
	for _, c := range s.Commands {
		err := s.obey(ctx, c)
		switch {
		case errors.Is(err, ErrAssertion):
			s.note("fails: %v", errors.Unwrap(err))
		case err != nil:
			s.note("error: %v", err)
		case s.core.Done():
			s.note("done")
		default:
			s.note("waits")
		}
	}
}

func TestScripts(t *testing.T) {
	text, err := os.ReadFile("scripts.json")
	if err != nil {
		t.Fatal(err)
	}
	var scripts []dataScript
	if err := json.Unmarshal(text, &scripts); err != nil {
		t.Fatal(err)
	}
	for _, script := range scripts {
		s := &scripted{dataScript: script}
		s.play(t.Context())
		s.log = append(s.log, "the end")
		for i, want := range s.Log {
			if s.log[i] != want {
				t.Fatalf("%s: after\n%s\ngot  %s\nwant %s\nin %s",
					s.Stepper, strings.Join(s.log[max(i-12, 0):i], "\n"), s.log[i], want, s.About)
			}
		}
	}
}
