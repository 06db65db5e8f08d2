package weave

import (
	"iter"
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

// A spelling gives the names that count as one the same text.
type spelling func(string) string

func exactly(name string) string { return name }

func (spell spelling) same(a, b end) bool {
	return sameChannel(a, b) && spell(a.Event.Name) == spell(b.Event.Name) && spell(a.Event.Tag) == spell(b.Event.Tag)
}

func sameChannel(a, b end) bool { return a.sender() == b.sender() && a.receiver() == b.receiver() }

// groups yields the ends that can be partners, in their order. Sorting by hash is several times faster than by name.
func (w *weaver) groups(ends []end, spell spelling) iter.Seq[[]end] {
	keys := slices.Grow(w.keys[:0], len(ends))
	for i, e := range ends {
		keys = append(keys, uint64(spell.hash(e))<<32|uint64(i))
	}
	slices.Sort(keys)
	w.keys = keys
	return func(yield func([]end) bool) {
		group := w.group
		defer func() { w.group = group }()
		for len(keys) > 0 {
			first, next, others := keys[0], 1, 0
			for group = append(group[:0], ends[uint32(first)]); next < len(keys) && keys[next]>>32 == first>>32; next++ {
				if e := ends[uint32(keys[next])]; spell.same(group[0], e) {
					group = append(group, e)
				} else { // only its hash is the same, so it waits for the next group
					keys[others], others = keys[next], others+1
				}
			}
			copy(keys[next-others:], keys[:others])
			if keys = keys[next-others:]; !yield(group) {
				return
			}
		}
	}
}

func (spell spelling) hash(e end) uint32 {
	const prime = 16777619
	hash := uint32(e.sender())<<16 ^ uint32(e.receiver())
	for _, text := range [...]string{spell(e.Event.Name), spell(e.Event.Tag)} {
		for i := range len(text) {
			hash = hash*prime + uint32(text[i])
		}
	}
	return hash
}

func (w *weaver) pairAll() {
	w.allEnds = w.appendEnds(w.allEnds, w.Block)
	left := w.pair(w.allEnds, exactly, true)
	if len(left) > 0 {
		w.unpaired(w.pair(left, ast.Fold, true))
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
			ends = append(ends, w.leaving(item)...)
		}
	}
	return ends
}

// leaving pairs what it can inside a frame, and returns the ends whose partners must be outside.
func (w *weaver) leaving(frame *Item) (ends []end) {
	for _, operand := range frame.Operands {
		// No message can leave a loop, so there it is best to pair all that can be.
		left := w.pair(w.appendEnds(nil, operand), exactly, frame.Frame.Operator == ast.Loop)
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
func (w *weaver) pair(ends []end, spell spelling, lastChance bool) (left []end) {
	for group := range w.groups(ends, spell) {
		if lastChance || balanced(group) {
			if len(group) > 2 && slices.ContainsFunc(group, func(e end) bool { return e.Event.Arguments != group[0].Event.Arguments }) {
				w.matchParameters(group)
			}
			w.matchInOrder(group)
		}
		for _, e := range group {
			if e.Role == Unpaired {
				left = append(left, e)
			}
		}
	}
	return left
}

func balanced(group []end) bool {
	sends := 0
	for _, e := range group {
		if e.Sends() {
			sends++
		}
	}
	return 2*sends == len(group)
}

func parameterText(e end) string { return strings.Join(strings.Fields(e.Event.Arguments), "") }

func (w *weaver) matchInOrder(group []end) {
	receives := group
	for _, send := range group {
		for send.Role == Unpaired && send.Sends() && len(receives) > 0 {
			if receives[0].Role == Unpaired && !receives[0].Sends() {
				w.link(send, receives[0])
			}
			receives = receives[1:]
		}
	}
}

// matchParameters links, in order, the sends and receives that have the same parameters.
func (w *weaver) matchParameters(group []end) {
	receives := map[string][]end{}
	for _, e := range group {
		if e.Role == Unpaired && !e.Sends() {
			receives[parameterText(e)] = append(receives[parameterText(e)], e)
		}
	}
	for _, e := range group {
		if e.Role != Unpaired || !e.Sends() {
			continue
		}
		if k := parameterText(e); len(receives[k]) > 0 {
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
