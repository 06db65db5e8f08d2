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
	uses map[string]int
}

// Next returns a name without an extension that is safe on every system, has no
// folder in it, and differs from all the earlier ones even if case is ignored.
func (f *FileNames) Next(name string) string {
	const longest = 100 // names that the cut makes equal are numbered below
	stem := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, name)
	stem = cmp.Or(strings.TrimLeft(grapheme.Prefix(stem, longest), "-"), "_")
	if device := strings.TrimRight(strings.ToLower(stem), "0123456789"); slices.Contains([]string{"con", "prn", "aux", "nul", "com", "lpt"}, device) {
		stem += "_"
	}
	if f.uses == nil {
		f.uses = map[string]int{}
	}
	fold := func(s string) string { return strings.ToLower(strings.ToUpper(s)) }
	unique := stem
	for f.uses[fold(unique)] > 0 {
		f.uses[fold(stem)]++
		unique = stem + "-" + strconv.Itoa(f.uses[fold(stem)])
	}
	f.uses[fold(unique)] = 1
	return unique
}
