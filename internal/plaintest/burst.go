package plaintest

import "math/rand/v2"

// Bursts returns a protocol in which long queues of few different messages decide whether there is a fault.
// That is where a search that forgets some of a queue can go wrong, and [Random] seldom leads there.
//
// In each of two activities, a sends bursts to b. The first that waits for a message takes it, whichever has sent it.
// In half of the protocols b does not take the second message of a burst until c has told it to.
func Bursts(seed int) Protocol {
	g := generator{random: rand.New(rand.NewPCG(uint64(seed), 121)), instances: []string{"a", "b", "c"}}
	g.isLossy = g.chance(25)
	isGated := g.chance(50)

	var operands []node
	for range 2 {
		round := []node{g.input("a"), g.letter()}
		if isGated {
			round = append(round, message("c", "b", "go"))
		}
		for range g.random.IntN(4) {
			round = append(round, g.letter())
		}
		if g.chance(30) {
			round = append(round, frame(anyTimes, g.letter()), g.letter())
		}
		if g.chance(30) {
			round = append(round, message("b", "a", "ack"))
		}
		operands = append(operands, frame(anyTimes, frame(sequence, round...)))
	}
	body := frame(sequence, frame(parallel, operands...), message("a", "b", "end"))
	return Protocol{Text: chartOf("Random", g.instances, body), Instances: g.instances, HasActivities: true, body: body}
}

// letter returns one of three messages from a to b.
func (g *generator) letter() node {
	name := pick(g, []string{"x", "x", "x", "y", "y", "z"})
	if g.isLossy && g.chance(20) {
		return frame(choice, message("a", "b", name), lost("a", "b", name))
	}
	return message("a", "b", name)
}
