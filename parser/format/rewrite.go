package format

import (
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
)

// Rewrite is Source for a text that is to take the place of its file. If the file's encoding had to be guessed, the
// result is in that encoding too. So every name and text keeps its bytes, even if the guess was wrong.
// The same holds for a file that seems not to be in the encoding that was named.
func Rewrite(name string, data []byte, options parser.Options) ([]byte, source.Diagnostics) {
	formatted, diagnostics := layOut(name, data, options)
	charset := options.Encoding.Guess(data)
	switch {
	case formatted == nil:
		return nil, diagnostics
	case charset == nil && slices.ContainsFunc(diagnostics, isOfEncoding):
		return encodeAsNamed(name, data, formatted, options.Encoding, diagnostics)
	case charset == nil:
		return formatted, diagnostics
	}
	encoded, err := charset.NewEncoder().Bytes(formatted)
	if err != nil || mayBeGarbled(charset, data, encoded) {
		start := (&source.File{Name: name}).Span(0, 0)
		diagnostics.Errorf(start, source.BadEncoding,
			"this file is not Unicode, and its layout depends on its encoding").
			Hintf("name the file's encoding with --encoding")
		return nil, diagnostics
	}
	return encoded, diagnostics
}

// encodeAsNamed is for a file that looks like UTF-8 but for a stray byte. Converting it would garble the rest.
func encodeAsNamed(
	name string, data, formatted []byte, named parser.Encoding, diagnostics source.Diagnostics,
) ([]byte, source.Diagnostics) {
	_, encode, exact := named.Transcode(data)
	encoded := encode(string(formatted))
	if exact && slices.Equal(beyondASCII(data), beyondASCII(encoded)) {
		return encoded, diagnostics
	}
	start := (&source.File{Name: name}).Span(0, 0)
	diagnostics.Errorf(start, source.BadEncoding, "this file's encoding is in doubt, and its layout depends on it").
		Hintf("mend the byte that is not UTF-8")
	return nil, diagnostics
}

func isOfEncoding(d *source.Diagnostic) bool { return d.Code == source.BadEncoding }

// mayBeGarbled reports whether the layout has touched what is a character in some other legacy encoding. The no-break
// space of Windows-1252 is a letter in code page 866, and in Shift JIS a sign of ASCII can be half of a character.
func mayBeGarbled(charset encoding.Encoding, before, after []byte) bool {
	return charset == charmap.Windows1252 && !slices.Equal(beyondASCII(before), beyondASCII(after))
}

// beyondASCII returns the bytes that are not ASCII, each with the next if that could belong to the same character.
func beyondASCII(data []byte) []byte {
	var kept []byte
	for i, b := range data {
		followsLeadByte := i > 0 && data[i-1] >= 0x80
		canBeTrailByte := b >= 0x40 || '0' <= b && b <= '9' // digits in GB 18030
		if b >= 0x80 || followsLeadByte && canBeTrailByte {
			kept = append(kept, b)
		}
	}
	return kept
}

// warnOfGuess is for a text that is returned as UTF-8, and is garbled if its encoding was guessed wrongly.
func warnOfGuess(name string, data []byte, options parser.Options, diagnostics *source.Diagnostics) {
	if slices.ContainsFunc(*diagnostics, isOfEncoding) || options.Encoding.Guess(data) != charmap.Windows1252 {
		return
	}
	start := (&source.File{Name: name}).Span(0, 0)
	diagnostics.Warnf(start, source.BadEncoding,
		"this file is not Unicode, so it is taken for Windows-1252, and printed as UTF-8").
		Hintf("name the file's encoding with --encoding")
}
