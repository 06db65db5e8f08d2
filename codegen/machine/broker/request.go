package broker

import (
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// persist repeats a request until it succeeds, fails in a way that cannot pass,
// has failed for Patience on a live connection, or ctx ends. The subject is the
// one to which the request is published.
func (l *brokerLink) persist(ctx context.Context, subject string, request func(context.Context) error) error {
	retries := l.newRetryState(l.timeout)
	retries.failingSince = time.Now()
	for {
		err := l.requestOnce(ctx, subject, retries.timeout, request)
		if err == nil {
			return nil
		}
		if err := retries.afterFailure(ctx, subject, err); err != nil {
			return err
		}
	}
}

// requestOnce makes one attempt, which ends at once if the account may not make it.
func (l *brokerLink) requestOnce(
	ctx context.Context, subject string, timeout time.Duration, request func(context.Context) error,
) error {
	ctx, release := l.permissions.guard(ctx, subject, l.replies)
	defer release()
	return l.awaitAnswer(ctx, timeout, request)
}

// awaitAnswer calls wait, and ends its context when the answer is overdue. The
// error is then the reason for that, in place of the context's.
func (l *brokerLink) awaitAnswer(ctx context.Context, timeout time.Duration, wait func(context.Context) error) error {
	// nats.go would give a context without a deadline one of five seconds.
	const never = 365 * 24 * time.Hour
	ctx, release := context.WithTimeout(ctx, never)
	defer release()
	ctx, cancel := context.WithCancelCause(ctx)

	checked := make(chan struct{})
	check := time.AfterFunc(timeout/2, func() {
		defer close(checked)
		cancel(l.confirmSilence(ctx, timeout/2))
	})
	defer func() {
		cancel(nil)
		if !check.Stop() {
			<-checked
		}
	}()

	err := wait(ctx)
	if err != nil && errors.Is(err, ctx.Err()) {
		return context.Cause(ctx)
	}
	return err
}

// confirmSilence tells a broker that does not answer from a link that is slow.
// It returns errNoAnswer for the first, unless the connection fails or ctx ends.
//
// A clock alone cannot tell them apart, and a request that is repeated on a slow
// link only queues behind its own first copy. But a connection keeps its order.
// When one ping has come back, the server has read the request. When a second
// has, all that the server sent in the time between has arrived.
func (l *brokerLink) confirmSilence(ctx context.Context, allowance time.Duration) error {
	if err := l.roundTrip(ctx); err != nil {
		return err
	}
	sleepWithin(ctx, allowance)
	if err := l.roundTrip(ctx); err != nil {
		return err
	}
	return errNoAnswer
}

// roundTrip pings the server and waits for its reply, for as long as messages keep coming.
func (l *brokerLink) roundTrip(ctx context.Context) error {
	limit := max(l.patience, l.timeout)
	for ctx.Err() == nil && l.conn.IsConnected() {
		received := l.conn.Stats().InMsgs
		pinging, cancel := context.WithTimeout(ctx, limit)
		err := l.conn.FlushWithContext(pinging)
		cancel()
		switch {
		case err == nil:
			return nil
		case !errors.Is(err, context.DeadlineExceeded):
			return l.connectionTrouble()
		case l.conn.IsConnected() && l.conn.Stats().InMsgs == received:
			return fmt.Errorf("nothing has come from the broker for %v: "+
				"the link is dead, or so slow that it needs a longer Patience", limit)
		}
	}
	return l.connectionTrouble()
}

// A retryState decides whether something that has failed is tried again.
type retryState struct {
	link         *brokerLink
	timeout      time.Duration // for the next attempt
	failingSince time.Time     // zero if the last attempt worked
	reconnects   uint64        // the connection's count at the last failure
	last         error         // the last failure that the end of the context did not cause
}

func (l *brokerLink) newRetryState(timeout time.Duration) *retryState {
	return &retryState{link: l, timeout: timeout, reconnects: l.conn.Stats().Reconnects}
}

// afterFailure returns nil when it is time for another attempt, or else the error to give up with.
func (r *retryState) afterFailure(ctx context.Context, subject string, err error) error {
	l := r.link
	switch {
	case ctx.Err() != nil:
		return r.interrupted(ctx, subject)
	case l.conn.IsClosed():
		return l.connectionTrouble()
	case !transient(err):
		return err
	}
	unanswered := errors.Is(err, errNoAnswer)
	if refusal := l.earlierRefusal(subject); unanswered && refusal != nil {
		return refusal
	}
	r.last = err

	reconnects := l.conn.Stats().Reconnects
	switch {
	case !l.conn.IsConnected() || reconnects != r.reconnects:
		r.failingSince = time.Now() // Patience is only for a broker that is there
	case r.failingSince.IsZero():
		r.failingSince = time.Now()
	case time.Since(r.failingSince) > l.patience:
		return fmt.Errorf("the broker has failed a request to %s for %v: %w", subject, l.patience, err)
	case unanswered:
		// The broker is busy, or the slow link lies beyond the first server.
		remaining := l.patience - time.Since(r.failingSince)
		r.timeout = max(r.timeout, min(2*r.timeout, remaining))
	}
	r.reconnects = reconnects

	const interval = 50 * time.Millisecond // keeps a failure that comes at once from spinning
	sleepWithin(ctx, interval)
	if ctx.Err() != nil {
		return r.interrupted(ctx, subject)
	}
	return nil
}

// interrupted returns the error for a context that has ended, with what the request was waiting for.
func (r *retryState) interrupted(ctx context.Context, subject string) error {
	cause := r.last
	if !r.link.conn.IsConnected() {
		cause = r.link.connectionTrouble()
	}
	if cause == nil {
		return fmt.Errorf("%w, and the broker had not answered a request to %s", whyEnded(ctx), subject)
	}
	return fmt.Errorf("%w, and the last request to %s failed: %w", whyEnded(ctx), subject, cause)
}

// sleepWithin returns after the duration, or when ctx ends.
func sleepWithin(ctx context.Context, duration time.Duration) {
	alarm := time.NewTimer(duration)
	defer alarm.Stop()
	select {
	case <-alarm.C:
	case <-ctx.Done():
	}
}

var (
	// A forbidden request also gets no answer, so the text allows for a refusal that went unseen.
	errNoAnswer   = errors.New("no answer came: the broker is overloaded, or the account lacks a permission")
	errBrokerAway = errors.New("the broker is not connected")
	errPullBroken = errors.New("the pull broke off")
)

// transient reports whether a restart or an election can cause an error, so that it may pass.
func transient(err error) bool {
	const unavailable = 503
	var refusal *jetstream.APIError
	if errors.As(err, &refusal) {
		disabled := errors.Is(err, jetstream.ErrJetStreamNotEnabled) ||
			errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount)
		return refusal.Code == unavailable && !disabled
	}
	for _, passing := range []error{
		errNoAnswer, errBrokerAway, errPullBroken,
		nats.ErrTimeout, nats.ErrNoResponders, nats.ErrDisconnected,
		nats.ErrConnectionReconnecting, nats.ErrReconnectBufExceeded, jetstream.ErrNoStreamResponse,
	} {
		if errors.Is(err, passing) {
			return true
		}
	}
	return errors.As(err, new(net.Error))
}

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	var refusal *jetstream.APIError
	return errors.As(err, &refusal) && slices.Contains(codes, refusal.ErrorCode)
}

// isTaken reports whether a message was refused because its subject was not empty.
func isTaken(err error) bool {
	const (
		wrongLastSequence           = 10071
		wrongLastSequenceOfReplicas = 10164
	)
	return hasCode(err, wrongLastSequence, wrongLastSequenceOfReplicas)
}

// tooFewServers reports whether a stream was refused for the number of its replicas.
func tooFewServers(err error) bool {
	const (
		noPeers               = 10005
		insufficientResources = 10023
		noReplicas            = 10074
	)
	return hasCode(err, noPeers, insufficientResources, noReplicas)
}

// connectionTrouble describes a connection that is down, with the reason if nats.go has one.
func (l *brokerLink) connectionTrouble() error {
	state := errBrokerAway
	if l.conn.IsClosed() {
		state = nats.ErrConnectionClosed
	}
	// A missing permission does not take a connection down.
	if last := l.conn.LastError(); last != nil && !isForbidden(last) {
		return fmt.Errorf("%w: %w", state, last)
	}
	return state
}

// whyEnded returns an error that is both the error of a context and its cause.
func whyEnded(ctx context.Context) error {
	cause := context.Cause(ctx)
	if errors.Is(cause, ctx.Err()) {
		return cause
	}
	return fmt.Errorf("%w: %w", ctx.Err(), cause)
}
