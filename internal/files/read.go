package files

import (
	"io"
	"io/fs"
	"strings"
	"sync"
)

// StandardInput is the name that diagnostics give to the path -.
const StandardInput = "<stdin>"

var readBuffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// ReadAtMost returns the text of a stream. Of a text that is longer than the limit it returns one byte more, so that
// the caller can report that. It returns a string, since the syntax tree points into one.
func ReadAtMost(r io.Reader, limit int) (string, error) {
	text, _, err := ReadAndIdentify(r, limit)
	return text, err
}

// ReadAndIdentify is ReadAtMost, and also returns the identity of a file of this machine. Of any other it is zero.
func ReadAndIdentify(r io.Reader, limit int) (string, Identity, error) {
	const largest = 1 << 40 // so that the next sum cannot overflow
	most := min(int64(limit), largest) + 1

	var text strings.Builder
	var identity Identity
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil {
			text.Grow(int(min(info.Size(), most)))
			identity = identityOfOpen(file, info)
		}
	}
	buffer := readBuffers.Get().(*[64 << 10]byte)
	defer readBuffers.Put(buffer)
	_, err := io.CopyBuffer(&text, io.LimitReader(r, most), buffer[:])
	return text.String(), identity, err
}
