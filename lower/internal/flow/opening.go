package flow

// The opening of a piece is the piece and what must follow it, up to the first events or the first
// choice. It can be of any length, and can run into a cycle of junctions.

// nextInOpening returns the piece that must follow p, or nil if an opening ends with p.
func (p *piece) nextInOpening() *piece {
	if p.hasEvents() || len(p.next) != 1 {
		return nil
	}
	return p.next[0].to
}

// opening yields the pieces of p's opening. It finds a cycle by Brent's method, which needs no
// memory, and so may yield the pieces of the cycle more than once.
func (p *piece) opening(yield func(*piece) bool) {
	var checkpoint *piece
	for steps := 1; p != nil && p != checkpoint; steps++ {
		if !yield(p) {
			return
		}
		if isPowerOfTwo := steps&(steps-1) == 0; isPowerOfTwo {
			checkpoint = p
		}
		p = p.nextInOpening()
	}
}

// An openingSearch finds the first piece of some kind in an opening. It remembers its answers, since
// many branches can share one long opening. The net must not change while it is in use.
type openingSearch struct {
	wanted  func(*piece) bool
	answers map[*piece]*piece
	passed  []*piece
}

func newOpeningSearch(wanted func(*piece) bool) *openingSearch {
	return &openingSearch{wanted: wanted, answers: map[*piece]*piece{}}
}

// first returns the first wanted piece in the opening of from, or nil.
func (s *openingSearch) first(from *piece) (found *piece) {
	s.passed = s.passed[:0]
	for p := range from.opening {
		if s.wanted(p) {
			found = p
			break
		}
		if answer, known := s.answers[p]; known {
			found = answer
			break
		}
		s.passed = append(s.passed, p)
	}
	for _, p := range s.passed {
		s.answers[p] = found
	}
	return found
}
