package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// crossing is a choice that a and b may both make at once.
func crossing(number int) string {
	return fmt.Sprintf(`all: alt begin;
		a: out x%[1]d to b; b: in x%[1]d from a;
	alt;
		b: out y%[1]d to a; a: in y%[1]d from b;
	alt end;`, number)
}

func TestSiteSaysThatItLeavesCounterexamplesOut(t *testing.T) {
	need(t, "dot")
	var branches []string
	for number := range 6 { // the choice between these is the seventh, and five are drawn
		branches = append(branches, fmt.Sprintf("a: action step%d;", number)+crossing(number))
	}
	chart := "msc M; a: instance; b: instance; all: alt begin;" + strings.Join(branches, "alt;") + "alt end;"
	folder := t.TempDir()
	path := writeFile(t, filepath.Join(folder, "m.mpr"), chart+"all: endinstance; endmsc;")
	invoke("", "doc", path, "-o", filepath.Join(folder, "site"))
	page := readFile(t, filepath.Join(folder, "site", "verdict-M.html"))
	if !strings.Contains(page, "Not drawn: 2 more.") {
		t.Error(page)
	}
}

func TestBeliefShowsThatItsPathIsCut(t *testing.T) {
	const agreed = "all: opt begin; a: out m%[1]d to b; b: in m%[1]d from a; opt end; a: out n to b; b: in n from a;"
	chart := "msc M; a: instance; b: instance;" + fmt.Sprintf(agreed, 1) + fmt.Sprintf(agreed, 2) + crossing(0) +
		"all: endinstance; endmsc;"
	text := succeed(t, chart, "diagram", "-", "--plain", "--view", "witness",
		"--property", "exact", "--format", "mermaid")
	if !strings.Contains(text, "believes#58; … → ") {
		t.Error(text)
	}
}
