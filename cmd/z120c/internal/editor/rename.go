package editor

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// Rename returns the edits that give the name at a cursor another text, or says why that would change the charts' meaning.
func (s *Snapshot) Rename(at source.Span, text string) ([]Edit, error) {
	f := s.FileOf(at)
	n, found := f.NameAt(at)
	if !found {
		return nil, errors.New("there is no name here")
	}
	if n.Kind == Chart && strings.EqualFold(n.Text, "empty") {
		return nil, errors.New("uses of this chart look like the keyword `empty`; rename it by hand")
	}
	if err := s.checkAllUsesKnown(f, n); err != nil {
		return nil, err
	}
	occurrences := s.Occurrences(n)
	text, err := s.newName(n, text, occurrences)
	if err != nil {
		return nil, err
	}
	edits := make([]Edit, len(occurrences))
	for i, o := range occurrences {
		edits[i] = Edit{o.Span, grammar.Written(text)}
	}
	if fault := newFault(s.faultsAround(f.Path), s.after(edits).faultsAround(f.Path)); fault != nil {
		return nil, fmt.Errorf("that name would cause a fault: %s", fault)
	}
	if err := s.CheckClosed(edits); err != nil {
		return nil, err
	}
	return edits, nil
}

// checkAllUsesKnown returns an error if a rename could miss a use of a name in a file that has been read.
func (s *Snapshot) checkAllUsesKnown(f *File, n Name) error {
	family := s.family(f)
	for _, member := range family {
		if other := s.catalog().otherText(member); other != nil {
			return fmt.Errorf("%s and %s are one file, which is open twice; close one of them first",
				source.Printable(member.Path), source.Printable(other.Path))
		}
	}
	for other := range s.Files() {
		if !other.Broken() {
			continue
		}
		if slices.Contains(family, other) || n.Kind != Label && other.mayJoin(family, n) {
			return fmt.Errorf("%s has a syntax error, which could hide a use of the name; mend that first",
				source.Quote(filepath.Base(other.Path)))
		}
	}
	return nil
}

// mayJoin reports whether a broken file could use a name, and belong to a family once it is mended.
// Its tree cannot tell, for the fault may be in the very statement that joins them, so its words are searched.
func (f *File) mayJoin(family []*File, n Name) bool {
	isForeign := slices.ContainsFunc(f.faults, func(d *source.Diagnostic) bool { return d.Code == source.NotZ120 })
	words := bareWords(f.content)
	if isForeign || !strings.Contains(words, bareWords(n.Text)) {
		return false
	}
	given := map[key]bool{}
	for _, member := range family {
		for k := range member.links().gives {
			given[k] = true
		}
	}
	for k := range given {
		if f.links().gives[k].File == nil && strings.Contains(words, bareWords(k.folded)) {
			return true // it may need what the family has
		}
	}
	for _, member := range family {
		for _, lacked := range member.links().needs {
			if lacked.kind == Chart && !given[lacked.key] && strings.Contains(words, bareWords(lacked.folded)) {
				return true // it may have what the family needs
			}
		}
	}
	return false
}

// bareWords returns the runs of letters and digits in a text, in one case, each between blanks.
func bareWords(text string) string {
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return " " + strings.Join(strings.FieldsFunc(ast.Fold(text), isSeparator), " ") + " "
}

// newName takes off any quotes.
func (s *Snapshot) newName(n Name, text string, occurrences []Name) (string, error) {
	text = strings.TrimSpace(text)
	if lexer := grammar.NewLexer(text, 0); text != "" {
		if first := lexer.Next(); first.In(text) == text {
			text = first.Words(text)
		}
	}
	if text == "" || source.Printable(text) != text {
		return "", errors.New("a name needs some text, on one line")
	}
	if slices.Contains(grammar.KeywordsForNames(), strings.ToLower(text)) {
		return "", fmt.Errorf("%s has a meaning of its own; choose another name", source.Quote(text))
	}
	renamed := map[source.Span]bool{}
	for _, o := range occurrences {
		renamed[o.Span] = true
	}
	for _, other := range s.alike(n, text) {
		// A chart or a label that is only used may be just the one that the user means to supply.
		if !renamed[other.Span] && (other.Defines || n.Kind != Chart && n.Kind != Label) {
			return "", fmt.Errorf("the %s %s is already at %s; choose another name", other.Kind, source.Quote(other.Text), other.Span.Position())
		}
	}
	return text, nil
}

// newFault returns one of a code that has become more common, or nil.
func newFault(before, after source.Diagnostics) *source.Diagnostic {
	spare := map[source.Code]int{}
	for _, d := range before {
		spare[d.Code]++
	}
	for _, d := range after {
		if spare[d.Code]--; spare[d.Code] < 0 {
			return d
		}
	}
	return nil
}
