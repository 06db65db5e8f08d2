package driver

import "slices"

// A playing is a [Player] in the middle of a simulated run.
type playing struct {
	Player
	state int
	// activities has the state of each, in a par.
	activities []int
}

// A simulatedStep is a transition of an activity, of the machine's own states, or of neither if it discards a message.
type simulatedStep struct {
	Transition
	activity int
}

// discarding is the activity of a step that changes no state.
const discarding = -2

func (p *playing) enter(state int) {
	p.state = state
	p.activities = nil
	if par := p.States[state].Par; par != nil {
		p.activities = slices.Clone(par.Starts)
	}
}

func (p *playing) allActivities(passes func(*Situation) bool) bool {
	return !slices.ContainsFunc(p.activities, func(state int) bool { return !passes(&p.States[state]) })
}

// sequel returns the state that follows the par, if all activities are final.
func (p *playing) sequel() *Situation {
	par := p.States[p.state].Par
	if par == nil || par.Then == NoState || !p.allActivities(func(s *Situation) bool { return s.Final }) {
		return nil
	}
	return &p.States[par.Then]
}

func (p *playing) isFinal() bool {
	if sequel := p.sequel(); sequel != nil {
		return sequel.Final
	}
	return p.States[p.state].Final
}

// steps returns what the machine can do next, whatever its queues hold. The first activity that is obliged moves
// alone. If none is, a letter goes to the first that has it: the activities, the interrupts, and what follows the par.
func (p *playing) steps() (steps []simulatedStep) {
	add := func(s *Situation, activity int) {
		earlier := steps
		for _, t := range s.Next {
			if !slices.ContainsFunc(earlier, func(e simulatedStep) bool { return e.Letter == t.Letter }) {
				steps = append(steps, simulatedStep{Transition: t, activity: activity})
			}
		}
	}
	for activity, state := range p.activities {
		if p.States[state].isObliged() {
			add(&p.States[state], activity)
			return steps
		}
	}
	for activity, state := range p.activities {
		add(&p.States[state], activity)
	}
	own := &p.States[p.state]
	add(own, ownState)
	if sequel := p.sequel(); sequel != nil {
		add(sequel, ownState)
	}
	if own.isObliged() {
		return steps
	}
	for _, letter := range own.Discards {
		add(&Situation{Next: []Transition{{Letter: letter}}}, discarding)
	}
	return steps
}

// advance makes a step. A par in which nothing more can happen is left at once.
func (p *playing) advance(step simulatedStep) {
	switch step.activity {
	case discarding:
	case ownState:
		p.enter(step.To)
	default:
		p.activities[step.activity] = step.To
		own := &p.States[p.state]
		hasEnded := func(s *Situation) bool { return s.Final && len(s.Next) == 0 }
		if len(own.Next) == 0 && own.Par.Then != NoState && p.allActivities(hasEnded) {
			p.enter(own.Par.Then)
		}
	}
}
