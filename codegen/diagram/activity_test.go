package diagram_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/conform"
	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/lower/msg"
)

func protocol(t *testing.T, name string) string {
	t.Helper()
	return readFile(t, checkout+"testdata/protocols/"+name+".mpr")
}

// plainViews returns the pictures of a view of plain machines.
func plainViews(t *testing.T, text, kind, instance string, required ...analysis.Property) []diagram.Named {
	t.Helper()
	spec := parse(text)
	view := diagram.View{Kind: kind, Instance: instance, Checking: report.Options{Plain: true, Required: required}}
	return draw(t, spec, spec.Entries()[0], view)
}

// manyActivities writes a par in which a asks b in so many ways, and after which a says bye.
func manyActivities(count int) string {
	var operands []string
	for i := range count {
		operands = append(operands, fmt.Sprintf(`all: loop <0,inf> begin; a: in go%[1]d from env; out ask%[1]d to b;
			b: in ask%[1]d from a; out answer%[1]d to a; a: in answer%[1]d from b; loop end;`, i))
	}
	return "msc Many; a: instance; b: instance; all: par begin;" + strings.Join(operands, "par;") +
		"par end; a: out bye to b; b: in bye from a; all: endinstance; endmsc;"
}

func TestInterruptsLeaveTheWholePar(t *testing.T) {
	_, edges := flowchartOf(t, plainViews(t, protocol(t, "socket"), "states", "server")[0].Picture)
	for _, want := range []string{
		"Start > Active: rcv upgrade / send switching",
		"Active > Done: rcv close / send closed",
		"Active > SentClose<br>(discards ping, text): input shut / send close",
		"PingStart > PingStart: rcv ping / send pong",
	} {
		if !slices.Contains(edges, want) {
			t.Errorf("%q is not among\n%s", want, strings.Join(edges, "\n"))
		}
	}
}

func TestTheWayOnFromAParIsDrawn(t *testing.T) {
	for _, kind := range []string{"machine", "states"} {
		_, edges := flowchartOf(t, plainViews(t, manyActivities(2), kind, "a")[0].Picture)
		isWayOn := func(edge string) bool {
			return strings.HasPrefix(edge, "Active > ") && strings.HasSuffix(edge, ": all activities final")
		}
		if !slices.ContainsFunc(edges, isWayOn) {
			t.Errorf("the view %s has only\n%s", kind, strings.Join(edges, "\n"))
		}
	}
}

// A box is what dot has made of a cluster. Its y grows upwards.
type box struct{ left, bottom, right, top float64 }

// clustersOf returns where dot puts each cluster, by its label.
func clustersOf(t *testing.T, p *diagram.Picture) map[string]box {
	t.Helper()
	folder := t.TempDir()
	writeFile(t, folder, "a.dot", render(t, p, diagram.DOT))
	var layout struct {
		Objects []struct{ Name, Label, BB string }
	}
	if err := json.Unmarshal([]byte(run(t, folder, "dot", "-Tjson0", "a.dot")), &layout); err != nil {
		t.Fatal(err)
	}
	boxes := map[string]box{}
	for _, object := range layout.Objects {
		if !strings.HasPrefix(object.Name, "cluster") {
			continue
		}
		var b box
		if _, err := fmt.Sscanf(object.BB, "%g,%g,%g,%g", &b.left, &b.bottom, &b.right, &b.top); err != nil {
			t.Fatal(object, err)
		}
		number, _, _ := strings.Cut(object.Label, ".")
		boxes[number] = b
	}
	return boxes
}

func TestTenRegionsStandInRowsInsideTheirFrame(t *testing.T) {
	need(t, "dot")
	for _, kind := range []string{"machine", "states"} {
		boxes := clustersOf(t, plainViews(t, manyActivities(10), kind, "a")[0].Picture)
		if len(boxes) != 11 {
			t.Fatalf("the view %s has the frames %v", kind, boxes)
		}
		frame := boxes["Active"]
		for i := 1; i <= 10; i++ {
			region := boxes[strconv.Itoa(i)]
			if region.left < frame.left || region.right > frame.right || region.bottom < frame.bottom {
				t.Errorf("%s: region %d is at %v, outside %v", kind, i, region, frame)
			}
			if above, exists := boxes[strconv.Itoa(i-4)]; exists && region.top > above.bottom {
				t.Errorf("%s: region %d is not below region %d", kind, i, i-4)
			}
		}
	}
}

func TestTwoHundredActivitiesGiveNoProduct(t *testing.T) {
	const count = 200
	picture := plainViews(t, manyActivities(count), "states", "a")[0]
	if nodes := picture.Nodes(); nodes < 2*count || nodes > 6*count {
		t.Error(nodes, "nodes")
	}
}

func TestAForkIsNoChoice(t *testing.T) {
	symbols, edges := flowchartOf(t, plainViews(t, protocol(t, "broker"), "graph", "")[0].Picture)
	all := strings.Join(symbols, "\n")
	if strings.Count(all, `[/"fork"\]`) != 1 || strings.Count(all, `[\"join"/]`) != 1 || strings.Count(all, "{{") != 2 {
		t.Errorf("want a fork, a join, and a choice for each loop that can end, but got\n%s", all)
	}
	var operands []string
	for _, edge := range edges {
		if strings.HasPrefix(edge, "fork > ") {
			operands = append(operands, edge[strings.LastIndex(edge, " ")+1:])
		}
	}
	if want := []string{"activity", "activity", "activity", "interrupt"}; !slices.Equal(operands, want) {
		t.Errorf("the fork leads to %v", operands)
	}
}

func TestOnlyTheViewsOfPlainMachinesTakeActivitiesUnasked(t *testing.T) {
	spec := parse(protocol(t, "socket"))
	for kind, isDrawn := range map[string]bool{"states": true, "table": true, "machine": false, "graph": false} {
		pictures, faults, _ := diagram.View{Kind: kind}.Draw(spec, spec.Entries()[0])
		if (pictures != nil) != isDrawn || faults.HasErrors() == isDrawn {
			t.Errorf("the view %s gives %d pictures, and %v", kind, len(pictures), faults)
		}
	}
}

func TestARefusedActivityIsToldOnce(t *testing.T) {
	spec := parse(`msc A; a: instance; par begin; loop <inf> begin; action 'spin'; loop end;
		par; in go from env; par end; endinstance; endmsc;`)
	for _, kind := range []string{"machine", "states", "table", "witness"} {
		view := diagram.View{Kind: kind, Checking: report.Options{Plain: true}}
		pictures, faults, err := view.Draw(spec, spec.Entries()[0])
		if pictures != nil || err != nil || len(faults) != 1 || faults[0].Code != source.BadActivity {
			t.Errorf("the view %s gives %d pictures, %v and %v", kind, len(pictures), faults, err)
		}
	}
}

func TestTheWitnessOfAHoleEndsWithItsStateAndItsMessage(t *testing.T) {
	pictures := plainViews(t, protocol(t, "socket-forgotten"), "witness", "server", analysis.Receptive)
	if len(pictures) != 1 {
		t.Fatalf("%d pictures for the one hole of the server", len(pictures))
	}
	words := strings.Join(textsOf(t, render(t, pictures[0].Picture, diagram.SVG)), " ")
	_, drawing, _ := strings.Cut(words, "upgrade") // the title has these words too
	for _, want := range []string{"in state SentClose", "! no transition for it", "not yet taken"} {
		if strings.Count(drawing, want) != 1 {
			t.Errorf("%q is not once in: %s", want, drawing)
		}
	}
	// The client's close arrives. The server's is still under way.
	if got := pictures[0].Description(); !strings.Contains(got, "client sends close to server") {
		t.Error(got)
	}
}

func TestTheWitnessOfAStallTellsWhatWasDropped(t *testing.T) {
	picture := plainViews(t, protocol(t, "socket-forgotten"), "witness", "client", analysis.StallFree)[0].Picture
	words := strings.Join(textsOf(t, render(t, picture, diagram.SVG)), " ")
	_, drawing, _ := strings.Cut(words, "upgrade")
	counts := map[string]int{"in state SentClose": 1, "! can wait here for ever": 1, "dropped at a hole": 2}
	for want, count := range counts {
		if strings.Count(drawing, want) != count {
			t.Errorf("%q is not %d times in: %s", want, count, drawing)
		}
	}
}

func TestAWitnessTellsWhatWasDiscarded(t *testing.T) {
	// Before the closes cross, b may have sent data, which a has to discard to get at the close.
	const text = `msc A; a: instance; b: instance; all: par begin;
		b: out data to a; a: in data from b;
		par; all: exc begin; all: alt begin;
			a: in shut from env; out close to b; b: in close from a; out closed to a; a: in closed from b;
		alt;
			b: in shut from env; out close to a; a: in close from b; out closed to b; b: in closed from a;
		alt end; exc end; par end; a: in bye from env; b: in bye from env; all: endinstance; endmsc;`
	spec := parse(text)
	g, _ := spec.LowerPlain(spec.Entries()[0])
	r := report.Check(g, report.Options{Plain: true, Instances: []string{"a"}})
	example := r.Counterexamples[0]
	example.Scenario.Events = []conform.Event{
		{Instance: "b", Kind: msg.Send, Peer: "a", Name: "data"},
		{Instance: "b", Kind: msg.Input, Name: "shut"},
		{Instance: "b", Kind: msg.Send, Peer: "a", Name: "close"},
		{Instance: "a", Kind: msg.Input, Name: "shut"},
		{Instance: "a", Kind: msg.Send, Peer: "b", Name: "close"},
		{Instance: "a", Kind: msg.Receive, Peer: "b", Name: "data"},
	}
	if words := textsOf(t, render(t, diagram.Witness(r, example), diagram.SVG)); !slices.Contains(words, "discarded") {
		t.Error(words)
	}
}

func TestAMisspeltInstanceIsNoVerdict(t *testing.T) {
	spec := parse(protocol(t, "socket-forgotten"))
	view := diagram.View{Kind: "witness", Instance: "clinet", Checking: report.Options{Plain: true}}
	if _, _, err := view.Draw(spec, spec.Entries()[0]); err == nil || errors.Is(err, diagram.ErrNoCounterexample) {
		t.Error(err)
	}
}

func TestATableMarksTheHolesThatTheSearchFinds(t *testing.T) {
	for name, want := range map[string]int{"socket": 0, "socket-forgotten": 1} {
		table := render(t, plainViews(t, protocol(t, name), "table", "client")[0].Picture, diagram.Markdown)
		if strings.Count(table, "⚠ hole") != want {
			t.Errorf("want %d holes in\n%s", want, table)
		}
	}
}
