package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
)

const firstCollection = 160 << 20

// prepareHeap puts off the first garbage collection. A compiler keeps most of
// what it allocates, so collecting a small heap again and again is time lost.
func prepareHeap(arguments []string) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	percent := debug.SetGCPercent(-1)
	reserveHugePages(arguments)
	debug.SetMemoryLimit(firstCollection)
	runtime.AddCleanup(new([64]byte), func(percent int) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(math.MaxInt64)
	}, percent)
}

// reserveHugePages leaves a free block in the heap, of the size that the files will need.
// In a virtual machine, faulting in small pages takes longer than compiling does.
func reserveHugePages(arguments []string) {
	const heapPerByte, least = 100, 12 << 20
	var size int64
	for _, argument := range arguments {
		if argument == "-" {
			argument = os.Stdin.Name()
		}
		if info, err := os.Stat(argument); err == nil {
			size += heapPerByte * min(info.Size(), firstCollection)
		}
	}
	if size >= least && runtime.GOOS == "linux" {
		adviseHugePages(make([]byte, min(size, firstCollection-least)))
		runtime.GC()
	}
}
