package plaingen_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// This file writes down what package plain says that a machine with data does.
// testdata/scripted holds the stepper to it.

// A dataScript is one run of one machine: what happens to it, what its handler answers, and the log that must result.
type dataScript struct {
	Stepper, About string
	// Variables, if set, are those that the run begins with.
	Variables json.RawMessage `json:",omitempty"`
	Commands  []command
	Answers   []answer
	Log       []string
}

type command struct {
	Kind, From, Name string
	Fields           []data.Value
	State, Number    int
}

type answer struct {
	Number int
	Values []data.Value
}

// A recorder follows a machine, and writes its script.
type recorder struct {
	dataScript
	machine   *plain.Machine
	position  plain.Position
	isOver    bool
	hasFailed bool
}

func newRecorder(prefix string, m *plain.Machine, about string) *recorder {
	r := &recorder{machine: m, position: m.Start()}
	r.Stepper = prefix + gocode.Word(m.Instance)
	r.About = about
	return r
}

func (r *recorder) note(format string, args ...any) {
	r.Log = append(r.Log, fmt.Sprintf(format, args...))
}

func (r *recorder) start() {
	r.Commands = append(r.Commands, command{Kind: "start"})
	r.settle()
}

// mayEnd reports whether the machine is in a final state that has only moves, where the handler is asked at once.
func (r *recorder) mayEnd() bool {
	s := &r.machine.States[r.position.State]
	return s.Final && !slices.ContainsFunc(s.Next, plain.Transition.Awaited)
}

func (r *recorder) isReacting() bool { return r.machine.IsObliged(r.position) || r.mayEnd() }

// settle notes the end of a reaction, if it has come.
func (r *recorder) settle() {
	if r.machine.IsOver(r.position) || r.mayEnd() && r.machine.Options(r.position) == nil {
		r.isOver = true
		r.note("done")
	} else if !r.isReacting() {
		r.note("waits")
	}
}

func (r *recorder) fail(o plain.Option, err error) {
	r.isOver = true
	if failure, _ := errors.AsType[*data.Failure](err); failure.Cause != data.TooLong {
		at := o.Span.Position()
		r.note("fails: %s:%d:%d: %v", filepath.Base(at.File), at.Line, at.Column, failure)
		r.hasFailed = true
	}
}

// stateOf returns the state that has an option, and its number in the runtime.
func (r *recorder) stateOf(o plain.Option) (*plain.State, int) {
	lists := [][]plain.State{r.machine.States}
	for _, a := range r.machine.Activities {
		lists = append(lists, a.States)
	}
	for number, s := range slices.Concat(lists...) {
		for i := range s.Next {
			if &s.Next[i] == o.Transition {
				return &s, number
			}
		}
	}
	panic("no state has the option")
}

// numberOf returns the constant of a move. In a par's own state, the guards have a choice of their own.
func numberOf(s *plain.State, o plain.Option) (number int) {
	for i, t := range s.Next {
		if !t.Awaited() && (s.Par == nil || t.Code.IsGuard() == o.Code.IsGuard()) {
			number++
		}
		if &s.Next[i] == o.Transition {
			break
		}
	}
	return number
}

// deliver gives the machine a message or an input whose letter it has.
func (r *recorder) deliver(l plain.Letter, fields []data.Value) {
	taker, fits, err := r.machine.Taker(r.position, l, fields)
	from := l.Peer
	if l.Kind == msg.Found {
		from = driver.Nowhere
	}
	if !fits && !l.Kind.Receives() {
		return // in the model it does not come
	}
	r.Commands = append(r.Commands, command{Kind: "message", From: from, Name: l.Name, Fields: fields})
	switch {
	case err != nil:
		r.fail(taker, err)
	case !fits:
		r.note("unexpected")
		r.note("waits")
	default:
		r.apply(taker, plain.Carrying(fields))
	}
}

// take makes an option that is no message or input.
func (r *recorder) take(o plain.Option, supply plain.Supply) {
	state, number := r.stateOf(o)
	if o.Code.IsGuard() {
		if _, err := r.position.Memory.Eval(o.Code.Guard); err != nil {
			r.fail(o, err)
			return
		}
	}
	switch {
	case o.Kind == msg.Timeout:
		r.Commands = append(r.Commands, command{Kind: "timeout", Name: o.Name})
	case !r.isReacting():
		r.Commands = append(r.Commands, command{Kind: "choose", State: number, Number: numberOf(state, o)})
	case len(r.machine.Options(r.position)) > 1 || r.mayEnd():
		r.Answers = append(r.Answers, answer{Number: numberOf(state, o)})
		r.note("decide")
	}
	r.apply(o, supply)
}

func (r *recorder) apply(o plain.Option, supply plain.Supply) {
	fields := r.machine.Fields(o.Letter)
	given := make([]data.Value, len(fields)) // where the chart gives a field, this zero must not count
	isAsked := o.Code == nil
	noting := func(v *data.Variable) data.Value {
		value := supply(v)
		if o.Code.IsSilent() {
			r.Answers = append(r.Answers, answer{Values: []data.Value{value}})
			r.note("define")
		} else {
			given[v.Index] = value
			isAsked = true
		}
		return value
	}
	effect, err := r.machine.Apply(r.position, o, noting)
	if err != nil {
		r.fail(o, err)
		return
	}
	if isAsked && (o.Kind == msg.Send || o.Kind == msg.Output) {
		r.Answers = append(r.Answers, answer{Values: given})
		r.note("give")
	}
	if !o.Code.IsSilent() {
		r.note("%s %s %s %s", o.Kind, o.Peer, o.Name, valuesText(fields, effect.Fields))
	}
	if o.Kind == msg.StartTimer && o.Code != nil {
		r.note("for %d", max(effect.Duration, time.Nanosecond))
	} else if o.Kind == msg.StartTimer {
		r.note("for %d", time.Minute)
	}
	state, _ := r.stateOf(o)
	r.position = effect.Position
	r.note("from %s with %s", state.Name, r.variables())
	r.settle()
}

func valuesText(fields []*data.Variable, values []data.Value) string {
	var members []string
	for i, field := range fields {
		if field.IsComputed {
			members = append(members, fmt.Sprintf("%q:%s", field.Name, field.Type.JSON(values[i])))
		}
	}
	if members == nil {
		return ""
	}
	return "{" + strings.Join(members, ",") + "}"
}

func (r *recorder) variables() json.RawMessage {
	stored := map[string]any{}
	for i, v := range r.machine.Variables {
		value := r.position.Memory.Values[i]
		stored[v.Name] = v.Type.JSON(value)
		if v.Type.Kind == data.Bytes {
			stored[v.Name] = strings.Repeat("x", int(value.Number))
		}
	}
	text, _ := json.Marshal(stored)
	return text
}

// A scriptedModule collects protocols and their scripts, to build them all at once.
type scriptedModule struct {
	folder  string
	glue    strings.Builder
	scripts []dataScript
}

func newScriptedModule(t *testing.T) *scriptedModule {
	t.Helper()
	return &scriptedModule{folder: newModule(t, "testdata/scripted")}
}

var (
	handlerPattern = regexp.MustCompile(`(?s)\ntype (\w+)Handler interface \{\n(.*?)\n\}\n`)
	methodPattern  = regexp.MustCompile(`(?m)^\t(\w+)(\(.*?\)) (error|time.Duration|\((.*), (?:err )?error\))$`)
)

// add generates a protocol, with a handler for each instance that does as a script says.
func (m *scriptedModule) add(t *testing.T, prefix, text string) (*plain.Checker, []plain.Machine) {
	t.Helper()
	g := msgtest.LowerPlain(t, text)
	checker := plain.NewChecker(analysis.New(g, source.Limits{}), source.Limits{States: 20_000})
	machines, err := checker.Machines()
	if err != nil {
		t.Fatal(err)
	}
	code := string(generateInto(t, m.folder, prefix, g))
	for _, handler := range handlerPattern.FindAllStringSubmatch(code, -1) {
		stem := handler[1]
		hooks := fmt.Sprintf("Entered(ctx context.Context, s %sState) error\n\t"+
			"Unexpected(ctx context.Context, s %[1]sState, m Message) (reply Message, err error)", stem)
		methods := strings.Replace(handler[2], "Hooks["+stem+"State]", hooks, 1)
		fmt.Fprintf(&m.glue, "type scripted%s struct{ *scripted }\n", stem)
		for _, method := range methodPattern.FindAllStringSubmatch(methods, -1) {
			fmt.Fprintf(&m.glue, "func (h scripted%s) %s { %s }\n", stem, method[0], scriptedBody(method[1], method[4]))
		}
		fmt.Fprintf(&m.glue, "func init() { steppers[%q] = func(s *scripted) *z120Core {\n"+
			"return &%sNew%sMachine(scripted%[1]s{s}, nil, WithObserver(s.observe)).core } }\n",
			stem, prefix, strings.TrimPrefix(stem, prefix))
	}
	return checker, machines
}

func scriptedBody(method, result string) string {
	switch {
	case strings.HasPrefix(method, "DurationOf"):
		return "return time.Minute"
	case method == "Unexpected":
		return `h.note("unexpected"); return nil, nil`
	case result == "":
		return "return h.called()"
	}
	return fmt.Sprintf("return ask[%s](h.scripted, %q)", result, method)
}

// run leaves out vet, which rightly objects to many random expressions.
func (m *scriptedModule) run(t *testing.T) {
	t.Helper()
	scripts, err := json.Marshal(m.scripts)
	if err != nil {
		t.Fatal(err)
	}
	const head = "package protocols\nimport (\"context\"; \"time\")\nvar _ time.Time\n"
	writeFile(t, filepath.Join(m.folder, "scripts.json"), scripts)
	writeFile(t, filepath.Join(m.folder, "glue_test.go"), []byte(head+m.glue.String()))
	runGo(t, m.folder, "test", "-count=1", "-vet=off", unoptimized)
}
