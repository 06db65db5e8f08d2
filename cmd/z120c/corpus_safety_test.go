package main

import (
	"testing"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestCorpusIsMostlyDecidedForPlainMachines(t *testing.T) {
	msgtest.Long(t)
	const mostPercent = 3
	properties := []string{"receptive", "stall-free", "exact"}
	unknown := map[string][]string{} // the files, by property
	files := 0
	for _, s := range corpus(t, "good") {
		graphs := decode[output](t, invoke("", "check", "--plain", "--format", "json", s.path()).stdout).Graphs
		isUnknown := map[string]bool{}
		hasMachines := false
		for _, g := range graphs {
			if g.Properties["acyclic"] != "holds" {
				continue // it has no runs to search
			}
			hasMachines = true
			for _, property := range properties {
				status := g.Properties[property]
				isUnknown[property] = isUnknown[property] || status == "unknown" || status == ""
			}
		}
		if hasMachines {
			files++
		}
		for _, property := range properties {
			if isUnknown[property] {
				unknown[property] = append(unknown[property], s["file"])
			}
		}
	}
	for _, property := range properties {
		t.Logf("%s is unknown for %d of %d files: %v", property, len(unknown[property]), files, unknown[property])
		if files == 0 || 100*len(unknown[property]) > mostPercent*files {
			t.Errorf("%s is unknown for more than %d files in 100", property, mostPercent)
		}
	}
}
