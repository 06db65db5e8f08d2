package graph

import (
	"strings"
	"testing"
)

func TestCutLabelOfAnEdgeIsWholeInItsTooltip(t *testing.T) {
	whole := strings.Repeat("many words ", 30) + "end"
	g := new(Graph)
	g.Join(g.Add(State, nil, "a"), g.Add(State, nil, "b"), whole)
	if text := string(g.DOT()); !strings.Contains(text, "…") || !strings.Contains(text, `labeltooltip="`+whole+`"`) {
		t.Error(text)
	}
}
