package broker

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A pull ends after this many packets or this long, and the next one follows.
const (
	pullBatch  = 500
	pullExpiry = 30 * time.Second
)

// A packetPuller reads the instance's subject, through one consumer after another.
//
// It makes the pull requests itself. The iterators of nats.go time heartbeats by
// the clock alone, which a slow link starves, and hide most of the broker's refusals.
type packetPuller struct {
	link      *brokerLink
	heartbeat time.Duration // how often the broker speaks while it has no packet
	retries   *retryState
	next      uint64 // the sequence number in the stream at which a new consumer starts

	// These belong to the present consumer.
	subject   string // of its pull requests
	batch     int
	delivered uint64
}

// receive delivers packets until ctx ends. If it cannot go on, it fails the instance.
func (l *brokerLink) receive(ctx context.Context) {
	defer close(l.stopped)
	// The broker refuses a heartbeat of more than half the expiry.
	heartbeat := min(max(l.timeout, time.Second), pullExpiry) / 2
	// Half of the timeout is sure to be the broker's own time, and a heartbeat must fit in that.
	p := &packetPuller{link: l, heartbeat: heartbeat, retries: l.newRetryState(3 * heartbeat), next: 1}
	err := p.pullAgainAndAgain(ctx)
	if isForbidden(err) {
		// An instance that sends a few packets and leaves can do without the permission to receive.
		l.pullFailure.Store(&err)
		sleepWithin(ctx, l.timeout)
	}
	if ctx.Err() == nil {
		l.endpoint.Fail(err)
	}
}

// pullAgainAndAgain makes a new consumer after every break, from the first packet that has not been delivered.
func (p *packetPuller) pullAgainAndAgain(ctx context.Context) error {
	for {
		if err := p.replaceConsumer(ctx); err != nil {
			return err
		}
		err := p.consume(ctx)
		if ctx.Err() == nil {
			p.noteFailure(p.subject, err)
		}
		if err := p.retries.afterFailure(ctx, p.subject, err); err != nil {
			return err
		}
	}
}

// noteFailure keeps a cause for Trouble.
func (p *packetPuller) noteFailure(subject string, err error) {
	err = fmt.Errorf("%s: %w", subject, err)
	p.link.pullFailure.Store(&err)
}

func (p *packetPuller) noteSuccess() {
	p.retries.failingSince = time.Time{}
	p.link.pullFailure.Store(nil)
}

// replaceConsumer drops any consumer, and makes one that starts at the next packet.
func (p *packetPuller) replaceConsumer(ctx context.Context) error {
	l := p.link
	l.dropConsumer(ctx)
	// With a name, a request that is repeated makes no second consumer.
	l.consumerName = strings.TrimPrefix(nats.NewInbox(), nats.InboxPrefix)
	config := jetstream.ConsumerConfig{
		Name:          l.consumerName,
		FilterSubject: l.subjectOf(l.endpoint.Instance()),
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:   p.next,
		AckPolicy:     jetstream.AckNonePolicy,
		MemoryStorage: true,
		// This clears up after a crash. A consumer that it takes too early is replaced.
		InactiveThreshold: l.idleLimit(max(time.Minute, l.patience)),
	}
	api := l.creationAPI(config)
	p.subject = l.consumerAPI("MSG.NEXT", config.Name)
	p.batch = pullBatch
	p.delivered = 0
	return l.persist(ctx, api, func(attempt context.Context) error {
		consumer, err := l.js.CreateConsumer(attempt, l.streamName, config)
		if err != nil {
			if ctx.Err() == nil {
				p.noteFailure(api, cmp.Or(context.Cause(attempt), err))
			}
			return err
		}
		if allowed := consumer.CachedInfo().Config.MaxRequestBatch; allowed > 0 {
			p.batch = min(p.batch, allowed)
		}
		return nil
	})
}

// consume delivers the present consumer's packets, and returns why it had to stop.
func (p *packetPuller) consume(ctx context.Context) error {
	conn := p.link.conn
	inbox := conn.NewInbox()
	ctx, release := p.link.permissions.guard(ctx, p.subject, inbox)
	defer release()
	answers, err := conn.SubscribeSync(inbox)
	if err != nil {
		return err
	}
	defer func() { _ = answers.Unsubscribe() }()
	// The batch bounds what can be pending, and a lower limit would drop packets.
	if err := answers.SetPendingLimits(-1, -1); err != nil {
		return err
	}
	request := fmt.Appendf(nil, `{"batch":%d,"expires":%d,"idle_heartbeat":%d}`, p.batch, pullExpiry, p.heartbeat)
	for {
		if err := conn.PublishRequest(p.subject, inbox, request); err != nil {
			return err
		}
		if err := p.readBatch(ctx, answers); err != nil {
			return err
		}
	}
}

// readBatch takes the answers to one pull. It returns nil when the batch is full or the pull has expired.
func (p *packetPuller) readBatch(ctx context.Context, answers *nats.Subscription) error {
	const (
		statusHeartbeat = "100"
		statusExpired   = "408"
	)
	for full := p.delivered + uint64(p.batch); p.delivered < full; {
		var answer *nats.Msg
		err := p.link.awaitAnswer(ctx, p.retries.timeout, func(ctx context.Context) (err error) {
			answer, err = answers.NextMsgWithContext(ctx)
			return err
		})
		if err != nil {
			return err
		}
		switch code := answer.Header.Get("Status"); code {
		case "":
			err = p.deliver(ctx, answer)
		case statusHeartbeat:
			err = p.checkHeartbeat(answer)
		case statusExpired:
			return nil
		default:
			err = fmt.Errorf("%w: %s %s", errPullBroken, code, answer.Header.Get("Description"))
		}
		if err != nil {
			return err
		}
		p.noteSuccess()
	}
	return nil
}

var errPacketMissed = fmt.Errorf("%w: a packet was lost on its way from the broker", errPullBroken)

// checkHeartbeat finds the loss of a packet that no other follows.
func (p *packetPuller) checkHeartbeat(heartbeat *nats.Msg) error {
	sent := heartbeat.Header.Get("Nats-Last-Consumer")
	if sent != "" && sent != strconv.FormatUint(p.delivered, 10) {
		return errPacketMissed
	}
	return nil
}

// deliver hands a packet to the instance, unless one before it is missing.
func (p *packetPuller) deliver(ctx context.Context, message *nats.Msg) error {
	metadata, err := message.Metadata()
	if err != nil {
		return fmt.Errorf("%w: %w", errPullBroken, err)
	}
	if metadata.Sequence.Consumer != p.delivered+1 {
		return errPacketMissed
	}
	packet, err := p.link.endpoint.Decode(message.Data)
	if err != nil {
		return err
	}
	p.link.noteReceived(ctx, metadata.Sequence.Stream)
	p.link.endpoint.Deliver(packet)
	p.delivered++
	p.next = metadata.Sequence.Stream + 1
	return nil
}

// dropConsumer does what the broker would do later by itself, so a failure or a timeout does no harm.
func (l *brokerLink) dropConsumer(ctx context.Context) {
	name := l.consumerName
	l.consumerName = ""
	if name == "" || !l.conn.IsConnected() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, l.timeout)
	defer cancel()
	ctx, release := l.permissions.guard(ctx, l.consumerAPI("DELETE", name), l.replies)
	defer release()
	_ = l.js.DeleteConsumer(ctx, l.streamName, name)
}
