package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

// deferCollection puts off the first garbage collection. A compiler keeps most of
// what it allocates, so collecting a small heap again and again is time lost.
func deferCollection() {
	const firstCollection = 160 << 20
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	percent := debug.SetGCPercent(-1)
	debug.SetMemoryLimit(firstCollection)
	runtime.AddCleanup(new([64]byte), func(percent int) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, percent)
}
