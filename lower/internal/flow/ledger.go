package flow

import "github.com/z120c/z120c/ast"

// A ledger counts the messages and coregions that some steps have begun and not ended.
type ledger struct {
	balance   []int32 // sends less receives, by link
	open      int     // links whose balance is not zero
	coregions int
}

// enter adds a run if sign is 1, and takes it out again if it is -1.
func (g *ledger) enter(c *content, sign int32) {
	for s := range c.steps {
		switch {
		case s.link != 0:
			g.post(s, sign)
		case s.item.Event.Kind == ast.Concurrent:
			g.coregions += int(sign)
		case s.item.Event.Kind == ast.EndConcurrent:
			g.coregions -= int(sign)
		}
	}
}

func (g *ledger) post(s step, amount int32) {
	if s.link >= len(g.balance) {
		g.balance = append(g.balance, make([]int32, s.link+1-len(g.balance))...)
	}
	if !s.item.Sends() {
		amount = -amount
	}
	if g.balance[s.link] == 0 {
		g.open++
	}
	if g.balance[s.link] += amount; g.balance[s.link] == 0 {
		g.open--
	}
}

func (g *ledger) balanced() bool { return g.open == 0 && g.coregions == 0 }

func (g *ledger) unbalanced(c *content) bool {
	g.enter(c, 1)
	defer g.enter(c, -1)
	return !g.balanced()
}
