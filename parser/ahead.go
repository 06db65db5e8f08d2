package parser

import (
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A stretch is a row of sound charts that another processor has parsed ahead.
// Its start is a guess, which holds if the main parser ends a chart just there.
type stretch struct {
	start, end int32
	done       chan struct{}
	file       ast.File
	warnings   source.Diagnostics
}

// leastStretch is about where a goroutine pays for itself. It changes no result.
const leastStretch = 128 << 10

// parseAhead starts on the later parts of a long text. It returns a function that stops the work.
func (p *parser) parseAhead() (stop func()) {
	const ending = "endmsc;"
	var stopped atomic.Bool
	parts, limit := min(runtime.GOMAXPROCS(0), len(p.text)/leastStretch), len(p.text)
	for part := parts - 1; part > 0; part-- {
		from := len(p.text) / parts * part
		if at := strings.Index(p.text[from:max(from, limit-1)], ending); at >= 0 {
			s := &stretch{start: int32(from + at + len(ending)), done: make(chan struct{})}
			go s.parse(newParser(p.file.Source, p.limits), int32(limit), &stopped)
			p.ahead, limit = append(p.ahead, s), int(s.start)
		}
	}
	return func() { stopped.Store(true) }
}

// parse stops at anything but a chart without errors, since the rest depends on what came before.
func (s *stretch) parse(p *parser, limit int32, stopped *atomic.Bool) {
	defer close(s.done)
	defer p.grammar.Release()
	s.end = s.start
	for p.scanner.Seek(s.start); s.end < limit && !stopped.Load() && p.scanner.Scan(); {
		outside, charts := p.chart == nil, len(p.file.Charts)
		p.take()
		isStray := outside && len(p.file.Charts) == charts
		if p.errors > 0 || len(p.file.Documents) > 0 || isStray || p.scanner.HasDeclarations() {
			return
		}
		if p.chart == nil {
			s.end, s.file, s.warnings = p.offset(), *p.file, p.diagnostics
		}
	}
}

func (p *parser) offset() int32 { return p.scanner.Tokens[len(p.scanner.Tokens)-1].End }

// catchUp skips what has been parsed ahead, if the parser has come to its start.
func (p *parser) catchUp() {
	for at := p.offset(); len(p.ahead) > 0 && p.ahead[len(p.ahead)-1].start <= at; p.ahead = p.ahead[:len(p.ahead)-1] {
		s := p.ahead[len(p.ahead)-1]
		if s.start < at || p.chart != nil || p.errors > 0 {
			continue
		}
		<-s.done
		if p.scanner.DeclarationsAffect(grammar.Range{Start: s.start, End: s.end}) {
			continue // the stretch was read without them
		}
		for _, chart := range s.file.Charts {
			chart.Document = p.document
			p.define(chart)
		}
		p.file.Charts, p.file.Messages = append(p.file.Charts, s.file.Charts...), append(p.file.Messages, s.file.Messages...)
		p.diagnostics, at = append(p.diagnostics, s.warnings...), s.end
		p.scanner.Seek(at)
	}
}
