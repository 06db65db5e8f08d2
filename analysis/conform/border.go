package conform

import "slices"

// A borderSearch finds the configurations that an instance can reach with no event, by entering, leaving and
// abandoning pars. No trace shows those steps, so they are made only when the instance's next event needs them.
type borderSearch struct {
	*Checker
	instance int
	// visit reports whether to go on from a configuration. It must not change it.
	visit func(*configuration) bool
	// work counts the configurations that were made, and whatever visit adds.
	work int
	// isPartial says that the instance could go round a loop of pars with no event, and was not followed.
	isPartial bool
}

func (s *borderSearch) isExhausted() bool { return s.work > s.mostReadings }

// from visits a configuration and those after it. begun lists the pars of which the search has begun a round.
func (s *borderSearch) from(c *configuration, begun []*par) {
	if s.isExhausted() || !s.visit(c) {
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
			// Any number of rounds could follow. They matter only if other instances can have events in them.
			s.isPartial = s.isPartial || s.side == everyone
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
