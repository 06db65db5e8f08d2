package plain

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/lower/msg"
)

// A survey is what the machines of all instances need to know of a graph.
type survey struct {
	graph    *msg.Graph
	final    []bool           // graph.Final(), if it has no pars
	operands [][]operandGraph // by par
	// interruptsAt lists, for each node in the body of an interrupt, the pars that it belongs to.
	interruptsAt map[int][]int
}

type operandGraph struct {
	msg.Operand
	graph    *msg.Graph
	final    []bool
	hasEvent []bool // by instance
}

func surveyOf(g *msg.Graph) *survey {
	if g.Pars == nil {
		return &survey{graph: g, final: g.Final()}
	}
	s := &survey{graph: g, operands: make([][]operandGraph, len(g.Pars)), interruptsAt: map[int][]int{}}
	for number, par := range g.Pars {
		for _, o := range par.Operands {
			own := operand.Graph(g, o)
			s.operands[number] = append(s.operands[number], operandGraph{o, own, own.Final(), operand.Instances(g, o)})
			if !o.IsInterrupt {
				continue
			}
			for _, node := range operand.Nodes(g, o)[1:] { // the first is to hold a marker
				s.interruptsAt[node] = append(s.interruptsAt[node], number)
			}
		}
	}
	return s
}

// A builder makes the machine of one instance.
type builder struct {
	*survey
	instance int
	work     *budget.Budget

	machine Machine
	parts   []*part // one for each activity, and last that of the machine's own states
	clashes []DurationClash
	faults  source.Diagnostics

	activitiesOf [][]int // by par: indexes in machine.Activities
	stateOf      []int   // by par, or NoState
}

// build returns a builder that has done its work, or has stopped since the budget ran out.
func (s *survey) build(instance int, work *budget.Budget) *builder {
	b := &builder{survey: s, instance: instance, work: work}
	b.machine.Instance = s.graph.Instances[instance]
	if program := s.graph.Data; program != nil {
		b.machine.Data = program
		b.machine.Variables = program.Variables[b.machine.Instance]
	}
	if s.graph.Pars != nil {
		b.buildWithActivities()
		return b
	}
	if whole := b.determinize(s.graph, s.final); !work.Exhausted() {
		b.machine.States = whole.minimize(nil)
	}
	return b
}

// determinize adds a part.
func (b *builder) determinize(g *msg.Graph, final []bool) *part {
	p := &part{view: &projection{graph: g, hasCode: g.Data != nil}}
	p.view.addNodes(final, b.instance, b.work)
	p.sets = determinize(&p.view.automaton, b.work)
	if hasRefinedLetters(b.graph) && !b.work.Exhausted() {
		b.clashes = append(b.clashes, p.refineLetters()...)
	}
	b.parts = append(b.parts, p)
	return p
}

func (b *builder) buildWithActivities() {
	b.activitiesOf = make([][]int, len(b.operands))
	b.stateOf = slices.Repeat([]int{NoState}, len(b.operands))
	for par, operands := range b.operands {
		for _, o := range operands {
			if !o.IsInterrupt && o.hasEvent[b.instance] && !b.work.Exhausted() {
				b.addActivity(par, o)
			}
		}
	}
	outline := b.outline()
	outer := b.determinize(outline, outline.Final())
	if b.work.Exhausted() {
		return
	}
	b.markBodies(outer)
	b.foldPars(outer)
	if b.faults != nil {
		return
	}
	b.machine.States = outer.minimize(b.nameAroundPars)
	bodies := b.removeMarkers(b.machine.States)
	b.nameActivities(outer)
	for par, state := range b.stateOf {
		if state != NoState {
			b.markShadowed(par) // in every par, before addDiscards looks ahead
		} else if len(b.activitiesOf[par]) == 0 {
			b.checkBystander(b.graph.Pars[par])
		}
	}
	for par, state := range b.stateOf {
		if state != NoState {
			b.checkInterrupts(par)
			b.assignTimers(par)
			b.addDiscards(par, bodies)
		}
	}
	b.machine.findSharedTimers()
}

func (b *builder) addActivity(par int, o operandGraph) {
	p := b.determinize(o.graph, o.final)
	if b.work.Exhausted() {
		return
	}
	activity := Activity{Name: naming.Camel(o.Name), States: p.minimize(nil)}
	b.checkWaits(par, activity.States)
	b.activitiesOf[par] = append(b.activitiesOf[par], len(b.machine.Activities))
	b.machine.Activities = append(b.machine.Activities, activity)
}

// canEnd reports whether each of the instance's activities in a par has a final state.
func (b *builder) canEnd(par int) bool {
	return !slices.ContainsFunc(b.activitiesOf[par], func(activity int) bool {
		return !slices.ContainsFunc(b.machine.Activities[activity].States, func(s State) bool { return s.Final })
	})
}

func (b *builder) beginsFinal(par int) bool {
	return !slices.ContainsFunc(b.activitiesOf[par], func(activity int) bool {
		return !b.machine.Activities[activity].States[0].Final
	})
}

func (b *builder) forkSpan(par int) source.Span { return b.graph.Nodes[b.graph.Pars[par].Fork].Span }

// countedTitle matches the title that lowering gives to a par without a label.
var countedTitle = regexp.MustCompile(`^par\d+$`)

// nameAroundPars offers names to the state of each par and to the one that follows it, unless the charts name them.
// A par is called after its label, or else Active.
func (b *builder) nameAroundPars(states []State, origins []origin) {
	offer := func(state int, name writtenName) {
		if origins[state].written.rank == unnamed {
			origins[state].written = name
		}
	}
	for i, state := range states {
		at := slices.IndexFunc(state.Next, func(t Transition) bool { return markerOf(t.Letter).kind == parMarker })
		if at < 0 {
			continue
		}
		title := b.graph.Nodes[b.graph.Pars[markerOf(state.Next[at].Letter).number].Fork].Title
		if countedTitle.MatchString(title) || naming.Camel(title) == "" {
			title = "Active"
		}
		offer(i, writtenName{labelPassed, title})
		for _, t := range state.Next {
			if markerOf(t.Letter).kind == leaveMarker && len(states[t.To].Next) > 0 {
				offer(t.To, writtenName{parLeft, "after " + origins[i].written.text})
			}
		}
	}
}

// nameActivities names each activity after its operand, or else after its first event. The names of its states begin
// with its own, as in PingStart, except for those that a condition gives to just one state of the machine.
func (b *builder) nameActivities(outer *part) {
	b.renameStarts(outer)
	uses := map[string]int{}
	isTaken := map[string]bool{}
	for _, state := range b.machine.States {
		uses[state.Name]++
		isTaken[state.Name] = true
	}
	isActivity := map[string]bool{}
	labelUses := map[string]int{}
	for _, activity := range b.machine.Activities {
		labelUses[naming.Exported(activity.Name)]++
		for _, state := range activity.States {
			uses[state.Name]++
		}
	}
	for i := range b.machine.Activities {
		activity := &b.machine.Activities[i]
		first := firstEvent(activity.States)
		label := activity.Name
		activity.Name = takeName(naming.Exported(cmp.Or(label, first.subject(), "Activity")), isActivity)
		where := ", in activity " + activity.Name
		hasOwnLabel := label != "" && activity.Name == naming.Exported(label) && labelUses[activity.Name] == 1
		if !hasOwnLabel {
			where += ", which first " + first.String() // since the name alone may pass to another activity
		}
		for j := range activity.States {
			state := &activity.States[j]
			if isCondition := b.parts[i].origins[j].written.rank == condition; !isCondition || uses[state.Name] > 1 {
				state.Name = activity.Name + state.Name
			}
			state.Name = takeName(state.Name, isTaken)
			state.Meaning += where
		}
	}
}

// renameStarts takes from the start of each activity a name that it has only inherited from its par.
func (b *builder) renameStarts(outer *part) {
	for par, state := range b.stateOf {
		if state == NoState {
			continue
		}
		for _, activity := range b.activitiesOf[par] {
			written := &b.parts[activity].origins[0].written
			if written.rank == condition && *written == outer.origins[state].written {
				*written = writtenName{}
				start := &b.machine.Activities[activity].States[0]
				start.Name = "Start"
				start.Meaning = "at the start"
			}
		}
	}
}

// firstEvent returns the first letter of an activity that is no guard and no computed action, if it has one.
func firstEvent(states []State) Letter {
	for _, state := range states {
		for _, t := range state.Next {
			if !t.Code.IsSilent() {
				return t.Letter
			}
		}
	}
	return states[0].Next[0].Letter
}

// takeName returns a name, with a number if it was taken before.
func takeName(wanted string, isTaken map[string]bool) string {
	name := wanted
	for n := 2; isTaken[name]; n++ {
		name = wanted + strconv.Itoa(n)
	}
	isTaken[name] = true
	return name
}
