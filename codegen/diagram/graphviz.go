package diagram

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html"
	"os/exec"
	"strings"
	"time"

	"github.com/z120c/z120c/ast/source"
)

// Why a picture that needs dot is not drawn.
var (
	ErrNoGraphviz   = errors.New("this picture needs dot: install Graphviz (apt install graphviz, brew install graphviz or winget install graphviz)")
	ErrSlowGraphviz = errors.New("dot took too long")
)

type timeoutKey struct{}

// WithGraphvizTimeout returns a context under which each run of dot is stopped after so long.
func WithGraphvizTimeout(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, timeoutKey{}, limit)
}

func graphviz(ctx context.Context, text []byte, format Format) (file []byte, shrunk bool, err error) {
	if limit, _ := ctx.Value(timeoutKey{}).(time.Duration); limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("%w: it was stopped after %v; raise the limit with --dot-timeout", ErrSlowGraphviz, limit))
		defer cancel()
	}
	var complaints strings.Builder
	dot := exec.CommandContext(ctx, "dot", "-T"+string(format))
	dot.Stdin, dot.Stderr, dot.WaitDelay = bytes.NewReader(text), &complaints, time.Second
	dot.Env = append(dot.Environ(), "SOURCE_DATE_EPOCH=0")
	file, err = outputOfChild(dot)
	switch complaint := strings.TrimSpace(complaints.String()); {
	case errors.Is(err, exec.ErrNotFound):
		return nil, false, ErrNoGraphviz
	case ctx.Err() != nil:
		return nil, false, context.Cause(ctx)
	case strings.Contains(complaint, "no layout engine support"), strings.Contains(complaint, "Layout type") && strings.Contains(complaint, "not recognized"):
		return nil, false, fmt.Errorf("dot lacks a layout plugin: install that for neato (on Debian, libgvplugin-neato-layout8) and run `dot -c`, or use SVG: %s", complaint)
	case err != nil && strings.Contains(complaint, "Format: "):
		return nil, false, fmt.Errorf("dot cannot write %s: install its pango plugin, or use SVG: %s", format, complaint)
	case err != nil:
		return nil, false, fmt.Errorf("dot: %w: %s", err, complaint)
	default:
		return file, strings.Contains(complaint, "too large"), nil
	}
}

// undate blanks the time that older versions of cairo put into a PDF whatever they are told. The offsets in the file stay true.
func undate(pdf []byte) []byte {
	if at := bytes.LastIndex(pdf, []byte("/CreationDate (")); at >= 0 {
		size := bytes.IndexByte(pdf[at:], ')') + 1
		copy(pdf[at:], strings.Repeat(" ", size))
	}
	return pdf
}

// entitle gives dot's SVG a title of its own. It drops the preamble, which names a DTD on
// the network, and the ids, which would repeat on a page that holds several pictures.
func entitle(svg []byte, title string) []byte {
	_, svg, _ = bytes.Cut(svg, []byte("<svg"))
	attributes, body, _ := bytes.Cut(svg, []byte(">"))
	svg = fmt.Appendf(nil, "<svg role=\"img\"%s>\n<title>%s</title>", attributes, html.EscapeString(source.Printable(title)))
	for {
		before, rest, found := bytes.Cut(body, []byte(`<g id="`))
		if svg = append(svg, before...); !found {
			return svg
		}
		_, body, _ = bytes.Cut(rest, []byte(`"`))
		svg = append(svg, "<g"...)
	}
}
