package site

import (
	"errors"
	"slices"
	"sync"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// A library holds the files of charts that pages have asked for, each parsed once.
type library struct {
	mu     sync.Mutex
	parsed map[string]func() (*ast.File, source.Diagnostics) // by the file's name

	indexed sync.Once
	// These two are about the shared files, by the folded name of a chart.
	providers map[string][]*ast.File
	faults    map[string]source.Diagnostics // of the files that have the chart, but cannot be used
}

func (p *Pages) parse(file File) (*ast.File, source.Diagnostics) {
	p.library.mu.Lock()
	if p.library.parsed == nil {
		p.library.parsed = map[string]func() (*ast.File, source.Diagnostics){}
	}
	parse := p.library.parsed[file.Name]
	if parse == nil {
		parse = sync.OnceValues(func() (*ast.File, source.Diagnostics) {
			return parser.Parse(file.Name, file.Data, parser.Options{Encoding: p.Encoding, Limits: p.Lowering.Limits})
		})
		p.library.parsed[file.Name] = parse
	}
	p.library.mu.Unlock()
	return parse() // outside the lock, so that files are parsed side by side
}

// load parses the files that a pattern names. If they cannot be read, that is an error at the given place.
func (p *Pages) load(pattern string, at source.Span) (trees []*ast.File, diagnostics source.Diagnostics) {
	var files []File
	err := errors.New("a fence cannot name a file here")
	if p.Read != nil {
		files, err = p.Read(pattern)
	}
	if err != nil {
		diagnostics.Errorf(at, source.BadFence, "%v", err).Hintf("the path is relative to the page")
	}
	for _, file := range files {
		tree, faults := p.parse(file)
		trees = append(trees, tree)
		diagnostics = append(diagnostics, faults...)
	}
	return trees, diagnostics
}

// indexShared reports no errors, since a site may well hold files that are not Z.120.
func (p *Pages) indexShared() {
	p.library.providers = map[string][]*ast.File{}
	p.library.faults = map[string]source.Diagnostics{}
	for _, path := range p.Shared {
		trees, faults := p.load(path, source.Span{})
		for _, tree := range trees {
			for _, chart := range tree.Charts {
				name := ast.Fold(chart.Name.Text)
				if faults.HasErrors() {
					p.library.faults[name] = append(p.library.faults[name], faults...)
				} else {
					p.library.providers[name] = append(p.library.providers[name], tree)
				}
			}
		}
	}
}

// faultsOfShared returns why the shared files that have a chart cannot be used.
func (p *Pages) faultsOfShared(chart string) source.Diagnostics {
	p.library.indexed.Do(p.indexShared)
	return p.library.faults[ast.Fold(chart)]
}

// specOf makes a specification of some files, and of those that have the charts which they lack.
// So a page's own charts come first, and it pays only for the shared files that it uses.
func (p *Pages) specOf(page *Page, files []*ast.File) *z120c.Spec {
	defined := map[string]bool{}
	var wanted []string
	note := func(file *ast.File) {
		for _, chart := range file.Charts {
			defined[ast.Fold(chart.Name.Text)] = true
			wanted = append(wanted, lower.Referred(chart)...)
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
	for ; len(wanted) > 0; wanted = wanted[1:] {
		name := ast.Fold(wanted[0])
		if defined[name] {
			continue
		}
		for _, file := range p.providers(page, name) {
			if !slices.Contains(files, file) {
				files = append(files, file)
				note(file)
			}
		}
	}
	spec, _ := z120c.New(files, z120c.Options{ // a text may well show two versions of one chart
		Compose:        p.Lowering.Compose,
		LoseUnreceived: p.Lowering.LoseUnreceived,
		TimeUnit:       p.Lowering.TimeUnit,
		Limits:         p.Lowering.Limits,
	})
	return spec
}

// providers returns the first file of a page that has a chart, or else the shared files that have it.
func (p *Pages) providers(page *Page, folded string) []*ast.File {
	isWanted := func(c *ast.Chart) bool { return ast.Fold(c.Name.Text) == folded }
	for _, b := range page.blocks {
		for _, file := range append(slices.Clip(b.named), b.own) {
			if file != nil && slices.ContainsFunc(file.Charts, isWanted) {
				return []*ast.File{file}
			}
		}
	}
	p.library.indexed.Do(p.indexShared)
	return p.library.providers[folded]
}
