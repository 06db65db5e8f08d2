package site

import (
	"errors"
	"slices"
	"sync"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// A library holds the files of charts that pages have asked for, each parsed once.
type library struct {
	mu    sync.Mutex
	files map[string]func() (*ast.File, source.Diagnostics)

	indexed sync.Once
	byChart map[string][]*ast.File // of the shared files, by the folded name
}

func (p *Pages) parse(file File) (*ast.File, source.Diagnostics) {
	p.library.mu.Lock()
	if p.library.files == nil {
		p.library.files = map[string]func() (*ast.File, source.Diagnostics){}
	}
	parse := p.library.files[file.Name]
	if parse == nil {
		parse = sync.OnceValues(func() (*ast.File, source.Diagnostics) {
			return parser.Parse(file.Name, file.Data, parser.Options{Encoding: p.Encoding, Limits: p.Lowering.Limits})
		})
		p.library.files[file.Name] = parse
	}
	p.library.mu.Unlock()
	return parse()
}

func (p *Pages) load(page *Page, at source.Span, pattern string) (parsed []*ast.File) {
	files, err := []File(nil), errors.New("a fence cannot name a file here")
	if p.Read != nil {
		files, err = p.Read(pattern)
	}
	if err != nil {
		page.Diagnostics.Errorf(at, source.BadFence, "%v", err).Hintf("the path is relative to the page")
	}
	for _, file := range files {
		tree, faults := p.parse(file)
		parsed, page.Diagnostics = append(parsed, tree), append(page.Diagnostics, faults...)
	}
	return parsed
}

// sharedWith passes over the files that have errors: a site may well hold some that are no Z.120.
func (p *Pages) sharedWith(chart string) []*ast.File {
	p.library.indexed.Do(func() {
		p.library.byChart = map[string][]*ast.File{}
		for _, path := range p.Shared {
			var scratch Page
			for _, file := range p.load(&scratch, source.Span{}, path) {
				for i := 0; i < len(file.Charts) && !scratch.Diagnostics.HasErrors(); i++ {
					name := ast.Fold(file.Charts[i].Name.Text)
					p.library.byChart[name] = append(p.library.byChart[name], file)
				}
			}
		}
	})
	return p.library.byChart[chart]
}

// specOf adds to some files those that have the charts which they lack. So a page's own charts come first, and it pays only for what it uses.
func (p *Pages) specOf(page *Page, files []*ast.File) *lower.Spec {
	defined := map[string]bool{}
	var wanted []string
	note := func(file *ast.File) {
		for _, chart := range file.Charts {
			defined[ast.Fold(chart.Name.Text)], wanted = true, append(wanted, lower.Referred(chart)...)
		}
	}
	for _, file := range files {
		note(file)
	}
	for _, b := range page.blocks {
		if name := b.options["entry"]; name != "" && b.named == nil {
			wanted = append(wanted, name)
		}
	}
	for i := 0; i < len(wanted); i++ { //nolint:intrange // the list grows
		if name := ast.Fold(wanted[i]); !defined[name] {
			for _, file := range p.providers(page, name) {
				if !slices.Contains(files, file) {
					files = append(files, file)
					note(file)
				}
			}
		}
	}
	spec, _ := lower.NewSpec(files, p.Lowering) // a text may well show two versions of one chart
	return spec
}

func (p *Pages) providers(page *Page, chart string) []*ast.File {
	for _, b := range page.blocks {
		for _, file := range append(slices.Clip(b.named), b.own) {
			if file != nil && slices.ContainsFunc(file.Charts, func(c *ast.Chart) bool { return ast.Fold(c.Name.Text) == chart }) {
				return []*ast.File{file}
			}
		}
	}
	return p.sharedWith(chart)
}
