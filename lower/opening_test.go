package lower_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// lowerWithEmpties lowers an `alt` in the state Ready. In its branches, %[1]s stands for some empty references.
func lowerWithEmpties(t *testing.T, count int, branches string) *msg.Graph {
	t.Helper()
	empties := fmt.Sprintf("loop <%d> begin; reference E; loop end;", count)
	return msgtest.Lower(t, "msc G; a: instance; condition Ready; alt begin;"+fmt.Sprintf(branches, empties)+
		"alt end; endinstance; endmsc; msc E; a: instance; endinstance; endmsc;")
}

func TestOtherwiseIsBlockedAtAnyDistance(t *testing.T) {
	for _, branches := range []string{
		"condition when Ready; out x to env; alt; %[1]s condition otherwise; out y to env;",
		"%[1]s condition when Ready; out x to env; alt; condition otherwise; out y to env;",
	} {
		for _, count := range []int{3, 1200} {
			var names []string
			for _, chart := range lowerWithEmpties(t, count, branches).Charts() {
				for _, e := range chart.Events {
					names = append(names, e.Name)
				}
			}
			if !slices.Equal(names, []string{"x"}) {
				t.Errorf("after %d references, %q has the events %v", count, branches, names)
			}
		}
	}
}

func TestBranchKeepsItsGuardAtAnyDistance(t *testing.T) {
	guards := func(count int) (all []string) {
		g := lowerWithEmpties(t, count, "out x to env; alt; %[1]s condition when Ready; out y to env;")
		for _, node := range g.Nodes {
			for _, edge := range node.Next {
				if edge.Guard != "" {
					all = append(all, edge.Guard)
				}
			}
		}
		return all
	}
	if near, far := guards(3), guards(1200); len(near) != 1 || !slices.Equal(near, far) {
		t.Errorf("near: %q, far: %q", near, far)
	}
}

func TestBranchMayBeginWithACycleWithoutEvents(t *testing.T) {
	g := lowerWithEmpties(t, 5, "out x to env; alt; %[1]s loop <inf> begin; condition when Ready; %[1]s loop end;")
	at := slices.IndexFunc(g.Nodes, func(n msg.Node) bool { return n.IsChoice() })
	if guard := g.Nodes[at].Next[1].Guard; guard != "when Ready" {
		t.Errorf("the guard is %q", guard)
	}
}
