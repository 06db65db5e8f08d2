package editor

import (
	"context"
	"fmt"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// A Fix is some edits that put a fault right.
type Fix struct {
	Title string
	Fault *source.Diagnostic
	Edits []Edit
}

// Fixes returns those for the diagnostics on the lines of a span, the likeliest for each diagnostic first.
// It waits for the check of the file's units. When the context ends, it leaves out the fixes that are not yet tried.
func (s *Snapshot) Fixes(ctx context.Context, at source.Span) []Fix {
	// Many fixes need a trial, which takes time. No fault is hidden by the limit: all have their diagnostics,
	// and a narrower span, or fixing the first, brings the fixes of the others.
	const enough = 20
	f := s.FileOf(at)
	for _, u := range s.unitsOf(f) {
		u.Lower()
		if f.Open && !f.Broken() { // otherwise no verdict may ever come
			u.awaitCheck(ctx)
		}
	}
	var fixes []Fix
	for _, d := range s.Present(s.Findings()[f].Diagnostics) {
		if len(fixes) >= enough {
			break
		}
		if !shareALine(d.Span, at) {
			continue
		}
		for _, fix := range s.fixesOf(ctx, d) {
			if fix.Edits != nil {
				fix.Fault = d
				fixes = append(fixes, fix)
			}
		}
	}
	return fixes
}

func shareALine(a, b source.Span) bool {
	return a.Position().Line <= b.EndPosition().Line && b.Position().Line <= a.EndPosition().Line
}

// fixesOf may return fixes without edits, which stand for none.
func (s *Snapshot) fixesOf(ctx context.Context, d *source.Diagnostic) []Fix {
	if written, meant := d.Correction(); meant != "" {
		needsNoQuotes := d.Code == source.Syntax || d.Code == source.BadData // a keyword, or a name of Go
		return []Fix{correction(d.Span, written, meant, needsNoQuotes)}
	}
	switch d.Code {
	case source.UnpairedSend, source.UnpairedReceive:
		return s.fixUnpaired(ctx, d)
	case source.UncontrollableChoice, source.ImpliedScenario, source.Hole:
		return s.fixVerdict(ctx, d)
	case source.Syntax:
		if d.Span.Start == d.Span.End && strings.HasPrefix(d.Message, "expected `;`, ") {
			return []Fix{{Title: "Add `;`", Edits: []Edit{{d.Span, ";"}}}}
		}
	}
	return nil
}

// correction replaces a misspelt word in a span. If the word is there twice, as in "out out to b", it replaces
// the last, for a statement begins with its keyword. The fix has no edits if the word is not there.
func correction(span source.Span, written, meant string, needsNoQuotes bool) Fix {
	fix := Fix{Title: fmt.Sprintf("Change %s to %s", source.Quote(written), source.Quote(meant))}
	if !needsNoQuotes {
		meant = grammar.Written(meant)
	}
	if wordsOf(span) == written { // a name may be several tokens
		fix.Edits = []Edit{{span, meant}}
	}
	lexer := grammar.NewLexer(span.File.Text[:span.End], int(span.Start))
	for token := lexer.Next(); token.Kind != grammar.EOF; token = lexer.Next() {
		if token.Words(span.File.Text) == written {
			fix.Edits = []Edit{{span.File.Span(int(token.Start), int(token.End)), meant}}
		}
	}
	return fix
}
