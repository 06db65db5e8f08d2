package interval

import (
	"slices"
	"sort"
	"strings"
	"time"
)

// An Interval holds the times from Least to Most. It is empty if they are the wrong way round.
type Interval struct{ Least, Most Time }

// All holds every time.
var All = Interval{Never.Neg(), Never}

// Empty reports whether no time lies in it.
func (i Interval) Empty() bool { return i.Most.Less(i.Least) }

// Meet returns what two intervals have in common.
func (i Interval) Meet(j Interval) Interval {
	return Interval{Max(i.Least, j.Least), Min(i.Most, j.Most)}
}

// Below returns the times that are earlier than all of the interval's.
func (i Interval) Below() Interval {
	if i.Least.Infinite() {
		return Interval{Never, Never.Neg()}
	}
	return Interval{Never.Neg(), i.Least.Sub(Tiny)}
}

// Above returns the times that are later than all of the interval's.
func (i Interval) Above() Interval {
	if i.Most.Infinite() {
		return Interval{Never, Never.Neg()}
	}
	return Interval{i.Most.Add(Tiny), Never}
}

// A Set is intervals that ascend and do not touch.
type Set []Interval

// Union returns the set of all that some intervals hold. It reorders them.
func Union(intervals ...Interval) (set Set) {
	slices.SortFunc(intervals, func(a, b Interval) int { return a.Least.Compare(b.Least) })
	for _, i := range intervals {
		if i.Empty() {
			continue
		}
		last := len(set) - 1
		if last < 0 || set[last].Most.Add(Tiny).Less(i.Least) {
			set = append(set, i)
		} else {
			set[last].Most = Max(set[last].Most, i.Most)
		}
	}
	return set
}

// Hull returns the smallest interval around the set.
func (s Set) Hull() Interval {
	if len(s) == 0 {
		return Interval{Tiny, Time{}}
	}
	return Interval{s[0].Least, s[len(s)-1].Most}
}

// Find returns the index of the interval that holds a time, or else of the next above it.
func (s Set) Find(t Time) (index int, held bool) {
	index = sort.Search(len(s), func(i int) bool { return !s[i].Most.Less(t) })
	return index, index < len(s) && !t.Less(s[index].Least)
}

// In writes the set as a chart would.
func (s Set) In(unit time.Duration) string {
	if len(s) == 0 {
		return "(0,0)"
	}
	parts := make([]string, len(s))
	for n, i := range s {
		parts[n] = i.in(unit)
	}
	return strings.Join(parts, "+")
}

func (i Interval) in(unit time.Duration) string {
	if i.Least == i.Most {
		return "[" + i.Least.In(unit) + "]"
	}
	opening, closing := "[", "]"
	if isOpen(i.Least) {
		opening = "("
	}
	if isOpen(i.Most) {
		closing = ")"
	}
	return opening + i.Least.In(unit) + "," + i.Most.In(unit) + closing
}

func isOpen(bound Time) bool { return bound != bound.Standard() || bound.Infinite() }
