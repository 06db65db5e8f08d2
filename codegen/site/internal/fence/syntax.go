package fence

import (
	"slices"
	"strings"
)

// consistsOf reports whether a text has some of these characters, and no others.
func consistsOf(text, characters string) bool {
	return text != "" && strings.TrimLeft(text, characters) == ""
}

// isHeading knows ATX headings: one to six #, and then a blank or nothing.
func isHeading(text string) bool {
	const deepest = 6
	title := strings.TrimLeft(text, "#")
	level := len(text) - len(title)
	return 1 <= level && level <= deepest && (title == "" || title[0] == ' ' || title[0] == '\t')
}

func isSetextUnderline(text string) bool { return consistsOf(text, "=") || consistsOf(text, "-") }

// cutFence returns the fence that a text begins with, or "", and the info string that follows it.
func cutFence(text string) (fence, info string) {
	const shortest = 3
	if text == "" || !consistsOf(text[:1], "`~:") {
		return "", ""
	}
	info = strings.TrimLeft(text, text[:1])
	fence = text[:len(text)-len(info)]
	isCodeSpan := fence[0] == '`' && strings.Contains(info, "`")
	if len(fence) < shortest || isCodeSpan {
		return "", ""
	}
	return fence, strings.TrimSpace(info)
}

func isFence(text string) bool {
	fence, _ := cutFence(text)
	return fence != ""
}

// closesFence reports whether a text is a fence of the same kind and no shorter, with nothing after it.
func closesFence(text, fence string) bool {
	return len(text) >= len(fence) && consistsOf(text, fence[:1])
}

// language returns the first word of a fence's info, without the braces or the dot of an attribute.
func language(info string) string {
	info = strings.TrimLeft(info, "{ \t.")
	if end := strings.IndexAny(info, "{} \t,:"); end >= 0 {
		info = info[:end]
	}
	return strings.ToLower(info)
}

func isChart(info string) bool {
	if language(info) == "z120" {
		return true
	}
	if !strings.HasPrefix(info, "{") || isDirective(info) {
		return false
	}
	// Pandoc and Python-Markdown take the first class for the language, wherever it stands.
	for _, a := range Attributes(info) {
		if strings.HasPrefix(a.Name, ".") {
			return a.Name == ".z120"
		}
	}
	return false
}

// isDirective reports whether a fence's info begins with MyST's {name}.
func isDirective(info string) bool {
	name, _, closed := strings.Cut(strings.TrimPrefix(info, "{"), "}")
	return strings.HasPrefix(info, "{") && closed && name != "" && !strings.ContainsAny(name, " .#=,\t")
}

// codeDirectives are the directives of MyST and the cells of Quarto whose content is not Markdown.
var codeDirectives = []string{
	"code", "code-block", "code-cell", "sourcecode", "literalinclude", "parsed-literal", "raw", "eval-rst", "math",
	"mermaid", "graphviz", "uml", "plantuml", "csv-table", "toctree", "doctest", "testcode", "testoutput", "ipython",
	"jupyter-execute", "raw-cell", "r", "python", "julia", "bash", "sh", "sql", "markdown", "md", "verbatim",
}

// holdsCode tells code from a directive or a division, whose content is Markdown.
func holdsCode(fence, info string) bool {
	if isDirective(info) {
		return slices.Contains(codeDirectives, language(info))
	}
	return fence[0] != ':'
}
