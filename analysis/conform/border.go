package conform

import "slices"

// A borderSearch finds the configurations that an instance can reach with no event, by entering, leaving and
// abandoning pars, and by its guards and computed actions. No trace shows those steps, so they are made only when
// the instance's next event needs them.
type borderSearch struct {
	*Checker
	instance int
	// next is the event that the search is for, if there is one.
	next *eventName
	// visit reports whether to go on from a configuration. It must not change it.
	// If it says no, only the silent events that can matter to the next event are made.
	visit func(*configuration) bool
	// work counts the configurations that were made, and whatever visit adds.
	work int
	// isPartial says that the instance could go round a loop of pars with no event, and was not followed.
	isPartial bool

	// isForgiving lets each way pass one objection, to find out what is wrong with an event that does not fit.
	isForgiving bool
	failure     *objection      // the first that the search has met
	isSeen      map[string]bool // the keys of the configurations after silent events
}

func (s *borderSearch) isExhausted() bool { return s.work > s.mostReadings }

// from visits a configuration and those after it. begun lists the pars of which the search has begun a round.
func (s *borderSearch) from(c *configuration, begun []*par) {
	if s.isExhausted() {
		return
	}
	goesOn := s.visit(c)
	if s.hasData() && (goesOn || s.next != nil) {
		s.followSilent(c, begun, goesOn)
	}
	if !goesOn {
		return
	}
	for _, marker := range c.outer.run.nextMarkers(s.instance) {
		switch marker {
		case overMarker:
		case leaveMarker:
			if c.roundOf(s.instance).canLeave(s.instance) {
				s.goOn(c.afterLeaving(s.instance), begun)
			}
		case abandonMarker:
			s.goOn(c.afterAbandoning(s.instance), begun)
		default:
			s.enter(c, marker, begun)
		}
	}
}

func (s *borderSearch) enter(c *configuration, marker string, begun []*par) {
	p := s.decomposition.pars[marker]
	if c.roundAwaiting(s.instance, p) == nil {
		if slices.Contains(begun, p) {
			// Any number of rounds could follow. They matter only if they can have others' events, or change variables.
			s.isPartial = s.isPartial || s.side == everyone || s.hasData()
			return
		}
		begun = append(slices.Clip(begun), p)
	}
	s.goOn(c.afterEntering(s.instance, marker, p), begun)
}

func (s *borderSearch) goOn(c *configuration, begun []*par) {
	s.work += max(1, len(c.rounds))
	s.from(c, begun)
}
