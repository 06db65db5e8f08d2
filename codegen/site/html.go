package site

import (
	"bytes"
	_ "embed"
	"html/template"
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/statetable"
)

var (
	//go:embed pages.html
	pageTemplate string
	//go:embed style.css
	style []byte
)

// A page is what the template shows. It leaves out the parts that are empty.
type page struct {
	Title    string
	Place    link
	Facts    []string
	Faults   []fault
	Choices  []choice
	Times    []constraint
	Figures  []figure
	Sections []section
	Lines    []string // of a source file

	HasStateTables bool // which have a style of their own
}

// A link is a name with its address.
type link struct{ Text, Address string }

type section struct {
	Title string
	Links []entry
}

type entry struct {
	link
	Note string
}

type fault struct {
	*source.Diagnostic
	Place link
}

type constraint struct {
	Place          link
	Written, Tight string
}

type choice struct {
	Place             link
	Node, Explanation string
}

// A figure has a picture, or else a notice that says why not.
type figure struct {
	Title  string
	SVG    template.HTML
	Notice string
	Table  *statetable.Table // goes with a state diagram
}

func writeHTML(pages map[string]*page) ([]File, error) {
	functions := template.FuncMap{
		"next":       func(i int) int { return i + 1 },
		"prose":      prose,
		"holeLegend": func() string { return statetable.HoleLegend },
	}
	layout, err := template.New("page").Funcs(functions).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	files := []File{{"style.css", style}}
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		var text bytes.Buffer
		if err := layout.Execute(&text, pages[name]); err != nil {
			return nil, err
		}
		files = append(files, File{name, text.Bytes()})
	}
	return files, nil
}

// backQuoted is compiled on first use, since most commands write no site.
var backQuoted = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("`([^`]*)`") })

// prose sets in code type the names that a message has in back-quotes.
func prose(message string) template.HTML {
	return template.HTML(backQuoted().ReplaceAllString(template.HTMLEscapeString(message), "<code>$1</code>"))
}
