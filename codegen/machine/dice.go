package machine

import "math/rand/v2"

// Dice make the decisions of a random stand-in.
type Dice struct{ random *rand.Rand }

// NewDice returns dice that depend only on the seed.
func NewDice(seed uint64) Dice { return Dice{rand.New(rand.NewPCG(seed, 120))} }

// Roll returns a number below sides.
func (d Dice) Roll(sides int) int { return d.random.IntN(sides) }
