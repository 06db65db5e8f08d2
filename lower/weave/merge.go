package weave

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg/digraph"
)

// A mention is one place of an item on one lifeline.
type mention struct {
	item *Item
	lane int32
	// at orders the mentions of a lifeline: it is the place in the text, or first.
	at int
}

const first = -1

// A merger makes one block from statements that may repeat each other.
type merger struct {
	*weaver
	block    *Block
	mentions []mention
	symbols  []*gathered
	// repeats holds the symbols of each likeness in order, and seen how many of them each lifeline has repeated.
	repeats map[string][]*gathered
	seen    map[laneLikeness]int
}

type laneLikeness struct {
	lane     int32
	likeness string
}

// gathered is a symbol while its repetitions are being collected.
type gathered struct {
	*Item
	at       int
	operands [][]ast.Item
}

func (w *weaver) block(statements []ast.Item, frame *Item) *Block {
	m := merger{weaver: w, block: &Block{Frame: frame, Items: make([]*Item, 0, len(statements))}}
	simple := !slices.ContainsFunc(statements, func(s ast.Item) bool {
		event, ok := s.(*ast.Event)
		return !ok || event.Kind == ast.Create
	})
	for at, statement := range statements {
		event, ok := statement.(*ast.Event)
		if !ok {
			m.symbol(statement, at)
			continue
		}
		item := m.add(len(statements) - at)
		item.Event, item.Lane = event, event.Instance
		if !simple {
			m.mentions = append(m.mentions, mention{item, item.Lane, at})
			m.create(item)
		}
	}
	if !simple {
		m.finish()
	}
	return m.block
}

// add appends a new item to the block; room is how many more may follow.
func (m *merger) add(room int) *Item {
	if len(m.pool) == 0 {
		m.pool = make([]Item, room)
	}
	item := &m.pool[0]
	m.pool, item.In = m.pool[1:], m.block
	m.block.Items = append(m.block.Items, item)
	return item
}

// create gives a created instance the event at which it starts.
func (m *merger) create(item *Item) {
	if item.Event.Kind != ast.Create {
		return
	}
	lane, ok := m.scope.Resolve(item.Event.Address.Name, &m.Diagnostics)
	if !ok || lane == item.Lane {
		return
	}
	born := m.add(1)
	item.Role, item.Peer, item.Link = Paired, lane, m.newLink()
	born.Event, born.Role, born.Lane, born.Peer, born.Link = item.Event, Born, lane, item.Lane, item.Link
	m.mentions = append(m.mentions, mention{born, lane, first})
}

func (m *merger) symbol(statement ast.Item, at int) {
	symbol, coverage := describe(statement)
	symbol.Covers = m.covered(coverage)
	on := coverage.On
	if len(on) == 0 {
		on = symbol.Covers
	}
	g, repeated := m.repetition(symbol, coverage)
	if repeated {
		m.absorb(g, symbol)
	} else {
		g.Item, g.at = m.add(1), at
		g.Symbol, m.symbols, m.hasSymbols = symbol, append(m.symbols, g), true
		if symbol.Frame != nil {
			g.operands = slices.Clone(symbol.Frame.Operands)
		}
	}
	for _, lane := range on {
		g.On, m.mentions = append(g.On, lane), append(m.mentions, mention{g.Item, lane, at})
	}
}

func describe(statement ast.Item) (*Symbol, ast.Coverage) {
	switch s := statement.(type) {
	case *ast.Condition:
		return &Symbol{Written: s, Condition: s, Remarks: s.Remarks}, s.Coverage
	case *ast.Reference:
		return &Symbol{Written: s, Reference: s, Remarks: s.Remarks, Gates: s.Gates}, s.Coverage
	case *ast.Frame:
		return &Symbol{Written: s, Frame: s, Remarks: s.Remarks, Gates: s.Gates}, s.Coverage
	}
	panic("weave: an event is no symbol")
}

func (w *weaver) covered(c ast.Coverage) []int32 {
	lanes := slices.Clone(c.On)
	if c.SharedAll {
		for lane := range w.Instances {
			lanes = append(lanes, int32(lane))
		}
	}
	for _, name := range c.Shared {
		if lane, ok := w.scope.Resolve(name, &w.Diagnostics); ok {
			lanes = append(lanes, lane)
		} else if !w.around.HasInstance(w.Chart.Chart, name.Text) {
			w.undeclared(name, "it is left out of the list")
		}
	}
	return union(lanes)
}

func union(lists ...[]int32) []int32 {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// repetition finds the symbol that this one repeats: the nth of a likeness on
// one lifeline is the nth on each other.
func (m *merger) repetition(symbol *Symbol, coverage ast.Coverage) (g *gathered, repeated bool) {
	like := likeness(symbol)
	if len(coverage.On) != 1 || like == "" {
		return new(gathered), false
	}
	if m.repeats == nil {
		m.repeats, m.seen = map[string][]*gathered{}, map[laneLikeness]int{}
	}
	key := laneLikeness{coverage.On[0], like}
	nth := m.seen[key]
	if m.seen[key]++; nth < len(m.repeats[like]) {
		return m.repeats[like][nth], true
	}
	g = new(gathered)
	m.repeats[like] = append(m.repeats[like], g)
	return g, false
}

// likeness is equal for statements that may be one symbol, and empty for one that stands alone.
func likeness(s *Symbol) string {
	switch {
	case s.Reference != nil:
		return "reference " + ast.Fold(s.Reference.Label.Text+":"+s.Reference.Expr.String())
	case s.Frame != nil && s.Frame.Label.Text != "" && (len(s.Covers) > 1 || len(s.Frame.Shared) == 0):
		return "frame " + ast.Fold(s.Frame.Label.Text)
	case len(s.Covers) < 2:
		return ""
	case s.Frame != nil:
		return fmt.Sprint(s.Frame.Operator, s.Covers)
	}
	return fmt.Sprint("condition ", ast.Fold(s.Condition.Text), s.Covers)
}

func (m *merger) absorb(g *gathered, again *Symbol) {
	g.Covers = union(g.Covers, again.Covers)
	g.Gates = append(slices.Clip(g.Gates), again.Gates...)
	g.Remarks.Comment = cmp.Or(g.Remarks.Comment, again.Remarks.Comment)
	if len(g.Remarks.Times) == 0 {
		g.Remarks.Times = again.Remarks.Times
	}
	if again.Frame == nil {
		return
	}
	if was, is := shape(g.Frame), shape(again.Frame); was != is {
		m.Diagnostics.Errorf(again.Frame.Span, source.FrameMismatch, "this frame is %s here, but %s on another instance", is, was).
			Relatef(g.Frame.Span, "the other instance writes it here").
			Hintf("each instance that shares a frame repeats its operator, its bounds and all its operands, empty or not")
	}
	for i, operand := range again.Frame.Operands {
		if i == len(g.operands) {
			g.operands = append(g.operands, nil)
		}
		g.operands[i] = append(slices.Clip(g.operands[i]), operand...)
	}
}

func shape(f *ast.Frame) string {
	if len(f.Operands) == 1 {
		return fmt.Sprintf("`%s%s`", f.Operator, f.Bounds)
	}
	return fmt.Sprintf("`%s` with %d operands", f.Operator, len(f.Operands))
}

func (m *merger) finish() {
	extents := m.extents()
	for _, g := range m.symbols {
		m.place(g, extents)
	}
	slices.SortStableFunc(m.mentions, func(a, b mention) int { return cmp.Or(cmp.Compare(a.lane, b.lane), cmp.Compare(a.at, b.at)) })
	if !m.sort() {
		m.uncross()
	}
}

// sort puts the items in an order that agrees with every lifeline, if there is one.
func (m *merger) sort() bool {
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

// uncross handles symbols that two lifelines have in opposite orders. Each
// keeps its place on its first lifeline only, which is harmless for conditions.
func (m *merger) uncross() {
	successors := m.successors()
	component, _ := digraph.Components(successors)
	var crossed []*Item
	for i, cyclic := range digraph.OnCycle(successors, component) {
		if item := m.block.Items[i]; cyclic && item.Symbol != nil && len(item.On) > 1 {
			if item.On = item.On[:1]; item.Condition == nil || item.Condition.Kind != ast.Setting {
				crossed = append(crossed, item)
			}
		}
	}
	if len(crossed) > 0 {
		d := m.Diagnostics.Errorf(crossed[0].Span(), source.FrameMismatch, "the instances that share this symbol disagree on its place").
			Hintf("write shared frames, references and conditions in the same order on each instance")
		for _, other := range crossed[1:min(len(crossed), 4)] {
			d.Relatef(other.Span(), "one has it before this, and another after")
		}
	}
	m.mentions = slices.DeleteFunc(m.mentions, func(at mention) bool { return at.item.Symbol != nil && !slices.Contains(at.item.On, at.lane) })
	m.sort()
}
