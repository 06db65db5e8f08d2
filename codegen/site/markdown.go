package site

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site/internal/fence"
	"github.com/z120c/z120c/internal/grapheme"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// Markdown draws each z120 block of a document. It returns the document with images in their
// place, and the images, which belong beside it and take their names from names. The blocks can refer
// to each other's charts. A syntax error is an error at its line; other faults are drawn, and are warnings.
func Markdown(
	ctx context.Context, name string, document []byte, names *diagram.FileNames, limits source.Limits,
) (rewritten []byte, images []File, diagnostics source.Diagnostics, err error) {
	page, err := (&Pages{Lowering: lower.Options{Limits: limits}}).Draw(ctx, name, document)
	if err != nil || page.Diagnostics.HasErrors() {
		return nil, nil, page.Diagnostics, err
	}
	rewritten, images = page.Files(names)
	return rewritten, images, page.Diagnostics, nil
}

// Pages draws the fences of Markdown pages, several at once if need be. It and Page
// serve the compiler's own packages, and may change in any release.
type Pages struct {
	Encoding parser.Encoding
	Lowering lower.Options
	Checking report.Options
	// Read returns the files that a path or a pattern names. Without it, no fence can name one.
	Read func(pattern string) ([]File, error)
	// Shared are the paths of the files whose charts every page can refer to.
	Shared []string

	library library
}

// NewPages returns Pages that read and check charts with some options. Each block chooses its own entry.
func NewPages(options z120c.Options) *Pages {
	pages := &Pages{
		Encoding: options.Encoding,
		Lowering: lower.Options{
			Compose:        options.Compose,
			LoseUnreceived: options.LoseUnreceived,
			TimeUnit:       options.TimeUnit,
			Limits:         options.Limits,
		},
		Checking: report.Options{
			Plain:      options.Plain,
			Coordinate: options.Coordinate,
			Required:   options.Properties,
			Times:      options.Times,
			Limits:     options.Limits,
		},
	}
	if options.AllProperties {
		pages.Checking = pages.Checking.RequireAll()
	}
	return pages
}

// A Page is a document whose pictures have no names yet.
type Page struct {
	Diagnostics source.Diagnostics

	name, text string
	encode     func(string) []byte
	blocks     []*block
}

// Draw returns an error only if a picture cannot be rendered.
func (p *Pages) Draw(ctx context.Context, name string, document []byte) (*Page, error) {
	text, encode, exact := p.Encoding.Transcode(document)
	page := &Page{name: name, text: text, encode: encode}
	for _, b := range fence.Find(text) {
		page.blocks = append(page.blocks, p.readBlock(page, b))
	}
	if page.blocks == nil {
		page.encode = func(string) []byte { return document }
	} else if !exact {
		page.Diagnostics.Errorf(page.blocks[0].span, source.BadEncoding,
			"this page has bytes that are not valid in its encoding, and would be changed").
			Hintf("name the encoding with --encoding, or save the page as UTF-8")
	}
	if page.Diagnostics.HasErrors() {
		return page, nil
	}
	spec := p.specOf(page, page.ownFiles())
	for _, b := range page.blocks {
		pictures, err := p.pictures(ctx, page, b, spec)
		if err != nil {
			return page, err
		}
		render := page.render
		if b.options["view"] == "table" {
			render = page.renderTables
		}
		if err := render(ctx, b, pictures); err != nil {
			return page, err
		}
	}
	return page, nil
}

// ownFiles returns the texts inside the blocks.
func (page *Page) ownFiles() (files []*ast.File) {
	for _, b := range page.blocks {
		if b.own != nil {
			files = append(files, b.own)
		}
	}
	return files
}

// render gives a block all of its images. If one cannot be made, it gives it none, and warns.
func (page *Page) render(ctx context.Context, b *block, pictures []diagram.Named) error {
	const leftAsItIs = "this block is left as it is: "
	var images []image
	for _, picture := range pictures {
		if picture.Nodes() > mostNodes {
			page.Diagnostics.Warnf(b.span, source.NotDrawn, leftAsItIs+"its graph has more than %d nodes", mostNodes).
				Hintf("draw it with z120c diagram")
			return nil
		}
		svg, _, err := picture.Render(ctx, diagram.SVG)
		switch {
		case errors.Is(err, diagram.ErrNoGraphviz):
			page.Diagnostics.Warnf(b.span, source.NotDrawn, leftAsItIs+"%v", err)
			return nil
		case errors.Is(err, diagram.ErrSlowGraphviz):
			page.Diagnostics.Warnf(b.span, source.NotDrawn, leftAsItIs+"%v", err).Hintf(slowGraphvizHint)
			return nil
		case err != nil:
			return err
		}
		svg = append(svg, Mark(page.name)...)
		images = append(images, image{name: picture.Name, description: picture.Description(), svg: svg})
	}
	b.images = images
	return nil
}

// renderTables gives a block the text of its tables.
func (page *Page) renderTables(ctx context.Context, b *block, tables []diagram.Named) error {
	for _, table := range tables {
		markdown, _, err := table.Render(ctx, diagram.Markdown)
		if err != nil {
			return err
		}
		text := strings.TrimSuffix(string(markdown), "\n")
		if isUTF8 := string(page.encode(text)) == text; !isUTF8 {
			text = withEntities(text)
		}
		b.tables = append(b.tables, strings.Split(text, "\n\n")...)
	}
	return nil
}

// withEntities returns Markdown in ASCII, for a page whose encoding may lack some of its characters.
func withEntities(markdown string) string {
	var b strings.Builder
	for _, r := range markdown {
		if r < utf8.RuneSelf {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "&#%d;", r)
		}
	}
	return b.String()
}

// Mark returns the comment that ends each picture of a page.
func Mark(page string) string {
	return "<!-- z120c drew this for page " + digest(filepath.Base(page)) + " -->\n"
}

func digest(text string) string {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(text))
	return fmt.Sprintf("%08x", hash.Sum32())
}

// fileName is PAGE-PICTURE. Where other pages and pictures could give the same, it has a digest as well.
func (page *Page) fileName(picture string, names *diagram.FileNames) string {
	base := filepath.Base(page.name)
	stem := strings.TrimSuffix(base, filepath.Ext(base))
	name := stem + "-" + picture
	isSafe := new(diagram.FileNames).Next(name) == name
	isUnique := isSafe && !strings.Contains(picture, "-") && filepath.Ext(base) == ".md"
	if !isUnique {
		const longest = 80 // leaves room for the digest, which is of the whole
		name = grapheme.Prefix(strings.ToValidUTF8(name, ""), longest) + "-" + digest(base+"/"+picture)
	}
	return names.Next(name) + ".svg"
}

// Files returns the page with images and tables in the place of its fences, and the images, which belong beside it.
func (page *Page) Files(names *diagram.FileNames) (rewritten []byte, images []File) {
	var text strings.Builder
	copied := 0
	for _, b := range page.blocks {
		paragraphs := slices.Clone(b.tables)
		for _, image := range b.images {
			name := page.fileName(image.name, names)
			images = append(images, File{name, image.svg})
			paragraphs = append(paragraphs, "!["+escapeMarkdown(b.alternativeText(image))+"]("+url.PathEscape(name)+")")
		}
		if paragraphs == nil {
			continue
		}
		if caption := strings.TrimSpace(b.options["caption"]); caption != "" {
			paragraphs = append(paragraphs, "*"+escapeMarkdown(caption)+"*")
		}
		text.WriteString(page.text[copied:b.From])
		text.WriteString(b.Replacement(paragraphs))
		copied = b.End
	}
	return page.encode(text.String() + page.text[copied:]), images
}

func escapeMarkdown(plain string) string {
	var b strings.Builder
	for _, r := range source.Printable(plain) {
		switch {
		case strings.ContainsRune("\\`*_[]!", r):
			b.WriteString(`\` + string(r))
		case strings.ContainsRune("<>&|{}$~", r): // not every generator takes a backslash before these
			fmt.Fprintf(&b, "&#%d;", r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
