// Package payload carries values as JSON, and refuses those that JSON would change. Generated
// code holds a copy of it, so it imports only the standard library and needs only Go 1.22.
//
// It serves the compiler's own packages, and may change in any release.
package payload

import "embed"

// Source holds the file that generated code copies.
//
//go:embed payload.go
var Source embed.FS
