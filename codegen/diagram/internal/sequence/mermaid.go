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

// A mermaid writes the body of a sequence diagram. The participants are known only at the end.
type mermaid struct {
	strings.Builder
	Options
	open   []*weave.Item // the frames that have begun and not ended
	losses source.Diagnostics
	lost   map[string]bool // the kinds of thing that losses has
	hasEnv bool            // the environment is needed as a participant
}

// Mermaid returns the chart as a Mermaid sequence diagram,
// with one warning for each kind of thing that it cannot show.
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

// line writes a statement: its start in Mermaid's syntax, and then the user's text.
func (m *mermaid) line(start, text string) { m.lineAt(len(m.open), start, text) }

func (m *mermaid) lineAt(depth int, start, text string) {
	const deepest = 20 // limits only the indentation, which means nothing to Mermaid
	needsText := strings.HasSuffix(start, ":")
	if text != "" || needsText {
		lines := strings.Split(strings.TrimSpace(text), "\n")
		for i, line := range lines {
			lines[i] = scene.MermaidText(line)
		}
		start += " " + strings.Join(lines, "<br>")
	}
	m.WriteString(strings.Repeat("  ", 1+min(depth, deepest)) + start + "\n")
}

// lose warns of a kind of thing that Mermaid cannot show, at the first row that has it.
func (m *mermaid) lose(r *Row, what, instead string) {
	if m.lost[what] {
		return
	}
	m.lost[what] = true
	m.losses.Warnf(r.Span(), source.MermaidLoss, "Mermaid cannot show %s; %s", what, instead).
		Hintf("use --format svg for the whole notation")
}

func participant(lane int32) string { return "p" + strconv.Itoa(int(lane)) }

func (m *mermaid) row(r *Row) {
	switch {
	case r.Symbol == nil:
		m.event(r)
	case r.Reference != nil:
		m.noteOver(r, "ref "+caption(r))
	case r.Condition != nil:
		m.noteOver(r, "‹"+caption(r)+"›")
	default:
		m.frame(r)
	}
	for end := range r.ends {
		if len(end.after) > 0 {
			m.lose(end, "an ordering", "it is left out")
		}
		for _, remark := range append(remarks(end), m.Marks[end.Item]) {
			if remark != "" && end.isFirstOfItem() {
				m.line("Note right of "+participant(end.firstLane())+":", remark)
			}
		}
	}
}

// noteOver writes a note across a row's lifelines. It stands for each symbol that Mermaid lacks.
func (m *mermaid) noteOver(r *Row, text string) {
	over := participant(r.firstLane())
	if r.Symbol != nil && len(r.Covers) > 1 {
		over += "," + participant(r.Covers[len(r.Covers)-1])
	}
	m.line("Note over "+over+":", text)
}

// mermaidFrames holds the words that begin a frame, and those that divide its operands.
var mermaidFrames = map[ast.Operator]struct{ begin, divide string }{
	ast.Alt:  {"alt", "else"},
	ast.Par:  {"par", "and"},
	ast.Opt:  {"opt", ""},
	ast.Loop: {"loop", ""},
	ast.Exc:  {"break", ""},
	ast.Seq:  {"rect rgb(241,243,245)", ""},
}

func (m *mermaid) frame(r *Row) {
	words := mermaidFrames[r.Frame.Operator]
	if r.Part == Top {
		text := ""
		if r.Frame.Operator != ast.Seq { // a rect cannot have any
			text = strings.TrimSpace(strings.TrimPrefix(caption(r), string(r.Frame.Operator)))
		}
		m.line(words.begin, text)
		m.open = append(m.open, r.Item)
		return
	}

	innermost := len(m.open) - 1
	if m.open[innermost] != r.Item {
		m.lose(r, "frames side by side that exchange messages", "they are nested")
	}
	if r.Part == Bottom {
		m.open = m.open[:innermost]
		m.line("end", "")
	} else if words.divide != "" && m.open[innermost] == r.Item {
		m.lineAt(innermost, words.divide, "")
	}
}

func (m *mermaid) event(r *Row) {
	switch kind := r.Event.Kind; {
	case r.Partners != nil || isMessage(kind):
		m.message(r)
	case kind == ast.Action || kind == ast.Create:
		m.noteOver(r, caption(r))
	case kind == ast.Concurrent:
		m.lose(r, "a coregion", "its events are shown in one of their orders")
	case kind == ast.Method || kind == ast.Suspension:
		m.lose(r, "a method or suspension region", "it is left out")
	case isTimer(kind) || kind == ast.Stop:
		m.noteOver(r, kind.String()+" "+caption(r))
	}
}

func (m *mermaid) message(r *Row) {
	arrow := "->>"
	if isDashed(r.Event.Kind) {
		arrow = "-->>"
	}
	if r.Partners == nil {
		m.looseEnd(r, arrow)
		return
	}
	if r.Receives() {
		return // the send has drawn it
	}
	// A message to itself is shown well enough if its receive comes next.
	passesEvents := func(receive *Row) bool { return receive.Lane != r.Lane || receive.index != r.index+1 }
	if !r.Level && slices.ContainsFunc(r.Partners, passesEvents) {
		m.lose(r, "a message that crosses, overtakes or passes other events", "it is drawn level, where it is sent")
	}
	m.line(participant(r.Lane)+arrow+participant(r.Partners[0].Lane)+":", caption(r))
}

func (m *mermaid) looseEnd(r *Row, arrow string) {
	m.hasEnv = true
	if r.Role != weave.Environment {
		m.lose(r, "a message that is lost, is found or passes a gate", "its loose end is at the environment")
	}
	if !r.Sends() {
		m.line("env"+arrow+participant(r.Lane)+":", caption(r))
		return
	}
	if r.Role == weave.Nowhere || r.Role == weave.Unpaired {
		arrow = "-x"
	}
	m.line(participant(r.Lane)+arrow+"env:", caption(r))
}
