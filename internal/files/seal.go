package files

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"path/filepath"
	"slices"
)

// sealWords begin a seal. The digest follows them.
const sealWords = "z120c wrote this file; its digest is "

// A sealing is how the files of one format hold a seal.
type sealing struct {
	// wrap makes a comment of the format.
	wrap func(text string) []byte
	// place returns the offset for the comment in a file that has none.
	place func(data []byte) int
}

func sealingOf(path string) sealing {
	switch filepath.Ext(path) {
	case ".svg":
		return sealing{comment("<!-- ", " -->\n"), atEnd}
	case ".png":
		return sealing{pngComment, beforePNGEnd}
	case ".pdf":
		return sealing{comment("% ", "\n"), beforePDFEnd}
	case ".md": // without the blank line, some generators take the comment for a row of the table
		return sealing{comment("\n<!-- ", " -->\n"), atEnd}
	case ".mmd":
		return sealing{comment("%% ", "\n"), atEnd}
	}
	return sealing{comment("// ", "\n"), atEnd} // DOT
}

// Seal returns a picture with a comment in it that holds the digest of the rest. The path gives the format.
// A seal proves a file to be unchanged where there is no ledger, and goes with it when it is copied.
func Seal(path string, data []byte) []byte {
	format := sealingOf(path)
	at := format.place(data)
	return slices.Concat(data[:at], format.wrap(sealWords+digest(data)), data[at:])
}

// BySeal judges a picture by its seal. One without a seal is foreign.
func BySeal(path string, found []byte) Authorship {
	if !bytes.Contains(found, []byte(sealWords)) {
		return Foreign
	}
	if isSealed(path, found) || isSealed(path, withUnixLineEnds(found)) {
		return Proven
	}
	return Edited
}

// isSealed takes the last seal out of a picture, and reports whether the rest has the digest that it held.
func isSealed(path string, data []byte) bool {
	const longestDigest = 13
	after := data[bytes.LastIndex(data, []byte(sealWords))+len(sealWords):]
	// In a PNG a checksum follows the digest, and may look like more of it.
	for length := range min(longestDigest, len(after)) + 1 {
		sum := string(after[:length])
		head, tail, found := bytes.Cut(data, sealingOf(path).wrap(sealWords+sum))
		if found && digest(slices.Concat(head, tail)) == sum {
			return true
		}
	}
	return false
}

func comment(opening, closing string) func(string) []byte {
	return func(text string) []byte { return []byte(opening + text + closing) }
}

func atEnd(data []byte) int { return len(data) }

// pngComment returns a tEXt chunk: its length, its type, a keyword with the text, and a checksum.
func pngComment(text string) []byte {
	content := "Comment\x00" + text
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(content)))
	chunk = append(chunk, "tEXt"+content...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}

// beforePNGEnd is the offset of the IEND chunk, which is last and has no content.
func beforePNGEnd(data []byte) int {
	const emptyChunk = 12
	return max(0, len(data)-emptyChunk)
}

// beforePDFEnd is the offset of the closing lines. No offset in the file points past it, so none has to change.
func beforePDFEnd(data []byte) int {
	if at := bytes.LastIndex(data, []byte("startxref")); at >= 0 {
		return at
	}
	return len(data)
}
