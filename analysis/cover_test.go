package analysis_test

import (
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestCoverTakesEveryEdge(t *testing.T) {
	for seed := range 1000 {
		g := msgtest.Random(seed)
		left, paths := g.Successors(), 0
		for path := range analysis.New(g, source.Limits{}).Cover {
			if paths++; path[0] != msg.Start || paths > 2*len(g.Nodes) {
				t.Fatalf("path %d is %v in\n%s", paths, path, g)
			}
			for i, node := range path[1:] {
				if !slices.Contains(g.Successors()[path[i]], node) {
					t.Fatalf("%v is no path of\n%s", path, g)
				}
				left[path[i]] = slices.DeleteFunc(left[path[i]], func(next int) bool { return next == node })
			}
		}
		if len(slices.Concat(left...)) > 0 {
			t.Fatalf("%v are left of\n%s", left, g)
		}
	}
}
