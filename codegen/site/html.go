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
	Overview *overview
	Facts    []fact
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

// A fact is the class of a graph, or the verdict on a property.
type fact struct {
	Text     string
	Fails    bool
	Fragment string // of its counterexample on the same page, if it has one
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

// A figure has a picture, or a link to it, or else a notice that says why not.
type figure struct {
	Title  string
	SVG    template.HTML
	Notice string
	Table  *statetable.Table // goes with a state diagram

	// These are for a counterexample.
	ID       string
	Captions []caption
	DrawnAt  link
}

// A caption is one of the faults that a counterexample shows.
type caption struct{ Subject, Text string }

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
