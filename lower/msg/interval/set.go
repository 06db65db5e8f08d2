package interval

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/z120c/z120c/ast/source"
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
		switch last := len(set) - 1; {
		case i.Empty():
		case last < 0 || set[last].Most.Add(Tiny).Less(i.Least):
			set = append(set, i)
		default:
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
	parts := make([]string, len(s))
	for n, i := range s {
		opening, closing := "[", "]"
		if i.Least != i.Least.Standard() || i.Least.Infinite() {
			opening = "("
		}
		if i.Most != i.Most.Standard() || i.Most.Infinite() {
			closing = ")"
		}
		if parts[n] = opening + i.Least.In(unit) + "," + i.Most.In(unit) + closing; i.Least == i.Most {
			parts[n] = "[" + i.Least.In(unit) + "]"
		}
	}
	if len(s) == 0 {
		return "(0,0)"
	}
	return strings.Join(parts, "+")
}

// Parse reads a union of intervals that has no blanks in it. An @ anywhere makes it absolute.
func Parse(text string, unit time.Duration) (set Set, absolute bool, err error) {
	var intervals []Interval
	for rest := strings.ReplaceAll(text, "@", ""); rest != ""; {
		if !strings.ContainsAny(rest[:1], "[(") { // a bare time, as in @3
			rest = "[" + rest + "]"
		}
		end := strings.IndexAny(rest, "])") + 1
		if end == 0 || end < len(rest) && rest[end] != '+' {
			return nil, false, fmt.Errorf("%s is no interval", source.Quote(text))
		}
		i, err := parseInterval(rest[:end], unit)
		if err != nil {
			return nil, false, err
		}
		intervals, rest = append(intervals, i), strings.TrimPrefix(rest[end:], "+")
	}
	return Union(intervals...), strings.Contains(text, "@"), nil
}

func parseInterval(text string, unit time.Duration) (i Interval, err error) {
	least, most, two := strings.Cut(text[1:len(text)-1], ",")
	openBelow, openAbove := text[0] == '(', text[len(text)-1] == ')'
	if !two {
		most, openBelow, openAbove = least, openBelow && !openAbove, openAbove && !openBelow // (5) is how some write [5]
	}
	bound := func(text string, missing Time, open bool, inward Time) Time {
		t, failure := missing, error(nil)
		switch strings.ToLower(text) {
		case "inf", "+inf":
			return Never
		case "-inf":
			return Never.Neg()
		case "":
		default:
			t, failure = ParseTime(text, unit)
		}
		if failure != nil && err == nil {
			err = fmt.Errorf("of the bound %s, %w", source.Quote(text), failure)
		}
		if open && !t.Infinite() {
			return t.Add(inward)
		}
		return t
	}
	if i = (Interval{bound(least, Time{}, openBelow, Tiny), bound(most, Never, openAbove, Tiny.Neg())}); i.Least == Never || i.Most == Never.Neg() {
		i = Set{}.Hull()
	}
	return i, err
}
