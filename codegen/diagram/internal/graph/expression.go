package graph

import (
	"math"
	"strings"

	"github.com/z120c/z120c/codegen/diagram/internal/scene"
)

// wrapExpressions breaks a text between its statements, or after && and ||. It breaks within such a part only if that
// is far too long for a line.
func wrapExpressions(text string) (lines []string) {
	const width = 260
	wrap := func(text string, width int) []string {
		return scene.Wrap(text, scene.Small, width, math.MaxInt32).Lines
	}
	line := ""
	for _, part := range outermostParts(text) {
		if line != "" && len(wrap(line+part, width)) > 1 {
			lines = append(lines, wrap(line, 2*width)...)
			line = ""
		}
		line += part
	}
	return append(lines, wrap(line, 2*width)...)
}

// outermostParts cuts a text after each comma, && and || that is in no parentheses and no string.
func outermostParts(text string) (parts []string) {
	start := 0
	depth := 0
	isInString := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case isInString && c == '\\':
			i++
		case c == '"':
			isInString = !isInString
		case isInString:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && depth == 0 && endsPart(text[start:i]):
			parts = append(parts, text[start:i+1])
			start = i + 1
		}
	}
	return append(parts, text[start:])
}

func endsPart(text string) bool {
	return strings.HasSuffix(text, ",") || strings.HasSuffix(text, "&&") || strings.HasSuffix(text, "||")
}
