package explore

import "testing"

func TestNoStateDefersRoundACycle(t *testing.T) {
	var p CycleProviso
	for range 4 {
		p.AddState()
	}
	for _, test := range []struct {
		state      int32
		successors []int32
		want       bool
	}{
		{0, nil, false},
		{0, []int32{0}, false},
		{0, []int32{1}, true},
		{1, []int32{2}, true},
		{2, []int32{0, 1}, false},
		{2, []int32{0, 3}, true},
		{3, []int32{0}, false},
	} {
		if got := p.TryDefer(test.state, test.successors); got != test.want {
			t.Fatalf("%d defers to one of %v: %v", test.state, test.successors, got)
		}
	}
}
