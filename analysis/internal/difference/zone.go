package difference

import (
	"slices"

	"github.com/z120c/z120c/lower/msg/interval"
)

// A Zone is what a system without splits allows of a few variables: for each pair, the least difference.
type Zone struct {
	size  int
	least []interval.Time
}

var unbounded = interval.Never.Neg()

func everything(size int) Zone {
	return Zone{size, slices.Repeat([]interval.Time{unbounded}, size*size)}
}

// Between returns the values of to - from.
func (z Zone) Between(from, to int) interval.Interval {
	return interval.Interval{Least: z.least[from*z.size+to], Most: z.least[to*z.size+from].Neg()}
}

// Within reports whether another zone allows all that this one does.
func (z Zone) Within(other Zone) bool {
	for i, least := range z.least {
		if least.Less(other.least[i]) {
			return false
		}
	}
	return true
}

// Widen drops the upper bounds that are beyond a limit, and reports whether there were any.
func (z Zone) Widen(limit interval.Time) (changed bool) {
	for i, least := range z.least {
		if !least.Infinite() && least.Less(limit.Neg()) {
			z.least[i], changed = unbounded, true
		}
	}
	return changed
}

// Narrow raises to far the lower bounds that are beyond a limit, where there is no upper one.
func (z Zone) Narrow(limit, far interval.Time) {
	for i, least := range z.least {
		if limit.Less(least) && z.least[i%z.size*z.size+i/z.size].Infinite() {
			z.least[i] = far
		}
	}
}

func (z Zone) appendBounds(bounds []Bound, variable func(int) int) []Bound {
	for i, least := range z.least {
		if from, to := i/z.size, i%z.size; from != to && !least.Infinite() {
			bounds = append(bounds, Bound{From: variable(from), To: variable(to), Least: least})
		}
	}
	return bounds
}

// without returns disjoint parts that make up what lies outside another zone.
func (z Zone) without(other Zone) (parts []Zone) {
	for i, least := range other.least {
		if mirror := i%z.size*z.size + i/z.size; mirror != i && z.least[i].Less(least) {
			part := Zone{z.size, slices.Clone(z.least)}
			part.least[mirror] = interval.Max(part.least[mirror], least.Neg().Add(interval.Tiny))
			parts, z.least[i] = append(parts, part), least
		}
	}
	return parts
}

// Assume adds a zone's variables and bounds, and returns the first variable.
func (s *System) Assume(z Zone) int {
	first := s.Variables(z.size)
	s.pending = z.appendBounds(s.pending, func(i int) int { return first + i })
	return first
}

// Project returns zones that together allow just what the system does, with some more bounds.
// It finds a solution, takes the zone of its cases, and looks again in what that leaves out.
func (s *System) Project(variables []int, assumed ...Bound) (zones []Zone) {
	assumed = slices.Clip(assumed)
	for regions := []Zone{everything(len(variables))}; len(regions) > 0 && *s.Work >= 0; {
		region := regions[len(regions)-1]
		regions, *s.Work = regions[:len(regions)-1], *s.Work-1-len(region.least)/16
		if !s.Solve(region.appendBounds(assumed, func(i int) int { return variables[i] })...) {
			continue
		}
		zone := s.presentZone(variables, assumed)
		if zones = append(zones, zone); len(s.unions)+len(s.picks) > 0 {
			regions = append(regions, region.without(zone)...)
		}
	}
	return zones
}

func (s *System) presentZone(variables []int, fixed []Bound) Zone {
	z := everything(len(variables))
	if len(variables) < 2 {
		return z
	}
	defer s.undo(len(s.bounds))
	for _, u := range s.unions {
		index, _ := u.values.Find(s.between(u.from, u.to))
		fixed = appendEnds(fixed, u.from, u.to, u.values[index], nil)
	}
	for _, options := range s.picks {
		fixed = append(fixed, options[slices.IndexFunc(options, s.meets)])
	}
	for _, b := range fixed {
		s.add(b, 0)
	}
	for i, from := range variables {
		s.findSlack(from, variables)
		for j, to := range variables {
			if slack, reached := s.paths.slackOf(to); reached && i != j {
				z.least[i*z.size+j] = s.between(from, to).Sub(slack).Normal()
			}
		}
	}
	return z
}
