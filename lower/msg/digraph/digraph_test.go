package digraph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/z120c/z120c/lower/msg/digraph"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const size = 7

// forRandomGraphs passes each graph with its transitive closure.
func forRandomGraphs(test func(successors [][]int, reaches msgtest.Relation)) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		successors := make([][]int, size)
		for v := range successors {
			successors[v] = r.Perm(size)[:r.IntN(3)]
		}
		test(successors, msgtest.NewRelation(size, func(a, b int) bool { return slices.Contains(successors[a], b) }))
	}
}

func TestComponentsAndReachAgreeWithTheClosure(t *testing.T) {
	forRandomGraphs(func(successors [][]int, reaches msgtest.Relation) {
		component, _ := digraph.Components(successors)
		onCycle := digraph.OnCycle(successors, component)
		for a := range size {
			before := digraph.Reach(digraph.Reverse(successors), a)
			for b := range size {
				together := a == b || reaches[a][b] && reaches[b][a]
				if together != (component[a] == component[b]) || reaches[a][b] && component[a] < component[b] {
					t.Fatalf("%v has the components %v", successors, component)
				}
				if onCycle[a] != reaches[a][a] || before[b] != (a == b || reaches[b][a]) {
					t.Fatalf("in %v, on a cycle: %v; before %d: %v", successors, onCycle, a, before)
				}
			}
		}
	})
}

func TestPathExistsIfTheClosureSaysSo(t *testing.T) {
	forRandomGraphs(func(successors [][]int, reaches msgtest.Relation) {
		for to := range size {
			path := digraph.Path(successors, 0, to, nil)
			if (path != nil) != reaches[0][to] {
				t.Fatalf("in %v the path to %d is %v", successors, to, path)
			}
			for i := 1; i < len(path); i++ {
				if !slices.Contains(successors[path[i-1]], path[i]) {
					t.Fatalf("%v is no path in %v", path, successors)
				}
			}
		}
	})
}

func TestPathAvoidsWhatIsNotAllowed(t *testing.T) {
	got := digraph.Path([][]int{{1, 2}, {4}, {3}, {4}, {}}, 0, 4, func(v int) bool { return v != 1 })
	if !slices.Equal(got, []int{0, 2, 3, 4}) {
		t.Error(got)
	}
}

func TestSortTakesTheLowestRankAndLeavesOutCycles(t *testing.T) {
	got := digraph.Sort([][]int{{3}, {3}, {}, {}, {4, 5}, {}}, func(v int) int { return -v })
	if !slices.Equal(got, []int{2, 1, 0, 3}) {
		t.Error(got)
	}
}
