package plaingen

import (
	"slices"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/internal/operand"
	"github.com/z120c/z120c/lower/msg"
)

// branchWords returns the last part of the constant for each of a decision's moves.
//
// An edit of a guard should not break the user's code. So a guard or a computed action is called after the label of its
// interrupt, or else after the first event behind it. Its text is used only if neither tells it from the other moves.
func (m *model) branchWords(in *instance, s *state) []string {
	words := make([]string, len(s.moves))
	for i, move := range s.moves {
		words[i] = in.wordOfEvent(move.event)
		if s.isToldByCode(move) {
			words[i] += wordFor(move.code)
		}
	}
	isRenamed := make([]bool, len(s.moves))
	for _, wordOf := range []func(transition) string{m.labelOfInterrupt, in.wordOfEventBehind} {
		wanted := slices.Clone(words)
		uses := map[string]int{}
		for i, move := range s.moves {
			if move.code.IsSilent() && !move.code.IsOtherwise && !isRenamed[i] {
				wanted[i] = wordOf(move)
			}
			uses[wanted[i]]++
		}
		for i, word := range wanted {
			if word != "" && uses[word] == 1 && !slices.Contains(words, word) {
				words[i] = word
				isRenamed[i] = true
			}
		}
	}
	return words
}

// isToldByCode reports whether a move's letter is not enough to tell it from the state's others.
func (s *state) isToldByCode(move transition) bool {
	hasItsLetter := func(t transition) bool { return t.Letter == move.Letter && t.event != move.event }
	return move.code.IsSilent() || move.code != nil && slices.ContainsFunc(s.moves, hasItsLetter)
}

func (in *instance) wordOfEvent(e *event) string {
	if len(in.peers) == 1 && e.Kind == msg.Send {
		return "Send" + e.message.Word
	}
	return e.method
}

// labelOfInterrupt returns the name of the interrupt in which a move is written, or nothing.
func (m *model) labelOfInterrupt(move transition) string {
	isMove := func(e msg.Event) bool { return e.Span == move.span }
	for _, par := range m.graph.Pars {
		for _, o := range par.Operands {
			if !o.IsInterrupt || o.Name == "" {
				continue
			}
			for _, node := range operand.Nodes(m.graph, o) {
				if chart := m.graph.Nodes[node].Chart; chart != nil && slices.ContainsFunc(chart.Events, isMove) {
					return naming.Camel(o.Name)
				}
			}
		}
	}
	return ""
}

// wordOfEventBehind returns the word for the only event that can come first after a move, or nothing.
func (in *instance) wordOfEventBehind(move transition) (word string) {
	isSeen := map[*state]bool{move.to: true}
	for pending := []*state{move.to}; len(pending) > 0; pending = pending[1:] {
		for _, t := range slices.Concat(pending[0].moves, pending[0].awaited) {
			switch {
			case !t.code.IsSilent() && word != "" && word != in.wordOfEvent(t.event):
				return ""
			case !t.code.IsSilent():
				word = in.wordOfEvent(t.event)
			case !isSeen[t.to]:
				isSeen[t.to] = true
				pending = append(pending, t.to)
			}
		}
	}
	return word
}
