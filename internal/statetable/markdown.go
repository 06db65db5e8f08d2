package statetable

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/z120c/z120c/ast/source"
)

// One of these begins the line above each table.
const (
	machineOpening  = "The machine of "
	activityOpening = "The activity "
)

// variablesOpening begins the line under the table of a machine that has variables.
const variablesOpening = "Its variables are "

// VariablesSentence lists the variables. It is empty if there are none.
func (t *Table) VariablesSentence() string {
	if t.Variables == nil {
		return ""
	}
	return variablesOpening + strings.Join(t.Variables, "; ")
}

// Markdown returns, for each part, a line that tells the start, a blank line, and a table as GitHub has them.
func (t *Table) Markdown() []byte {
	var paragraphs [][]byte
	for _, part := range t.Parts() {
		paragraphs = append(paragraphs, part.ownMarkdown())
		if sentence := part.VariablesSentence(); sentence != "" {
			paragraphs = append(paragraphs, []byte(escape(sentence)+"\n"))
		}
	}
	if t.HasHoles() {
		paragraphs = append(paragraphs, []byte(HoleLegend+"\n"))
	}
	return bytes.Join(paragraphs, []byte("\n"))
}

func (t *Table) ownMarkdown() []byte {
	lead := escape(t.Subject())
	if len(t.Rows) == 0 {
		return []byte(lead + " has no state.\n")
	}
	text := fmt.Appendf(nil, "%s starts: %s\n\n", lead, t.Start.markdown(" or "))
	writeRow := func(cells []string) { text = fmt.Appendf(text, "| %s |\n", strings.Join(cells, " | ")) }
	writeRow(escapeAll(t.Head))
	writeRow(slices.Repeat([]string{"---"}, len(t.Head)))
	for _, row := range t.Rows {
		cells := escapeAll(row.Headings)
		for _, cell := range row.Cells {
			// MDX needs the slash. The blank and the word keep the sense where a generator drops HTML.
			cells = append(cells, cell.markdown(" <br/>or "))
		}
		writeRow(cells)
	}
	return text
}

// IsMarkdown reports whether a text has the form that [Table.Markdown] writes, with no prose added.
func IsMarkdown(text string) bool {
	lead, rest, _ := strings.Cut(text, "\n")
	for line := range strings.Lines(rest) {
		if !isOwnLine(strings.TrimRightFunc(line, unicode.IsSpace)) {
			return false
		}
	}
	return strings.HasPrefix(lead, machineOpening)
}

// isOwnLine reports whether a line after the first can be one that the compiler has written.
func isOwnLine(line string) bool {
	isSeal := strings.HasPrefix(line, "<!-- z120c ")
	isLead := strings.HasPrefix(line, activityOpening) && strings.Contains(line, " starts: ") &&
		strings.HasSuffix(line, "**")
	isVariables := strings.HasPrefix(line, variablesOpening) && strings.Contains(line, escape(":"))
	return line == "" || isVariables || line == HoleLegend || strings.HasPrefix(line, "|") || isSeal || isLead
}

func (c Cell) markdown(separator string) string {
	if c.IsDiscarded {
		return "*discard*"
	}
	var outcomes []string
	for _, o := range c.Outcomes {
		outcomes = append(outcomes, strings.TrimSpace(escape(o.Effects)+" → **"+escape(o.Next)+"**"))
	}
	switch {
	case c.IsHole && outcomes == nil:
		return "**⚠ hole**"
	case c.IsHole:
		outcomes = append(outcomes, "else **⚠ hole**")
	}
	return strings.Join(outcomes, separator)
}

func escapeAll(texts []string) (escaped []string) {
	for _, text := range texts {
		escaped = append(escaped, escape(text))
	}
	return escaped
}

// escape leaves only the signs that no dialect acts on inside a line. Even a dot or a colon can make a link.
func escape(text string) string {
	var b strings.Builder
	for _, r := range source.Printable(text) {
		switch {
		case r >= utf8.RuneSelf || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" ,;()-/?", r):
			b.WriteRune(r)
		case strings.ContainsRune("_.", r):
			b.WriteString(`\` + string(r))
		default: // not every generator takes a backslash before the others
			fmt.Fprintf(&b, "&#%d;", r)
		}
	}
	return b.String()
}
