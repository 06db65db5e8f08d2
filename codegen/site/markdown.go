package site

import (
	"bytes"
	"context"
	"errors"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/yuin/goldmark"
	markdown "github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// A block is a fenced z120 block.
type block struct {
	start, end int // from the opening fence to the end of the last line, without its line end
	file       *ast.File
}

// Markdown draws each z120 block of a document. It returns the document with images in their
// place, and the images, which belong beside it and take their names from names. The blocks can refer
// to each other's charts. A syntax error is an error at its line; other faults are drawn, and are warnings.
func Markdown(ctx context.Context, name string, document []byte, names *diagram.FileNames, limits source.Limits) (rewritten []byte, images []File, diagnostics source.Diagnostics, err error) {
	blocks, diagnostics := findBlocks(name, document, limits)
	if diagnostics.HasErrors() {
		return nil, nil, diagnostics, nil
	}
	files := make([]*ast.File, len(blocks))
	for i, b := range blocks {
		files[i] = b.file
	}
	spec, _ := lower.NewSpec(files, lower.Options{Limits: limits}) // a text may well show two versions of one chart
	d := &drawer{spec: spec, names: names, stem: strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))}
	copied := 0
	for _, b := range blocks {
		links, err := d.draw(ctx, b.file)
		if err != nil {
			return nil, nil, nil, err
		}
		if links != nil {
			rewritten, copied = append(append(rewritten, document[copied:b.start]...), paragraph(document, b, links)...), b.end
		}
	}
	return append(rewritten, document[copied:]...), d.images, append(diagnostics, d.diagnostics...), nil
}

func findBlocks(name string, document []byte, limits source.Limits) (blocks []block, diagnostics source.Diagnostics) {
	const mark = "\uFEFF"
	if bytes.HasPrefix(document, []byte(mark)) {
		document = append([]byte("   "), document[len(mark):]...) // of the same length, and no bar to a fence
	}
	line, counted := 0, 0
	_ = markdown.Walk(goldmark.DefaultParser().Parse(text.NewReader(document)), func(node markdown.Node, entering bool) (markdown.WalkStatus, error) {
		if fence, ok := node.(*markdown.FencedCodeBlock); ok && entering && strings.EqualFold(string(fence.Language(document)), "z120") {
			b, content := cut(document, fence)
			line, counted = line+bytes.Count(document[counted:b.start], []byte("\n")), b.start
			file, faults := parser.ParseText(&source.File{Name: name, Text: content, LinesBefore: line + 1}, limits)
			b.file = file
			blocks, diagnostics = append(blocks, b), append(diagnostics, faults...)
		}
		return markdown.WalkContinue, nil
	})
	return blocks, diagnostics
}

func lineStart(document []byte, at int) int { return bytes.LastIndexByte(document[:at], '\n') + 1 }

func lineEnd(document []byte, at int) int {
	line, _, _ := bytes.Cut(document[at:], []byte("\n"))
	return at + len(bytes.TrimSuffix(line, []byte("\r")))
}

// cut finds a block's extent, and its text with blanks for the marks of lists and quotes, so that columns stay true.
func cut(document []byte, fence *markdown.FencedCodeBlock) (b block, content string) {
	info := fence.Info.Segment.Start
	opening := bytes.TrimRight(document[:info], " \t")
	character := string(opening[len(opening)-1:])
	b.start, b.end = len(bytes.TrimRight(opening, character)), lineEnd(document, info)
	var lines strings.Builder
	for i := range fence.Lines().Len() {
		start := fence.Lines().At(i).Start
		b.end = lineEnd(document, start)
		lines.WriteString(strings.Repeat(" ", start-lineStart(document, start)) + string(document[start:b.end]) + "\n")
	}
	if next := bytes.IndexByte(document[b.end:], '\n'); next >= 0 {
		end := lineEnd(document, b.end+next+1)
		if last := bytes.Trim(document[b.end:end], "> \t\r\n"); len(last) >= 3 && len(bytes.Trim(last, character)) == 0 {
			b.end = end
		}
	}
	return b, strings.ToValidUTF8(lines.String(), "\uFFFD")
}

// paragraph sets images apart from the lines around them, which a fence did by itself.
func paragraph(document []byte, b block, links []string) string {
	newline := "\n"
	if bytes.HasPrefix(document[b.end:], []byte("\r")) {
		newline = "\r\n"
	}
	prefix := document[lineStart(document, b.start):b.start]
	margin := strings.Map(func(r rune) rune {
		if r == '>' || r == '\t' {
			return r
		}
		return ' '
	}, strings.TrimPrefix(string(prefix), "\uFEFF"))
	blank := func(from, to int) bool { return len(bytes.Trim(document[from:to], "> \t\r\n")) == 0 }
	result := strings.Join(links, newline+strings.TrimRight(margin, " \t")+newline+margin)
	if above := lineStart(document, b.start); above > 0 && blank(above, b.start) && !blank(lineStart(document, above-1), above) {
		result = newline + margin + result
	}
	if below := min(len(document), b.end+len(newline)); !blank(below, lineEnd(document, below)) {
		result += newline + strings.TrimRight(margin, " \t")
	}
	return result
}

type drawer struct {
	spec        *lower.Spec
	names       *diagram.FileNames
	stem        string
	images      []File
	diagnostics source.Diagnostics
}

// draw returns the Markdown of a block's images, or nil to leave the block as it is.
func (d *drawer) draw(ctx context.Context, file *ast.File) (links []string, err error) {
	var images []File
	for _, chart := range file.Charts {
		picture := diagram.Written(d.spec, chart, diagram.Options{})
		svg, _, err := picture.Render(ctx, diagram.SVG)
		if errors.Is(err, diagram.ErrNoGraphviz) {
			d.diagnostics.Warnf(chart.Name.Span, source.NotDrawn, "this block is left as it is: %v", err)
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		name := d.names.Next(d.stem+"-"+chart.Name.Text) + ".svg"
		images, d.diagnostics = append(images, File{name, svg}), append(d.diagnostics, picture.Faults.AsWarnings()...)
		links = append(links, "!["+escapeMarkdown(chart.Name.Text)+"]("+url.PathEscape(name)+")")
	}
	d.images = append(d.images, images...)
	return links, nil
}

func escapeMarkdown(plain string) string {
	var b strings.Builder
	for _, r := range source.Printable(plain) {
		if strings.ContainsRune("\\`*_[]<>&!|{}", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}
