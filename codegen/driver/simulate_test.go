package driver

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func player(name, transitions string, unreliable ...string) Player {
	table := tableOf(transitions)
	table.Instance = name
	events := map[int][]int{}
	for _, event := range unreliable {
		events[0] = append(events[0], table.event(event))
	}
	return Tabulate(table, events)
}

// outcomes returns the different runs among the first 200, in short.
func outcomes(s Simulation) []string {
	seen := map[string]bool{}
	for number := range 200 {
		var run []string
		s.Run(number, func(e TraceEvent) { run = append(run, e.Kind+e.Message) })
		seen[strings.Join(run, " ")] = true
	}
	return slices.Sorted(maps.Keys(seen))
}

func wantOutcomes(t *testing.T, s Simulation, wanted ...string) {
	t.Helper()
	want(t, strings.Join(outcomes(s), "\n"), strings.Join(wanted, "\n"))
}

func TestSimulatedLinksKeepTheOrder(t *testing.T) {
	players := []Player{player("a", "S b!x T, T b!y E."), player("b", "S a?y E., S a?x T, T a?y E.")}
	wantOutcomes(t, Simulation{Players: players},
		"sendx receivex sendy receivey end", "sendx sendy receivex receivey end")
}

func TestSimulationRestsOnlyWithoutAMessage(t *testing.T) {
	players := []Player{player("a", "S. b!x E."), player("b", "S. a?x E.")}
	wantOutcomes(t, Simulation{Players: players}, "end", "sendx receivex end")
}

func TestSimulationLosesMessages(t *testing.T) {
	players := []Player{player("a", "S b!x E.", "b!x"), player("b", "S. a?x E.")}
	wantOutcomes(t, Simulation{Players: players}, "lostx end", "sendx receivex end")
}

func TestSimulationFindsMessages(t *testing.T) {
	wantOutcomes(t, Simulation{Players: []Player{player("b", "S. a?x E.", "a?x")}}, "end", "foundx end")
}

func TestSimulationIsCut(t *testing.T) {
	wantOutcomes(t, Simulation{Players: []Player{player("a", "S !x S")}, MaxEvents: 2}, "outputx outputx cut")
}

func TestSimulationOfNobody(t *testing.T) {
	wantOutcomes(t, Simulation{}, "end")
}
