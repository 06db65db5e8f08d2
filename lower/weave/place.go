package weave

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// An extent is where in the text of a block a lifeline is first and last mentioned.
type extent struct{ from, to int }

func (m *merger) extents() map[int32]extent {
	extents := map[int32]extent{}
	for _, mention := range m.mentions {
		if mention.at == first {
			continue
		}
		e, known := extents[mention.lane]
		if !known {
			e.from = mention.at
		}
		extents[mention.lane] = extent{e.from, mention.at}
	}
	return extents
}

// place gives a symbol a place on the lifelines that take part in it, but do not write it.
func (m *merger) place(g *gathered, extents map[int32]extent) {
	g.On = union(g.On)
	created := m.fill(g)
	leads := !slices.ContainsFunc(g.On, func(lane int32) bool { return extents[lane].from < g.at })
	var added []int32
	for _, lane := range g.Covers {
		if _, written := slices.BinarySearch(g.On, lane); written {
			continue
		}
		e, busy := extents[lane]
		at, amid := g.at, e.from < g.at && g.at < e.to
		switch {
		case created[lane], g.Condition != nil && g.Condition.Kind != ast.Setting && leads:
			at = first
		case g.Condition != nil && !amid:
			continue
		case g.Condition == nil && busy && !amid && !m.hasEventsInside(g, lane):
			m.Diagnostics.Warnf(g.Span(), source.NotShared, "instance %s takes part in this, but does not write it; it is placed by the order of the text", m.instanceName(lane)).
				Hintf("repeat the statement among the events of %s, or name that instance before the colon", m.instanceName(lane))
		}
		added, m.mentions = append(added, lane), append(m.mentions, mention{g.Item, lane, at})
	}
	g.On = union(g.On, added)
}

// fill weaves a frame's operands, and widens a symbol to all the lifelines that take
// part in it. It returns those that are created inside.
func (m *merger) fill(g *gathered) (created map[int32]bool) {
	if g.Reference != nil {
		m.label(g.Reference.Label.Text, g.Item)
		m.label(g.Reference.Expr.Chart.Text, g.Item)
		for _, name := range m.around.Involved(m.Chart.Chart, g.Reference.Expr) {
			if lane, ok := m.scope.Exact(name); ok {
				g.Covers = append(g.Covers, lane)
			}
		}
	}
	if g.Frame != nil {
		m.label(g.Frame.Label.Text, g.Item)
	}
	created = map[int32]bool{}
	for _, operand := range g.operands {
		block := m.weaver.block(operand, g.Item)
		g.Operands = append(g.Operands, block)
		for _, item := range block.Items {
			if item.Role == Born {
				created[item.Lane] = true
			}
			g.Covers = slices.AppendSeq(g.Covers, item.Lanes)
			if item.Symbol != nil {
				g.Covers = append(g.Covers, item.Covers...)
			}
		}
	}
	g.Covers = union(g.Covers)
	return created
}

func (m *merger) hasEventsInside(g *gathered, lane int32) bool {
	return slices.ContainsFunc(g.Operands, func(b *Block) bool {
		return slices.ContainsFunc(b.Items, func(item *Item) bool { return item.Event != nil && item.Lane == lane })
	})
}

func (w *weaver) label(name string, symbol *Item) {
	if w.symbols == nil {
		w.symbols = map[string]*Item{}
	}
	if key := ast.Fold(name); name != "" && w.symbols[key] == nil {
		w.symbols[key] = symbol
	}
}
