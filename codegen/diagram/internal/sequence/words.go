package sequence

import (
	"slices"
	"sort"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// caption returns the words that go with a row.
func caption(r *Row) string {
	switch {
	case r.Symbol == nil:
		return eventCaption(r)
	case r.Condition != nil:
		return r.Condition.Text
	case r.Reference != nil && r.Reference.Label.Text != "":
		return r.Reference.Label.Text + ": " + r.Reference.Expr.String()
	case r.Reference != nil:
		return r.Reference.Expr.String()
	}
	return strings.TrimSpace(string(r.Frame.Operator) + " " + r.Frame.Bounds.String() + " " + r.Frame.Label.Text)
}

func eventCaption(r *Row) string {
	e := r.Event
	text := e.Shown()
	switch {
	case e.Kind == ast.Call || e.Kind == ast.Receive:
		text = "call " + text
	case e.Kind == ast.Create && r.Partners == nil:
		text = "create " + text
	case e.Kind == ast.Create:
		text = "create"
	case e.Tag != "" && e.Tag != e.Name && !isMessage(e.Kind):
		text += ", " + e.Tag
	}
	if duration := e.Details().Duration; duration != "" {
		text += " " + duration
	}
	if e.Arguments != "" {
		text += "(" + strings.ReplaceAll(e.Arguments, "\n", " ") + ")"
	}
	text += unshownPeer(r)
	if e.Address.Gate != "" {
		text += " via " + e.Address.Gate
	}
	return text
}

// unshownPeer names the instance that a message is addressed to or from, if no arrow leads there.
func unshownPeer(r *Row) string {
	peer := r.Event.Address.Name.Text
	switch {
	case r.Partners != nil || !isMessage(r.Event.Kind) || peer == "" || namesNoPeer(peer):
		return ""
	case r.Sends():
		return " to " + peer
	}
	return " from " + peer
}

func namesNoPeer(name string) bool {
	return strings.EqualFold(name, "env") || strings.EqualFold(name, "lost") || strings.EqualFold(name, "found")
}

// remarks returns a row's comment, its time constraints and the gates that no arrow shows.
func remarks(r *Row) []string {
	if !r.isFirstOfItem() || r.Role == weave.Born {
		return nil
	}
	var lines []string
	written := writtenRemarks(r)
	if written.Comment != "" {
		lines = append(lines, written.Comment)
	}
	for _, time := range written.Times {
		lines = append(lines, "time "+time.Text)
	}
	if r.Symbol != nil {
		lines = append(lines, describeGates(r.Gates)...)
	}
	return lines
}

func writtenRemarks(r *Row) ast.Remarks {
	if r.Symbol != nil {
		return r.Remarks
	}
	return r.Event.Details().Remarks
}

// describeGates leaves out those that lead to an instance, since an arrow shows them.
func describeGates(gates []ast.Gate) (lines []string) {
	for _, gate := range gates {
		address := gate.Address
		if gate.External != nil {
			address = *gate.External
		}
		if address.Kind != ast.ToName || namesNoPeer(address.Name.Text) {
			name := strings.TrimSpace("gate " + gate.Name)
			message := strings.TrimSpace(gate.Message + " " + address.Name.Text)
			lines = append(lines, name+": "+message)
		}
	}
	return lines
}

// skipped names the lifelines that pass through a frame without taking part.
func skipped(chart *weave.Chart, covers []int32) string {
	var names []string
	for i := 1; i < len(covers); i++ {
		for lane := covers[i-1] + 1; lane < covers[i]; lane++ {
			names = append(names, chart.Instances[lane].Name.Text)
		}
	}
	if names == nil {
		return ""
	}
	return " (without " + source.Enumerate(names, "and") + ")"
}

// Mark gives each error of a chart to the item that it is about, and returns the messages
// of the rest. An item has one mark, so its further errors are among those.
func Mark(chart *weave.Chart, diagnostics source.Diagnostics) (marks map[*weave.Item]string, rest []string) {
	marks = map[*weave.Item]string{}
	if !diagnostics.HasErrors() {
		return marks, nil
	}
	var items []*weave.Item
	chart.Block.Walk(func(item *weave.Item) { items = append(items, item) })
	slices.SortStableFunc(items, func(a, b *weave.Item) int { return int(a.Span().Start - b.Span().Start) })

	for _, d := range diagnostics {
		if d.Severity != source.Error {
			continue
		}
		message := strings.ReplaceAll(d.Message, "`", "")
		if item := itemAt(items, d.Span); item != nil && marks[item] == "" {
			marks[item] = message
		} else {
			rest = append(rest, message)
		}
	}
	return marks, rest
}

// itemAt returns the item in which a span starts, or nil. The items are sorted by their starts.
func itemAt(items []*weave.Item, span source.Span) *weave.Item {
	after := sort.Search(len(items), func(i int) bool { return items[i].Span().Start > span.Start })
	if after == 0 {
		return nil
	}
	item := items[after-1]
	if item.Span().File != span.File || span.Start >= item.Span().End {
		return nil
	}
	return item
}
