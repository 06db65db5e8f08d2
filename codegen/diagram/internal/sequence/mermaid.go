package sequence

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/scene"
	"github.com/z120c/z120c/lower/weave"
)

type mermaid struct {
	strings.Builder
	Options
	open   []*weave.Item
	losses source.Diagnostics
	lost   map[string]bool
	hasEnv bool
}

// Mermaid returns the chart as a Mermaid sequence diagram, with one warning for each kind of thing that it cannot show.
func Mermaid(chart *weave.Chart, options Options) ([]byte, source.Diagnostics) {
	m := &mermaid{Options: options, lost: map[string]bool{}}
	for _, row := range Schedule(chart) {
		m.row(row)
	}
	head := "sequenceDiagram\n  title " + scene.MermaidText(options.Title) + "\n"
	for lane, instance := range chart.Instances {
		head += fmt.Sprintf("  participant p%d as %s\n", lane, scene.MermaidText(instance.Name.Text))
	}
	if len(chart.Instances) == 0 {
		head += "  participant p0 as no instance\n"
	}
	if m.hasEnv {
		head += "  participant env as environment\n"
	}
	return []byte(head + m.String()), m.losses
}

func (m *mermaid) line(start, text string) {
	const deepest = 20 // limits only the indentation, which means nothing to Mermaid
	if text != "" || strings.HasSuffix(start, ":") {
		lines := strings.Split(strings.TrimSpace(text), "\n")
		for i, line := range lines {
			lines[i] = scene.MermaidText(line)
		}
		start += " " + strings.Join(lines, "<br>")
	}
	m.WriteString(strings.Repeat("  ", 1+min(len(m.open), deepest)) + start + "\n")
}

func (m *mermaid) lose(r *Row, what, instead string) {
	if !m.lost[what] {
		m.lost[what] = true
		m.losses.Warnf(r.Span(), source.MermaidLoss, "Mermaid cannot show %s; %s", what, instead).Hintf("use --format svg for the whole notation")
	}
}

func participant(lane int32) string { return "p" + strconv.Itoa(int(lane)) }

func (m *mermaid) row(r *Row) {
	over := participant(r.firstLane())
	if r.Symbol != nil && len(r.Covers) > 1 {
		over = participant(r.Covers[0]) + "," + participant(r.Covers[len(r.Covers)-1])
	}
	switch {
	case r.Symbol == nil:
		m.event(r)
	case r.Reference != nil:
		m.line("Note over "+over+":", "ref "+Caption(r))
	case r.Condition != nil:
		m.line("Note over "+over+":", "‹"+Caption(r)+"›")
	default:
		m.frame(r)
	}
	for end := range r.ends {
		if len(end.after) > 0 {
			m.lose(end, "an ordering", "it is left out")
		}
		for _, remark := range append(Remarks(end), m.Marks[end.Item]) {
			if remark != "" && end.Part <= Top {
				m.line("Note right of "+participant(end.firstLane())+":", remark)
			}
		}
	}
}

var mermaidFrames = map[ast.Operator][2]string{
	ast.Alt: {"alt", "else"}, ast.Par: {"par", "and"}, ast.Opt: {"opt"}, ast.Loop: {"loop"}, ast.Exc: {"break"}, ast.Seq: {"rect rgb(241,243,245)"},
}

func (m *mermaid) frame(r *Row) {
	words := mermaidFrames[r.Frame.Operator]
	if r.Part != Top && m.open[len(m.open)-1] != r.Item {
		m.lose(r, "frames side by side that exchange messages", "they are nested")
	}
	switch {
	case r.Part == Top && r.Frame.Operator == ast.Seq:
		m.line(words[0], "")
		m.open = append(m.open, r.Item)
	case r.Part == Top:
		m.line(words[0], strings.TrimSpace(strings.TrimPrefix(Caption(r), string(r.Frame.Operator))))
		m.open = append(m.open, r.Item)
	case r.Part == Bottom:
		m.open = m.open[:len(m.open)-1]
		m.line("end", "")
	case words[1] != "" && m.open[len(m.open)-1] == r.Item:
		m.open = m.open[:len(m.open)-1]
		m.line(words[1], "")
		m.open = append(m.open, r.Item)
	}
}

func (m *mermaid) event(r *Row) {
	self, kind := participant(r.Lane), r.Event.Kind
	switch {
	case r.Partners != nil || kind.Sends() || kind.Receives():
		m.message(r)
	case kind == ast.Action || kind == ast.Create:
		m.line("Note over "+self+":", Caption(r))
	case kind == ast.Concurrent:
		m.lose(r, "a coregion", "its events are shown in one of their orders")
	case kind == ast.Method || kind == ast.Suspension:
		m.lose(r, "a method or suspension region", "it is left out")
	case kind <= ast.Stop:
		m.line("Note over "+self+":", kind.String()+" "+Caption(r))
	}
}

func (m *mermaid) message(r *Row) {
	arrow, self := "->>", participant(r.Lane)
	if dashed(r.Event.Kind) {
		arrow = "-->>"
	}
	switch {
	case r.Partners != nil && r.Receives():
	case r.Partners != nil:
		if !r.Level && slices.ContainsFunc(r.Partners, func(p *Row) bool { return p.Lane != r.Lane || p.index != r.index+1 }) {
			m.lose(r, "a message that crosses, overtakes or passes other events", "it is drawn level, where it is sent")
		}
		m.line(self+arrow+participant(r.Partners[0].Lane)+":", Caption(r))
	case r.Sends():
		if m.hasEnv = true; r.Role == weave.Nowhere || r.Role == weave.Unpaired {
			arrow = "-x"
		}
		m.loseEnd(r)
		m.line(self+arrow+"env:", Caption(r))
	default:
		m.hasEnv = true
		m.loseEnd(r)
		m.line("env"+arrow+self+":", Caption(r))
	}
}

func (m *mermaid) loseEnd(r *Row) {
	if r.Role != weave.Environment {
		m.lose(r, "a message that is lost, is found or passes a gate", "its loose end is at the environment")
	}
}
