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
	// Run is the id of this run. It must not be used again while the stream holds the run's packets.
	Run string
	// Stream is made if it does not exist, on disk and with a retention of a day.
	// It takes the subjects that begin with its name. The default is "z120".
	Stream string
}

// brokerTimeout bounds one request, so that one lost in a restart is soon made again.
const brokerTimeout = 2 * time.Second

type brokerLink struct {
	js             jetstream.JetStream
	endpoint       *machine.Endpoint
	stream, prefix string
	stop           context.CancelFunc
	stopped        chan struct{}
	consumer       string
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
	if err := l.persist(ctx, l.ensureStream); err != nil {
		return nil, fmt.Errorf("stream %s: %w", l.stream, err)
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

func (l *brokerLink) ensureStream(ctx context.Context) error {
	_, err := l.js.Stream(ctx, l.stream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		_, err = l.js.CreateStream(ctx, jetstream.StreamConfig{Name: l.stream, Subjects: []string{l.stream + ".>"}, MaxAge: 24 * time.Hour})
	}
	return err
}

// persist repeats a request for as long as the broker is only away.
func (l *brokerLink) persist(ctx context.Context, request func(context.Context) error) error {
	for {
		attempt, cancel := context.WithTimeout(ctx, brokerTimeout)
		err := request(attempt)
		cancel()
		if err == nil || !transient(err) || l.js.Conn().IsClosed() {
			return err
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("%w, and the broker did not answer: %w", ctx.Err(), err)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func transient(err error) bool {
	const unavailable = 503
	var refusal *jetstream.APIError
	if errors.As(err, &refusal) {
		return refusal.Code == unavailable && !errors.Is(err, jetstream.ErrJetStreamNotEnabled) && !errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
	}
	return !errors.Is(err, nats.ErrMaxPayload) && !errors.Is(err, jetstream.ErrInvalidStreamName)
}

// Send may store a packet twice. The engine drops the second.
func (l *brokerLink) Send(ctx context.Context, packet *machine.Packet) error {
	data, err := packet.MarshalBinary()
	if err != nil {
		return err
	}
	return l.persist(ctx, func(ctx context.Context) error {
		_, err := l.js.Publish(ctx, l.prefix+subjectToken(packet.To()), data)
		return err
	})
}

// receive makes a new consumer after every break, from the first packet that has not been delivered.
func (l *brokerLink) receive(ctx context.Context) {
	defer close(l.stopped)
	for next := uint64(1); ctx.Err() == nil; {
		var consumer jetstream.Consumer
		err := l.persist(ctx, func(ctx context.Context) (err error) {
			consumer, err = l.js.CreateConsumer(ctx, l.stream, jetstream.ConsumerConfig{
				FilterSubject: l.prefix + subjectToken(l.endpoint.Instance()),
				DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: next,
				AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, InactiveThreshold: time.Minute,
			})
			return err
		})
		if err == nil {
			l.consumer = consumer.CachedInfo().Name
			next, err = l.consume(ctx, consumer, next)
		}
		if err != nil && ctx.Err() == nil {
			l.endpoint.Fail(err)
			return
		}
	}
}

// consume delivers packets until one is missed or the broker falls silent.
func (l *brokerLink) consume(ctx context.Context, consumer jetstream.Consumer, next uint64) (uint64, error) {
	messages, err := consumer.Messages(jetstream.PullHeartbeat(brokerTimeout/2), jetstream.WithMessagesErrOnMissingHeartbeat(true))
	if err != nil {
		return next, nil // making the next consumer shows whether the fault lasts
	}
	defer messages.Stop()
	defer context.AfterFunc(ctx, messages.Stop)()
	for count := uint64(1); ; count++ {
		message, place := nextMessage(messages)
		if place.Consumer != count {
			return next, nil
		}
		packet, err := l.endpoint.Decode(message)
		if err != nil {
			return next, err
		}
		l.endpoint.Deliver(packet)
		next = place.Stream + 1
	}
}

func nextMessage(messages jetstream.MessagesContext) (data []byte, place jetstream.SequencePair) {
	if message, err := messages.Next(); err == nil {
		if metadata, err := message.Metadata(); err == nil {
			return message.Data(), metadata.Sequence
		}
	}
	return nil, place
}

// Close has nothing to wait for: the broker has stored each packet when Send returns.
func (l *brokerLink) Close(ctx context.Context) error {
	l.stop()
	if <-l.stopped; l.consumer != "" && l.js.Conn().IsConnected() {
		ctx, cancel := context.WithTimeout(ctx, brokerTimeout)
		defer cancel()
		_ = l.js.DeleteConsumer(ctx, l.stream, l.consumer) // otherwise the broker does, a minute later
	}
	return nil
}
