package fence

import (
	"slices"
	"strings"
	"unicode"
)

// opening returns the fence that a line begins with, and what follows it.
func opening(text string) (fence, info string) {
	if text == "" || !strings.ContainsAny(text[:1], "`~:") {
		return "", ""
	}
	info = strings.TrimLeft(text, text[:1])
	if fence = text[:len(text)-len(info)]; len(fence) < 3 || fence[0] == '`' && strings.Contains(info, "`") {
		return "", ""
	}
	return fence, strings.TrimSpace(info)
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
	// Pandoc and Python-Markdown take the first class for the language, wherever it stands.
	attributes := Attributes(info)
	at := slices.IndexFunc(attributes, func(a Attribute) bool { return strings.HasPrefix(a.Name, ".") })
	return strings.HasPrefix(info, "{") && at >= 0 && attributes[at].Name == ".z120" && !isDirective(info)
}

func isDirective(info string) bool {
	name, _, closed := strings.Cut(strings.TrimPrefix(info, "{"), "}")
	return strings.HasPrefix(info, "{") && closed && name != "" && !strings.ContainsAny(name, " .#=,\t")
}

var literalDirectives = strings.Fields(`code code-block code-cell sourcecode literalinclude parsed-literal raw eval-rst math mermaid graphviz
	uml plantuml csv-table toctree doctest testcode testoutput ipython jupyter-execute raw-cell r python julia bash sh sql markdown md verbatim`)

// isLiteral tells code from a directive or a division, whose content is Markdown.
func isLiteral(fence, info string) bool {
	if isDirective(info) {
		return slices.Contains(literalDirectives, language(info))
	}
	return fence[0] != ':'
}

// markerSize measures the marker of an item of a list, of a definition, or of a footnote.
func markerSize(text string) int {
	marker, _, _ := strings.Cut(strings.ReplaceAll(text[:min(len(text), 64)], "\t", " "), " ")
	number := strings.TrimPrefix(strings.TrimRight(marker, ".)"), "(")
	switch {
	case strings.Trim(text, "-* \t") == "" && len(strings.Fields(text)) > 2: // a rule
	case len(marker) == 1 && strings.ContainsAny(marker, "-+*:~"), strings.HasPrefix(marker, "[^") && strings.HasSuffix(marker, "]:"):
		return len(marker)
	case number == "" || len(marker) != len(strings.TrimRight(marker, ".)"))+1:
	case strings.Trim(number, "0123456789") == "", strings.Trim(number, "ivx") == "", len(number) == 1 && (unicode.IsLower(rune(number[0])) || number == "#" || number == "@"):
		return len(marker)
	}
	return 0
}

// isAdmonition knows those of MkDocs, and its tabs.
func isAdmonition(text string) bool {
	mark, title, _ := strings.Cut(text, " ")
	mark = strings.TrimRight(mark, "+")
	return strings.TrimSpace(title) != "" && (mark == "!!!" || mark == "???" || mark == "===" || mark == "===!")
}

// literalCloser returns what ends a comment or literal text that a line opens and does not end.
func literalCloser(text string) string {
	if !strings.ContainsAny(text[:1], "<{$") {
		return ""
	}
	text = strings.ToLower(text)
	for _, pair := range [][2]string{
		{"<!--", "-->"}, {"<pre", "</pre>"}, {"<script", "</script>"}, {"<style", "</style>"}, {"<textarea", "</textarea>"},
		{"{{< highlight", "/highlight"}, {"{{<highlight", "/highlight"}, {"{% highlight", "endhighlight"}, {"{% comment", "endcomment"}, {"{/*", "*/}"},
	} {
		if rest, opens := strings.CutPrefix(text, pair[0]); opens && !strings.Contains(rest, pair[1]) && (rest == "" || pair[0] == "<!--" || !unicode.IsLetter(rune(rest[0]))) {
			return pair[1]
		}
	}
	return ""
}

var blockElements = strings.Fields("article aside blockquote center dd details div dl figure li main ol section table tbody td th tr ul")

// elementsOpened counts the tags on a line that open a block, less those that close one. MDX components and tabs count too.
func elementsOpened(text string) (count int) {
	if !strings.ContainsAny(text[:1], "<{") {
		return 0
	}
	for _, tag := range strings.Split(strings.ReplaceAll(text, "{{%", "<"), "<")[1:] {
		name, closes := strings.CutPrefix(strings.TrimSpace(tag), "/")
		name, _, _ = strings.Cut(strings.NewReplacer(">", " ", "%", " ").Replace(name), " ")
		component := name != "" && unicode.IsUpper(rune(name[0])) && name != strings.ToUpper(name) && !strings.Contains(tag, "/>")
		switch {
		case !component && !slices.Contains(blockElements, strings.ToLower(name)) && name != "tab" && name != "tabs" && name != "tabpane":
		case closes:
			count--
		default:
			count++
		}
	}
	return count
}
