package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// persist repeats a request on a subject for as long as the broker is only away.
func (l *brokerLink) persist(ctx context.Context, subject string, request func(context.Context) error) error {
	for timeout, since := l.timeout, time.Now(); ; {
		attempt, cancel := context.WithTimeout(ctx, timeout)
		err := request(attempt)
		cancel()
		if err == nil || !transient(err) || l.js.Conn().IsClosed() {
			return err
		}
		switch refusal := l.forbidden(subject); {
		case refusal != nil:
			return refusal
		case !l.js.Conn().IsConnected():
			since = time.Now()
		case time.Since(since) > l.patience:
			return fmt.Errorf("the broker has failed a request for %v: %w", l.patience, err)
		case errors.Is(err, context.DeadlineExceeded):
			timeout *= 2
		}
		select {
		case <-ctx.Done():
			return fmt.Errorf("%w, and the broker did not answer: %w", ctx.Err(), err)
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// forbidden returns the broker's complaint about a subject, or about the inbox for answers.
// It is no answer to the request, which only times out.
func (l *brokerLink) forbidden(subject string) error {
	conn := l.js.Conn()
	inbox := `Subscription to "` + cmp.Or(conn.Opts.InboxPrefix, "_INBOX") + "."
	if err := conn.LastError(); errors.Is(err, nats.ErrPermissionViolation) && (strings.Contains(err.Error(), `Publish to "`+subject) || strings.Contains(err.Error(), inbox)) {
		return err
	}
	return nil
}

// transient lists what a restart or an election causes. Any other error cannot pass.
func transient(err error) bool {
	const unavailable = 503
	var refusal *jetstream.APIError
	if errors.As(err, &refusal) {
		return refusal.Code == unavailable && !errors.Is(err, jetstream.ErrJetStreamNotEnabled) && !errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
	}
	return slices.ContainsFunc([]error{
		context.DeadlineExceeded, context.Canceled, nats.ErrTimeout, nats.ErrNoResponders, nats.ErrDisconnected,
		nats.ErrConnectionReconnecting, nats.ErrReconnectBufExceeded, jetstream.ErrNoStreamResponse,
	}, func(passing error) bool { return errors.Is(err, passing) }) || errors.As(err, new(net.Error))
}

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	var refusal *jetstream.APIError
	return errors.As(err, &refusal) && slices.Contains(codes, refusal.ErrorCode)
}

func isTaken(err error) bool {
	const wrongLastSequence, wrongLastSequenceOfReplicas = 10071, 10164
	return hasCode(err, wrongLastSequence, wrongLastSequenceOfReplicas)
}

func tooFewServers(err error) bool {
	const noPeers, insufficientResources, noReplicas = 10005, 10023, 10074
	return hasCode(err, noPeers, insufficientResources, noReplicas)
}
