package weave

import (
	"cmp"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
)

// An end is one end of a message, with its copies in the other branches of an alt.
type end struct {
	*Item
	copies []*Item
}

func (e end) sender() int32 {
	if e.Sends() {
		return e.Lane
	}
	return e.Peer
}

func (e end) receiver() int32 { return e.Lane + e.Peer - e.sender() }

// compareExactly orders ends so that those that can be partners are together.
func compareExactly(a, b end) int {
	if c := compareChannels(a, b); c != 0 {
		return c
	}
	return cmp.Or(strings.Compare(a.Event.Name, b.Event.Name), strings.Compare(a.Event.Tag, b.Event.Tag))
}

func compareFolded(a, b end) int {
	return cmp.Or(compareChannels(a, b),
		strings.Compare(ast.Fold(a.Event.Name), ast.Fold(b.Event.Name)), strings.Compare(ast.Fold(a.Event.Tag), ast.Fold(b.Event.Tag)))
}

func compareChannels(a, b end) int {
	return cmp.Or(cmp.Compare(a.sender(), b.sender()), cmp.Compare(a.receiver(), b.receiver()))
}

func (w *weaver) pairAll() {
	left := w.pair(w.ends(w.Block), compareExactly, true)
	if len(left) > 0 {
		w.unpaired(w.pair(left, compareFolded, true))
	}
}

// ends returns the ends in a block, with those that its frames leave over.
func (w *weaver) ends(block *Block) []end {
	ends := make([]end, 0, len(block.Items))
	for _, item := range block.Items {
		switch {
		case item.Role == Unpaired:
			ends = append(ends, end{Item: item})
		case item.Symbol != nil && item.Frame != nil:
			ends = append(ends, w.leaving(item)...)
		}
	}
	return ends
}

// leaving pairs what it can inside a frame, and returns the ends whose partners must be outside.
func (w *weaver) leaving(frame *Item) (ends []end) {
	for _, operand := range frame.Operands {
		// No message can leave a loop, so there it is best to pair all that can be.
		left := w.pair(w.ends(operand), compareExactly, frame.Frame.Operator == ast.Loop)
		if frame.Frame.Operator == ast.Alt {
			ends = overlay(ends, left)
		} else {
			ends = append(ends, left...)
		}
	}
	return ends
}

// overlay makes the nth end of a kind in one branch a copy of the nth in the others.
func overlay(ends, branch []end) []end {
	type kind struct {
		lane, peer int32
		sends      bool
		name, tag  string
	}
	kindOf := func(e end) kind { return kind{e.Lane, e.Peer, e.Sends(), e.Event.Name, e.Event.Tag} }
	free := map[kind][]int{}
	for i, e := range ends {
		free[kindOf(e)] = append(free[kindOf(e)], i)
	}
	for _, e := range branch {
		if slots := free[kindOf(e)]; len(slots) > 0 {
			ends[slots[0]].copies = append(append(ends[slots[0]].copies, e.Item), e.copies...)
			free[kindOf(e)] = slots[1:]
		} else {
			ends = append(ends, e)
		}
	}
	return ends
}

// pair links equal ends and returns the rest. Unless it is the last chance, it leaves
// alone a group with more sends than receives, or fewer: its order is decided further out.
func (w *weaver) pair(ends []end, compare func(a, b end) int, lastChance bool) (left []end) {
	slices.SortStableFunc(ends, compare)
	for len(ends) > 0 {
		size, sends := 0, 0
		for ; size < len(ends) && (size == 0 || compare(ends[0], ends[size]) == 0); size++ {
			if ends[size].Sends() {
				sends++
			}
		}
		group := ends[:size]
		ends = ends[size:]
		switch {
		case size == 2 && sends == 1:
			w.link(group[0], group[1])
			continue
		case lastChance || 2*sends == size:
			w.match(group, parameterText)
			w.match(group, func(end) string { return "" })
		}
		for _, e := range group {
			if e.Role == Unpaired {
				left = append(left, e)
			}
		}
	}
	return left
}

func parameterText(e end) string { return strings.Join(strings.Fields(e.Event.Arguments), "") }

// match links, in order, the free sends and receives that have the same key.
func (w *weaver) match(group []end, key func(end) string) {
	receives := map[string][]end{}
	for _, e := range group {
		if e.Role == Unpaired && !e.Sends() {
			receives[key(e)] = append(receives[key(e)], e)
		}
	}
	for _, e := range group {
		if e.Role != Unpaired || !e.Sends() {
			continue
		}
		if k := key(e); len(receives[k]) > 0 {
			w.link(e, receives[k][0])
			receives[k] = receives[k][1:]
		}
	}
}

func (w *weaver) link(a, b end) {
	if a.Event.Name != b.Event.Name {
		if a.Sends() {
			a, b = b, a
		}
		ast.WarnOfCase(&w.Diagnostics, ast.Name{Text: a.Event.Name, Span: a.Span()}, b.Event.Name)
	}
	link := w.newLink()
	a.settle(Paired, link)
	b.settle(Paired, link)
}

func (e end) settle(role Role, link int32) {
	e.Role, e.Link = role, link
	for _, item := range e.copies {
		item.Role, item.Link = role, link
	}
}
