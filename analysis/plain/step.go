package plain

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file makes the steps of a numberedSystem.

// A move is what a step stands for. The zero move is no event: it only makes an assumption about an unknown value.
type move struct {
	event conform.Event
	// option has no transition if a message is discarded, or dropped at a hole.
	option Option
	// supplied numbers the values that came from outside.
	supplied int32
}

// undecided returns nil unless an error asks for an assumption.
func undecided(err error) *data.Undecided {
	u, _ := errors.AsType[*data.Undecided](err)
	return u
}

// Describe splits a position in which some expression depends on an unknown value. Its only steps
// then lead to the same position with either assumption. So no other code has to deal with a guard that may be true.
func (s *numberedSystem) Describe(number explore.State) explore.Description {
	at := s.positionOf(number)
	n := at.menu(at.Position)
	d := explore.Description{IsObliged: n.isObliged, IsFinal: at.IsFinal(at.Position), IsOver: at.IsOver(at.Position)}
	question := undecided(n.err)
	for i := 0; i < len(n.options) && question == nil; i++ {
		d.Steps, question = s.appendOwnSteps(d.Steps, at, n.options[i], n.options)
	}
	if question != nil {
		return s.split(at, question)
	}
	if !s.hasIdleSteps {
		d.Steps = slices.DeleteFunc(d.Steps, func(step explore.Step) bool {
			return step.To == number && s.moves.letters[step.Event].option.Kind == msg.Receive
		})
	}
	d.IsFinal = d.IsFinal && !d.IsObliged // an interrupt's guard can oblige a machine whose activities are all final
	if s.isWatched[at.instance] && !d.IsFinal && !d.IsObliged {
		for _, state := range at.unfinishedStates(at.Position) {
			d.Stalls = append(d.Stalls, s.faultOf(fault{kind: stallFault, Waiting: at.waiting(state)}))
		}
	}
	return d
}

func (s *numberedSystem) split(at located, question *data.Undecided) explore.Description {
	d := explore.Description{IsObliged: true}
	for _, memory := range at.Memory.Assuming(question) {
		at.Memory = memory
		d.Steps = append(d.Steps, s.newStep(move{}, s.numberOf(at.instance, at.Position)))
	}
	return d
}

func (s *numberedSystem) newStep(m move, to explore.State) explore.Step {
	return explore.Step{Event: s.moves.number(m), To: to, Sends: explore.NoMessage, Fault: explore.NoFault}
}

// appendOwnSteps appends the steps of an option that need no message from a queue, one for each way to supply it.
func (s *numberedSystem) appendOwnSteps(
	steps []explore.Step, at located, o Option, options []Option,
) ([]explore.Step, *data.Undecided) {
	var kinds []msg.Kind
	if !o.Kind.Receives() {
		kinds = append(kinds, o.Kind)
	}
	if o.Unreliable {
		kinds = append(kinds, strayKind(o.Kind))
	}
	if kinds == nil {
		return steps, nil
	}

	fields := at.Fields(o.Letter)
	var rivals []Option
	var choices []Samples
	if o.Awaited() && fields != nil {
		rivals = slices.DeleteFunc(slices.Clone(options), func(other Option) bool { return other.Letter != o.Letter })
		choices = s.domain.arrivingAt(o, rivals, fields, at.Memory)
	} else {
		choices = s.domain.suppliedTo(o, fields)
	}
	for _, kind := range kinds {
		for _, supplied := range s.domain.combinations(choices) {
			step, exists, err := s.ownStep(at, o, kind, rivals, supplied)
			if question := undecided(err); question != nil {
				return nil, question
			}
			if exists {
				steps = append(steps, step)
			}
		}
	}
	return steps, nil
}

// strayKind returns the kind of a send that the network drops, or of a receive that it makes up.
func strayKind(kind msg.Kind) msg.Kind {
	if kind == msg.Send {
		return msg.Lost
	}
	return msg.Found
}

// ownStep reports false if the values of an input, or of a message from nowhere, are not for the option to take.
func (s *numberedSystem) ownStep(
	at located, o Option, kind msg.Kind, rivals []Option, supplied []data.Binding,
) (step explore.Step, exists bool, err error) {
	m := move{event: at.eventOf(kind, o.Letter), option: o, supplied: s.numberSupplied(supplied)}
	supply := supplyOf(supplied)
	fields, _ := at.Memory.Give(nil, at.Fields(o.Letter), supply) // it evaluates nothing
	for _, rival := range rivals {
		fit, err := at.Memory.Match(rival.Code, fields)
		if err != nil {
			// A message from nowhere need not come. But one that does is compared with each in turn.
			m.option = rival
			step, err = s.failedStep(at, m, err)
			return step, err == nil, err
		}
		if rival == o && fit == data.Misfits || rival != o && fit == data.Fits {
			return step, false, nil
		}
		if rival == o {
			break
		}
		if fit == data.MayFit && kind == msg.Found && !rival.Unreliable && o.Code.HasValues() {
			// The rival may want just the values that the option does. The step is then none, and would hide a stall.
			s.domain.isCut = true
		}
	}
	step, err = s.stepOf(at, m, supply)
	return step, err == nil, err
}

func (at located) eventOf(kind msg.Kind, l Letter) conform.Event {
	return conform.Event{Kind: kind, Instance: at.Instance, Peer: l.Peer, Name: l.Name}
}

func (s *numberedSystem) numberSupplied(supplied []data.Binding) int32 {
	s.key = s.key[:0]
	for _, b := range supplied {
		s.key = append(append(s.key, b.Owner...), 0)
		s.key = b.Value.AppendKey(binary.AppendUvarint(append(append(s.key, b.Name...), 0), uint64(b.Index)))
	}
	return s.supplied.number(s.key, supplied)
}

// supplyOf gives zero for what is not among the bindings.
func supplyOf(supplied []data.Binding) Supply {
	return func(v *data.Variable) data.Value {
		for _, b := range supplied {
			if b.Owner == v.Owner && b.Name == v.Name {
				return b.Value
			}
		}
		return data.Value{}
	}
}

// stepOf makes a move. The error is an *Undecided.
func (s *numberedSystem) stepOf(at located, m move, supply Supply) (explore.Step, error) {
	s.work.SpendState(len(at.Position.Activities) + wordsPerVariable*len(at.Variables))
	effect, err := at.Apply(at.Position, m.option, supply)
	if err != nil {
		return s.failedStep(at, m, err)
	}
	step := s.newStep(m, explore.NoState)
	for i, b := range effect.Assigned {
		value, goesOn := s.domain.kept(b.Variable, b.Value)
		if !goesOn {
			return step, nil
		}
		effect.Assigned[i].Value = value
	}
	effect.Position.Memory = at.Memory.With(effect.Assigned)
	if m.event.Kind.Sends() {
		for i, field := range at.Fields(m.option.Letter) {
			value, goesOn := s.domain.kept(field, effect.Fields[i])
			if !goesOn {
				return step, nil
			}
			effect.Fields[i] = value
		}
		step.Sends = s.messageOf(at, m.option.Letter, effect.Fields)
	}
	step.To = s.numberOf(at.instance, effect.Position)
	return step, nil
}

// failedStep returns the last step of a run, or the error itself if that is an *Undecided.
func (s *numberedSystem) failedStep(at located, m move, err error) (explore.Step, error) {
	failure, isFailure := errors.AsType[*data.Failure](err)
	if !isFailure {
		return explore.Step{}, err
	}
	step := s.newStep(m, explore.NoState)
	if failure.Cause == data.TooLong {
		s.domain.isCut = true
		return step, nil
	}
	place := Waiting{Instance: at.Instance, Span: m.option.Span}
	step.Fault = s.faultOf(fault{kind: failureFault, Waiting: place, expr: failure.Expr})
	return step, nil
}

func (s *numberedSystem) Take(number explore.State, head explore.Message) []explore.Step {
	m := s.messages.letters[head]
	return s.take(s.positionOf(number), m.letter, s.fields.values[m.fields])
}

// take has several steps only if a value is unknown. Each option that may fit then has one.
func (s *numberedSystem) take(at located, letter Letter, fields []data.Value) (steps []explore.Step) {
	event := at.eventOf(letter.Kind, letter)
	hasLetter := false
	for _, o := range at.Options(at.Position) {
		if o.Letter != letter {
			continue
		}
		hasLetter = true
		fit, err := at.Memory.Match(o.Code, fields)
		if question := undecided(err); question != nil {
			return s.takeAssuming(at, question, letter, fields)
		}
		if err != nil {
			step, _ := s.failedStep(at, move{event: event, option: o}, err)
			return append(steps, step)
		}
		if fit != data.Misfits {
			step, _ := s.stepOf(at, move{event: event, option: o}, Carrying(fields)) // a receive only stores
			steps = append(steps, step)
		}
		if fit == data.Fits {
			return steps
		}
	}

	fate := Unexpected
	if !hasLetter {
		fate = s.fateOf(at, letter)
	}
	if fate == Waits || at.IsOver(at.Position) {
		return nil
	}
	drop := s.newStep(move{event: event}, s.numberOf(at.instance, at.Position))
	if fate == Unexpected && s.isWatched[at.instance] {
		state := at.stateWithHole(at.Position, letter)
		drop.Fault = s.faultOf(fault{kind: holeFault, Waiting: at.waiting(state), message: letter})
	}
	return append(steps, drop)
}

func (s *numberedSystem) takeAssuming(
	at located, question *data.Undecided, letter Letter, fields []data.Value,
) (steps []explore.Step) {
	if !s.work.Spend(1) {
		s.domain.isCut = true // there can be exponentially many assumptions
		return nil
	}
	for _, memory := range at.Memory.Assuming(question) {
		at.Memory = memory
		steps = append(steps, s.take(at, letter, fields)...)
	}
	return steps
}
