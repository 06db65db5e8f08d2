package weave

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
)

// pairAll links the ends of the messages between instances. Case is ignored only for ends that would be left otherwise.
func (w *weaver) pairAll() {
	w.ends = w.appendEnds(w.ends, w.Block)
	left := w.pair(w.ends, exactCase, pairAny)
	if len(left) > 0 {
		w.handleUnpaired(w.pair(left, anyCase, pairAny))
	}
}

// appendEnds adds the ends in a block, with those that its frames leave over.
func (w *weaver) appendEnds(ends []end, block *Block) []end {
	ends = slices.Grow(ends, len(block.Items))
	for _, item := range block.Items {
		switch {
		case item.Role == Unpaired:
			ends = append(ends, end{Item: item})
		case item.Symbol != nil && item.Frame != nil:
			ends = append(ends, w.pairInside(item)...)
		}
	}
	return ends
}

// pairInside pairs what it can inside a frame, and returns the ends whose partners must be outside.
func (w *weaver) pairInside(frame *Item) (ends []end) {
	policy := pairIfBalanced
	if frame.Frame.Operator == ast.Loop {
		policy = pairAny // a message can hardly leave a loop
	}
	for _, operand := range frame.Operands {
		left := w.pair(w.appendEnds(nil, operand), exactCase, policy)
		if frame.Frame.Operator == ast.Alt {
			ends = overlay(ends, left)
		} else {
			ends = append(ends, left...)
		}
	}
	return ends
}

// overlay adds the ends of one more branch of an alt. A run takes only one branch, so the
// nth end of a kind in this one is a copy of the nth in the others, and has the same partner.
func overlay(ends, branch []end) []end {
	type kind struct {
		identity
		sends bool
	}
	kindOf := func(e end) kind { return kind{e.identity(exactCase), e.Sends()} }
	uncopied := map[kind][]int{} // indexes in ends
	for i, e := range ends {
		uncopied[kindOf(e)] = append(uncopied[kindOf(e)], i)
	}
	for _, e := range branch {
		indexes := uncopied[kindOf(e)]
		if len(indexes) == 0 {
			ends = append(ends, e)
			continue
		}
		uncopied[kindOf(e)] = indexes[1:]
		original := &ends[indexes[0]]
		original.copies = append(original.copies, e.Item)
		original.copies = append(original.copies, e.copies...)
	}
	return ends
}

// A pairingPolicy says what to do with a group that has more sends than receives, or fewer.
type pairingPolicy uint8

const (
	// pairIfBalanced leaves it alone: which ends belong together depends on those outside the frame.
	pairIfBalanced pairingPolicy = iota
	// pairAny pairs as many as it can.
	pairAny
)

// pair links ends that have the same identity, and returns the rest.
// Ends with equal arguments go together first, and the others in the order of the text.
func (w *weaver) pair(ends []end, s spelling, policy pairingPolicy) (left []end) {
	w.forEachGroup(ends, s, func(group []end) {
		if policy == pairAny || isBalanced(group) {
			if len(group) > 2 && differInArguments(group) {
				w.pairByArguments(group)
			}
			w.pairInOrder(group)
		}
		for _, e := range group {
			if e.Role == Unpaired {
				left = append(left, e)
			}
		}
	})
	return left
}

func isBalanced(group []end) bool {
	sends := 0
	for _, e := range group {
		if e.Sends() {
			sends++
		}
	}
	return 2*sends == len(group)
}

func differInArguments(group []end) bool {
	return slices.ContainsFunc(group, func(e end) bool { return e.Event.Arguments != group[0].Event.Arguments })
}

func (e end) isFreeSend() bool    { return e.Role == Unpaired && e.Sends() }
func (e end) isFreeReceive() bool { return e.Role == Unpaired && !e.Sends() }

// pairInOrder links the nth free send with the nth free receive.
func (w *weaver) pairInOrder(group []end) {
	rest := group // no free receive comes before these
	for _, send := range group {
		if !send.isFreeSend() {
			continue
		}
		at := slices.IndexFunc(rest, end.isFreeReceive)
		if at < 0 {
			return
		}
		w.link(send, rest[at])
		rest = rest[at+1:]
	}
}

// pairByArguments links, in order, the sends and receives whose arguments are the same but for blanks.
func (w *weaver) pairByArguments(group []end) {
	argumentsOf := func(e end) string { return strings.Join(strings.Fields(e.Event.Arguments), "") }
	receives := map[string][]end{}
	for _, e := range group {
		if e.isFreeReceive() {
			arguments := argumentsOf(e)
			receives[arguments] = append(receives[arguments], e)
		}
	}
	for _, e := range group {
		if !e.isFreeSend() {
			continue
		}
		if arguments := argumentsOf(e); len(receives[arguments]) > 0 {
			w.link(e, receives[arguments][0])
			receives[arguments] = receives[arguments][1:]
		}
	}
}

func (w *weaver) link(send, receive end) {
	if send.Event.Name != receive.Event.Name {
		ast.WarnOfCase(&w.Diagnostics, ast.Name{Text: receive.Event.Name, Span: receive.Span()}, send.Event.Name)
	}
	link := w.newLink()
	send.settle(Paired, link)
	receive.settle(Paired, link)
}
