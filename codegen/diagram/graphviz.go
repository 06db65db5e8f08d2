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
	ErrNoGraphviz = errors.New("this picture needs dot: install Graphviz " +
		"(apt install graphviz, brew install graphviz or winget install graphviz)")
	ErrSlowGraphviz = errors.New("dot took too long")
)

type timeoutKey struct{}

// WithGraphvizTimeout returns a context under which each run of dot is stopped after so long.
func WithGraphvizTimeout(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, timeoutKey{}, limit)
}

// graphviz gives a text to dot. It reports whether dot had to shrink the picture to fit the format.
func graphviz(ctx context.Context, text []byte, format Format) (file []byte, shrunk bool, err error) {
	if limit, _ := ctx.Value(timeoutKey{}).(time.Duration); limit > 0 {
		cause := fmt.Errorf("%w: it was stopped after %v", ErrSlowGraphviz, limit)
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, cause)
		defer cancel()
	}

	var stderr strings.Builder
	dot := exec.CommandContext(ctx, "dot", "-T"+string(format))
	dot.Stdin = bytes.NewReader(text)
	dot.Stderr = &stderr
	dot.Env = append(dot.Environ(), "SOURCE_DATE_EPOCH=0") // the date in a PDF
	dot.WaitDelay = time.Second
	file, err = outputOfChild(dot)
	if errors.Is(err, exec.ErrNotFound) {
		return nil, false, ErrNoGraphviz
	}
	if ctx.Err() != nil {
		return nil, false, context.Cause(ctx)
	}
	complaint := strings.TrimSpace(stderr.String())
	if err := explain(err, complaint, format); err != nil {
		return nil, false, err
	}
	return file, strings.Contains(complaint, "too large"), nil
}

// explain turns how dot ended, and what it said, into an error with a way out. It returns nil if all is well.
func explain(err error, complaint string, format Format) error {
	says := func(words string) bool { return strings.Contains(complaint, words) }
	lacksLayout := says("no layout engine support") || says("Layout type") && says("not recognized")
	switch {
	case lacksLayout: // whatever its status was
		return fmt.Errorf("dot lacks a layout plugin: install that for neato "+
			"(on Debian, libgvplugin-neato-layout8) and run `dot -c`, or use SVG: %s", complaint)
	case err == nil:
		return nil
	case says("Format: "):
		return fmt.Errorf("dot cannot write %s: install its pango plugin, or use SVG: %s", format, complaint)
	}
	return fmt.Errorf("dot: %w: %s", err, complaint)
}

// withoutDate blanks the time that older versions of cairo put into a PDF whatever they are told.
// It keeps the length, so the offsets in the file stay true.
func withoutDate(pdf []byte) []byte {
	if at := bytes.LastIndex(pdf, []byte("/CreationDate (")); at >= 0 {
		size := bytes.IndexByte(pdf[at:], ')') + 1
		copy(pdf[at:], strings.Repeat(" ", size))
	}
	return pdf
}

// standaloneSVG gives dot's SVG a title of its own. It drops the preamble, which names a DTD on
// the network, and the ids, which would repeat on a page that holds several pictures.
func standaloneSVG(fromDot []byte, title string) []byte {
	_, root, _ := bytes.Cut(fromDot, []byte("<svg"))
	attributes, body, _ := bytes.Cut(root, []byte(">"))
	title = html.EscapeString(source.Printable(title))
	svg := fmt.Appendf(nil, "<svg role=\"img\"%s>\n<title>%s</title>", attributes, title)
	for {
		before, fromID, found := bytes.Cut(body, []byte(`<g id="`))
		svg = append(svg, before...)
		if !found {
			return svg
		}
		svg = append(svg, "<g"...)
		_, body, _ = bytes.Cut(fromID, []byte(`"`))
	}
}
