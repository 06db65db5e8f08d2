package editor

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/parser"
)

// An edit to a closed file is made by the editor, which reads the file itself. So the edit lands in the right
// place only if the editor finds the same lines and columns in the file's bytes as this package did.

// savedBytes is what is known of the bytes of a closed file.
type savedBytes struct {
	digest [sha256.Size]byte
	// ambiguity says why an editor could read them as another text. It is empty if none would.
	ambiguity string
	// hasEndMark says that the parser has rewritten the end of the text, to take off a DOS end mark.
	hasEndMark bool
}

func digestOf(data []byte) [sha256.Size]byte { return sha256.Sum256(data) }

// diskFile parses a closed file, and notes whether an editor could read its bytes as another text.
func diskFile(path string, data []byte, options *Options) *File {
	text := withoutUTF16(data)
	body := strings.TrimRight(text, trailingBytes)
	hasZeros := strings.Contains(body, "\x00") // as UTF-32 has, and UTF-16 without a byte-order mark

	toParse := string(data)
	if options.LineEnds == AnyLineEnd && !hasZeros && strings.Contains(text, "\r\r\n") {
		toParse = AnyLineEnd.unify(text) // the parser would take these for one line end
	}
	parsing := parser.Options{Encoding: options.Encoding, Limits: options.Limits}
	tree, faults := parser.ParseString(path, toParse, parsing)
	f := newFile(tree, faults, options.Limits)
	f.Text = newText(f.tree.Source.Text, lineEndOf(text), options.LineEnds)
	f.saved = savedBytes{digest: digestOf(data), hasEndMark: strings.ContainsAny(text[len(body):], "\x1a\x00")}

	isISO2022 := strings.Contains(body, "\x1b$")
	switch {
	case !utf8.ValidString(text) || hasZeros || isISO2022:
		f.saved.ambiguity = "is neither UTF-8 nor UTF-16 with a byte-order mark"
	case options.LineEnds == LineFeedOnly && strings.Contains(joinLineEnds.Replace(body), "\r"):
		f.saved.ambiguity = "has a carriage return without a line feed"
	}
	return f
}

var joinLineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n")

// withoutUTF16 decodes UTF-16 that has a byte-order mark, as every editor does. It leaves other bytes alone.
func withoutUTF16(data []byte) string {
	if bytes.HasPrefix(data, []byte("\xFF\xFE")) || bytes.HasPrefix(data, []byte("\xFE\xFF")) {
		decoded, err := unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Bytes(data)
		if err == nil {
			return string(decoded)
		}
	}
	return string(data)
}

// CheckClosed returns an error if an editor could make some edits to a closed file in the wrong place,
// or damage the file by saving it. It reads those files again.
func (s *Snapshot) CheckClosed(edits []Edit) error {
	unchanged := map[*File]bool{}
	for _, e := range edits {
		f := s.FileOf(e.Span)
		if f.Open {
			continue
		}
		name := source.Quote(filepath.Base(f.Path))
		if f.saved.ambiguity != "" {
			return fmt.Errorf("%s %s, so the editor may read it otherwise and damage it; "+
				"open it, see that it looks right, and try again", name, f.saved.ambiguity)
		}
		if f.saved.hasEndMark && int(e.Span.End) == len(f.content) {
			return fmt.Errorf("%s has a DOS end mark where it is to be changed; open it, and try again", name)
		}
		if unchanged[f] {
			continue
		}
		data, err := os.ReadFile(f.Path)
		if err != nil || digestOf(data) != f.saved.digest {
			return fmt.Errorf("%s has just changed on disk; try again", name)
		}
		unchanged[f] = true
	}
	return nil
}
