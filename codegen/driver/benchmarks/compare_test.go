package benchmarks

import (
	"slices"
	"testing"
	"time"
)

// A contender does some work so many times.
type contender struct {
	name string
	run  func(times int)
}

// compare times generated code turn about with others, and reports the ratios of the medians.
func compare(b *testing.B, times int, generated func(times int), others ...contender) {
	b.Helper()
	contenders := append([]contender{{run: generated}}, others...)
	samples := make([][]time.Duration, len(contenders))
	for b.Loop() {
		for i, c := range contenders {
			began := time.Now()
			c.run(times)
			samples[i] = append(samples[i], time.Since(began))
		}
	}
	b.ReportMetric(median(samples[0])/float64(times), "ns/op")
	for i, other := range others {
		b.ReportMetric(median(samples[0])/median(samples[i+1]), "time/"+other.name)
	}
}

func median(samples []time.Duration) float64 {
	slices.Sort(samples)
	return float64(samples[len(samples)/2])
}

func must(tb testing.TB, err error) { //nolint:thelper // Helper costs more than a step
	if err != nil {
		tb.Fatal(err)
	}
}
