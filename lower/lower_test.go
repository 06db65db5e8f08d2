package lower_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
	"github.com/z120c/z120c/parser"
)

func Example() {
	const text = "msc m; a: instance; opt begin; action 'work'; opt end; endinstance; endmsc;"
	file, _ := parser.Parse("m.mpr", []byte(text), parser.Options{})
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	g, _ := spec.Lower(spec.Entries()[0])
	fmt.Print(g)
	// Output:
	// graph m (a)
	//   start -> opt1
	//   opt1 -> m | end
	//   m -> end
	//     0. a does work
}

// longest is the length up to which runs are compared.
const longest = 8

// A behaviour is a partial order of events, each named by its instance and its message.
type behaviour struct {
	events []string
	order  [][2]int
	raised bool // an exception has ended the chart
}

// join sets b beside a, and after it on each instance if it is a sequence.
func (a behaviour) join(b behaviour, sequence bool) behaviour {
	joined := behaviour{slices.Concat(a.events, b.events), slices.Clone(a.order), b.raised}
	for _, pair := range b.order {
		joined.order = append(joined.order, [2]int{pair[0] + len(a.events), pair[1] + len(a.events)})
	}
	for i, before := range a.events {
		for j, after := range b.events {
			if sequence && before[0] == after[0] {
				joined.order = append(joined.order, [2]int{i, j + len(a.events)})
			}
		}
	}
	return joined
}

func product(as, bs []behaviour, sequence bool) []behaviour {
	distinct := map[string]behaviour{}
	for _, a := range as {
		if a.raised {
			distinct[fmt.Sprint(a)] = a
			continue
		}
		for _, b := range bs {
			if len(a.events)+len(b.events) <= longest {
				joined := a.join(b, sequence)
				distinct[fmt.Sprint(joined)] = joined
			}
		}
	}
	return slices.Collect(maps.Values(distinct))
}

// behaviours is the meaning of an expression, straight from the standard's words.
func (e *expression) behaviours() (all []behaviour) {
	nothing := []behaviour{{}}
	switch e.operator {
	case "":
		return []behaviour{{events: []string{e.from + e.name(), e.to + e.name()}, order: [][2]int{{0, 1}}}}
	case "around":
		send := []behaviour{{events: []string{e.from + e.name()}}}
		receive := []behaviour{{events: []string{e.to + e.name()}}}
		for _, b := range product(product(send, e.operands[0].behaviours(), true), receive, true) {
			all = append(all, behaviour{events: b.events, order: append(b.order, [2]int{0, len(b.events) - 1})})
		}
		return all
	case "loop":
		body, passes := e.operands[0].behaviours(), nothing
		for count := 0; count <= min(e.most, longest/2+1); count, passes = count+1, product(passes, body, true) {
			if count >= e.least {
				all = append(all, passes...)
			}
		}
		return all
	case "alt", "opt", "exc":
		for _, operand := range e.operands {
			all = append(all, operand.behaviours()...)
		}
		for i := range all {
			all[i].raised = all[i].raised || e.operator == "exc"
		}
		if e.operator == "alt" {
			return all
		}
		return append(all, nothing...)
	}
	all = nothing
	for _, operand := range e.operands {
		all = product(all, operand.behaviours(), e.operator == "seq")
	}
	return all
}

func (a behaviour) linearize(done []int, runs map[string]bool) {
	if len(done) == len(a.events) {
		run := ""
		for _, event := range done {
			run += a.events[event] + " "
		}
		runs[run] = true
	}
	for next := range a.events {
		waits := func(pair [2]int) bool { return pair[1] == next && !slices.Contains(done, pair[0]) }
		if !slices.Contains(done, next) && !slices.ContainsFunc(a.order, waits) {
			a.linearize(append(done, next), runs)
		}
	}
}

func behaviourOf(g *msg.Graph, node int) (b behaviour) {
	for i, e := range g.Nodes[node].Events() {
		b.events = append(b.events, g.Instances[e.Instance]+e.Name)
		for cause := range e.Causes {
			b.order = append(b.order, [2]int{int(cause), i})
		}
	}
	return b
}

func runsOf(g *msg.Graph) map[string]bool {
	runs, seen := map[string]bool{}, map[string]bool{}
	var walk func(int, behaviour)
	walk = func(node int, b behaviour) {
		b = b.join(behaviourOf(g, node), true)
		key := fmt.Sprint(node, b)
		if len(b.events) > longest || seen[key] {
			return
		}
		seen[key] = true
		if node == msg.End {
			b.linearize(nil, runs)
		}
		for _, edge := range g.Nodes[node].Next {
			walk(edge.To, b)
		}
	}
	walk(msg.Start, behaviour{})
	return runs
}

func TestEveryFormOfAnExpressionHasItsRuns(t *testing.T) {
	checkExpressions(t, false, eventForm, instanceForm, highLevelForm, referenceForm)
}

func TestMessagesAcrossFrames(t *testing.T) { checkExpressions(t, true, eventForm, instanceForm) }

func checkExpressions(t *testing.T, spans bool, forms ...func(*expression) string) {
	t.Helper()
	compared := 0
	for seed := range uint64(500) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 4)), spans: spans}
		e := g.expression(3, false)
		want := map[string]bool{}
		for _, b := range product([]behaviour{{}}, e.behaviours(), true) {
			b.linearize(nil, want)
		}
		compared += len(want)
		for _, form := range forms {
			if got := runsOf(msgtest.Lower(t, form(e))); !maps.Equal(got, want) {
				t.Fatalf("there are %d short runs, want %d, in\n%s", len(got), len(want), form(e))
			}
		}
	}
	if compared < 10_000 {
		t.Errorf("only %d runs were compared", compared)
	}
}

func TestOrderOfAPrefixDoesNotMatter(t *testing.T) {
	text := `msc m; a: instance; b: instance; a, b: condition C;
		a, b: opt begin; a, b: reference R; opt end; a, b: endinstance; endmsc;` + msgtest.Chart("R", "a b x")
	one := msgtest.Lower(t, text)
	other := msgtest.Lower(t, strings.ReplaceAll(text, "a, b:", "b, a:"))
	if one.String() != other.String() {
		t.Errorf("a, b gives\n%s\nand b, a gives\n%s", one, other)
	}
}
