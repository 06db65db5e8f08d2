package parser

import (
	"golang.org/x/text/encoding/charmap"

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
	if more.HasErrors() && options.Encoding.Guess([]byte(data)) == charmap.Windows1252 {
		hintAtEncoding(more)
	}
	return tree, append(diagnostics, more...)
}

// ParseText parses text that is already decoded.
func ParseText(file *source.File, limits source.Limits) (*ast.File, source.Diagnostics) {
	p := newParser(file, limits.WithDefaults())
	defer p.release()
	if language := foreignLanguage(file.Text); language != "" {
		p.reportForeignText(language)
	} else {
		p.parseFile()
	}
	return p.file, p.diagnostics
}

// A parser reads one text, or one segment of it.
type parser struct {
	text   string
	file   *ast.File
	limits source.Limits

	workspace *workspace
	scanner   *grammar.Scanner // holds the tokens and notes of the current statement
	grammar   *grammar.Parser
	events    eventAllocator
	segments  []*segment // those that the scanner has not come to, the nearest last

	diagnostics source.Diagnostics
	errors      int
	stopped     bool // the rest of the text is not read

	document      *ast.Document // the innermost open one, or nil
	documentDepth int
	chart         *chartBuilder // the open one, or nil
	// variablesOwner is the instance of the latest list of variables, whose items are statements of their own.
	variablesOwner ast.Name
	inVariables    bool
	// ignoresStrays is set from an error outside any chart up to the next chart or document.
	// So a missing or misspelt "msc" is one error, and not one for each statement after it.
	ignoresStrays bool
}

// newParser takes a workspace from the pool. Call release when the parser is done.
func newParser(file *source.File, limits source.Limits) *parser {
	w := workspaces.Get().(*workspace)
	w.scanner.Reset(file.Text, limits.Depth)
	return &parser{
		text:      file.Text,
		file:      &ast.File{Source: file},
		limits:    limits,
		workspace: w,
		scanner:   &w.scanner,
		grammar:   grammar.NewParser(file.Text),
	}
}

// release gives the parser's buffers to later parsers. Its tree and its diagnostics stay valid.
func (p *parser) release() {
	p.grammar.Release()
	workspaces.Put(p.workspace)
}

// A statement is a parsed statement and its place, without the prefix and the semicolon.
// The next statement may overwrite it, unless it is cloned.
type statement struct {
	*grammar.Statement
	span source.Span
}

// locate pairs a statement with its place. The tokens are those before its semicolon.
func (p *parser) locate(parsed *grammar.Statement, tokens []grammar.Token) statement {
	first := tokens[2*len(parsed.Prefix)] // each name of the prefix has a comma or a colon after it
	last := tokens[len(tokens)-1]
	return statement{parsed, p.span(grammar.Range{Start: first.Start, End: last.End})}
}

// ends reports whether the statement is just the given keyword, such as "endmsc".
func (s statement) ends(keyword grammar.Keyword) bool {
	return s.End != nil && s.End.Keyword == keyword
}

func (p *parser) parseFile() {
	p.startSegments()
	defer p.cancelSegments()
	for !p.stopped && p.scanner.Scan() {
		p.parseStatement()
		p.adoptSegments()
	}
	p.closeUnendedChart()

	switch {
	case p.errors > 0:
		p.reportChartFaults()
	case len(p.file.Charts) == 0 && len(p.file.Documents) == 0:
		p.errorf(p.spanAt(0), source.NoCharts, "this file has no chart").
			Hintf("a chart is written `msc NAME; ... endmsc;`")
	}
}

// reportChartFaults is for a file that will not be lowered, so that one run still reports all its errors.
func (p *parser) reportChartFaults() {
	for _, chart := range p.file.Charts {
		if chart.Faults != nil {
			p.diagnostics = append(p.diagnostics, chart.Faults...)
			chart.Damaged = true
			chart.Faults = nil
		}
	}
}

// parseStatement parses the tokens that the scanner holds, and adds them to the tree.
func (p *parser) parseStatement() {
	if len(p.scanner.Notes) > 0 {
		p.keepChartTexts()
		p.warnOfOpenNotes()
	}
	tokens := p.scanner.Tokens
	last := len(tokens) - 1
	if p.scanner.TooDeep {
		p.exceedDepth(p.span(tokens[last].Range), "brackets")
		return
	}

	parsed, failedAt := p.grammar.Parse(tokens)
	if parsed == nil {
		p.recoverAt(failedAt)
		return
	}
	p.warnOfRunOn(tokens, parsed)
	if p.scanner.Encloses {
		p.warnOfSwallowed(tokens, parsed)
	}

	if parsed.Declaration != nil || parsed.Interface != nil {
		p.noteDataClause(parsed, tokens[:last])
	}
	if parsed.Declaration == nil {
		p.addStatement(p.locate(parsed, tokens[:last]))
	} else if p.scanner.Unread {
		p.diagnostics.Warnf(p.locate(parsed, tokens[:last]).span, source.Nonstandard,
			"this declaration of delimiters cannot be read, so it is ignored").
			Hintf("write it as in `parenthesis nestable '{'}'; equalpar '\"'; escape '\\'; ;`")
	}
}

// addStatement deals with the statements that stand outside charts, and passes the others to the open chart.
func (p *parser) addStatement(s statement) {
	switch {
	case s.Chart != nil:
		p.closeUnendedChart()
		p.openChart(s)
	case s.Document != nil:
		p.closeUnendedChart()
		p.openDocument(s)
	case s.ends("endmscdocument"):
		p.closeUnendedChart()
		p.closeDocument(s)
	case s.Messages != nil:
		p.declareMessages(s)
	case s.Declaration != nil:
		// Declarations matter only to the scanner.
	case p.chart != nil:
		p.chart.addStatement(s)
	case !p.fitsDocumentHead(s) && !p.ignoresStrays:
		p.ignoresStrays = true
		p.errorf(s.span, source.Misplaced, "this statement is outside any chart").
			Hintf("open one before it with `msc NAME;`")
	}
}

// fitsDocumentHead accepts the texts, and the lists of instances and charts, that may stand before the first chart.
// The tree does not keep them, since the charts declare those names again.
func (p *parser) fitsDocumentHead(s statement) bool {
	listsChart := s.Reference != nil && s.Reference.Tail == nil && p.document != nil
	return listsChart || s.Interface != nil || s.Text != nil
}

// errorf reports an error of syntax or nesting, and marks the open chart as damaged.
func (p *parser) errorf(span source.Span, code source.Code, format string, args ...any) *source.Diagnostic {
	if p.stopped {
		return unreported()
	}
	p.countError()
	if p.errors > p.limits.Errors {
		p.stopped = true
		p.diagnostics.Exceeded(span, "errors; the rest of the file is not read", p.limits.Errors, "max-errors")
		return unreported()
	}
	return p.diagnostics.Errorf(span, code, format, args...)
}

// exceedDepth reports too deep a nesting of something, and stops the parser.
func (p *parser) exceedDepth(span source.Span, what string) {
	if !p.stopped {
		p.diagnostics.Exceeded(span, "levels of nested "+what, p.limits.Depth, "max-depth")
	}
	p.countError()
	p.stopped = true
}

func (p *parser) countError() {
	p.errors++
	if p.chart != nil {
		p.chart.Damaged = true
	}
}

// unreported returns a diagnostic that is in no list, so that a caller can add a hint without asking.
func unreported() *source.Diagnostic { return new(source.Diagnostic) }
