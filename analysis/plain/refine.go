package plain

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// hasRefinedLetters reports whether the machines of a graph may keep apart states that go on with the same letters.
// Those of other graphs may not, since their states are part of what users have stored.
func hasRefinedLetters(g *msg.Graph) bool { return g.Pars != nil || g.Data != nil }

// refineLetters adds to the letter of each arc what minimization must not lose: the duration of a timer,
// the order in which receives are tried, and the place at which an event may fail.
// The subset construction has to be done, since it must not tell events apart by those.
func (p *part) refineLetters() []DurationClash {
	r := &refinement{part: p, hasClash: map[source.Span]bool{}}
	for set, arcs := range p.sets.arcs {
		places := p.firstPlaces(int32(set))
		order := slices.Clone(arcs)
		slices.SortStableFunc(order, func(a, b arc) int { return compareSpans(places[a.letter], places[b.letter]) })
		ranks := map[Letter]int{}
		for i, out := range order {
			letter := p.view.letters[out.letter]
			if letter.code == nil {
				letter.duration = r.durationAt(set, letter.Letter)
			}
			if letter.code.MayFail() {
				letter.place = places[out.letter]
			}
			letter.rank = ranks[letter.Letter]
			ranks[letter.Letter]++
			arcs[i] = out
			arcs[i].letter = p.view.number(letter)
		}
		slices.SortFunc(arcs, compareArcs)
	}
	return r.clashes
}

// firstPlaces returns, by the number of a letter, where the first of a set's events with it is written.
func (p *part) firstPlaces(set int32) map[int32]source.Span {
	places := map[int32]source.Span{}
	for next := range p.eventsAfter(set) {
		letter := p.view.letterNumber(chartEvent{Event: next.event})
		if earlier, known := places[letter]; !known || compareSpans(next.event.Span, earlier) < 0 {
			places[letter] = next.event.Span
		}
	}
	return places
}

// compareSpans orders places by the name of their file, and within it. The zero span comes first.
func compareSpans(a, b source.Span) int {
	if a.File != b.File {
		return strings.Compare(a.Position().File, b.Position().File)
	}
	return int(a.Start - b.Start)
}
