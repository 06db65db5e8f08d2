package standalone

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/socket"
)

var errEventLimit = errors.New("the event limit was reached")

// Distributed is the Mode that runs one instance over TCP.
func Distributed(flags *flag.FlagSet, s *machine.Simulation) func() (Player, error) {
	name := flags.String("instance", "", "run only this instance, over TCP")
	peers := flags.String("peers", "", "the address of every instance: `p=127.0.0.1:7001,q=127.0.0.1:7002`")
	return func() (Player, error) {
		if *name == "" && *peers == "" {
			return s.Run, nil
		}
		r := remote{settings: s, instance: slices.Index(s.Protocol.Instances, *name), addresses: map[string]string{}}
		if r.instance < 0 {
			return nil, fmt.Errorf("-instance must be one of %q", s.Protocol.Instances)
		}
		for _, entry := range strings.Split(*peers, ",") {
			peer, address, _ := strings.Cut(entry, "=")
			r.addresses[peer] = address
		}
		for _, peer := range s.Protocol.Instances {
			if r.addresses[peer] == "" {
				return nil, fmt.Errorf("-peers must give the address of %s, as in %[1]s=127.0.0.1:7001", peer)
			}
		}
		return r.play, nil
	}
}

type remote struct {
	settings  *machine.Simulation
	instance  int
	addresses map[string]string
}

// play counts only the instance's own events. The first to reach the limit cuts the run for all.
func (r remote) play(ctx context.Context, number int, observe machine.Observer) error {
	seed := rand.New(rand.NewPCG(r.settings.Seed+uint64(r.instance), uint64(number))).Uint64()
	behaviour, events := r.settings.StandIn(r.instance, seed), 0
	perform := behaviour.Perform
	behaviour.Perform = func(ctx context.Context, call int, packet *machine.Packet) (any, error) {
		if events++; r.settings.MaxEvents > 0 && events > r.settings.MaxEvents {
			return nil, errEventLimit
		}
		return perform(ctx, call, packet)
	}
	transport := &socket.TCPTransport{Addresses: r.addresses, Run: strconv.Itoa(number)}
	err := machine.RunInstance(ctx, r.settings.Protocol, r.instance, transport, behaviour, []machine.RunOption{machine.WithObserver(observe)})
	ending := "end"
	if err != nil {
		if ending = "cut"; !strings.HasSuffix(err.Error(), errEventLimit.Error()) { // only the text crosses the network
			return err
		}
	}
	observe(machine.TraceEvent{Kind: ending})
	return nil
}
