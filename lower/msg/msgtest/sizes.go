package msgtest

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
)

// RandomMessages returns messages among eight instances, in the form that Chart takes.
func RandomMessages(r *rand.Rand, count int) []string {
	const instances, names = 8, 50
	messages := make([]string, count)
	for i := range messages {
		from := r.IntN(instances)
		messages[i] = fmt.Sprintf("p%d p%d m%d", from, (from+1+r.IntN(instances-1))%instances, r.IntN(names))
	}
	return messages
}

// LongChart writes one chart of random messages.
func LongChart(messages int) string {
	return Chart("Long", RandomMessages(rand.New(rand.NewPCG(1, 1)), messages)...)
}

// ManyCharts writes an HMSC of charts with ten random messages each. Each node leads to the next and to a random one.
func ManyCharts(charts int) string {
	r := rand.New(rand.NewPCG(1, 1))
	var b strings.Builder
	b.WriteString("msc Main;\ninitial connect n0;\n")
	for i := range charts {
		fmt.Fprintf(&b, "n%d: reference C%[1]d connect n%d, n%d;\n", i, i+1, r.IntN(charts))
	}
	fmt.Fprintf(&b, "n%d: final;\nendmsc;\n", charts)
	for i := range charts {
		b.WriteString(Chart(fmt.Sprint("C", i), RandomMessages(r, 10)...))
	}
	return b.String()
}

// SenderDriven is ManyCharts with choices that p0 makes.
// In each chart a message goes round the eight instances, and tells the branch.
func SenderDriven(charts int) string {
	r := rand.New(rand.NewPCG(1, 1))
	var b strings.Builder
	b.WriteString("msc Main;\ninitial connect n0;\n")
	for i := range charts - 1 {
		fmt.Fprintf(&b, "n%d: reference C%[1]d connect n%d, n%d;\n", i, i+1, r.IntN(charts))
	}
	fmt.Fprintf(&b, "n%d: reference C%[1]d connect done;\ndone: final;\nendmsc;\n", charts-1)
	for i := range charts {
		var messages []string
		for from := range 8 {
			messages = append(messages, fmt.Sprintf("p%d p%d m%d", from, (from+1)%8, i))
		}
		b.WriteString(Chart(fmt.Sprint("C", i), messages...))
	}
	return b.String()
}

// ChoiceRow writes a row of choices at which p and q can both start. If near, each is
// resolved just before it; if not, all are resolved by one message at the very start.
func ChoiceRow(choices int, near bool) string {
	var b strings.Builder
	b.WriteString("msc Main;\ninitial connect s;\ns: reference Sync connect c0;\n")
	for i := range choices {
		fmt.Fprintf(&b, "c%d: connect a%[1]d, b%[1]d;\n", i)
		fmt.Fprintf(&b, "a%d: reference A connect c%d;\n", i, i+1)
		fmt.Fprintf(&b, "b%d: reference B connect c%d;\n", i, i+1)
	}
	fmt.Fprintf(&b, "c%d: final;\nendmsc;\n%s", choices, Chart("Sync", "p q go"))
	if near {
		return b.String() + Chart("A", "p q a") + Chart("B", "q p b")
	}
	return b.String() + Chart("A", "p r a") + Chart("B", "q r b")
}

// LiveBytes returns the size of the heap after a collection.
// What other goroutines allocate meanwhile counts too, so call it when they rest.
func LiveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // a sync.Pool keeps its contents through one
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
