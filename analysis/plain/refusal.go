package plain

import (
	"slices"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A Refusal is the error for activities that the rules cannot make a machine of.
type Refusal struct{ Diagnostics source.Diagnostics }

func (r *Refusal) Error() string { return r.Diagnostics[0].Message }

func (b *builder) quotedInstance() string { return source.Quote(b.machine.Instance) }

// checkWaits refuses an activity that can come to make moves for ever. No other would get a turn.
func (b *builder) checkWaits(par int, states []State) {
	successors := make([][]int, len(states))
	var waiting []int
	for i := range states {
		for _, t := range states[i].Next {
			successors[i] = append(successors[i], t.To)
		}
		if !states[i].Obliged() || states[i].MayWaitForGuard() {
			waiting = append(waiting, i)
		}
	}
	restless := slices.Index(digraph.Reach(digraph.Reverse(successors), waiting...), false)
	if restless < 0 {
		return
	}
	b.faults.Errorf(states[restless].Next[0].Span, source.BadActivity,
		"from here on this activity of %s never waits, so nothing else could happen to it", b.quotedInstance()).
		Relatef(b.forkSpan(par), "the `par` is here").
		Hintf("let each turn wait for a message, a timeout or an input such as `in next from env;`; " +
			"or write `loop <0,inf>`, and the handler decides when")
}

// checkInterrupts refuses an interrupt that the instance would never hear of.
func (b *builder) checkInterrupts(par int) {
	for _, o := range b.operands[par] {
		if o.IsInterrupt && !o.hasEvent[b.instance] {
			b.faults.Errorf(b.graph.Nodes[o.First].Span, source.BadActivity,
				"%s has an activity, but no event in this interrupt, so it would go on alone", b.quotedInstance()).
				Relatef(b.machine.Activities[b.activitiesOf[par][0]].States[0].Span, "its activity is here").
				Hintf("send it a message in the `exc`")
		}
	}
}

func (b *builder) refuseEntry(par int) {
	b.faults.Errorf(b.forkSpan(par), source.BadActivity,
		"%s cannot know when its activities in this `par` begin, since the run may also go another way",
		b.quotedInstance()).
		Hintf("give it an event of its own just before the `par`, in the same branch: a message that tells it so")
}

func (b *builder) refuseSequence(first, second int) {
	b.faults.Errorf(b.forkSpan(second), source.BadActivity,
		"%s has no event between the activities of one `par` and those of the next", b.quotedInstance()).
		Relatef(b.forkSpan(first), "it comes from this one").
		Hintf("give it an event of its own just before this `par`, such as a message that tells it so")
}

func (b *builder) refuseSharedTimer(first, second Transition) {
	b.faults.Errorf(second.Span, source.BadActivity,
		"%s stops timer %s or waits for it in two operands of a `par`", b.quotedInstance(), source.Quote(second.Name)).
		Relatef(first.Span, "the other is here").
		Hintf("do both in one operand, or use two timers; to give up when no answer comes, " +
			"let an interrupt wait for the timer, and let the activity only start it again with each answer")
}
