package difference

import "slices"

// entriesInAUnit is how many entries of a matrix cost one unit of the budget.
const entriesInAUnit = 16

// AddZone adds a zone's variables and bounds, and returns the first variable. The others follow it.
func (s *System) AddZone(z Zone) int {
	first := s.AddVariables(z.size)
	s.pending = z.appendBounds(s.pending, func(i int) int { return first + i })
	return first
}

// Project returns zones whose union is just what the system allows of some variables, with the assumed bounds.
// Variable i of each zone is variables[i]. There are no zones if there is no solution, and some may be missing
// if the budget is exhausted.
//
// It finds a solution, takes the zone of all those that choose the same cases, and looks again outside that zone.
// So it does not go through the many combinations of cases that make no difference to these variables.
func (s *System) Project(variables []int, assumed ...Bound) (zones []Zone) {
	assumed = slices.Clip(assumed) // appending must not write to the caller's array
	hasDisjunctions := len(s.unions)+len(s.extrema) > 0
	variable := func(i int) int { return variables[i] }

	unexplored := []Zone{everything(len(variables))}
	for len(unexplored) > 0 && !s.Budget.Exhausted() {
		region := unexplored[len(unexplored)-1]
		unexplored = unexplored[:len(unexplored)-1]
		s.Budget.Spend(1 + len(region.least)/entriesInAUnit)
		if !s.Solve(region.appendBounds(assumed, variable)...) {
			continue
		}
		zone, finished := s.zoneOfSolution(variables, assumed)
		if !finished {
			break
		}
		zones = append(zones, zone)
		if hasDisjunctions {
			unexplored = append(unexplored, region.subtract(zone)...)
		}
	}
	return zones
}

// zoneOfSolution returns, in canonical form, the zone of all solutions that meet the assumed bounds and choose
// the same cases as the present one. It does not finish if the budget runs out.
func (s *System) zoneOfSolution(variables []int, assumed []Bound) (z Zone, finished bool) {
	z = everything(len(variables))
	if len(variables) < 2 {
		return z, true // there is no difference to bound
	}
	defer s.undo(len(s.edges))
	for _, b := range s.appendChosenCases(assumed) {
		s.add(b, noSplit) // the present solution meets it, so there is no conflict
	}
	for i, from := range variables {
		if s.Budget.Exhausted() {
			return Zone{}, false
		}
		s.findSlack(from, variables)
		for j, to := range variables {
			slack, bounded := s.slack.to(to)
			if bounded && i != j {
				z.least[i*z.size+j] = s.between(from, to).Sub(slack).Normal()
			}
		}
	}
	return z, true
}

// appendChosenCases appends, for each disjunction, the bounds of a case that the present solution meets.
func (s *System) appendChosenCases(bounds []Bound) []Bound {
	for _, u := range s.unions {
		chosen, _ := u.values.Find(s.between(u.from, u.to))
		bounds = appendInterval(bounds, u.from, u.to, u.values[chosen], nil)
	}
	for _, cases := range s.extrema {
		chosen := slices.IndexFunc(cases, s.meets)
		bounds = append(bounds, cases[chosen])
	}
	return bounds
}
