// Package broker carries a run over NATS JetStream. Generated code holds a copy
// of it. It is a module of its own, so that z120c does not depend on NATS.
// docs/wire-format.md gives the subjects.
//
// # How packets cross NATS
//
// Each instance has a subject in one stream. A sender stores its packets there,
// and the receiver pulls them through a consumer, which it replaces after any break.
package broker

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/z120c/z120c/codegen/machine"
)

// A NATSTransport connects instances through a JetStream stream. They may start
// in any order, and need not be running at the same time.
//
// While the broker is away, an instance waits for it until the context ends.
// The error then says what the last attempt met with. A missing permission, a
// closed connection and any refusal that a restart does not explain end the run
// within Timeout.
type NATSTransport struct {
	// Conn may be shared, and is never closed by the transport. It should reconnect
	// without limit: see nats.MaxReconnects.
	//
	// The broker reports a missing permission only to Conn's error handler, so the
	// first run puts a handler in front of the one that Conn has, which is still
	// called. If that is replaced later, a missing permission may take Patience to show.
	Conn *nats.Conn

	// Run is the id of this run. An instance refuses one under which it has run,
	// while the stream remembers that.
	Run string

	// Stream is made if it does not exist, on disk and with a retention of a day.
	// It takes the subjects that begin with its name. The default is "z120".
	Stream string

	// Replicas is for a stream that has to be made. The default is one, or in a
	// cluster as many of three as it can hold.
	Replicas int

	// Timeout is how long the broker may take over a request before it is made
	// again, with twice as long. Time spent on the way between Conn and its server
	// does not count. The default is 2 seconds.
	Timeout time.Duration

	// Patience is how long a broker that is connected may fail a request, or send
	// nothing at all, before the run fails with the last cause. The largest packet
	// must cross the link within it. The default is a minute.
	Patience time.Duration
}

// A brokerLink is one instance's use of the connection, from Join to Close.
type brokerLink struct {
	conn     *nats.Conn
	js       jetstream.JetStream
	endpoint *machine.Endpoint
	timeout  time.Duration
	patience time.Duration

	permissions *permissionWatch
	replies     string // the subscription on which the connection takes answers to requests

	streamName string
	stream     jetstream.Stream
	prefix     string // of the run's subjects, with the last dot
	seat       runSeat

	stopReceiving context.CancelFunc
	stopped       chan struct{}         // closed when receive has returned
	consumerName  string                // receive owns it until stopped is closed
	pullFailure   atomic.Pointer[error] // why packets cannot come, or nil
}

// Join implements Transport. It makes the stream if need be, and refuses a run
// id that the instance has used. It waits for a broker that is away until ctx ends.
func (t *NATSTransport) Join(ctx context.Context, endpoint *machine.Endpoint) (machine.Link, error) {
	if t.Conn == nil || t.Run == "" {
		return nil, errors.New("the NATS transport needs a connection and the id of the run")
	}
	js, err := jetstream.New(t.Conn)
	if err != nil {
		return nil, err
	}
	protocol, _ := endpoint.Protocol()
	streamName := cmp.Or(t.Stream, "z120")
	reply := t.Conn.NewRespInbox()
	l := &brokerLink{
		conn:        t.Conn,
		js:          js,
		endpoint:    endpoint,
		timeout:     cmp.Or(t.Timeout, 2*time.Second),
		patience:    cmp.Or(t.Patience, time.Minute),
		permissions: watchPermissions(t.Conn),
		replies:     reply[:strings.LastIndex(reply, ".")] + ".*",
		streamName:  streamName,
		prefix:      streamName + "." + subjectToken(protocol) + "." + subjectToken(t.Run) + ".",
		stopped:     make(chan struct{}),
	}
	if err := l.openStream(ctx, t.Replicas); err != nil {
		return nil, fmt.Errorf("stream %s: %w", streamName, err)
	}
	if err := l.claimSeat(ctx); err != nil {
		return nil, fmt.Errorf("run %q: %w", t.Run, err)
	}
	ctx, l.stopReceiving = context.WithCancel(ctx)
	go l.receive(ctx)
	return l, nil
}

// subjectOf returns the subject that holds the packets for an instance.
func (l *brokerLink) subjectOf(instance string) string {
	return l.prefix + subjectToken(instance)
}

// subjectToken keeps a name from being read as several tokens, or as a wildcard.
func subjectToken(name string) string {
	var token strings.Builder
	for _, c := range []byte(name) {
		isLetter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		isDigit := '0' <= c && c <= '9'
		if isLetter || isDigit || c == '_' || c == '-' {
			token.WriteByte(c)
		} else {
			token.WriteString("%" + hex.EncodeToString([]byte{c}))
		}
	}
	return cmp.Or(token.String(), "%")
}

// Send returns when the broker has stored the packet. It may store it twice;
// the engine drops the second. After an error the packet may or may not be stored.
func (l *brokerLink) Send(ctx context.Context, packet *machine.Packet) error {
	data, err := packet.MarshalBinary()
	if err != nil {
		return err
	}
	subject := l.subjectOf(packet.To())
	var sequence uint64
	err = l.persist(ctx, subject, func(ctx context.Context) (err error) {
		sequence, err = l.publish(ctx, subject, data)
		return err
	})
	if err != nil {
		return err
	}
	l.noteSent(ctx, sequence)
	return nil
}

// publish makes one attempt to store a message, and returns its sequence number in the stream.
func (l *brokerLink) publish(
	ctx context.Context, subject string, data []byte, options ...jetstream.PublishOpt,
) (uint64, error) {
	options = append(options, jetstream.WithRetryAttempts(0)) // persist does the repeating
	ack, err := l.js.Publish(ctx, subject, data, options...)
	if err != nil {
		return 0, err
	}
	return ack.Sequence, nil
}

// Trouble returns why packets cannot come at present, or nil if nothing is known to be wrong.
func (l *brokerLink) Trouble() error {
	if !l.conn.IsConnected() {
		return l.connectionTrouble()
	}
	if failure := l.pullFailure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// Close stops receiving, and leaves the connection open. It never fails, since
// each packet was stored when Send returned. It does not wait for a broker that is
// known to be away, and waits at most three Timeouts for one that does not answer.
func (l *brokerLink) Close(ctx context.Context) error {
	l.stopReceiving()
	<-l.stopped
	l.leaveSeat(ctx)
	l.dropConsumer(ctx)
	return nil
}
