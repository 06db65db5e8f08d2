package golang

import (
	"slices"
	"strings"
)

// Suffix ends the name of every generated file.
const Suffix = ".z120.go"

// The parts that any release has generated. A file of another name is the user's,
// even if it is a copy of one of these.
var (
	ownParts    = []string{"protocol", "tables", "positions", "cover", "main"}
	sharedParts = []string{
		"runtime", "builtin", "tcp", "nats", "simulator", "distributed",
		"stepper", "activities", "data", "driver", "input", "payload", "sessions", "pilot", "datapilot", "simulation",
	}
)

// filePrefix returns what begins the names of a protocol's own files:
// with the prefix Login, its tables are in login.tables.z120.go.
func filePrefix(prefix string) string {
	if prefix == "" {
		return ""
	}
	return strings.ToLower(prefix) + "."
}

// prefixOf returns what the name of a file has before its part: nothing, or a word and a dot.
func prefixOf(name string) string {
	dot := strings.LastIndexByte(strings.TrimSuffix(name, Suffix), '.')
	return name[:dot+1]
}

// isOwn reports whether a name is that of a file of one protocol.
func isOwn(name string) bool {
	part := strings.TrimSuffix(strings.TrimPrefix(name, prefixOf(name)), Suffix)
	return slices.Contains(ownParts, part)
}

// isShared reports whether a name is that of a file which all the protocols of a package use.
func isShared(name string) bool {
	return slices.Contains(sharedParts, strings.TrimSuffix(name, Suffix))
}
