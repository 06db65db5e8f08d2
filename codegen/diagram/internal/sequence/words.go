package sequence

import (
	"slices"
	"sort"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/weave"
)

// Caption returns the words that go with a row.
func Caption(r *Row) string {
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
	case e.Tag != "" && e.Tag != e.Name && !e.Kind.Sends() && !e.Kind.Receives():
		text += ", " + e.Tag
	}
	if duration := e.Details().Duration; duration != "" {
		text += " " + duration
	}
	if e.Arguments != "" {
		text += "(" + strings.ReplaceAll(e.Arguments, "\n", " ") + ")"
	}
	if r.Partners == nil && e.Address.Name.Text != "" && (e.Kind.Sends() || e.Kind.Receives()) && !namesNoPeer(e.Address.Name.Text) {
		text += map[bool]string{true: " to ", false: " from "}[r.Sends()] + e.Address.Name.Text
	}
	if e.Address.Gate != "" {
		text += " via " + e.Address.Gate
	}
	return text
}

func namesNoPeer(name string) bool {
	return strings.EqualFold(name, "env") || strings.EqualFold(name, "lost") || strings.EqualFold(name, "found")
}

// Remarks returns a row's comment, its time constraints and the gates that no arrow shows.
func Remarks(r *Row) (remarks []string) {
	if r.Part == Divider || r.Part == Bottom || r.Role == weave.Born {
		return nil
	}
	own := remarksOf(r)
	if own.Comment != "" {
		remarks = append(remarks, own.Comment)
	}
	for _, time := range own.Times {
		remarks = append(remarks, "time "+time.Text)
	}
	if r.Symbol != nil {
		remarks = append(remarks, describeGates(r.Gates)...)
	}
	return remarks
}

func remarksOf(r *Row) ast.Remarks {
	if r.Symbol != nil {
		return r.Remarks
	}
	return r.Event.Details().Remarks
}

func describeGates(gates []ast.Gate) (lines []string) {
	for _, gate := range gates {
		address := gate.Address
		if gate.External != nil {
			address = *gate.External
		}
		if address.Kind != ast.ToName || namesNoPeer(address.Name.Text) {
			lines = append(lines, strings.TrimSpace("gate "+gate.Name)+": "+strings.TrimSpace(gate.Message+" "+address.Name.Text))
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

// Mark gives each error of a chart to the item that it is about, and returns the messages of the rest.
func Mark(chart *weave.Chart, diagnostics source.Diagnostics) (marks map[*weave.Item]string, rest []string) {
	marks = map[*weave.Item]string{}
	var items []*weave.Item
	for _, d := range diagnostics {
		if d.Severity != source.Error {
			continue
		}
		if items == nil {
			chart.Block.Walk(func(item *weave.Item) { items = append(items, item) })
			slices.SortStableFunc(items, func(a, b *weave.Item) int { return int(a.Span().Start - b.Span().Start) })
		}
		message := strings.ReplaceAll(d.Message, "`", "")
		at := sort.Search(len(items), func(i int) bool { return items[i].Span().Start > d.Span.Start }) - 1
		if at >= 0 && items[at].Span().File == d.Span.File && d.Span.Start < items[at].Span().End && marks[items[at]] == "" {
			marks[items[at]] = message
		} else {
			rest = append(rest, message)
		}
	}
	return marks, rest
}
