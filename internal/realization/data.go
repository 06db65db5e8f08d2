package realization

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file simulates plain machines that have data. It schedules them as driver.Simulation does those without.

// A Failure is the error of a run in which an assertion is false, or an expression has no value.
type Failure struct{ source.Diagnostics }

func (f *Failure) Error() string { return f.Diagnostics[0].Message }

// A dataRun is one random run.
type dataRun struct {
	*followedRun
	number int
	random *rand.Rand
	// samplesOf gives the values that are most worth trying for a variable or a field.
	samplesOf func(*data.Variable) []data.Value
	// carried has the fields of each message in the queues.
	carried map[route][][]data.Value
}

// A dataStep is something that a machine can do next. It has no Transition if it discards a message.
type dataStep struct {
	plain.Option
	letter plain.Letter
	// fields are those of a message or an input that it takes.
	fields []data.Value
	// isAstray says that its message is lost, or comes from nowhere.
	isAstray bool
	// err is that of a match which has no value.
	err error
}

func (s dataStep) takesFromQueue() bool { return s.letter.Kind.Receives() && !s.isAstray }

func dataPlayer(g *msg.Graph, machines []plain.Machine, s Simulation) Player {
	influence := data.InfluenceOf(g.Data)
	samples := map[*data.Variable][]data.Value{}
	samplesOf := func(v *data.Variable) []data.Value {
		if samples[v] == nil {
			samples[v], _ = influence.Samples(v)
		}
		return samples[v]
	}
	return func(ctx context.Context, number int, observe func(Event)) error {
		r := &dataRun{
			followedRun: newFollowedRun(machines),
			number:      number,
			random:      rand.New(rand.NewPCG(s.Seed, uint64(number))),
			samplesOf:   samplesOf,
			carried:     map[route][][]data.Value{},
		}
		ending, err := r.play(ctx, s.MaxEvents, observe)
		if err != nil {
			return err
		}
		observe(eventOf(driver.TraceEvent{Run: number, Kind: ending}))
		if ending != "end" || s.Warn == nil {
			return nil
		}
		if faults := r.faultAtRest(number, g.Span); faults != nil {
			s.Warn(faults)
		}
		return nil
	}
}

// play returns "end" or "cut". Guards and assignments are no events, so a loop of them has a limit of its own.
func (r *dataRun) play(ctx context.Context, maxEvents int, observe func(Event)) (ending string, err error) {
	const mostSilentSteps = 1_000_000
	events, silentSteps := 0, 0
	for ctx.Err() == nil {
		instance, steps := r.pick()
		if steps == nil {
			return "end", nil
		}
		step := steps[r.random.IntN(len(steps))]
		isSilent := step.Transition != nil && step.Code.IsSilent()
		if maxEvents > 0 && (!isSilent && events == maxEvents || silentSteps == mostSilentSteps) {
			return "cut", nil
		}
		fields, err := r.take(instance, step)
		if failure, fails := errors.AsType[*data.Failure](err); fails && failure.Cause == data.TooLong {
			return "cut", nil
		} else if fails {
			return "", r.explain(instance, step, failure)
		}
		if isSilent {
			silentSteps++
			continue
		}
		events++
		silentSteps = 0
		observe(r.traced(instance, step, fields))
	}
	return "", ctx.Err()
}

func (r *dataRun) explain(instance int, step dataStep, failure *data.Failure) error {
	var faults source.Diagnostics
	faults.Errorf(step.Span, source.FailedAssertion, "%s fails in run %d: %s",
		source.Quote(r.machines[instance].Instance), r.number, source.Printable(failure.Error())).
		Hintf("z120c check --plain shows a shortest run to each failure")
	return &Failure{faults}
}

// pick returns an instance that can go on. Where the machines may rest, they do so now and then.
func (r *dataRun) pick() (instance int, steps []dataStep) {
	mayRest := r.random.IntN(4) == 0
	first := r.random.IntN(cmp.Or(len(r.machines), 1))
	for i := range r.machines {
		instance = (first + i) % len(r.machines)
		m, p := &r.machines[instance], r.positions[instance]
		steps = r.stepsOf(m, p)
		rests := mayRest && m.IsFinal(p) && !m.IsObliged(p) && !slices.ContainsFunc(steps, dataStep.takesFromQueue)
		if steps != nil && !rests {
			return instance, steps
		}
	}
	return 0, nil
}

func (r *dataRun) stepsOf(m *plain.Machine, p plain.Position) (steps []dataStep) {
	for _, o := range m.Options(p) {
		comesFromOutside := o.Kind == msg.Input || o.Kind == msg.Found || o.Unreliable && o.Kind.Receives()
		switch {
		case comesFromOutside:
			step, fits := takerOf(m, p, o.Letter, r.fitting(m, p, o))
			step.isAstray = o.Unreliable
			if fits && (!o.Unreliable || step.Unreliable) {
				steps = append(steps, step)
			}
		case o.Unreliable:
			steps = append(steps, dataStep{Option: o, letter: o.Letter, isAstray: true})
			fallthrough
		case !o.Kind.Receives():
			steps = append(steps, dataStep{Option: o, letter: o.Letter})
		}
	}
	if m.IsObliged(p) || m.IsOver(p) {
		return steps
	}
	for _, peer := range r.machines {
		in := route{from: peer.Instance, to: m.Instance}
		if len(r.queues[in]) == 0 {
			continue
		}
		letter := r.queues[in][0]
		step, fits := takerOf(m, p, letter, r.carried[in][0])
		if fits || m.FateOf(p, letter) == plain.Discarded {
			steps = append(steps, step)
		}
	}
	return steps
}

func takerOf(m *plain.Machine, p plain.Position, l plain.Letter, fields []data.Value) (_ dataStep, fits bool) {
	taker, fits, err := m.Taker(p, l, fields)
	return dataStep{Option: taker, letter: l, fields: fields, err: err}, fits
}

// fitting draws the fields of what comes from outside, so that an option would take it.
func (r *dataRun) fitting(m *plain.Machine, p plain.Position, o plain.Option) []data.Value {
	fields, err := p.Memory.Give(o.Code, m.Fields(o.Letter), r.draw)
	if err != nil {
		fields, _ = p.Memory.Give(nil, m.Fields(o.Letter), r.draw) // the match fails in its turn
	}
	return fields
}

// draw returns a value for the handler or the environment. Most are near the chart's constants, where guards turn.
func (r *dataRun) draw(v *data.Variable) data.Value {
	const longestText, mostBytes = 8, 1500
	if samples := r.samplesOf(v); len(samples) > 1 && r.random.IntN(4) > 0 {
		return samples[r.random.IntN(len(samples))]
	}
	switch v.Type.Kind {
	case data.Bool:
		return data.Truth(r.random.IntN(2) == 0)
	case data.Integer:
		return v.Type.Wrap(int64(r.random.Uint64()) >> r.random.IntN(64))
	case data.Bytes:
		return data.Value{Number: r.random.Int64N(mostBytes)}
	case data.String:
		letters := make([]byte, r.random.IntN(longestText))
		for i := range letters {
			letters[i] = byte('a' + r.random.IntN(26))
		}
		return data.Value{Text: string(letters)}
	}
	return data.Value{}
}

// take makes a step, and returns the fields of its message.
func (r *dataRun) take(instance int, step dataStep) ([]data.Value, error) {
	m := &r.machines[instance]
	if step.err != nil {
		return nil, step.err
	}
	if in := (route{from: step.letter.Peer, to: m.Instance}); step.takesFromQueue() {
		r.queues[in] = r.queues[in][1:]
		r.carried[in] = r.carried[in][1:]
	}
	if step.Transition == nil {
		return step.fields, nil
	}
	supply := plain.Supply(r.draw)
	if step.Awaited() {
		supply = plain.Carrying(step.fields)
	}
	effect, err := m.Apply(r.positions[instance], step.Option, supply)
	if err != nil {
		return nil, err
	}
	r.positions[instance] = effect.Position
	if out := (route{from: m.Instance, to: step.Peer}); step.Kind.Sends() && !step.isAstray {
		r.queues[out] = append(r.queues[out], step.Arrival(m.Instance))
		r.carried[out] = append(r.carried[out], effect.Fields)
	}
	return effect.Fields, nil
}

func (r *dataRun) traced(instance int, step dataStep, fields []data.Value) Event {
	m := &r.machines[instance]
	kind := step.letter.Kind
	if step.isAstray && kind.Receives() {
		kind = msg.Found
	} else if step.isAstray {
		kind = msg.Lost
	}
	e := eventOf(driver.Letter{Kind: kind.String(), Peer: step.letter.Peer, Name: step.letter.Name}.By(m.Instance))
	e.Run = r.number
	for i, field := range m.Fields(step.letter) {
		if field.IsComputed {
			e.Values = append(e.Values, data.Binding{Variable: field, Value: fields[i]})
		}
	}
	return e
}

// Values are the fields of a message that the charts compute with.
type Values []data.Binding

// MarshalJSON writes an object, with the fields in their order.
func (values Values) MarshalJSON() ([]byte, error) {
	var fields []driver.Binding
	for _, b := range values {
		fields = append(fields, driver.Binding{Name: b.Name, Value: b.Type.JSON(b.Value)})
	}
	return driver.ValuesOf(fields...).MarshalJSON()
}

// String returns them as they follow the name of a message, as in "(n = 3)". It is empty if there are none.
func (values Values) String() string {
	if values == nil {
		return ""
	}
	texts := make([]string, len(values))
	for i, b := range values {
		texts[i] = b.String()
	}
	return "(" + strings.Join(texts, ", ") + ")"
}
