// Package diagram draws charts as they are written, and graphs, machines and
// counterexamples as the compiler sees them.
//
// Sequence charts are laid out here, and need no other program as SVG, DOT or
// Mermaid. The layout of graphs, and PNG and PDF of anything, come from Graphviz's dot.
package diagram

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html"
	"os/exec"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram/internal/graph"
	"github.com/z120c/z120c/codegen/diagram/internal/sequence"
	"github.com/z120c/z120c/lower/weave"
)

// A Format is a kind of file.
type Format string

// The formats.
const (
	DOT     Format = "dot"
	SVG     Format = "svg"
	PNG     Format = "png"
	PDF     Format = "pdf"
	Mermaid Format = "mermaid"
)

// Extension returns the usual ending of a file's name, with its dot.
func (f Format) Extension() string {
	if f == Mermaid {
		return ".mmd"
	}
	return "." + string(f)
}

// ErrNoGraphviz says that a picture needs dot, which is not installed.
var ErrNoGraphviz = errors.New("this picture needs dot: install Graphviz (apt install graphviz, brew install graphviz or winget install graphviz)")

// A Picture is something to render.
type Picture struct {
	// Faults are those of the chart that is drawn. The errors among them are marked in the picture.
	Faults source.Diagnostics

	graph   *graph.Graph
	chart   *weave.Chart
	options sequence.Options
}

// Nodes returns the number of nodes that Graphviz would have to lay out.
func (p *Picture) Nodes() int {
	if p.graph == nil {
		return 0
	}
	return len(p.graph.Nodes)
}

// Render returns the picture as a file, with warnings of what the format cannot show.
func (p *Picture) Render(ctx context.Context, format Format) (file []byte, losses source.Diagnostics, err error) {
	switch {
	case format == DOT:
		file = p.dot()
	case format == Mermaid && p.graph != nil:
		file = p.graph.Mermaid()
	case format == Mermaid:
		file, losses = sequence.Mermaid(p.chart, p.options)
	case format == SVG && p.graph == nil:
		file = sequence.Lay(p.chart, p.options).SVG()
	case format == SVG:
		file, err = graphviz(ctx, p.dot(), format)
		file = entitle(file, p.graph.Title)
	case format == PNG, format == PDF:
		file, err = graphviz(ctx, p.dot(), format)
	default:
		err = fmt.Errorf("unknown format %q: use dot, svg, png, pdf or mermaid", format)
	}
	return file, losses, err
}

func (p *Picture) dot() []byte {
	if p.graph != nil {
		return p.graph.DOT()
	}
	return sequence.Lay(p.chart, p.options).DOT()
}

func graphviz(ctx context.Context, text []byte, format Format) ([]byte, error) {
	var complaints strings.Builder
	dot := exec.CommandContext(ctx, "dot", "-T"+string(format))
	dot.Stdin, dot.Stderr = bytes.NewReader(text), &complaints
	dot.Env = append(dot.Environ(), "SOURCE_DATE_EPOCH=0") // or a PDF would hold the time
	file, err := dot.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, ErrNoGraphviz
	case err != nil:
		return nil, fmt.Errorf("dot: %w: %s", err, strings.TrimSpace(complaints.String()))
	}
	return file, nil
}

// entitle gives dot's SVG a title of its own, and drops its preamble, which names a DTD on the network.
func entitle(svg []byte, title string) []byte {
	_, svg, _ = bytes.Cut(svg, []byte("<svg"))
	attributes, body, _ := bytes.Cut(svg, []byte(">"))
	return fmt.Appendf(nil, "<svg role=\"img\"%s>\n<title>%s</title>%s", attributes, html.EscapeString(source.Printable(title)), body)
}
