// Package broker carries a run over NATS JetStream. Generated code holds a copy
// of it. It is a module of its own, so that z120c does not depend on NATS.
package broker

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/z120c/z120c/codegen/machine"
)

// A NATSTransport connects instances through a JetStream stream. They may start
// in any order, and need not be running at the same time.
type NATSTransport struct {
	// Conn should reconnect without limit: see nats.MaxReconnects.
	Conn *nats.Conn
	// Run is the id of this run. An instance refuses one under which it has run, while the stream remembers that.
	Run string
	// Stream is made if it does not exist, on disk and with a retention of a day.
	// It takes the subjects that begin with its name. The default is "z120".
	Stream string
	// Replicas is for a stream that has to be made. The default is one, or in a cluster as many of three as it can hold.
	Replicas int
	// Timeout bounds the first attempt at a request, and each later one gets twice as long. The default is 2 seconds.
	Timeout time.Duration
	// Patience is how long a broker that is connected may fail a request before the run fails. The default is a minute.
	Patience time.Duration
}

type brokerLink struct {
	js                jetstream.JetStream
	endpoint          *machine.Endpoint
	stream, prefix    string
	stop              context.CancelFunc
	stopped           chan struct{}
	consumer          string
	stored            jetstream.Stream
	timeout, patience time.Duration
}

// Join implements Transport.
func (t *NATSTransport) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	if t.Conn == nil || t.Run == "" {
		return nil, errors.New("the NATS transport needs a connection and the id of the run")
	}
	js, err := jetstream.New(t.Conn)
	if err != nil {
		return nil, err
	}
	protocol, _ := endpoint.Protocol()
	l := &brokerLink{js: js, endpoint: endpoint, stream: cmp.Or(t.Stream, "z120"), stopped: make(chan struct{})}
	l.prefix = l.stream + "." + subjectToken(protocol) + "." + subjectToken(t.Run) + "."
	l.timeout, l.patience = cmp.Or(t.Timeout, 2*time.Second), cmp.Or(t.Patience, time.Minute)
	if err := l.persist(ctx, "$JS.API.STREAM.", func(ctx context.Context) error { return l.ensureStream(ctx, t.Replicas) }); err != nil {
		return nil, fmt.Errorf("stream %s: %w", l.stream, err)
	}
	if err := l.claim(ctx); err != nil {
		return nil, fmt.Errorf("run %q: %w", t.Run, err)
	}
	ctx, l.stop = context.WithCancel(ctx)
	go l.receive(ctx)
	return l, nil
}

// subjectToken keeps a name from being read as several tokens, or as a wildcard.
func subjectToken(name string) string {
	var token strings.Builder
	for _, c := range []byte(name) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_' || c == '-' {
			token.WriteByte(c)
		} else {
			token.WriteString("%" + hex.EncodeToString([]byte{c}))
		}
	}
	return cmp.Or(token.String(), "%")
}

func (l *brokerLink) ensureStream(ctx context.Context, replicas int) error {
	stream, err := l.js.Stream(ctx, l.stream)
	counts := []int{replicas}
	if replicas == 0 && l.js.Conn().ConnectedClusterName() != "" {
		counts = []int{3, 2, 1}
	}
	for _, count := range counts {
		if errors.Is(err, jetstream.ErrStreamNotFound) || tooFewServers(err) {
			stream, err = l.js.CreateStream(ctx, jetstream.StreamConfig{Name: l.stream, Subjects: []string{l.stream + ".>"}, MaxAge: 24 * time.Hour, Replicas: count})
		}
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) { // another instance was quicker
		stream, err = l.js.Stream(ctx, l.stream)
	}
	if err != nil {
		return err
	}
	if config := stream.CachedInfo().Config; config.Retention != jetstream.LimitsPolicy || config.MaxMsgsPerSubject > 0 && config.Discard == jetstream.DiscardOld {
		return errors.New("it drops packets before they are read: it needs the retention policy `limits`, and no limit for each subject")
	}
	l.stored = stream
	return nil
}

var errUsedID = errors.New("this instance has taken part in a run with this id before, and would be handed its packets: give each run an id of its own")

// claim takes the instance's seat in the run, which can be done once.
func (l *brokerLink) claim(ctx context.Context) error {
	seat, ticket := l.prefix+subjectToken(l.endpoint.Instance())+"%joined", nats.NewInbox()
	err := l.persist(ctx, seat, func(ctx context.Context) error {
		_, err := l.js.Publish(ctx, seat, []byte(ticket), jetstream.WithExpectLastSequencePerSubject(0))
		if isTaken(err) { // perhaps by an attempt whose answer was lost
			var taken *jetstream.RawStreamMsg
			if taken, err = l.stored.GetLastMsgForSubject(ctx, seat); err == nil && string(taken.Data) != ticket {
				return errUsedID
			}
		}
		return err
	})
	if err != nil && !errors.Is(err, nats.ErrPermissionViolation) { // an account may be held to the subjects of its peers
		return err
	}
	return l.refuseOwnPackets(ctx)
}

// refuseOwnPackets finds an earlier run that claimed no seat. It cannot tell where it may not look.
func (l *brokerLink) refuseOwnPackets(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, l.timeout)
	defer cancel()
	for _, peer := range l.endpoint.Instances() {
		if last, err := l.stored.GetLastMsgForSubject(ctx, l.prefix+subjectToken(peer)); err == nil {
			if packet, err := l.endpoint.Decode(last.Data); err == nil && packet.From() == l.endpoint.Instance() {
				return errUsedID
			}
		}
	}
	return nil
}

// Send may store a packet twice. The engine drops the second.
func (l *brokerLink) Send(ctx context.Context, packet *machine.Packet) error {
	data, err := packet.MarshalBinary()
	if err != nil {
		return err
	}
	subject := l.prefix + subjectToken(packet.To())
	return l.persist(ctx, subject+`"`, func(ctx context.Context) error {
		_, err := l.js.Publish(ctx, subject, data)
		return err
	})
}

// Close has nothing to wait for: the broker has stored each packet when Send returns.
func (l *brokerLink) Close(ctx context.Context) error {
	l.stop()
	<-l.stopped
	l.dropConsumer(ctx)
	return nil
}
