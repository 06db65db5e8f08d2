package protocols

import (
	"encoding/json"
	"os"
	"testing"
	"testing/synctest"
)

// A record is all that one protocol has done.
type record struct {
	Runs        []run
	Comparisons []comparison
}

// capacities are those of the links, in turn.
var capacities = []int{0, 0, 1, 1000}

func TestRecord(t *testing.T) {
	var machines map[string]map[string]machine // by prefix and instance
	text, err := os.ReadFile("machines.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &machines); err != nil {
		t.Fatal(err)
	}
	records := map[string]record{}
	for _, p := range protocols {
		t.Run(p.prefix, func(t *testing.T) {
			synctest.Test(t, func(*testing.T) { records[p.prefix] = recordOf(p, machines[p.prefix]) })
		})
	}
	text, err = json.Marshal(records)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile("records.json", text, 0o666); err != nil {
		t.Fatal(err)
	}
}

func recordOf(p *protocol, machines map[string]machine) (r record) {
	for seed := range 12 {
		isHurried := seed >= 8
		r.Runs = append(r.Runs, runTogether(p, machines, uint64(seed), capacities[seed%len(capacities)], isHurried))
	}
	for _, role := range p.roles {
		for seed := range 3 {
			r.Comparisons = append(r.Comparisons, compare(p, role, machines[role.name], uint64(seed)))
		}
	}
	return r
}
