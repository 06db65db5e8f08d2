package plaingen_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// drawing returns values that are mostly small, or near the ends of their type.
func drawing(random *rand.Rand) plain.Supply {
	return func(v *data.Variable) data.Value {
		switch v.Type.Kind {
		case data.Bool:
			return data.Truth(random.IntN(2) == 0)
		case data.String:
			return data.Value{Text: []string{"", "a", "ab", "b", "é<\"", strings.Repeat("long", 11)}[random.IntN(6)]}
		case data.Bytes:
			return data.Value{Number: random.Int64N(5)}
		}
		least, greatest := v.Type.Ends()
		numbers := []int64{
			0, 0, 1, 1, 2, 3, -1, -1, least.Number, greatest.Number, random.Int64N(70), int64(random.Uint64()),
		}
		return v.Type.Wrap(numbers[random.IntN(len(numbers))])
	}
}

func takesMessage(l plain.Letter) bool { return l.Awaited() && l.Kind != msg.Timeout }

// walk makes random steps. Half of the messages are made to fit, and now and then the machine is stored and restored.
func (r *recorder) walk(random *rand.Rand, steps int) {
	draw := drawing(random)
	for r.start(); steps > 0 && !r.isOver; steps-- {
		if !r.isReacting() && random.IntN(4) == 0 {
			r.Commands = append(r.Commands, command{Kind: "restore"})
			r.note("waits")
		}
		options := r.machine.Options(r.position)
		if options == nil {
			return
		}
		o := options[random.IntN(len(options))]
		if !takesMessage(o.Letter) {
			r.take(o, draw)
			continue
		}
		fields, err := r.position.Memory.Give(o.Code, r.machine.Fields(o.Letter), draw)
		if err != nil || random.IntN(2) == 0 {
			fields, _ = r.position.Memory.Give(nil, r.machine.Fields(o.Letter), draw)
		}
		r.deliver(o.Letter, fields)
	}
}

// follow makes the machine's own steps of a witness.
func (r *recorder) follow(steps []plain.Step) {
	r.start()
	for _, step := range steps {
		if step.Instance != r.machine.Instance || step.Option.Transition == nil {
			continue
		}
		known := slices.Concat(step.Fields, step.Assigned)
		supply := func(v *data.Variable) data.Value {
			if at := slices.IndexFunc(known, func(b data.Binding) bool { return b.Variable == v }); at >= 0 {
				return known[at].Value
			}
			return data.Value{} // the def of an action that fails
		}
		if takesMessage(step.Option.Letter) {
			fields, _ := r.position.Memory.Give(nil, r.machine.Fields(step.Option.Letter), supply)
			r.deliver(step.Option.Letter, fields)
		} else {
			r.take(step.Option, supply)
		}
	}
}

func TestSteppersWithDataDoAsTheirMachines(t *testing.T) {
	t.Parallel()
	const walks, steps = 12, 60
	module := newScriptedModule(t)
	witnesses := 0
	for seed := range msgtest.Trials(15, 150) {
		text := plaintest.RandomWithData(seed).Text
		prefix := fmt.Sprint("P", seed, "X")
		checker, machines := module.add(t, prefix, text)
		random := rand.New(rand.NewPCG(uint64(seed), 22))
		for i := range walks * len(machines) {
			r := newRecorder(prefix, &machines[i%len(machines)], text)
			r.walk(random, steps)
			module.scripts = append(module.scripts, r.dataScript)
		}
		for _, failure := range checker.Safety(nil).Failures {
			at := slices.IndexFunc(machines, func(m plain.Machine) bool { return m.Instance == failure.Instance })
			r := newRecorder(prefix, &machines[at], text)
			r.follow(failure.Steps)
			if !r.hasFailed || !strings.HasSuffix(r.Log[len(r.Log)-1], failure.Error()) {
				t.Fatalf("the witness of %v gives %q in\n%s", failure.Failure, r.Log, text)
			}
			module.scripts = append(module.scripts, r.dataScript)
			witnesses++
		}
	}
	if witnesses == 0 {
		t.Error("no protocol has a failure")
	}
	t.Log(len(module.scripts), "runs, of which", witnesses, "are witnesses")
	module.run(t)
}
