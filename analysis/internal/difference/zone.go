package difference

import (
	"slices"

	"github.com/z120c/z120c/lower/msg/interval"
)

// A Zone is a convex set of timings of a few variables, stored as a difference bound matrix.
// The zero Zone has no variables, and one timing. Copies of a Zone share their matrix.
type Zone struct {
	size int
	// least[from*size+to] is the least value of to - from, or unbounded. The diagonal is unbounded.
	least []interval.Time
}

var unbounded = interval.Never.Neg()

// everything returns the zone that allows all timings of so many variables.
func everything(size int) Zone {
	return Zone{size: size, least: slices.Repeat([]interval.Time{unbounded}, size*size)}
}

// opposite returns the entry of the matrix that bounds the same pair of variables in the other direction.
func (z Zone) opposite(entry int) int {
	from := entry / z.size
	to := entry % z.size
	return to*z.size + from
}

// Between returns the values of to - from.
func (z Zone) Between(from, to int) interval.Interval {
	return interval.Interval{Least: z.least[from*z.size+to], Most: z.least[to*z.size+from].Neg()}
}

// Within reports whether another zone of the same variables allows all that this one does. True is always right.
// False is right if this zone is in canonical form, with every bound as tight as the others imply.
// Project returns zones in that form, and Widen and Accelerate may take them out of it.
func (z Zone) Within(other Zone) bool {
	for i, least := range z.least {
		if least.Less(other.least[i]) {
			return false
		}
	}
	return true
}

// Widen drops the upper bounds that are above a limit, and reports whether there were any.
// The zone can only gain timings.
func (z Zone) Widen(limit interval.Time) (changed bool) {
	for i, least := range z.least {
		if !least.Infinite() && least.Less(limit.Neg()) {
			z.least[i] = unbounded
			changed = true
		}
	}
	return changed
}

// Accelerate sets to far each lower bound that is above a limit, if the same difference has no upper bound.
func (z Zone) Accelerate(limit, far interval.Time) {
	for i, least := range z.least {
		if limit.Less(least) && z.least[z.opposite(i)].Infinite() {
			z.least[i] = far
		}
	}
}

// appendBounds appends the zone's bounds. The function gives the system's variable for each of the zone's.
func (z Zone) appendBounds(bounds []Bound, variable func(int) int) []Bound {
	for i, least := range z.least {
		if !least.Infinite() {
			bounds = append(bounds, Bound{From: variable(i / z.size), To: variable(i % z.size), Least: least})
		}
	}
	return bounds
}

// subtract returns disjoint zones that make up what lies in z and outside another zone. Some may be empty.
// Each part breaks one bound of the other zone, and meets all those before that one. It overwrites z.
func (z Zone) subtract(other Zone) (parts []Zone) {
	for i, least := range other.least {
		if !z.least[i].Less(least) {
			continue // all of z meets this bound
		}
		// The negation of "to - from >= least" is "from - to > -least".
		part := Zone{size: z.size, least: slices.Clone(z.least)}
		opposite := z.opposite(i)
		part.least[opposite] = interval.Max(part.least[opposite], least.Neg().Add(interval.Tiny))
		parts = append(parts, part)
		z.least[i] = least
	}
	return parts
}
