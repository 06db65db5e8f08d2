// Package source holds what every phase of the compiler shares: files,
// positions in them, diagnostics and limits.
package source

import (
	"sort"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"
)

// A File is decoded text: UTF-8, with "\n" as its only line end.
type File struct {
	Name string
	Text string
	// LinesBefore is added to every line number, for text cut out of a larger file.
	LinesBefore int

	// These two tables are built on first use, by any goroutine.
	indexed    sync.Once
	lineStarts []int32
	counted    sync.Once
	runeCounts []int32 // the runes before each multiple of stride, so that a column on a very long line is cheap
}

// stride is the number of bytes from one entry of runeCounts to the next.
const stride = 512

// A Span is a range of bytes in a file. The zero Span is nowhere.
type Span struct {
	File       *File
	Start, End int32
}

// A Position is a place as people name it. Lines and columns count from 1, columns in code points.
type Position struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

func (p Position) String() string {
	return p.File + ":" + strconv.Itoa(p.Line) + ":" + strconv.Itoa(p.Column)
}

// Span returns the bytes from start up to end.
func (f *File) Span(start, end int) Span {
	return Span{File: f, Start: int32(start), End: int32(end)}
}

// Text returns the text that s covers.
func (s Span) Text() string {
	if s.File == nil {
		return ""
	}
	return s.File.Text[s.Start:s.End]
}

// Position returns where s starts.
func (s Span) Position() Position {
	if s.File == nil {
		return Position{}
	}
	f := s.File
	line := f.lineAt(s.Start)
	column := f.runesBetween(f.lineStarts[line], s.Start)
	return Position{File: f.Name, Line: f.LinesBefore + line + 1, Column: column + 1}
}

// EndPosition returns the place just after s.
func (s Span) EndPosition() Position {
	s.Start = s.End
	return s.Position()
}

// line returns the line on which s starts, and the offset of s in it.
func (s Span) line() (text string, offset int) {
	start := s.File.lineStarts[s.File.lineAt(s.Start)]
	text, _, _ = strings.Cut(s.File.Text[start:], "\n")
	return text, int(s.Start - start)
}

// lineAt returns an index into lineStarts.
func (f *File) lineAt(offset int32) int {
	f.indexed.Do(f.findLineStarts)
	return sort.Search(len(f.lineStarts), func(i int) bool { return f.lineStarts[i] > offset }) - 1
}

func (f *File) runesBetween(from, to int32) int {
	if to-from <= stride {
		return runeStarts(f.Text[from:to])
	}
	f.counted.Do(f.countRunes)
	before := func(offset int32) int {
		return int(f.runeCounts[offset/stride]) + runeStarts(f.Text[offset/stride*stride:offset])
	}
	return before(to) - before(from)
}

func (f *File) findLineStarts() {
	f.lineStarts = make([]int32, 1, 1+strings.Count(f.Text, "\n"))
	for at := 0; ; {
		next := strings.IndexByte(f.Text[at:], '\n')
		if next < 0 {
			break
		}
		at += next + 1
		f.lineStarts = append(f.lineStarts, int32(at))
	}
}

func (f *File) countRunes() {
	runes := 0
	for at := 0; at <= len(f.Text); at += stride {
		f.runeCounts = append(f.runeCounts, int32(runes))
		runes += runeStarts(f.Text[at:min(at+stride, len(f.Text))])
	}
}

// runeStarts counts runes rightly even where text begins in the middle of one.
func runeStarts(text string) int {
	n := len(text)
	for i := range len(text) {
		if !utf8.RuneStart(text[i]) {
			n--
		}
	}
	return n
}
