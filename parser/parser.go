// Package parser turns the bytes of a Z.120 file into a syntax tree.
//
// It decodes the file, parses it statement by statement with package grammar,
// and matches each opening statement with its end. After an error it goes on
// with the next statement, so that one run reports them all.
package parser

import (
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// Options are the settings of Parse. The zero value is ready to use.
type Options struct {
	// Encoding is that of files which are neither UTF-8 nor UTF-16. The default is Windows-1252.
	Encoding Encoding
	Limits   source.Limits
}

// Parse decodes and parses a file. It returns a tree even if there are errors;
// the charts that they touch are marked as damaged. If the syntax is right, other
// faults are not returned, but left in the Faults of their chart.
func Parse(name string, data []byte, options Options) (*ast.File, source.Diagnostics) {
	return ParseString(name, string(data), options)
}

// ParseString is Parse for bytes that are in a string already, which saves a copy of them.
func ParseString(name, data string, options Options) (*ast.File, source.Diagnostics) {
	file, diagnostics := decode(name, data, options)
	if diagnostics.HasErrors() {
		return &ast.File{Source: file}, diagnostics
	}
	tree, more := ParseText(file, options.Limits)
	return tree, append(diagnostics, more...)
}

// ParseText parses text that is already decoded.
func ParseText(file *source.File, limits source.Limits) (*ast.File, source.Diagnostics) {
	p := newParser(file, limits.WithDefaults())
	if !p.refuseForeignText() {
		p.parse()
	}
	return p.file, p.diagnostics
}

func newParser(file *source.File, limits source.Limits) *parser {
	return &parser{
		text:    file.Text,
		file:    &ast.File{Source: file},
		limits:  limits,
		scanner: grammar.NewScanner(file.Text, limits.Depth),
		grammar: grammar.NewParser(file.Text),
	}
}

type parser struct {
	text        string
	file        *ast.File
	limits      source.Limits
	scanner     *grammar.Scanner
	grammar     *grammar.Parser
	diagnostics source.Diagnostics
	errors      int
	stopped     bool

	document *ast.Document
	depth    int // of documents
	chart    *chartBuilder
	// astray is set from a stray statement to the next chart: one missing msc is one error.
	astray bool
	events []ast.Event // allocated in batches
	ahead  []*stretch  // the nearest last

	// Scratch space for the chart in hand.
	items     []ast.Item
	instances []ast.Instance
	basic     basicBuilder
}

// A statement is a parsed statement and its place.
type statement struct {
	*grammar.Statement
	span source.Span
}

func (p *parser) parse() {
	defer p.grammar.Release()
	defer p.parseAhead()()
	for !p.stopped && p.scanner.Scan() {
		p.take()
		p.catchUp()
	}
	p.abandonChart()
	if p.errors > 0 {
		p.reportChartFaults()
	}
	if len(p.file.Charts) == 0 && len(p.file.Documents) == 0 && p.errors == 0 {
		p.errorf(p.file.Source.Span(0, 0), source.NoCharts, "this file has no chart").
			Hintf("a chart is written `msc NAME; ... endmsc;`")
	}
}

// reportChartFaults is for a file that will not be lowered, so that one run still reports all its errors.
func (p *parser) reportChartFaults() {
	for _, chart := range p.file.Charts {
		p.diagnostics = append(p.diagnostics, chart.Faults...)
		chart.Damaged = chart.Damaged || chart.Faults != nil
		chart.Faults = nil
	}
}

// take parses the statement that has been scanned.
func (p *parser) take() {
	p.keepTexts()
	if len(p.scanner.Notes) > 0 {
		p.warnOfOpenNotes()
	}
	tokens := p.scanner.Tokens
	if p.scanner.TooDeep {
		p.exceedDepth(p.span(tokens[len(tokens)-1].Range), "brackets")
		return
	}
	parsed, failedAt := p.grammar.Parse(tokens)
	if parsed == nil {
		reported := len(p.diagnostics)
		p.recoverAt(failedAt)
		if len(p.diagnostics) > reported {
			p.blameLineNote(p.diagnostics[reported], tokens, p.scanner.Notes)
		}
		return
	}
	p.warnOfRunOn(tokens, parsed)
	if p.scanner.Encloses {
		p.warnOfSwallowed(tokens, parsed)
	}
	if parsed.Declaration != nil && p.scanner.Unread {
		p.diagnostics.Warnf(p.extent(tokens[:len(tokens)-1], parsed), source.Nonstandard,
			"this declaration of delimiters cannot be read, so it is ignored").
			Hintf("write it as in `parenthesis nestable '{'}'; equalpar '\"'; escape '\\'; ;`")
	}
	if parsed.Declaration == nil {
		p.statement(statement{parsed, p.extent(tokens[:len(tokens)-1], parsed)})
	}
}

// extent is the place of a statement's tokens, without its prefix.
func (p *parser) extent(tokens []grammar.Token, s *grammar.Statement) source.Span {
	return p.span(grammar.Range{Start: tokens[2*len(s.Prefix)].Start, End: tokens[len(tokens)-1].End})
}

func (p *parser) statement(s statement) {
	switch {
	case s.Chart != nil:
		p.abandonChart()
		p.openChart(s)
	case s.Document != nil:
		p.abandonChart()
		p.openDocument(s)
	case s.End != nil && s.End.Keyword == "endmscdocument":
		p.abandonChart()
		p.closeDocument(s)
	case s.Messages != nil:
		p.declareMessages(s)
	case s.Declaration != nil:
	case p.chart != nil:
		p.chart.statement(s)
	case s.Interface != nil, s.Text != nil, s.Reference != nil && s.Reference.Tail == nil && p.document != nil:
		// A document's head lists instances and charts that the charts declare again.
	case !p.astray:
		p.astray = true
		p.errorf(s.span, source.Misplaced, "this statement is outside any chart").Hintf("open one before it with `msc NAME;`")
	}
}

func (p *parser) errorf(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if p.stopped {
		return new(source.Diagnostic)
	}
	if p.chart != nil {
		p.chart.Damaged = true
	}
	if p.errors++; p.errors > p.limits.Errors {
		p.stopped = true
		p.diagnostics.Exceeded(span, "errors; the rest of the file is not read", p.limits.Errors, "max-errors")
		return new(source.Diagnostic)
	}
	return p.diagnostics.Errorf(span, code, format, args...)
}

func (p *parser) exceedDepth(span source.Span, what string) {
	if !p.stopped {
		p.diagnostics.Exceeded(span, "levels of nested "+what, p.limits.Depth, "max-depth")
	}
	if p.chart != nil {
		p.chart.Damaged = true
	}
	p.errors++
	p.stopped = true
}
