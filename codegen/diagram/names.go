package diagram

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/z120c/z120c/internal/grapheme"
)

// FileNames makes names of files out of names of charts. The zero value is ready to use.
type FileNames struct {
	// uses holds each name that was returned, with its case folded, and the last number that was tried after it.
	uses map[string]int
}

// Next returns a name without an extension that is safe on every system, has no
// folder in it, and differs from all the earlier ones even if case is ignored.
func (f *FileNames) Next(name string) string {
	if f.uses == nil {
		f.uses = map[string]int{}
	}
	stem := safeStem(name)
	unique := stem
	for f.uses[foldCase(unique)] > 0 {
		f.uses[foldCase(stem)]++
		unique = stem + "-" + strconv.Itoa(f.uses[foldCase(stem)])
	}
	f.uses[foldCase(unique)] = 1
	return unique
}

// foldCase goes through upper case, so that letters with two lower forms, such as σ and ς, become one.
func foldCase(name string) string { return strings.ToLower(strings.ToUpper(name)) }

// windowsDevices cannot be the names of files, with or without a number.
var windowsDevices = []string{"con", "prn", "aux", "nul", "com", "lpt"}

func safeStem(name string) string {
	const longest = 100 // bytes; names that the cut makes equal are numbered like any others
	stem := grapheme.Prefix(strings.Map(safeRune, name), longest)
	stem = strings.TrimLeft(stem, "-") // a program would take it for a flag
	if slices.Contains(windowsDevices, strings.TrimRight(strings.ToLower(stem), "0123456789")) {
		return stem + "_"
	}
	return cmp.Or(stem, "_")
}

func safeRune(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
		return r
	}
	return '_'
}
