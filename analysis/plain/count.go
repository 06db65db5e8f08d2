package plain

import (
	"go/token"
	"slices"

	"github.com/z120c/z120c/analysis/internal/explore"
	"github.com/z120c/z120c/lower/data"
)

// countsOf returns the integer variables that a guard or an assertion holds to a bound. The random walks of a
// search try to make them large. Those of assertions come first.
func countsOf(program *data.Program) (counts []*data.Variable) {
	var assertions, guards []*data.Expr
	for _, code := range program.Codes {
		assertions = append(assertions, code.Assertions...)
		if code.IsGuard() {
			guards = append(guards, code.Guard)
		}
	}
	orders := []token.Token{token.LSS, token.LEQ, token.GTR, token.GEQ}
	for _, test := range slices.Concat(assertions, guards) {
		for part := range test.Walk {
			if !slices.Contains(orders, part.Operator) {
				continue
			}
			for _, v := range part.Variables() {
				if v.Type.Kind == data.Integer && !slices.Contains(counts, v) {
					counts = append(counts, v)
				}
			}
		}
	}
	return counts
}

func (s *numberedSystem) Counts() int { return len(s.counts) }

func (s *numberedSystem) Count(count int, states []explore.State) int64 {
	v := s.counts[count]
	return s.positionOf(states[s.instances[v.Owner]]).Memory.Values[v.Index].Number
}
