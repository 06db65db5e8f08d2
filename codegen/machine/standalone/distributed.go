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

// Distributed is the [Mode] that runs one instance over TCP, if its flags are given.
func Distributed(flags *flag.FlagSet, s *machine.Simulation) func() (Player, error) {
	name := flags.String("instance", "", "run only this instance, over TCP")
	peers := flags.String("peers", "", "the address of every instance: `p=127.0.0.1:7001,q=127.0.0.1:7002`")
	return func() (Player, error) {
		if *name == "" && *peers == "" {
			return s.Run, nil
		}
		instance := slices.Index(s.Protocol.Instances, *name)
		if instance < 0 {
			return nil, fmt.Errorf("-instance must be one of %q", s.Protocol.Instances)
		}
		addresses, err := parseAddresses(*peers, s.Protocol.Instances)
		if err != nil {
			return nil, err
		}
		return tcpPlayer{settings: s, instance: instance, addresses: addresses}.play, nil
	}
}

// parseAddresses reads the value of -peers, which must name every instance.
func parseAddresses(list string, instances []string) (map[string]string, error) {
	addresses := map[string]string{}
	for _, entry := range strings.Split(list, ",") {
		name, address, _ := strings.Cut(entry, "=")
		addresses[name] = address
	}
	for _, name := range instances {
		if addresses[name] == "" {
			return nil, fmt.Errorf("-peers must give the address of %s, as in %[1]s=127.0.0.1:7001", name)
		}
	}
	return addresses, nil
}

// A tcpPlayer plays one instance with a stand-in. Other processes play the rest.
type tcpPlayer struct {
	settings  *machine.Simulation
	instance  int
	addresses map[string]string
}

// play is a [Player]. The first instance to reach the limit on events cuts the run for all.
func (p tcpPlayer) play(ctx context.Context, number int, observe machine.Observer) error {
	seed := rand.New(rand.NewPCG(p.settings.Seed+uint64(p.instance), uint64(number))).Uint64()
	behaviour := limitEvents(p.settings.StandIn(p.instance, seed), p.settings.MaxEvents)
	transport := &socket.TCPTransport{Addresses: p.addresses, Run: strconv.Itoa(number)}
	options := []machine.RunOption{machine.WithObserver(observe)}
	err := machine.RunInstance(ctx, p.settings.Protocol, p.instance, transport, behaviour, options)
	switch {
	case err == nil:
		observe(machine.TraceEvent{Kind: "end"})
	case strings.HasSuffix(err.Error(), errEventLimit.Error()): // of a peer's error, only the text arrives
		observe(machine.TraceEvent{Kind: "cut"})
	default:
		return err
	}
	return nil
}

// limitEvents makes a behaviour fail after so many of its own events, or never if the limit is zero.
func limitEvents(behaviour machine.Behaviour, limit int) machine.Behaviour {
	perform := behaviour.Perform
	events := 0
	behaviour.Perform = func(ctx context.Context, call int, packet *machine.Packet) (any, error) {
		events++
		if limit > 0 && events > limit {
			return nil, errEventLimit
		}
		return perform(ctx, call, packet)
	}
	return behaviour
}
