package parser

import (
	"sync"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/grammar"
)

// A workspace is the memory that a parser needs only while it reads. It passes from one chart to the next and
// from one file to the next, because for a small file it costs more than the tree does.
//
// No finished chart may point into it.
type workspace struct {
	scanner grammar.Scanner
	chart   chartBuilder
	basic   basicBuilder

	// A basic chart's Body and Instances grow in these, and are copied out when the chart ends.
	items     []ast.Item
	instances []ast.Instance
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// copyOut returns a copy of a buffer's contents with no room to spare, or nil if there are none.
func copyOut[T any](buffer []T) []T {
	return append([]T(nil), buffer...)
}

// An eventAllocator makes the events of one file in batches, which saves the collector work on a large file.
type eventAllocator struct {
	unused []ast.Event
	made   int
}

func (a *eventAllocator) newEvent() *ast.Event {
	if len(a.unused) == 0 {
		// A batch is a small part of what has been used so far, so that little of the last one is wasted.
		const largestBatch = 1024
		a.unused = make([]ast.Event, min(1+a.made/8, largestBatch))
		a.made += len(a.unused)
	}
	event := &a.unused[0]
	a.unused = a.unused[1:]
	return event
}
