package weave

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A merger makes one block from statements that may repeat each other.
type merger struct {
	*weaver
	block    *Block
	mentions []mention
	symbols  []*mergedSymbol
	// The nth statement with some signature on one lifeline is the same symbol as the nth on each other.
	bySignature map[string][]*mergedSymbol
	written     map[laneSignature]int // how many statements so far
}

// A mention is the place of an item on one lifeline.
type mention struct {
	item *Item
	lane int32
	at   int // the index of the statement, or atTop
}

// atTop places an item before all the statements of a lifeline.
const atTop = -1

type laneSignature struct {
	lane      int32
	signature string
}

// A mergedSymbol is a symbol while its repetitions are being collected.
type mergedSymbol struct {
	*Item
	at       int          // the index of its first statement
	operands [][]ast.Item // of a frame: the statements of all the repetitions
}

// merge returns the block of a chart's body, or of one operand of a frame.
func (w *weaver) merge(statements []ast.Item, frame *Item) *Block {
	m := merger{weaver: w, block: &Block{Frame: frame, Items: make([]*Item, 0, len(statements))}}
	// The order of the text suits every lifeline as long as each statement lies on only one.
	needsSorting := slices.ContainsFunc(statements, joinsLifelines)
	for at, statement := range statements {
		event, ok := statement.(*ast.Event)
		if !ok {
			m.addSymbol(statement, at)
			continue
		}
		item := m.newItem(len(statements) - at)
		item.Event = event
		item.Lane = event.Instance
		if needsSorting {
			m.mentions = append(m.mentions, mention{item, item.Lane, at})
		}
		if event.Kind == ast.Create {
			m.addBirth(item)
		}
	}
	if needsSorting {
		m.placeAndSort()
	}
	return m.block
}

func joinsLifelines(statement ast.Item) bool {
	event, ok := statement.(*ast.Event)
	return !ok || event.Kind == ast.Create
}

// newItem appends an item to the block. If it must allocate, it does so for as many as are expected.
func (m *merger) newItem(expected int) *Item {
	if len(m.spareItems) == 0 {
		m.spareItems = make([]Item, expected)
	}
	item := &m.spareItems[0]
	m.spareItems = m.spareItems[1:]
	item.In = m.block
	m.block.Items = append(m.block.Items, item)
	return item
}

// addBirth gives a created instance the event at which it starts, if it has a lifeline in this chart.
func (m *merger) addBirth(create *Item) {
	lane, ok := m.instances.Resolve(create.Event.Address.Name, &m.Diagnostics)
	if !ok || lane == create.Lane {
		return
	}
	create.Role = Paired
	create.Peer = lane
	create.Link = m.newLink()
	born := m.newItem(1)
	*born = Item{Event: create.Event, In: m.block, Role: Born, Lane: lane, Peer: create.Lane, Link: create.Link}
	m.mentions = append(m.mentions, mention{born, lane, atTop})
}

// addSymbol adds a new symbol, or one more repetition of an earlier one.
func (m *merger) addSymbol(statement ast.Item, at int) {
	symbol, coverage := newSymbol(statement)
	symbol.Covers = m.coveredLanes(coverage)
	lanes := coverage.On
	if len(lanes) == 0 {
		lanes = symbol.Covers
	}
	merged := m.findOrStart(symbol, coverage)
	if merged.Item != nil {
		m.addRepetition(merged, symbol)
	} else {
		merged.Item = m.newItem(1)
		merged.Symbol = symbol
		merged.at = at
		if symbol.Frame != nil {
			merged.operands = slices.Clone(symbol.Frame.Operands)
		}
		m.symbols = append(m.symbols, merged)
		m.hasSymbols = true
	}
	for _, lane := range lanes {
		merged.On = append(merged.On, lane)
		m.mentions = append(m.mentions, mention{merged.Item, lane, at})
	}
}

func newSymbol(statement ast.Item) (*Symbol, ast.Coverage) {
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

// coveredLanes returns those that a statement stands on or says that it is shared with.
func (w *weaver) coveredLanes(c ast.Coverage) []int32 {
	lanes := slices.Clone(c.On)
	if c.SharedAll {
		for lane := range w.Instances {
			lanes = append(lanes, int32(lane))
		}
	}
	for _, name := range c.Shared {
		if lane, ok := w.instances.Resolve(name, &w.Diagnostics); ok {
			lanes = append(lanes, lane)
		} else if !w.around.HasInstance(w.Chart.Chart, name.Text) {
			w.warnUndeclared(name, "it is left out of the list")
		}
	}
	return union(lanes)
}

// union returns each lane once, ascending.
func union(lists ...[]int32) []int32 {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}

// findOrStart returns the symbol that a statement repeats, or else a new one that has no Item yet.
// Only a statement that is written on one lifeline can repeat or be repeated.
func (m *merger) findOrStart(symbol *Symbol, coverage ast.Coverage) *mergedSymbol {
	signature := signatureOf(symbol)
	if len(coverage.On) != 1 || signature == "" {
		return new(mergedSymbol)
	}
	if m.bySignature == nil {
		m.bySignature = map[string][]*mergedSymbol{}
		m.written = map[laneSignature]int{}
	}
	key := laneSignature{coverage.On[0], signature}
	nth := m.written[key]
	m.written[key]++
	if nth == len(m.bySignature[signature]) {
		m.bySignature[signature] = append(m.bySignature[signature], new(mergedSymbol))
	}
	return m.bySignature[signature][nth]
}

// signatureOf returns a text that is equal for statements that may be one symbol, and empty for one that stands alone.
func signatureOf(s *Symbol) string {
	isShared := len(s.Covers) > 1
	switch {
	case s.Reference != nil:
		return "reference " + ast.Fold(s.Reference.Label.Text+":"+s.Reference.Expr.String())
	case s.Frame != nil && s.Frame.Label.Text != "" && (isShared || len(s.Frame.Shared) == 0):
		return "frame " + ast.Fold(s.Frame.Label.Text)
	case !isShared:
		return ""
	case s.Frame != nil:
		return fmt.Sprint(s.Frame.Operator, s.Covers)
	}
	return fmt.Sprint("condition ", ast.Fold(s.Condition.Text), s.Covers)
}

// addRepetition adds what another lifeline says of a symbol. The first comment and the first time constraints hold.
func (m *merger) addRepetition(merged *mergedSymbol, again *Symbol) {
	merged.Covers = union(merged.Covers, again.Covers)
	merged.Gates = append(slices.Clip(merged.Gates), again.Gates...) // clipped, to leave the syntax tree alone
	merged.Remarks.Comment = cmp.Or(merged.Remarks.Comment, again.Remarks.Comment)
	if len(merged.Remarks.Times) == 0 {
		merged.Remarks.Times = again.Remarks.Times
	}
	if again.Frame == nil {
		return
	}
	if here, there := describeFrame(again.Frame), describeFrame(merged.Frame); here != there {
		m.Diagnostics.Errorf(again.Frame.Span, source.FrameMismatch,
			"this frame is %s here, but %s on another instance", here, there).
			Relatef(merged.Frame.Span, "the other instance writes it here").
			Hintf("each instance that shares a frame repeats its operator, its bounds and all its operands, " +
				"empty or not")
	}
	for i, operand := range again.Frame.Operands {
		if i == len(merged.operands) {
			merged.operands = append(merged.operands, nil)
		}
		merged.operands[i] = append(slices.Clip(merged.operands[i]), operand...)
	}
}

// describeFrame words all that the repetitions of a frame must agree on.
func describeFrame(f *ast.Frame) string {
	if len(f.Operands) == 1 {
		return fmt.Sprintf("`%s%s`", f.Operator, f.Bounds)
	}
	return fmt.Sprintf("`%s` with %d operands", f.Operator, len(f.Operands))
}
