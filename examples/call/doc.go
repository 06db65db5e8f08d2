// Package call is the example of docs/plain-checks.md and docs/plain-code.md: a caller may hang up while the phone rings.
package call

//go:generate go tool z120c gen --plain --sessions cancel.mpr
