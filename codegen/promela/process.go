package promela

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/msg"
)

// A process is the Promela for one machine.
type process struct {
	*model
	*plain.Machine
	own        *variable
	activities []*variable
	pars       []*par
	parAt      map[int]*par // by state
	moves      map[place]*move

	macros text // what the body needs, and what must therefore stand before it
	body   text
}

func newProcess(m *model, machine *plain.Machine) *process {
	p := &process{model: m, Machine: machine, parAt: map[int]*par{}, moves: map[place]*move{}}
	p.own = p.newVariable(p.names.add("state", p.Instance), p.States)
	for _, activity := range p.Activities {
		id := p.names.add("activity", p.Instance, activity.Name)
		p.activities = append(p.activities, p.newVariable(id, activity.States))
	}
	for state := range p.States {
		if p.States[state].Par != nil {
			p.addPar(state)
		}
	}
	for _, v := range p.variables() {
		p.addMoves(v)
	}
	return p
}

func (p *process) variables() []*variable { return append([]*variable{p.own}, p.activities...) }

func (p *process) addPar(state int) {
	name := p.States[state].Name
	r := &par{Par: p.States[state].Par, state: state, takes: map[plain.Letter]condition{}, finished: never}
	for _, activity := range r.Activities {
		p.activities[activity].par = r
		r.activities = append(r.activities, p.activities[activity])
	}
	p.pars = append(p.pars, r)
	p.parAt[state] = r

	r.begin = p.defineForActivities(r, "begin", func(v *variable) string { return v.set(0) })
	r.leave = p.defineForActivities(r, "leave", func(v *variable) string { return v.id + " = 0" })
	if r.Then != plain.NoState {
		r.finished = p.define(r.each((*variable).isFinal), "finished", name)
	}
	if r.hasObligedStart() || p.isSpent(r) != never {
		r.settle = p.names.add("settle", p.Instance, name)
	}
}

// defineForActivities returns a new macro that makes an assignment for each activity of a par.
// Spin cannot undo more than 256 assignments in a row, but it takes a d_step as one.
func (p *process) defineForActivities(r *par, prefix string, assignment func(*variable) string) string {
	const mostInAStep = 100
	const separator = "; \\\n\t"
	var steps []string
	for group := range slices.Chunk(r.activities, mostInAStep) {
		var assignments []string
		for _, v := range group {
			assignments = append(assignments, assignment(v))
		}
		step := strings.Join(assignments, separator)
		if len(r.activities) > mostInAStep {
			step = "d_step { " + step + " }"
		}
		steps = append(steps, step)
	}
	id := p.names.add(prefix, p.Instance, p.States[r.state].Name)
	p.macros.linef("#define %s \\\n\t%s", id, strings.Join(steps, separator))
	return id
}

// define returns a new macro for a condition, or the condition itself if it is a constant.
func (p *process) define(c condition, prefix string, words ...string) condition {
	if c == always || c == never {
		return c
	}
	id := p.names.add(prefix, append([]string{p.Instance}, words...)...)
	p.macros.linef("#define %s (%s)", id, c)
	return condition(id)
}

// isFinal returns the condition that the run can be over.
func (p *process) isFinal() condition {
	ways := []condition{p.own.isFinal()}
	for _, r := range p.pars {
		if r.Then != plain.NoState && p.States[r.Then].Final {
			ways = append(ways, r.finished)
		}
	}
	return anyOf(ways...)
}

func (p *process) write(out *text) {
	final := p.names.add("final", p.Instance)
	p.macros.linef("#define %s (%s)", final, p.isFinal())
	p.writeBody(final)

	out.linef("")
	out.linef("/* The instance %s. */", readable(p.Instance))
	p.own.declare(out, true)
	for _, v := range p.activities {
		v.declare(out, v.par.state == 0)
	}
	out.linef("")
	out.WriteString(p.macros.String())
	out.linef("")
	out.WriteString(p.body.String())
}

func (p *process) writeBody(final string) {
	p.body.linef("active proctype %s() {", p.names.add("instance", p.Instance))
	if jump := p.afterEntering(0); jump != gotoDone {
		p.body.linef("\t%s;", jump)
	}
	p.body.linef("wait:")
	p.body.linef("\tatomic {")
	p.body.linef("\t\tif")
	p.writeOptions()
	p.writeDrops()
	p.body.linef("\t\t:: timeout && %s -> /* Nothing can happen any more, and this is a valid end. */", final)
	p.body.linef("\t\t\tgoto end")
	p.body.linef("\t\tfi;")
	p.writeMoves()
	p.body.linef("done:")
	p.body.linef("\t\tskip")
	p.body.linef("\t};")
	p.body.linef("\tgoto wait;")
	p.writePauses()
	p.body.linef("end:")
	p.body.linef("\tskip")
	p.body.linef("}")
}

// option writes one branch of an if, unless it can never be taken.
func (p *process) option(guard condition, statements ...string) {
	if guard != never {
		p.body.linef("\t\t:: %s ->", guard)
		p.body.linef("\t\t\t%s", strings.Join(statements, ";\n\t\t\t"))
	}
}

// A holder is a state whose transitions a waiting machine has under a condition.
type holder struct {
	when  condition
	state *plain.State
	// arrive returns the statements that take the machine to the target of one of the transitions.
	arrive func(to int) []string
}

// writeOptions writes what can happen to the machine while it waits.
func (p *process) writeOptions() {
	for state := range p.States {
		if r := p.parAt[state]; r != nil {
			p.writePar(r)
		} else if !p.States[state].Obliged() {
			for _, t := range p.States[state].Next {
				p.writeTransition(p.own.is(state), t, p.enter(t.To))
			}
		}
	}
}

// writePar writes the options of the activities, of the interrupts and of what follows, in the order of their priority.
func (p *process) writePar(r *par) {
	for _, v := range r.activities {
		var holders []holder
		arrive := func(to int) []string { return p.advance(v, to) }
		for state := range v.states {
			if !v.states[state].Obliged() {
				holders = append(holders, holder{when: v.is(state), state: &v.states[state], arrive: arrive})
			}
		}
		p.writeRank(r, holders...)
	}
	leave := func(to int) []string { return append([]string{r.leave}, p.enter(to)...) }
	p.writeRank(r, holder{when: p.own.is(r.state), state: &p.States[r.state], arrive: leave})
	if r.Then != plain.NoState {
		p.writeRank(r, holder{when: r.finished, state: &p.States[r.Then], arrive: leave})
	}
}

// writeRank writes the options of states that exclude one another. Each gives way to those of earlier ranks with its
// letter. A macro stands for all of those, so the text stays linear however many activities share a letter.
func (p *process) writeRank(r *par, holders ...holder) {
	earlier := map[plain.Letter]condition{}
	having := map[plain.Letter][]condition{}
	for _, h := range holders {
		for _, t := range h.state.Next {
			if earlier[t.Letter] == "" {
				earlier[t.Letter] = p.define(cmp.Or(r.takes[t.Letter], never), "taken", t.Name)
			}
			having[t.Letter] = append(having[t.Letter], h.when)
			p.writeTransition(allOf(h.when, not(earlier[t.Letter])), t, h.arrive(t.To))
		}
	}
	for letter, states := range having {
		r.takes[letter] = anyOf(append(states, earlier[letter])...)
	}
}

// writeTransition writes an option for each way in which a waiting machine can take a transition.
func (p *process) writeTransition(when condition, t plain.Transition, arrival []string) {
	for _, w := range p.waysOf(t) {
		p.option(allOf(when, w.isPossible), append(w.statements, arrival...)...)
	}
}

// A way is what a transition does to the queues. An unreliable transition has two.
type way struct {
	isPossible condition
	statements []string
}

func (p *process) waysOf(t plain.Transition) (ways []way) {
	say := func(kind msg.Kind) string { return printf(msg.Phrase(kind, p.Instance, t.Peer, t.Name)) }
	switch {
	case t.Kind.Sends():
		q := p.queueOf[route{from: p.Instance, to: t.Peer}]
		send := q.id + "!" + p.messageID(t.Arrival(p.Instance))
		ways = append(ways, way{condition("len(" + q.id + ") < MAX_QUEUE"), []string{send, say(t.Kind)}})
		if t.Unreliable {
			ways = append(ways, way{always, []string{say(msg.Lost)}})
		}
	case t.Kind.Receives():
		if q := p.queueOf[route{from: t.Peer, to: p.Instance}]; q != nil && q.carries[t.Letter] {
			ways = append(ways, way{p.isFirst(q, t.Letter), []string{q.take(), say(t.Kind)}})
		}
		if t.Unreliable {
			ways = append(ways, way{always, []string{say(msg.Found)}})
		}
	default:
		ways = append(ways, way{always, []string{say(t.Kind)}})
	}
	return ways
}

// isFirst returns the condition that a message is at the head of a queue.
func (m *model) isFirst(q *queue, receive plain.Letter) condition {
	return condition(q.id + "?[" + m.messageID(receive) + "]")
}

func (q *queue) take() string { return q.id + "?_" }

// printf returns a statement that prints a line when Spin simulates or replays a run. A search ignores it.
func printf(phrase string) string { return fmt.Sprintf(`printf("%s\n")`, readable(phrase)) }
