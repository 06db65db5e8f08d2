package parser

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/z120c/z120c/ast/source"
)

// An Encoding is a character set. The zero Encoding is Windows-1252.
type Encoding struct {
	charset encoding.Encoding
}

// EncodingNamed returns the character set with an IANA or WHATWG name, such as latin2 or shift_jis.
func EncodingNamed(name string) (Encoding, error) {
	if charset, err := ianaindex.IANA.Encoding(name); err == nil && charset != nil {
		return Encoding{charset}, nil
	}
	if charset, err := htmlindex.Get(name); err == nil {
		return Encoding{charset}, nil
	}
	return Encoding{}, fmt.Errorf(
		"unknown encoding %q: use a name such as iso-8859-2, windows-1251 or shift_jis", name)
}

// Guess returns the character set in which Parse reads a file that neither shows its own nor was given one:
// Windows-1252, or UTF-16 without a byte-order mark. For any other file it returns nil.
func (e Encoding) Guess(data []byte) encoding.Encoding {
	text := string(data)
	for _, mark := range []string{"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", "\x00\x00\xFE\xFF"} {
		if strings.HasPrefix(text, mark) {
			return nil
		}
	}
	if e.charset != nil {
		return nil
	}
	charset, _ := detect(text, nil)
	return charset
}

// decode returns data as UTF-8 text with "\n" line ends, without a byte-order mark or a DOS end mark.
func decode(name, data string, options Options) (*source.File, source.Diagnostics) {
	var diagnostics source.Diagnostics
	file := &source.File{Name: name}
	start := file.Span(0, 0)
	// Offsets have 32 bits, and decoding can make a text several times as long.
	limit := min(options.Limits.WithDefaults().InputBytes, math.MaxInt32/4)
	if len(data) > limit {
		diagnostics.Exceeded(start, "bytes in one file", limit, "max-input")
		return file, diagnostics
	}
	if what := binaryFormat(data); what != "" {
		diagnostics.Errorf(start, source.NotZ120, "this is %s", what)
		return file, diagnostics
	}
	charset, named := detect(data, options.Encoding.charset)
	isChosen := charset != nil && charset == options.Encoding.charset
	isGuessed := charset == charmap.Windows1252 && !isChosen
	strayLine := 0
	if isGuessed || isChosen && !strings.HasPrefix(named, "UTF-") {
		strayLine = lineOfStrayByte(data, charset)
	}
	if charset != nil {
		data, _ = charset.NewDecoder().String(data) // a decoder marks bad bytes and goes on
	}
	text := normalize(data)
	if strings.Contains(text, "\x00") {
		diagnostics.Errorf(start, source.NotZ120, "this is a binary file, not Z.120 text")
		return file, diagnostics
	}
	file.Text = text
	if charset == nil {
		return file, diagnostics
	}
	bad := strings.Index(text, "\uFFFD")
	switch {
	case bad >= 0:
		d := diagnostics.Errorf(file.Span(bad, bad+len("\uFFFD")), source.BadEncoding,
			"these bytes are not valid %s", named)
		if isGuessed {
			d.Hintf("name the file's encoding with --encoding")
		} else {
			d.Hintf("mend them; if the whole file is in another encoding, name that one")
		}
	case strayLine > 0 && isGuessed:
		diagnostics.Warnf(start, source.BadEncoding,
			"this looks like UTF-8, but a byte on line %d is not, so all of it is read as Windows-1252", strayLine).
			Hintf("mend that byte, or name the file's encoding with --encoding")
	case strayLine > 0:
		diagnostics.Warnf(start, source.BadEncoding,
			"this looks like UTF-8, but a byte on line %d is not, so all of it is read as %s", strayLine, named).
			Hintf("mend that byte; until then, fmt -w does not convert the file")
	}
	return file, diagnostics
}

// hintAtEncoding is for a file whose encoding was guessed. A letter of another encoding may be a sign in that one.
func hintAtEncoding(diagnostics source.Diagnostics) {
	const hint = "the file is not Unicode, and is read as Windows-1252; name its encoding with --encoding"
	for _, d := range diagnostics {
		isOfSyntax := d.Code == source.Syntax || d.Code == source.Unclosed
		if !isOfSyntax || !touchesNonASCII(d.Span) {
			continue
		}
		if d.Hint != "" {
			d.Hint += "; "
		}
		d.Hint += hint
	}
}

// touchesNonASCII looks at a span, and at the nearest character on either side that is no blank.
func touchesNonASCII(span source.Span) bool {
	text := span.File.Text
	before := strings.TrimRight(text[:span.Start], " \t")
	after := strings.TrimLeft(text[span.End:], " \t")
	around := text[max(0, len(before)-1):min(len(text), len(text)-len(after)+1)]
	return strings.ContainsFunc(around, func(r rune) bool { return r >= utf8.RuneSelf })
}

// lineOfStrayByte finds the first bad byte in data that is meant to be UTF-8, or returns 0. It is meant so if
// more of its sequences beyond ASCII are valid than not. Text in a legacy encoding has next to none by chance,
// unless that has several bytes to a character. So against such an encoding, it takes a wide margin.
func lineOfStrayByte(data string, legacy encoding.Encoding) int {
	margin := 8
	if _, isSingleByte := legacy.(*charmap.Charmap); isSingleByte {
		margin = 1
	}
	var valid, invalid, firstInvalid int
	for at, r := range data {
		isInvalid := r == utf8.RuneError && !strings.HasPrefix(data[at:], "\uFFFD")
		switch {
		case isInvalid:
			if invalid == 0 {
				firstInvalid = at
			}
			invalid++
		case r >= utf8.RuneSelf:
			valid++
		}
	}
	if invalid == 0 || valid <= margin*invalid {
		return 0
	}
	return 1 + strings.Count(data[:firstInvalid], "\n")
}

// detect returns the character set of data, or nil if it is valid UTF-8. What a
// file shows of itself wins over the user's choice, so that one run can read a mixed folder.
func detect(data string, chosen encoding.Encoding) (charset encoding.Encoding, name string) {
	marked := func(mark string) bool { return strings.HasPrefix(data, mark) }
	mayBeISO2022 := chosen != nil && strings.Contains(data, "\x1b$") // it has only 7-bit bytes, so it passes for UTF-8
	switch {
	case marked("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32"
	case marked("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32"
	case marked("\xFF\xFE"), mostlyZero(data, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case marked("\xFE\xFF"), mostlyZero(data, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	case utf8.ValidString(data) && !mayBeISO2022:
		return nil, ""
	case marked("\xEF\xBB\xBF"):
		return unicode.UTF8, "UTF-8"
	case chosen != nil:
		return chosen, fmt.Sprint(chosen)
	}
	return charmap.Windows1252, "UTF-8 or Windows-1252"
}

// mostlyZero recognises UTF-16 without a mark: keywords and blanks make every other byte zero.
// The parity says whether those are the bytes at even or at odd offsets.
func mostlyZero(data string, parity int) bool {
	// A wrong answer gives an error, since the text then has zero bytes or no keyword.
	head := data[:min(len(data), 4096)]
	if strings.IndexByte(head, 0) < 0 {
		return false
	}
	var zeros [2]int
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	return zeros[parity] > len(head)/16 && zeros[parity] > 4*zeros[1-parity]
}

// normalize removes a byte-order mark, and the end mark and padding of DOS, and makes every line end "\n".
func normalize(text string) string {
	text = strings.TrimPrefix(text, "\uFEFF")
	trimmed := strings.TrimRight(text, "\x1a\x00\r\n ")
	hasEndMark := strings.ContainsAny(text[len(trimmed):], "\x1a\x00")
	if hasEndMark && trimmed != "" {
		text = trimmed + "\n"
	}
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(text, "\r\r\n", "\r\n") // a line end that has been converted twice
		text = strings.ReplaceAll(text, "\r\n", "\n")
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	return text
}
