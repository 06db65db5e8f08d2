package conform

import "bytes"

// A splitter cuts a trace into its objects, whether they stand one on each line or in an
// array that is spread over many. Anything else comes out as a line, for its reader to refuse.
type splitter struct {
	linesBeforeToken int  // the line breaks before the latest token
	lines            int  // the line breaks so far
	afterCR          bool // the latest byte was a carriage return, so a line feed is no new break
}

// betweenObjects is what is skipped: white space, the punctuation of an array, and a byte order mark.
const betweenObjects = " \t\r\n,[]\uFEFF"

// split is a bufio.SplitFunc.
func (s *splitter) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	rest := bytes.TrimLeft(data, betweenObjects)
	skipped := len(data) - len(rest)
	s.countLines(data[:skipped])

	length, complete := objectLength(rest)
	if !complete && atEOF {
		length = len(rest)
	}
	if length == 0 {
		return skipped, nil, nil
	}
	s.linesBeforeToken = s.lines
	s.countLines(rest[:length])
	return skipped + length, rest[:length], nil
}

func (s *splitter) countLines(text []byte) {
	for _, c := range text {
		if c == '\r' || c == '\n' && !s.afterCR {
			s.lines++
		}
		s.afterCR = c == '\r'
	}
}

// objectLength returns the length of the object with which a text begins, or 0 and false if more must be read.
//
// A damaged object must not swallow the rest of the trace. So an object also ends where JSON cannot go on:
// at a line break in a string or outside all braces, and at a brace that opens where no value can begin.
func objectLength(text []byte) (length int, complete bool) {
	var (
		depth             int
		inString, escaped bool
		previous          byte // the latest that is no white space
	)
	for i, c := range text {
		isBreak := c == '\n' || c == '\r'
		switch {
		case escaped:
			escaped = false
		case isBreak && (inString || depth == 0):
			return i, true
		case inString:
			escaped = c == '\\'
			inString = c != '"'
		case c == '"':
			inString = true
		case c == '{':
			if depth > 0 && !canPrecedeValue(previous) {
				return i, true
			}
			depth++
		case c == '}':
			if depth == 1 && text[0] == '{' {
				return i + 1, true
			}
			depth--
		}
		if c > ' ' {
			previous = c
		}
	}
	return 0, false
}

func canPrecedeValue(c byte) bool { return c == ':' || c == '[' || c == ',' }
