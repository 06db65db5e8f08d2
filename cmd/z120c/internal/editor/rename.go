package editor

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/grammar"
)

// Rename returns the edits that give the name at a cursor another text, which may be in quotes. It returns an error,
// for the user to read, if that could miss a use, change the meaning of the charts, or damage a closed file.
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
	if n.Kind.isData() {
		return s.renameData(n, strings.TrimSpace(text))
	}
	newName, err := parseName(text)
	if err != nil {
		return nil, err
	}
	occurrences := s.Occurrences(n)
	if err := s.checkNameIsFree(n, newName, occurrences); err != nil {
		return nil, err
	}
	edits := make([]Edit, len(occurrences))
	for i, occurrence := range occurrences {
		edits[i] = Edit{occurrence.Span, grammar.Written(newName)}
	}
	trial := s.trial(edits)
	if err := s.checkNothingRebinds(trial, keyOf(n.Kind, newName), occurrences); err != nil {
		return nil, err
	}
	if fault := s.newFault(trial, f.Path); fault != nil {
		return nil, fmt.Errorf("that name would cause a fault: %s", fault)
	}
	if err := s.CheckClosed(edits); err != nil {
		return nil, err
	}
	return edits, nil
}

// checkNothingRebinds returns an error if a definition would get the name of one in a file that is not connected to it,
// and the uses of either would then lead to the other. That shows in the trial, which connects the files of the two.
func (s *Snapshot) checkNothingRebinds(trial *Snapshot, newName nameKey, occurrences []Name) error {
	if !slices.ContainsFunc(occurrences, func(n Name) bool { return n.Defines }) {
		return nil // uses that lead nowhere may well be meant to lead there
	}
	edited := map[string]bool{}
	for _, occurrence := range occurrences {
		edited[s.FileOf(occurrence.Span).Path] = true
	}
	seen := map[*File]bool{}
	for _, path := range slices.Sorted(maps.Keys(edited)) {
		for _, joined := range trial.connectedFiles(trial.File(path)) {
			if seen[s.File(joined.Path)] {
				continue
			}
			for _, other := range s.connectedFiles(s.File(joined.Path)) {
				seen[other] = true
				if span, defines := other.dependencies().defines[newName]; defines && !edited[other.Path] {
					return fmt.Errorf("a %s of that name is already at %s, and references would change between the two; "+
						"choose another name", newName.kind, span.Position())
				}
			}
		}
	}
	return nil
}

// checkAllUsesKnown returns an error if a rename could miss a use of a name in a file that has been read.
func (s *Snapshot) checkAllUsesKnown(f *File, n Name) error {
	connected := s.connectedFiles(f)
	for _, file := range connected {
		if other := s.catalog().otherText(file); other != nil {
			return fmt.Errorf("%s and %s are one file, which is open twice; close one of them first",
				source.Printable(file.Path), source.Printable(other.Path))
		}
	}
	for file := range s.Files() {
		if !file.Broken() {
			continue
		}
		isUsableInOtherFiles := n.Kind != Label
		if slices.Contains(connected, file) || isUsableInOtherFiles && file.mayHideUse(n, connected) {
			return fmt.Errorf("%s has a syntax error, which could hide a use of the name; mend that first",
				source.Quote(filepath.Base(file.Path)))
		}
	}
	return nil
}

// mayHideUse reports whether a broken file could use a name, and be connected to some files once it is corrected.
// Its tree cannot tell, for the fault may be in the very statement that connects them, so its words are searched.
func (f *File) mayHideUse(n Name, connected []*File) bool {
	words := bareWords(f.content)
	mentions := func(name string) bool { return strings.Contains(words, bareWords(name)) }
	isOtherLanguage := func(d *source.Diagnostic) bool { return d.Code == source.NotZ120 }
	if slices.ContainsFunc(f.faults, isOtherLanguage) || !mentions(n.Text) {
		return false
	}
	defined := map[nameKey]bool{}
	for _, file := range connected {
		for name := range file.dependencies().defines {
			defined[name] = true
		}
	}
	for name := range defined {
		if _, hasItsOwn := f.dependencies().defines[name]; !hasItsOwn && mentions(name.folded) {
			return true // it may need what they define
		}
	}
	for _, file := range connected {
		for _, need := range file.dependencies().needs {
			if need.key.kind == Chart && !defined[need.key] && mentions(need.key.folded) {
				return true // it may define what they need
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

// parseName returns the name that the user has typed, without any quotes around it.
func parseName(text string) (string, error) {
	name := strings.TrimSpace(text)
	if name != "" {
		lexer := grammar.NewLexer(name, 0)
		if first := lexer.Next(); first.In(name) == name {
			name = first.Words(name)
		}
	}
	if name == "" || source.Printable(name) != name {
		return "", errors.New("a name needs some text, on one line")
	}
	if slices.Contains(grammar.KeywordsForNames(), strings.ToLower(name)) {
		return "", fmt.Errorf("%s has a meaning of its own; choose another name", source.Quote(name))
	}
	return name, nil
}

// checkNameIsFree returns an error if the occurrences of n would become one with something else under a new name.
func (s *Snapshot) checkNameIsFree(n Name, newName string, occurrences []Name) error {
	isRenamed := map[source.Span]bool{}
	for _, occurrence := range occurrences {
		isRenamed[occurrence.Span] = true
	}
	// A chart or a label that is only used may be just the one that the user means to supply.
	onlyDefinitionsClash := n.Kind == Chart || n.Kind == Label
	for _, other := range s.namesLike(n, newName) {
		if isRenamed[other.Span] || onlyDefinitionsClash && !other.Defines {
			continue
		}
		return fmt.Errorf("the %s %s is already at %s; choose another name",
			other.Kind, source.Quote(other.Text), other.Span.Position())
	}
	return nil
}
