package weave

import (
	"cmp"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// placeAndSort completes the symbols of a block, and puts its items in an order that suits every lifeline.
func (m *merger) placeAndSort() {
	extents := m.extents()
	for _, symbol := range m.symbols {
		m.place(symbol, extents)
	}
	slices.SortStableFunc(m.mentions, func(a, b mention) int {
		return cmp.Or(cmp.Compare(a.lane, b.lane), cmp.Compare(a.at, b.at))
	})
	if !m.sortItems() {
		m.breakCycles()
		m.sortItems()
	}
}

// An extent is the first and the last statement of a block that are on some lifeline.
type extent struct{ first, last int }

func (m *merger) extents() map[int32]extent {
	extents := map[int32]extent{}
	for _, mention := range m.mentions {
		if mention.at == atTop {
			continue
		}
		e, known := extents[mention.lane]
		if !known {
			e.first = mention.at
		}
		e.last = mention.at
		extents[mention.lane] = e
	}
	return extents
}

// place gives a symbol a place on the lifelines that take part in it, but do not write it.
//
// If the symbol is written among a lifeline's own statements, the text gives its place. Otherwise that is a guess:
// a condition is left off the lifeline, and a frame or a reference is placed by the text all the same, with a warning.
func (m *merger) place(symbol *mergedSymbol, extents map[int32]extent) {
	symbol.On = union(symbol.On)
	createdInside := m.complete(symbol)
	hasEarlierStatement := func(lane int32) bool { return extents[lane].first < symbol.at }
	isCondition := symbol.Condition != nil
	isLeadingGuard := isCondition && symbol.Condition.Kind != ast.Setting &&
		!slices.ContainsFunc(symbol.On, hasEarlierStatement)

	var added []int32
	for _, lane := range symbol.Covers {
		if _, written := slices.BinarySearch(symbol.On, lane); written {
			continue
		}
		e, hasStatements := extents[lane]
		isAmongThem := e.first < symbol.at && symbol.at < e.last
		at := symbol.at
		switch {
		case createdInside[lane] || isLeadingGuard:
			at = atTop
		case isCondition && !isAmongThem:
			continue
		case hasStatements && !isAmongThem && !hasEventsInside(symbol.Item, lane):
			m.warnNotShared(symbol.Item, lane)
		}
		added = append(added, lane)
		m.mentions = append(m.mentions, mention{symbol.Item, lane, at})
	}
	symbol.On = union(symbol.On, added)
}

func (w *weaver) warnNotShared(symbol *Item, lane int32) {
	name := w.quotedInstance(lane)
	w.Diagnostics.Warnf(symbol.Span(), source.NotShared,
		"instance %s takes part in this, but does not write it; it is placed by the order of the text", name).
		Hintf("repeat the statement among the events of %s, or name that instance before the colon", name)
}

// complete records a symbol's label, merges its operands, and widens it to all the
// lifelines that take part in it. It returns those that are created inside.
func (m *merger) complete(symbol *mergedSymbol) (created map[int32]bool) {
	if reference := symbol.Reference; reference != nil {
		m.labelSymbol(reference.Label.Text, symbol.Item)
		m.labelSymbol(reference.Expr.Chart.Text, symbol.Item)
		for _, name := range m.around.Involved(m.Chart.Chart, reference.Expr) {
			if lane, ok := m.instances.Exact(name); ok {
				symbol.Covers = append(symbol.Covers, lane)
			}
		}
	}
	if symbol.Frame != nil {
		m.labelSymbol(symbol.Frame.Label.Text, symbol.Item)
	}
	created = map[int32]bool{}
	for _, statements := range symbol.operands {
		operand := m.merge(statements, symbol.Item)
		symbol.Operands = append(symbol.Operands, operand)
		for _, item := range operand.Items {
			if item.Role == Born {
				created[item.Lane] = true
			}
			symbol.Covers = slices.AppendSeq(symbol.Covers, item.Lanes)
			if item.Symbol != nil {
				symbol.Covers = append(symbol.Covers, item.Covers...)
			}
		}
	}
	symbol.Covers = union(symbol.Covers)
	return created
}

func hasEventsInside(symbol *Item, lane int32) bool {
	for _, operand := range symbol.Operands {
		for _, item := range operand.Items {
			if item.Event != nil && item.Lane == lane {
				return true
			}
		}
	}
	return false
}

// labelSymbol lets a name stand for a symbol, unless it stands for another already.
func (w *weaver) labelSymbol(name string, symbol *Item) {
	if w.symbols == nil {
		w.symbols = map[string]*Item{}
	}
	if key := ast.Fold(name); name != "" && w.symbols[key] == nil {
		w.symbols[key] = symbol
	}
}

// sortItems sorts the items topologically, as near to the order of the text as it can. It fails if there is a cycle.
func (m *merger) sortItems() bool {
	order := digraph.Sort(m.successors(), func(i int) int { return i })
	if len(order) < len(m.block.Items) {
		return false
	}
	items := slices.Clone(m.block.Items)
	for i, from := range order {
		m.block.Items[i] = items[from]
	}
	return true
}

// successors returns, for each item, the next on each of its lifelines. The mentions must be sorted.
func (m *merger) successors() [][]int {
	index := make(map[*Item]int, len(m.block.Items))
	for i, item := range m.block.Items {
		index[item] = i
	}
	successors := make([][]int, len(index))
	for i := 1; i < len(m.mentions); i++ {
		if a, b := m.mentions[i-1], m.mentions[i]; a.lane == b.lane {
			successors[index[a.item]] = append(successors[index[a.item]], index[b.item])
		}
	}
	return successors
}

// breakCycles handles symbols that two lifelines have in opposite orders. Each keeps its
// place on its first lifeline only. That is harmless for setting conditions, and an error for the rest.
func (m *merger) breakCycles() {
	successors := m.successors()
	component, _ := digraph.Components(successors)
	var faulty []*Item
	for i, onCycle := range digraph.OnCycle(successors, component) {
		item := m.block.Items[i]
		if !onCycle || item.Symbol == nil || len(item.On) <= 1 {
			continue
		}
		item.On = item.On[:1]
		if item.Condition == nil || item.Condition.Kind != ast.Setting {
			faulty = append(faulty, item)
		}
	}
	m.mentions = slices.DeleteFunc(m.mentions, func(at mention) bool {
		return at.item.Symbol != nil && !slices.Contains(at.item.On, at.lane)
	})
	if len(faulty) == 0 {
		return
	}
	d := m.Diagnostics.Errorf(faulty[0].Span(), source.FrameMismatch,
		"the instances that share this symbol disagree on its place").
		Hintf("write shared frames, references and conditions in the same order on each instance")
	const mostShown = 4
	for _, other := range faulty[1:min(len(faulty), mostShown)] {
		d.Relatef(other.Span(), "one has it before this, and another after")
	}
}
