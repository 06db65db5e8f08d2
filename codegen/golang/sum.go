package golang

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"slices"
)

// sumMark begins the line, under the one that says DO NOT EDIT, that holds the digest of the rest of the file.
const sumMark = "//z120:sum "

// withSum adds that line to a generated file.
func withSum(text []byte) []byte {
	// A line of the user's header may end in the same words, but none of those follows.
	const afterOrigin = headerEnd + "\n\n//go:build "
	at := bytes.Index(text, []byte(afterOrigin)) + len(headerEnd+"\n")
	return slices.Concat(text[:at], []byte(sumMark+sumOf(text)+"\n"), text[at:])
}

// hasSum reports whether a generated file has a digest, by which a change to it would show.
func hasSum(text []byte) bool { return bytes.Contains(text, []byte("\n"+sumMark)) }

// isEdited reports whether a generated file has been changed since. The files of the first
// two releases have no digest, and count as unchanged: their word DO NOT EDIT is all there is to go by.
func isEdited(text []byte) bool {
	head, rest, found := bytes.Cut(text, []byte("\n"+sumMark))
	if !found {
		return false
	}
	sum, tail, _ := bytes.Cut(rest, []byte("\n"))
	return string(bytes.TrimSpace(sum)) != sumOf(slices.Concat(head, tail))
}

// sumOf ignores white space, which Git and formatters change.
func sumOf(text []byte) string {
	visible := make([]byte, 0, len(text))
	for _, b := range text {
		if b > ' ' {
			visible = append(visible, b)
		}
	}
	sum := sha256.Sum256(visible)
	return hex.EncodeToString(sum[:8])
}
