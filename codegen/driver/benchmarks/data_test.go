package benchmarks

import (
	"testing"
	"time"
)

// BenchmarkStepWithData is a reaction of three transitions: a receive that matches, a guard and an assignment.
func BenchmarkStepWithData(b *testing.B) {
	m := CountNewCounterMachine(CountCounterBase{}, drop)
	ctx := b.Context()
	now := time.Now()
	must(b, m.Start(ctx, now))
	var tick Message = CountTickMessage{Size: 1}
	ticks := 0
	b.ReportAllocs()
	for b.Loop() {
		if err := m.Receive(ctx, now, CountSourceInstance, tick); err != nil {
			b.Fatal(err)
		}
		ticks++
	}
	if got := int(m.Variables().Count); got != ticks%(CountLimit+1) {
		b.Errorf("%d ticks are counted as %d", ticks, got)
	}
}
