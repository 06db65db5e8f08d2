package broker

import (
	"cmp"
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// receive makes a new consumer after every break, from the first packet that has not been delivered.
func (l *brokerLink) receive(ctx context.Context) {
	defer close(l.stopped)
	for next := uint64(1); ctx.Err() == nil; {
		l.dropConsumer(ctx)
		var consumer jetstream.Consumer
		err := l.persist(ctx, "$JS.API.CONSUMER.CREATE.", func(ctx context.Context) (err error) {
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
			err = cmp.Or(err, l.forbidden("$JS.API.CONSUMER.MSG.NEXT."))
		}
		if err != nil && ctx.Err() == nil {
			l.endpoint.Fail(err)
			return
		}
	}
}

// consume delivers packets until one is missed or the broker falls silent.
func (l *brokerLink) consume(ctx context.Context, consumer jetstream.Consumer, next uint64) (uint64, error) {
	messages, err := consumer.Messages(jetstream.PullHeartbeat(min(max(l.timeout, time.Second)/2, 15*time.Second)), jetstream.WithMessagesErrOnMissingHeartbeat(true))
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

// dropConsumer does what the broker would a minute later.
func (l *brokerLink) dropConsumer(ctx context.Context) {
	if l.consumer != "" && l.js.Conn().IsConnected() {
		ctx, cancel := context.WithTimeout(ctx, l.timeout)
		defer cancel()
		_ = l.js.DeleteConsumer(ctx, l.stream, l.consumer)
	}
	l.consumer = ""
}
