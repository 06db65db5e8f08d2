package machine

import "math/rand/v2"

// Dice is the random source from which a stand-in, a handler for tests, takes its decisions.
type Dice struct{ random *rand.Rand }

// NewDice returns a random source that depends only on the seed.
func NewDice(seed uint64) Dice {
	const stream = 120 // any number would do, but another would change the runs of every seed
	return Dice{rand.New(rand.NewPCG(seed, stream))}
}

// Roll returns a number from 0 to n-1.
func (d Dice) Roll(n int) int { return d.random.IntN(n) }
