package parser

import (
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// A segment is a row of charts without errors, which another goroutine parses speculatively.
//
// It starts after the characters "endmsc;", which might also stand in a note or a string. So the main parser
// adopts it only if it has itself ended a chart at just that offset. Otherwise it reads the text for itself.
type segment struct {
	start     int32
	cancelled atomic.Bool
	done      chan struct{}

	// These may be read once done is closed.
	end      int32
	file     ast.File
	warnings source.Diagnostics
}

// shortestSegment is about where a goroutine pays for itself. It changes no result.
const shortestSegment = 128 << 10

// startSegments divides a long text evenly among the processors, and leaves the first part to p.
func (p *parser) startSegments() {
	const chartEnd = "endmsc;"
	parts := len(p.text) / shortestSegment
	if parts < 2 {
		return // without asking for GOMAXPROCS, which takes the scheduler's lock
	}
	parts = min(parts, runtime.GOMAXPROCS(0))

	limit := len(p.text)
	for part := parts - 1; part > 0; part-- {
		from := len(p.text) / parts * part
		found := strings.Index(p.text[from:max(from, limit-1)], chartEnd)
		if found < 0 {
			continue
		}
		start := from + found + len(chartEnd)
		s := &segment{start: int32(start), done: make(chan struct{})}
		go s.parse(p.file.Source, p.limits, int32(limit))
		p.segments = append(p.segments, s)
		limit = start
	}
}

// cancelSegments stops the work on the segments that the parser has not come to.
func (p *parser) cancelSegments() {
	for _, s := range p.segments {
		s.cancelled.Store(true)
	}
}

// parse reads whole charts up to limit. It stops at anything but a chart without errors,
// because what the rest means depends on the text before the segment.
func (s *segment) parse(file *source.File, limits source.Limits, limit int32) {
	defer close(s.done)
	p := newParser(file, limits)
	defer p.release()

	s.end = s.start
	p.scanner.Seek(s.start)
	for s.end < limit && !s.cancelled.Load() && p.scanner.Scan() {
		wasOutside := p.chart == nil
		chartsBefore := len(p.file.Charts)
		p.parseStatement()

		isOutsideCharts := wasOutside && len(p.file.Charts) == chartsBefore
		if p.errors > 0 || len(p.file.Documents) > 0 || isOutsideCharts || p.scanner.HasDeclarations() {
			return
		}
		if p.chart == nil {
			s.end = p.endOfStatement()
			s.file = *p.file
			s.warnings = p.diagnostics
		}
	}
}

func (p *parser) endOfStatement() int32 {
	tokens := p.scanner.Tokens
	return tokens[len(tokens)-1].End
}

// adoptSegments skips the segments that start where the parser stands, and takes their charts.
// It drops those whose start has turned out to be a wrong guess.
func (p *parser) adoptSegments() {
	offset := p.endOfStatement()
	for len(p.segments) > 0 {
		nearest := len(p.segments) - 1
		s := p.segments[nearest]
		if s.start > offset {
			return
		}
		p.segments = p.segments[:nearest]

		isBetweenCharts := s.start == offset && p.chart == nil
		if !isBetweenCharts || p.errors > 0 {
			s.cancelled.Store(true)
			continue
		}
		<-s.done
		if p.scanner.HasDeclarations() || p.document.HasGoData() {
			continue // the segment was read without them
		}
		p.adopt(s)
		offset = s.end
	}
}

// adopt puts the charts of a segment into the document that is open, of which the segment knew nothing.
func (p *parser) adopt(s *segment) {
	for _, chart := range s.file.Charts {
		chart.Document = p.document
		p.addToDocument(chart)
	}
	p.file.Charts = append(p.file.Charts, s.file.Charts...)
	p.file.Messages = append(p.file.Messages, s.file.Messages...)
	p.diagnostics = append(p.diagnostics, s.warnings...)
	p.scanner.Seek(s.end)
}
