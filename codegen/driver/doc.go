// Package driver is what generated plain machines have in common: ports, timers,
// the care of peers, and helpers for serving and testing. It holds no state of any
// protocol; that is all in the generated switch statements.
//
// Generated code carries a copy of the files that it needs, so they import only the
// standard library, need only Go 1.22, and are kept short. The names that generated
// packages export are stable. The rest may change in any release.
package driver

import "embed"

// Source holds the files that generated code copies.
//
//go:embed port.go pipe.go lines.go serve.go trace.go driver.go peer.go timer.go cover.go input.go simulate.go main.go
var Source embed.FS
