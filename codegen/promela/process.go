package promela

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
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
	// pauses holds the labels before which there is one: see [process.pausing].
	pauses []string

	// running has the flag of each shared timer.
	running map[string]string

	matchings []*matching
	// guardChecks test the guards of the states that wait, at the end of each reaction.
	guardChecks []string
	// registers is how many local variables hold values for a moment.
	registers int
	canFail   bool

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
	p.addTimers()
	for _, v := range p.variables() {
		p.addMoves(v)
		p.addMatchings(v)
	}
	return p
}

func (p *process) variables() []*variable { return append([]*variable{p.own}, p.activities...) }

func (p *process) addPar(state int) {
	name := p.States[state].Name
	r := &par{Par: p.States[state].Par, state: state, takes: map[event]condition{}, finished: never}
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
	r.hasGuards = p.hasGuards(r)
	if r.mustSettleFirst() || p.isSpent(r) != never {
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
	p.declareVariables(out)
	p.declareTimers(out)
	out.linef("")
	out.WriteString(p.macros.String())
	out.linef("")
	out.linef("active proctype %s() {", p.names.add("instance", p.Instance))
	if p.registers > 0 {
		out.linef("\tint %s;", strings.Join(p.firstRegisters(p.registers), ", "))
	}
	if jump := p.afterEntering(0); jump != gotoDone || p.guardChecks != nil || p.SharedTimers != nil {
		out.linef("\t%s;", jump)
	}
	out.WriteString(p.body.String())
	out.linef("}")
}

func (p *process) writeBody(final string) {
	p.body.linef("wait:")
	p.body.linef("\tatomic {")
	p.body.linef("\t\tif")
	p.writeOptions()
	p.writeArrivals()
	p.writeDrops()
	p.body.linef("\t\t:: timeout && %s -> /* Nothing can happen any more, and this is a valid end. */", final)
	p.body.linef("\t\t\tgoto end")
	p.body.linef("\t\tfi;")
	p.writeMatchings()
	p.writeMoves()
	p.body.linef("done:")
	p.statements(p.guardChecks...)
	p.statements(p.startAwaited()...)
	p.body.linef("\t\tskip")
	p.body.linef("\t};")
	p.body.linef("\tgoto wait;")
	p.writePauses()
	if p.canFail {
		p.body.linef("%s:", failedLabel)
		p.body.linef("\tfalse;")
	}
	p.body.linef("end:")
	p.body.linef("\tskip")
}

// option writes one branch of an if, unless it can never be taken.
func (p *process) option(guard condition, statements ...string) {
	if guard != never {
		p.body.linef("\t\t:: %s ->", guard)
		p.body.linef("\t\t\t%s", indented("\t\t\t", statements))
	}
}

// statements writes some that follow one another in the atomic sequence.
func (p *process) statements(statements ...string) {
	if len(statements) > 0 {
		p.body.linef("\t\t%s;", indented("\t\t", statements))
	}
}

// indented joins some statements, and indents all lines but the first.
func indented(indent string, statements []string) string {
	return strings.ReplaceAll(strings.Join(statements, ";\n"), "\n", "\n"+indent)
}

// onlyIf returns a statement that runs some others if a condition is true.
func onlyIf(c condition, statements ...string) string {
	return fmt.Sprintf("if\n:: %s ->\n\t%s\n:: else\nfi", c, indented("\t", statements))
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

// An event is what a transition must share with an earlier one to give way to it.
// Moves with different code are a choice, and the arrivals of one letter are tried in order: see [matching].
type event struct {
	plain.Letter
	code *data.Code
}

func eventOf(t plain.Transition) event {
	if t.Awaited() {
		return event{Letter: t.Letter}
	}
	return event{t.Letter, t.Code}
}

// writeRank writes the options of states that exclude one another. Each gives way to those of earlier ranks with its
// event. A macro stands for all of those, so the text stays linear however many activities share one.
func (p *process) writeRank(r *par, holders ...holder) {
	earlier := map[event]condition{}
	having := map[event][]condition{}
	for _, h := range holders {
		for _, t := range h.state.Next {
			e := eventOf(t)
			if earlier[e] == "" {
				earlier[e] = p.define(cmp.Or(r.takes[e], never), "taken", t.Name)
			}
			having[e] = append(having[e], h.when)
			when := h.when
			if p.matchingOf(t.Letter) == nil {
				when = allOf(when, not(earlier[e]))
			}
			arrival := h.arrive(t.To)
			if h.state == &p.States[r.state] {
				arrival = append(p.stopTimers(r, t), arrival...)
			}
			p.writeTransition(when, t, arrival)
		}
	}
	for e, states := range having {
		r.takes[e] = anyOf(append(states, earlier[e])...)
	}
}

// writeTransition writes an option for each way in which a waiting machine can take a transition.
// It must be called in the order of their priority.
func (p *process) writeTransition(when condition, t plain.Transition, arrival []string) {
	if m := p.matchingOf(t.Letter); m != nil {
		m.takers = append(m.takers, taker{when: when, Transition: t, arrival: arrival})
		return
	}
	p.guardChecks = append(p.guardChecks, p.checkGuard(when, t)...)
	for _, w := range p.waysOf(t) {
		p.option(allOf(when, p.guardOf(t), w.isPossible), slices.Concat(w.statements, arrival)...)
	}
}

// A way is what a transition does to the queues. An unreliable transition has two.
type way struct {
	isPossible condition
	statements []string
}

func (p *process) waysOf(t plain.Transition) (ways []way) {
	switch {
	case t.Kind.Sends():
		q := p.queueOf[route{from: p.Instance, to: t.Peer}]
		ways = append(ways, way{condition("len(" + q.id + ") < MAX_QUEUE"), p.give(t, t.Kind, q)})
		if t.Unreliable {
			ways = append(ways, way{always, p.give(t, msg.Lost, nil)})
		}
	case t.Kind.Receives():
		if q := p.queueWith(t.Letter); q != nil {
			ways = append(ways, way{p.isFirst(q, t.Letter), p.receive(t, q)})
		}
		if t.Unreliable {
			ways = append(ways, way{always, p.admit(t, msg.Found)})
		}
	case t.Awaited():
		ways = append(ways, p.withTimer(t, way{always, p.admit(t, t.Kind)}))
	case t.Code.IsSilent():
		ways = append(ways, way{always, p.act(t)})
	default:
		ways = append(ways, p.withTimer(t, way{always, p.give(t, t.Kind, nil)}))
	}
	return ways
}

// queueWith returns the queue of a receive, or nil if nobody sends its message.
func (p *process) queueWith(receive plain.Letter) *queue {
	if q := p.queueOf[route{from: receive.Peer, to: p.Instance}]; q != nil && q.carries[receive] {
		return q
	}
	return nil
}

// isFirst returns the condition that a message is at the head of a queue.
func (m *model) isFirst(q *queue, receive plain.Letter) condition {
	return condition(q.id + "?[" + q.arguments(m.messageID(receive), nil, "_") + "]")
}

// A shown value is one that a printed line ends with.
type shown struct {
	*data.Variable
	value string
}

// printf returns a statement that prints a line when Spin simulates or replays a run. A search ignores it.
func printf(phrase string, values ...shown) string {
	format := readable(phrase)
	arguments := ""
	for _, v := range values[:min(len(values), mostShown)] {
		if v.Type.Kind != data.String { // its number would tell a reader nothing
			format += ", " + keepOnly(v.Name, isASCIIAlphanumeric, longestShownName) + " = %d"
			arguments += ", " + v.value
		}
	}
	return fmt.Sprintf(`printf("%s\n"%s)`, format, arguments)
}

// say returns the statement that prints an event.
func (p *process) say(kind msg.Kind, l plain.Letter, values ...shown) string {
	return printf(msg.Phrase(kind, p.Instance, l.Peer, l.Name), values...)
}
