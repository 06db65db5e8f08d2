package links

import (
	"fmt"
	"net/url"
	"path"
	"regexp"
	"strings"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

var (
	htmlLink   = regexp.MustCompile(`\b(?:href|src)=["']([^"']*)`)
	htmlAnchor = regexp.MustCompile(`\b(?:id|name)=["']([^"']*)`)
	// unparsedLink is what stays as text of a link with a blank in its address, or with no definition.
	unparsedLink = regexp.MustCompile(`\[[^\]]+\](\[[^\]]*\]|\([^)]*\))`)
)

// A page is what a Markdown file offers to links, and what it links to.
type page struct {
	anchors   map[string]bool
	links     []string
	codeSpans []string
	prose     strings.Builder // the text outside code
}

// page parses a Markdown file, once.
func (p *project) page(name string) *page {
	if known := p.pages[name]; known != nil {
		return known
	}
	source := p.read(name)
	parsed := &page{anchors: map[string]bool{}}
	document := goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser().Parse(text.NewReader(source))
	parsed.add(document, source)
	p.pages[name] = parsed
	return parsed
}

// add gathers what a node and its descendants hold.
func (page *page) add(node ast.Node, source []byte) {
	switch node := node.(type) {
	case *ast.Heading:
		page.addHeading(textOf(node, source))
	case *ast.Link:
		page.links = append(page.links, string(node.Destination))
	case *ast.Image:
		page.links = append(page.links, string(node.Destination))
	case *ast.AutoLink:
		if node.AutoLinkType == ast.AutoLinkURL {
			page.links = append(page.links, string(node.URL(source)))
		}
	case *ast.HTMLBlock:
		page.addHTML(string(node.Lines().Value(source)))
	case *ast.RawHTML:
		page.addHTML(string(node.Segments.Value(source)))
	case *ast.Text:
		page.prose.Write(node.Value(source))
	case *ast.CodeSpan:
		page.codeSpans = append(page.codeSpans, textOf(node, source))
		page.prose.WriteString("code")
		return
	}
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		page.add(child, source)
	}
}

func (page *page) addHTML(html string) {
	for _, match := range htmlLink.FindAllStringSubmatch(html, -1) {
		page.links = append(page.links, match[1])
	}
	for _, match := range htmlAnchor.FindAllStringSubmatch(html, -1) {
		page.anchors[match[1]] = true
	}
}

// addHeading makes a heading's anchor as GitHub does: in lower case, with a hyphen for each blank, without
// punctuation, and with a number if it is taken.
func (page *page) addHeading(title string) {
	var stem strings.Builder
	for _, r := range strings.ToLower(title) {
		switch {
		case r == ' ' || r == '-':
			stem.WriteByte('-')
		case r == '_' || unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			stem.WriteRune(r)
		}
	}
	anchor := stem.String()
	for n := 1; page.anchors[anchor]; n++ {
		anchor = fmt.Sprintf("%s-%d", stem.String(), n)
	}
	page.anchors[anchor] = true
}

// textOf returns a node's text without its markup.
func textOf(node ast.Node, source []byte) string {
	if leaf, ok := node.(*ast.Text); ok {
		return string(leaf.Value(source))
	}
	var joined strings.Builder
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		joined.WriteString(textOf(child, source))
	}
	return joined.String()
}

func (p *project) checkPage(file string) {
	page := p.page(file)
	for _, link := range page.links {
		p.checkLink(file, link)
	}
	for _, link := range unparsedLink.FindAllString(page.prose.String(), -1) {
		p.record(file, link, false)
	}
	for _, span := range page.codeSpans {
		for _, mention := range pathsIn(span) {
			// The manual's recipes fill a folder of the reader's that is called docs too.
			if p.beginsAtRoot(mention) && !strings.HasPrefix(mention, "docs/") {
				p.record(file, mention, p.hasFrom(file, mention) || p.hasAnywhere(mention))
			}
		}
	}
}

func (p *project) checkLink(file, link string) {
	address, err := url.Parse(link)
	switch {
	case err != nil || link == "":
		p.record(file, link, false)
	case address.IsAbs():
		p.checkAddresses(file, link)
	case address.Path == "":
		p.record(file, link, p.has(file, address.Fragment))
	case path.IsAbs(address.Path):
		p.record(file, link, p.has("."+address.Path, address.Fragment))
	default:
		p.record(file, link, p.has(path.Join(path.Dir(file), address.Path), address.Fragment))
	}
}
