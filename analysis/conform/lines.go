package conform

import (
	"bytes"
)

// A splitter cuts a trace into its objects, whether they stand one on each line or in an
// array that is spread over many. Anything else comes out as a line, for its reader to refuse.
type splitter struct {
	line, next int // where the latest object began, and where the text goes on; from 0
	afterCR    bool
}

func (s *splitter) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	rest := bytes.TrimLeft(data, " \t\r\n,[]\uFEFF")
	start, end := len(data)-len(rest), objectEnd(rest)
	if end < 0 && atEOF {
		end = len(rest)
	}
	if s.count(data[:start]); end <= 0 {
		return start, nil, nil
	}
	s.line = s.next
	s.count(rest[:end])
	return start + end, rest[:end], nil
}

func (s *splitter) count(text []byte) {
	for _, c := range text {
		if c == '\r' || c == '\n' && !s.afterCR {
			s.next++
		}
		s.afterCR = c == '\r'
	}
}

// objectEnd returns -1 if more must be read. An object that is damaged ends with its line.
func objectEnd(text []byte) int {
	depth, quoted, last := 0, false, byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case (c == '\n' || c == '\r') && (quoted || depth == 0), !quoted && c == '{' && depth > 0 && last != ':' && last != '[' && last != ',':
			return i
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{':
			depth++
		case c == '}' && depth == 1 && text[0] == '{':
			return i + 1
		case c == '}':
			depth--
		}
		if i < len(text) && text[i] > ' ' {
			last = text[i]
		}
	}
	return -1
}
