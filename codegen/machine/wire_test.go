package machine_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/z120c/z120c/codegen/machine"
	"github.com/z120c/z120c/codegen/machine/internal/trial"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A recorder keeps every packet that passes, in the wire format.
type recorder struct {
	machine.MemoryTransport
	packets chan []byte
}

type recordingLink struct {
	machine.Link
	packets chan []byte
}

func (r *recorder) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	link, err := r.MemoryTransport.Join(ctx, endpoint)
	return recordingLink{link, r.packets}, err
}

func (l recordingLink) Send(ctx context.Context, packet *machine.Packet) error {
	data, err := packet.MarshalBinary()
	l.packets <- data
	return errors.Join(err, l.Link.Send(ctx, packet))
}

func record(t testing.TB, p trial.Protocol, seed uint64) (packets [][]byte) {
	t.Helper()
	r := &recorder{packets: make(chan []byte, 1000)}
	if err := p.Run(t.Context(), seed, func(string) machine.Transport { return r }); err != nil {
		t.Fatal(err)
	}
	for len(r.packets) > 0 {
		packets = append(packets, <-r.packets)
	}
	return packets
}

// Stored packets name nodes and events by number, so these also pin the numbering that lowering gives.
func TestFormat1IsUnchanged(t *testing.T) {
	if got := record(t, trial.New(t, msgtest.Chart("Mail", "p q letter")), 1); string(got[0]) != trial.StoredPacket {
		t.Errorf("the packet is %q", got[0])
	}
	if got := trial.New(t, trial.Text).Fingerprint; got != 0xdb2766dc9d5020be {
		t.Errorf("the fingerprint is %#x", got)
	}
	if got := trial.New(t, "/* A note changes nothing. */\n"+trial.Text).Fingerprint; got != trial.New(t, trial.Text).Fingerprint {
		t.Error("the fingerprint depends on positions")
	}
}

// feed gives packets to fresh machines, which do all that they can in between, and returns the first violation.
func feed(p trial.Protocol, packets ...[]byte) error {
	var machines []*machine.Machine
	for instance := range p.Instances {
		machines = append(machines, machine.NewMachine(p.Protocol, instance, 2))
	}
	for _, data := range packets {
		packet, err := p.Decode(data)
		if err != nil {
			return err
		}
		to, _ := machine.Inspect(packet)
		m := machines[to]
		m.Accept(packet)
		for steps, n := m.Steps(nil), 0; len(steps) > 0 && n < 50; steps, n = m.Steps(nil), n+1 {
			if steps[0].Choice != nil {
				m.Decide(n % len(steps[0].Choice.Next))
			} else {
				m.Do(steps[0], nil)
			}
		}
		if m.Err() != nil {
			return m.Err()
		}
	}
	return nil
}

func TestForgedPacketsAreErrors(t *testing.T) {
	p := trial.New(t, trial.Text)
	r := rand.New(rand.NewPCG(6, 6))
	refused := map[error]int{}
	for seed := range uint64(500) {
		packets := record(t, p, seed)
		forged := packets[r.IntN(len(packets))]
		forged[r.IntN(len(forged))] = byte(r.IntN(12))
		switch err := feed(p, packets...); {
		case errors.Is(err, machine.ErrProtocol):
			refused[machine.ErrProtocol]++
		case errors.Is(err, machine.ErrVersion):
			refused[machine.ErrVersion]++
		case err != nil:
			t.Fatal(err)
		}
	}
	if refused[machine.ErrProtocol] < 50 || refused[machine.ErrVersion] < 50 {
		t.Errorf("few were refused: %v", refused)
	}
}

func FuzzPackets(f *testing.F) {
	p := trial.New(f, trial.Text)
	for seed := range uint64(10) {
		packets := record(f, p, seed)
		f.Add(packets[0], packets[len(packets)/2], packets[len(packets)-1])
	}
	f.Fuzz(func(t *testing.T, a, b, c []byte) {
		if err := feed(p, a, b, c); err != nil && !errors.Is(err, machine.ErrProtocol) && !errors.Is(err, machine.ErrVersion) {
			t.Error(err)
		}
	})
}

// A keeper holds on to the packets that it carries, as a transport that may send them again does.
type keeper struct {
	machine.Link
	transport *machine.MemoryTransport
	kept      []*machine.Packet
}

func (k *keeper) Join(ctx context.Context, endpoint *machine.Endpoint) (_ machine.Link, err error) {
	k.Link, err = k.transport.Join(ctx, endpoint)
	return k, err
}

func (k *keeper) Send(ctx context.Context, packet *machine.Packet) error {
	k.kept = append(k.kept, packet)
	return k.Link.Send(ctx, packet)
}

func TestPacketThatATransportMayKeepIsNotReused(t *testing.T) {
	shared := new(machine.MemoryTransport)
	keepers := map[string]*keeper{"p": {transport: shared}, "q": {transport: shared}}
	p := trial.New(t, msgtest.Chart("Ping", "p q ping", "q p pong"))
	if err := p.Run(t.Context(), 0, func(instance string) machine.Transport { return keepers[instance] }); err != nil {
		t.Fatal(err)
	}
	if ping := keepers["p"].kept[0]; ping.From() != "p" {
		t.Errorf("the ping has become %s", machine.Summary(ping))
	}
}
