// Package call is the tutorial of docs/plain.md: a caller may hang up while the phone rings.
package call

//go:generate go tool z120c gen --plain cancel.mpr
