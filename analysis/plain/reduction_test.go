package plain

import (
	"slices"
	"testing"

	"github.com/z120c/z120c/analysis/internal/budget"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// machineWith returns a machine of one state, to which all its letters lead back.
func machineWith(instance string, final bool, letters ...Letter) Machine {
	state := State{Final: final}
	for _, letter := range letters {
		state.Next = append(state.Next, Transition{Letter: letter})
	}
	return Machine{Instance: instance, States: []State{state}}
}

func TestAmpleSet(t *testing.T) {
	var (
		act     = Letter{Kind: msg.Action, Name: "work"}
		input   = Letter{Kind: msg.Input, Name: "key"}
		timeout = Letter{Kind: msg.Timeout, Name: "T"}
		waiting = Letter{msg.Receive, "s", "x"} // its message is in the queue
		behind  = Letter{msg.Receive, "s", "y"} // it would have to come after that one
		unsent  = Letter{msg.Receive, "q", "x"}
	)
	// Beside p there are s, which has sent x and may send more, and q. Neither is ever picked, since both are final.
	for _, test := range []struct {
		name           string
		final, patient bool
		letters, want  []Letter
	}{
		{name: "moves", letters: []Letter{act, input}, want: []Letter{act, input}},
		{name: "it may rest", final: true, letters: []Letter{act}},
		{name: "a message", final: true, letters: []Letter{waiting, act}, want: []Letter{waiting, act}},
		{name: "an empty queue", letters: []Letter{waiting, unsent}},
		{name: "another head", letters: []Letter{behind, act}, want: []Letter{act}},
		{name: "a timeout", letters: []Letter{timeout}, want: []Letter{timeout}},
		{name: "obliged", patient: true, letters: []Letter{act}, want: []Letter{act}},
		{name: "others may time out before an input", patient: true, letters: []Letter{act, input}},
		{name: "a patient timeout", patient: true, letters: []Letter{timeout}},
		{name: "held off", patient: true, letters: []Letter{waiting, timeout}, want: []Letter{waiting}},
	} {
		s := newSystem([]Machine{
			machineWith("s", true, Letter{msg.Send, "p", "x"}),
			machineWith("p", test.final, test.letters...),
			machineWith("q", true, Letter{msg.Send, "p", "x"}),
		}, test.patient, false)
		s.ChargeTo(budget.Of(source.Limits{}))
		c := s.after(s.start(), s.enabled(s.start())[0])
		var got []Letter
		for _, st := range s.ampleSet(c, s.enabled(c)) {
			got = append(got, letterOfTraced(s.event(st)))
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}
