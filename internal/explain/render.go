package explain

import (
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// docsURL is where the folder docs/ is published.
const docsURL = "https://github.com/z120c/z120c/blob/main/docs/"

// URL returns the address of a code's section in the published manual.
func URL(code source.Code) string { return docsURL + "diagnostics.md#" + string(code) }

// Text returns the explanation for a terminal.
func (e Explanation) Text() string {
	text := fmt.Sprintf("%s (%s)\n%s\n\n", e.Code, e.Severity, e.Summary)
	text += e.Faulty.text() + "\n" + e.Mended.text()
	if e.Manual != "" {
		text += "\nThe manual says more:\n" + docsURL + e.Manual + "\n"
	}
	return text
}

func (x Example) text() string {
	text := x.Text
	for _, file := range x.Files {
		text += "\n  " + file.Name + ":\n" + indent(file.Text)
	}
	return text + "\n  Run:\n" + indent(x.Commands)
}

func indent(text string) string {
	var indented strings.Builder
	for line := range strings.Lines(text) {
		if line != "\n" {
			indented.WriteString("    ")
		}
		indented.WriteString(line)
	}
	return indented.String()
}

// Markdown returns the explanation as a page of its own.
func (e Explanation) Markdown() string { return e.section("#", docsURL) }

// section returns the explanation under a heading with these marks. Its link to the manual begins with docs.
func (e Explanation) section(marks, docs string) string {
	text := fmt.Sprintf("%s %s\n\n*%s.* %s\n\n", marks, e.Code, capitalized(e.Severity), e.Summary)
	text += e.Faulty.markdown() + "\n" + e.Mended.markdown()
	if e.Manual != "" {
		page, _, _ := strings.Cut(e.Manual, "#")
		text += fmt.Sprintf("\n[%s](%s) says more.\n", page, docs+e.Manual)
	}
	return text
}

func capitalized(words string) string { return strings.ToUpper(words[:1]) + words[1:] }

// markdown does not mark a chart as z120, since a tool that draws such blocks would stop at the faulty ones.
func (x Example) markdown() string {
	text := x.Text
	for _, file := range x.Files {
		text += "\n`" + file.Name + "`:\n\n" + fenced("text", file.Text)
	}
	return text + "\n" + fenced("sh", x.Commands)
}

func fenced(language, text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + language + "\n" + text + fence + "\n"
}
