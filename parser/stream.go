package parser

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// NewReader returns a stream as UTF-8. It knows the encodings that Parse does, and waits for
// no more than four bytes and what is asked of it, since the stream may still be being written.
func (e Encoding) NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(4)
	if charset, name := detect(string(start), nil); name == "UTF-16" || name == "UTF-32" {
		return charset.NewDecoder().Reader(buffered)
	}
	charset := e.charset
	if charset == nil {
		charset = charmap.Windows1252
	}
	return transform.NewReader(buffered, &fallback{legacy: charset.NewDecoder()})
}

// A fallback passes UTF-8 on, and switches to a legacy encoding for good at the first byte that is not UTF-8.
type fallback struct {
	transform.NopResetter
	legacy   *encoding.Decoder
	switched bool
}

func (f *fallback) Transform(to, from []byte, atEOF bool) (written, read int, err error) {
	if !f.switched {
		written, read, err = encoding.UTF8Validator.Transform(to, from, atEOF)
		if !errors.Is(err, encoding.ErrInvalidUTF8) {
			return written, read, err
		}
		f.switched = true
	}
	moreWritten, moreRead, err := f.legacy.Transform(to[written:], from[read:], atEOF)
	return written + moreWritten, read + moreRead, err
}

// Transcode returns a file as UTF-8 with its line ends as they are, and a function that encodes a changed
// text as the file was. That function writes a character that the encoding lacks as an HTML escape.
// Exact says that encoding the unchanged text gives the file back.
func (e Encoding) Transcode(data []byte) (text string, encode func(string) []byte, exact bool) {
	charset, name := detect(string(data), e.charset)
	isGuessed := charset == charmap.Windows1252 && e.charset == nil
	isFlawedUTF8 := name == "UTF-8" || isGuessed && lineOfStrayByte(string(data), charset) > 0
	if charset == nil || isFlawedUTF8 {
		return string(data), func(text string) []byte { return []byte(text) }, true
	}
	decoded, _ := charset.NewDecoder().Bytes(data)
	encode = func(text string) []byte {
		encoded, _ := encoding.HTMLEscapeUnsupported(charset.NewEncoder()).Bytes([]byte(text))
		return encoded
	}
	return string(decoded), encode, bytes.Equal(encode(string(decoded)), data)
}
