package statetable

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/z120c/z120c/ast/source"
)

// opening begins the Markdown of every table.
const opening = "The machine of "

// Markdown returns a line that tells the start, a blank line, and a table as GitHub has them.
func (t *Table) Markdown() []byte {
	lead := opening + escape(t.Instance)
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
		isSeal := strings.HasPrefix(line, "<!-- z120c ")
		if strings.TrimSpace(line) != "" && !strings.HasPrefix(line, "|") && !isSeal {
			return false
		}
	}
	return strings.HasPrefix(lead, opening)
}

func (c Cell) markdown(separator string) string {
	var outcomes []string
	for _, o := range c.Outcomes {
		outcomes = append(outcomes, strings.TrimSpace(escape(o.Effects)+" → **"+escape(o.Next)+"**"))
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
