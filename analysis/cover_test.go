package analysis_test

import (
	"slices"
	"strings"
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
			paths++
			if path[0] != msg.Start || paths > 2*len(g.Nodes) {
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

func TestCoverGoesRoundCyclesAndOnToTheEnd(t *testing.T) {
	a := analyse(t, `msc Main; initial connect x;
		x: reference A connect y, z, x; y: reference A connect w; z: reference A connect w;
		w: reference A connect done; done: final; endmsc;`+msgtest.Chart("A", "p q m"))
	var got []string
	for path := range a.Cover {
		if !a.Graph().Final()[path[len(path)-1]] {
			t.Errorf("%v stops short", path)
		}
		charts := slices.DeleteFunc(path, func(node int) bool { return a.Graph().Nodes[node].Chart == nil })
		got = append(got, strings.Join(a.Graph().NodeNames(charts), " "))
	}
	if want := []string{"x x y w", "x z w"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
