package promela

import (
	"slices"
	"strings"
)

// A condition is a Boolean expression that can be an operand of && as it stands.
type condition string

const (
	always condition = "true"
	never  condition = "false"
)

func allOf(parts ...condition) condition {
	if slices.Contains(parts, never) {
		return never
	}
	terms := without(parts, always)
	if len(terms) == 0 {
		return always
	}
	return condition(strings.Join(terms, " && "))
}

func anyOf(parts ...condition) condition {
	if slices.Contains(parts, always) {
		return always
	}
	terms := without(parts, never)
	switch len(terms) {
	case 0:
		return never
	case 1:
		return condition(terms[0])
	}
	return condition("(" + strings.Join(terms, " || ") + ")")
}

func not(c condition) condition {
	switch c {
	case always:
		return never
	case never:
		return always
	}
	return "!(" + c + ")"
}

func without(parts []condition, neutral condition) (terms []string) {
	for _, part := range parts {
		if part != neutral {
			terms = append(terms, string(part))
		}
	}
	return terms
}
