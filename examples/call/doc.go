// Package call is the tutorial of docs/plain.md and docs/plain-code.md: a caller may hang up while the phone rings.
package call

//go:generate go tool z120c gen --plain --sessions cancel.mpr
