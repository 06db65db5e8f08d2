package ast

import (
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Scope numbers names in the order they are added. The zero Scope is empty.
type Scope struct {
	Names  []string
	exact  map[string]int32 // nil while a linear search is faster
	folded map[string]int32 // by Fold; nil until a name is not found as it is spelt
}

// smallScope is the most names for which a linear search is faster than a map.
const smallScope = 12

// Add returns the number of name, and whether it is new.
func (s *Scope) Add(name string) (index int32, added bool) {
	if index, ok := s.Exact(name); ok {
		return index, false
	}
	index = int32(len(s.Names))
	if s.Names == nil {
		s.Names = make([]string, 0, smallScope)
	}
	s.Names = append(s.Names, name)
	if len(s.Names) > smallScope {
		if s.exact == nil {
			s.exact = make(map[string]int32, cap(s.Names))
		}
		for i := len(s.exact); i < len(s.Names); i++ {
			s.exact[s.Names[i]] = int32(i)
		}
	}
	if s.folded != nil {
		s.addFolded(index)
	}
	return index, true
}

// Exact returns the number of name as it is spelt.
func (s *Scope) Exact(name string) (int32, bool) {
	if s.exact != nil {
		index, ok := s.exact[name]
		return index, ok
	}
	for i, known := range s.Names {
		if known == name {
			return int32(i), true
		}
	}
	return 0, false
}

// Resolve returns the number of name, ignoring case if it must, with a warning.
func (s *Scope) Resolve(name Name, diagnostics *source.Diagnostics) (int32, bool) {
	if index, ok := s.Exact(name.Text); ok {
		return index, true
	}
	if s.folded == nil {
		s.folded = map[string]int32{}
		for i := range s.Names {
			s.addFolded(int32(i))
		}
	}
	index, ok := s.folded[Fold(name.Text)]
	if !ok || index == ambiguous {
		return 0, false
	}
	WarnOfCase(diagnostics, name, s.Names[index])
	return index, true
}

// ambiguous stands in Scope.folded for several names that differ only in case.
const ambiguous = -1

func (s *Scope) addFolded(index int32) {
	key := Fold(s.Names[index])
	if _, taken := s.folded[key]; taken {
		index = ambiguous
	}
	s.folded[key] = index
}

// WarnOfCase warns if name is taken to mean another that differs from it in case.
func WarnOfCase(diagnostics *source.Diagnostics, name Name, meant string) {
	if differInCase(name.Text, meant) {
		diagnostics.Warnf(name.Span, source.CaseMismatch,
			"%s is taken to mean %s", source.Quote(name.Text), source.Quote(meant)).
			Hintf("spell both alike: since MSC-2000, case tells names apart")
	}
}

// Fold returns the form in which two names are equal if they differ only in
// case, or in blanks for underscores, as they may up to MSC-96.
func Fold(name string) string {
	return strings.ToLower(strings.ReplaceAll(name, " ", "_"))
}

// differInCase reports whether two names with the same Fold differ by more than blanks for underscores.
func differInCase(a, b string) bool {
	return strings.ReplaceAll(a, " ", "_") != strings.ReplaceAll(b, " ", "_")
}
