package fence

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// literalEnds returns what can end the literal text that a line begins, or nil if it begins none.
// The first five cases are CommonMark's HTML blocks of kinds 1 to 5.
func literalEnds(text string) []string {
	if !strings.HasPrefix(text, "<") && !strings.HasPrefix(text, "{") {
		return nil
	}
	lower := strings.ToLower(text)
	begins := func(prefix string) bool { return strings.HasPrefix(lower, prefix) }
	name, _ := cutTagName(lower[1:])
	switch {
	case begins("<") && isLiteralTag(name) && !begins("<"+name+"/"):
		return []string{"</pre>", "</script>", "</style>", "</textarea>"}
	case begins("<!--"):
		return []string{"-->"}
	case begins("<?"):
		return []string{"?>"}
	case begins("<!") && len(lower) > 2 && 'a' <= lower[2] && lower[2] <= 'z':
		return []string{">"}
	case strings.HasPrefix(text, "<![CDATA["):
		return []string{"]]>"}
	case begins("{{< highlight "), begins("{{<highlight "):
		return []string{"/highlight"}
	case begins("{% highlight "):
		return []string{"endhighlight"}
	case begins("{% comment ") || begins("{% comment%"):
		return []string{"endcomment"}
	case begins("{/*"):
		return []string{"*/}"}
	}
	return nil
}

func isLiteralTag(name string) bool {
	return name == "pre" || name == "script" || name == "style" || name == "textarea"
}

func hasEnd(text string, ends []string) bool {
	lower := strings.ToLower(text)
	return slices.ContainsFunc(ends, func(end string) bool { return strings.Contains(lower, end) })
}

// cutTagName splits what follows < or </ at the end of the name.
func cutTagName(text string) (name, after string) {
	if end := strings.IndexAny(text, " \t\r\n>/%"); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// blockTags begin CommonMark's HTML blocks of kind 6.
var blockTags = []string{
	"address", "article", "aside", "base", "basefont", "blockquote", "body", "caption", "center", "col", "colgroup",
	"dd", "details", "dialog", "dir", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form",
	"frame", "frameset", "h1", "h2", "h3", "h4", "h5", "h6", "head", "header", "hr", "html", "iframe", "legend",
	"li", "link", "main", "menu", "menuitem", "nav", "noframes", "ol", "optgroup", "option", "p", "param", "search",
	"section", "summary", "table", "tbody", "td", "tfoot", "th", "thead", "title", "tr", "track", "ul",
}

func beginsWithBlockTag(text string) bool {
	tag, isTag := strings.CutPrefix(text, "<")
	if !isTag {
		return false
	}
	name, after := cutTagName(strings.TrimPrefix(tag, "/"))
	nameEnds := after == "" || consistsOf(after[:1], " \t>") || strings.HasPrefix(after, "/>")
	return nameEnds && slices.Contains(blockTags, strings.ToLower(name))
}

// loneTag is compiled on first use, since most commands read no page.
var loneTag = sync.OnceValue(func() *regexp.Regexp {
	const (
		name      = `[A-Za-z][A-Za-z0-9-]*`
		value     = "[^ \t\"'=<>`]+" + `|'[^']*'|"[^"]*"`
		attribute = `[ \t]+[A-Za-z_:][\w.:-]*([ \t]*=[ \t]*(` + value + `))?`
	)
	return regexp.MustCompile(`^<(` + name + `(` + attribute + `)*[ \t]*/?|/` + name + `[ \t]*)>$`)
})

// isLoneTag reports whether a text is one whole tag. That begins an HTML block of kind 7, but not within a paragraph.
func isLoneTag(text string) bool {
	return strings.HasPrefix(text, "<") && loneTag().MatchString(text)
}

// A tag opens or closes an HTML element, an MDX component or a shortcode.
type tag struct {
	name   string
	closes bool
}

// holderTags are the elements, and Hugo's shortcodes, that authors put Markdown into.
var holderTags = []string{
	"article", "aside", "blockquote", "center", "dd", "details", "div", "dl", "figure", "li", "main", "ol",
	"section", "table", "tbody", "td", "th", "tr", "ul", "tab", "tabs", "tabpane",
}

// tagsIn returns the tags in a text of the elements that can hold Markdown.
func tagsIn(text string) (tags []tag) {
	text = strings.ReplaceAll(text, "{{%", "<") // a shortcode is either {{% name %}} or {{< name >}}
	for _, piece := range strings.Split(text, "<")[1:] {
		piece, closes := strings.CutPrefix(strings.TrimSpace(piece), "/")
		name, after := cutTagName(piece)
		isComponent := name != "" && unicode.IsUpper(rune(name[0])) && name != strings.ToUpper(name)
		attributes, _, _ := strings.Cut(after, ">")
		closesItself := strings.HasSuffix(attributes, "/")
		name = strings.ToLower(name)
		if !closesItself && (isComponent || slices.Contains(holderTags, name)) {
			tags = append(tags, tag{name, closes})
		}
	}
	return tags
}

type element struct {
	name  string
	depth int // how many containers it is in
}

// elements are the open elements that hold Markdown, from the outside in.
type elements struct {
	page string
	open []element
	// count has how many of each name are open, so that a stray closing tag needs no search.
	count map[string]int
	// closable has the names that the page has a closing tag for. It is filled on first use.
	closable map[string]bool
}

func newElements(page string) elements { return elements{page: page, count: map[string]int{}} }

func (e *elements) anyOpen() bool { return len(e.open) > 0 }

// track follows the tags of a line. Those in running text open nothing, for they may be only mentioned.
func (e *elements) track(text string, depth int) {
	beginsWithTag := strings.HasPrefix(text, "<") || strings.HasPrefix(text, "{")
	if !beginsWithTag && !strings.HasSuffix(text, ">") {
		return
	}
	for _, t := range tagsIn(text) {
		if t.closes {
			e.close(t.name)
		} else if beginsWithTag && e.isClosable(t.name) {
			e.open = append(e.open, element{t.name, depth})
			e.count[t.name]++
		}
	}
}

// isClosable keeps a stray tag from turning the indented code of the rest of the page into Markdown.
func (e *elements) isClosable(name string) bool {
	if e.closable == nil {
		e.closable = map[string]bool{}
		for _, t := range tagsIn(e.page) {
			if t.closes {
				e.closable[t.name] = true
			}
		}
	}
	return e.closable[name]
}

// close also closes the elements inside, for HTML lets <li> and <td> go without an end.
func (e *elements) close(name string) {
	remaining := e.count[name] - 1
	for remaining >= 0 && e.count[name] > remaining {
		e.closeInnermost()
	}
}

func (e *elements) closeDeeperThan(depth int) {
	for e.anyOpen() && e.open[len(e.open)-1].depth > depth {
		e.closeInnermost()
	}
}

func (e *elements) closeInnermost() {
	last := len(e.open) - 1
	e.count[e.open[last].name]--
	e.open = e.open[:last]
}
