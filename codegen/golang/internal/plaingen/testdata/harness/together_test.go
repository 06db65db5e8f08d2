package protocols

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

const (
	// mostEvents cuts a run that does not seem to end.
	mostEvents = 5000
	// forEver is longer than so many events can take.
	forEver = 20_000 * time.Hour
)

// A run is what the instances of a protocol have done.
type run struct {
	Events []event
	// Outcomes has, by instance, "done", "waits" if it did so for ever, or its error.
	Outcomes map[string]string
	Capacity int
	// IsHurried says that delays were as long as the timers.
	IsHurried bool
}

// runTogether gives each instance a driver, and joins them by links.
func runTogether(p *protocol, machines map[string]machine, seed uint64, capacity int, isHurried bool) run {
	random := rand.New(rand.NewPCG(seed, 1))
	longest := 8 * time.Millisecond
	if isHurried {
		longest = 200 * time.Second
	}
	began := time.Now()
	j := &journal{now: func() time.Duration { return time.Since(began) }}

	actors := map[string]*actor{}
	ports := map[[2]string]*port{}
	for i, r := range p.roles {
		actors[r.name] = newActor(machines[r.name], random.Uint64(), longest)
		for _, peer := range p.roles[:i] {
			ports[[2]string{r.name, peer.name}], ports[[2]string{peer.name, r.name}] = newLink(capacity)
		}
	}

	ctx, cancel := context.WithTimeout(context.Background(), forEver)
	defer cancel()
	observer := WithObserver(func(e TraceEvent) {
		if j.observe(e) > mostEvents {
			cancel()
		}
	})
	outcomes := make([]string, len(p.roles))
	var running sync.WaitGroup
	for i, r := range p.roles {
		a := actors[r.name]
		portTo := func(peer string) Port {
			end := ports[[2]string{r.name, peer}]
			end.sending = a.pace
			end.receiving = pace{rand.New(rand.NewPCG(a.Uint64(), 2)), longest}
			end.drops = func(m Message) bool {
				if !a.mayLose(peer, m) || a.IntN(2) == 0 {
					return false
				}
				j.dropLatest(r.name)
				return true
			}
			return end
		}
		running.Go(func() {
			outcomes[i] = outcomeOf(r.run(ctx, a, portTo, observer))
			if j.now() >= forEver {
				outcomes[i] = "waits"
			}
		})
	}
	running.Wait()

	// When the time is up, one instance may see another's close before the end of its own context, and react to it.
	events := slices.DeleteFunc(j.events, func(e event) bool { return e.At >= forEver })
	result := run{Events: events, Outcomes: map[string]string{}, Capacity: capacity, IsHurried: isHurried}
	for i, r := range p.roles {
		result.Outcomes[r.name] = outcomes[i]
	}
	return result
}

func outcomeOf(err error) string {
	switch {
	case err == nil:
		return "done"
	case errors.Is(err, context.DeadlineExceeded):
		return "waits"
	}
	return err.Error()
}
