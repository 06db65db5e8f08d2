package broker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var errUsedID = errors.New("this instance has taken part in a run with this id before, " +
	"and would be handed its packets: give each run an id of its own")

// A runSeat is the record in the broker that an instance has joined a run. It
// can be claimed only once, which is how a run id that is used again is found.
//
// The seat is a message on a subject of its own. A stream drops its oldest
// messages first, so the seat is written again to outlive the packets that the
// instance has handled: before it gets the first, when it leaves, and in between
// as often as renewalInterval says. The run goes on if such a renewal fails.
//
// An account that may not publish the seat can still make consumers, or it could
// not receive. Its seat is a durable consumer, which is never read.
type runSeat struct {
	subject    string
	ticket     string // tells this claim from any other
	isConsumer bool
	isMissing  bool // the account may not make consumers either, so no old packet can reach it
	claimedAt  time.Time

	mu       sync.Mutex // guards the rest, which Send and receive share
	newest   uint64     // the highest sequence number of a packet that was sent or received
	covered  uint64     // the seat outlives the packets up to this one
	triedAt  time.Time  // of the claim, or of the last attempt to renew
	received bool       // whether any packet has been received
}

// renewalInterval bounds by how much a packet can outlive the seat of an instance
// that has crashed, as long as renewals succeed.
const renewalInterval = time.Minute

// claimSeat takes the instance's seat, or returns errUsedID.
func (l *brokerLink) claimSeat(ctx context.Context) error {
	seat := &l.seat
	seat.subject = l.subjectOf(l.endpoint.Instance()) + "%joined"
	seat.ticket = nats.NewInbox()
	seat.claimedAt = time.Now()
	seat.triedAt = seat.claimedAt

	// This comes first, or it would find the seat that is claimed below.
	if err := l.refuseEarlierRun(ctx); err != nil {
		return err
	}
	err := l.claimSubject(ctx)
	if forbidsSubject(err, seat.subject) {
		seat.isConsumer = true
		return l.claimConsumer(ctx)
	}
	return err
}

// claimSubject stores the ticket on the seat's subject, which must be empty.
func (l *brokerLink) claimSubject(ctx context.Context) error {
	seat := &l.seat
	attempts := 0
	err := l.persist(ctx, seat.subject, func(ctx context.Context) (err error) {
		attempts++
		onlyIfEmpty := jetstream.WithExpectLastSequencePerSubject(0)
		seat.covered, err = l.publish(ctx, seat.subject, []byte(seat.ticket), onlyIfEmpty)
		return err
	})
	if !isTaken(err) {
		return err
	}
	if attempts == 1 {
		return errUsedID
	}
	// It may have been taken by an attempt whose answer was lost.
	taken, err := l.lastMessage(ctx, seat.subject)
	if err != nil {
		return fmt.Errorf("cannot tell whether the id has been used: %w", err)
	}
	if string(taken.Data) != seat.ticket {
		return errUsedID
	}
	return nil
}

// claimConsumer takes the seat for an account that may not publish it.
func (l *brokerLink) claimConsumer(ctx context.Context) error {
	// The account may have had the permission in an earlier run.
	_, err := l.lastMessage(ctx, l.seat.subject)
	if err == nil {
		return errUsedID
	}
	if !foundNothing(err) {
		return err
	}
	// Making a consumer again succeeds only with the same settings, and so with the same ticket.
	config := l.seatConsumer()
	err = l.persist(ctx, l.creationAPI(config), func(ctx context.Context) error {
		_, err := l.js.CreateConsumer(ctx, l.streamName, config)
		return err
	})
	switch {
	case errors.Is(err, jetstream.ErrConsumerExists):
		return errUsedID
	case isForbidden(err):
		l.seat.isMissing = true
	case err != nil:
		return fmt.Errorf("the account may not publish to %s, and a consumer cannot take its place: %w",
			l.seat.subject, err)
	}
	return nil
}

// seatConsumer returns the settings of a seat that outlives every packet that is stored by now.
func (l *brokerLink) seatConsumer() jetstream.ConsumerConfig {
	var lifetime time.Duration // for ever, like the packets
	if maxAge := l.streamConfig().MaxAge; maxAge > 0 {
		// The broker may count from the claim, and starts its timer again only for a new value.
		lifetime = time.Since(l.seat.claimedAt) + maxAge + renewalInterval
	}
	hash := sha256.Sum256([]byte(l.seat.subject))
	name := "joined-" + hex.EncodeToString(hash[:16])
	return jetstream.ConsumerConfig{
		Name:        name,
		Durable:     name,
		Description: l.seat.ticket,
		// A permission to make consumers may be limited to this filter.
		FilterSubject:     l.subjectOf(l.endpoint.Instance()),
		AckPolicy:         jetstream.AckNonePolicy,
		InactiveThreshold: l.idleLimit(lifetime),
	}
}

// refuseEarlierRun finds an earlier run that left no message as its seat: by a
// packet that the instance has sent, or by a seat that is a consumer.
func (l *brokerLink) refuseEarlierRun(ctx context.Context) error {
	self := l.endpoint.Instance()
	for _, instance := range l.endpoint.Instances() {
		if instance == self {
			continue
		}
		last, err := l.lastMessage(ctx, l.subjectOf(instance))
		if foundNothing(err) {
			continue
		}
		if err != nil {
			return err
		}
		// A packet that cannot be read is for its receiver to report.
		if packet, err := l.endpoint.Decode(last.Data); err == nil && packet.From() == self {
			return errUsedID
		}
	}
	if l.stream.CachedInfo().State.Consumers == 0 {
		return nil
	}
	name := l.seatConsumer().Name
	err := l.persist(ctx, l.consumerAPI("INFO", name), func(ctx context.Context) error {
		_, err := l.js.Consumer(ctx, l.streamName, name)
		return err
	})
	switch {
	case err == nil:
		return errUsedID
	case foundNothing(err):
		return nil
	}
	return err
}

// foundNothing reports whether a lookup came back empty, or was not allowed.
// An account needs no permission to look, since the claim itself is the main check.
func foundNothing(err error) bool {
	return errors.Is(err, jetstream.ErrMsgNotFound) || errors.Is(err, jetstream.ErrConsumerNotFound) || isForbidden(err)
}

// noteSent is called when a packet has been stored.
func (l *brokerLink) noteSent(ctx context.Context, sequence uint64) {
	renewalIsDue := l.seat.note(sequence, false)
	if renewalIsDue {
		l.renewSeat(ctx)
	}
}

// noteReceived is called before a packet is delivered.
func (l *brokerLink) noteReceived(ctx context.Context, sequence uint64) {
	renewalIsDue := l.seat.note(sequence, true)
	if renewalIsDue {
		l.renewSeat(ctx)
	}
}

// note records a packet, and reports whether the caller is to renew the seat. The
// interval starts again whether or not that succeeds, or a stream that refuses the
// seat would be asked once for each packet.
func (s *runSeat) note(sequence uint64, incoming bool) (renewalIsDue bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.newest = max(s.newest, sequence)
	isFirst := incoming && !s.received
	s.received = s.received || incoming
	renewalIsDue = sequence > s.covered && (isFirst || time.Since(s.triedAt) > renewalInterval)
	if renewalIsDue {
		s.triedAt = time.Now()
	}
	return renewalIsDue
}

// leaveSeat tries to have the seat outlive all of the instance's packets.
func (l *brokerLink) leaveSeat(ctx context.Context) {
	l.seat.mu.Lock()
	outlived := l.seat.newest > l.seat.covered
	l.seat.mu.Unlock()
	if outlived && l.conn.IsConnected() {
		l.renewSeat(ctx)
	}
}

// renewSeat makes one attempt to write the seat again, and waits at most two Timeouts for it.
//
// A failure leaves the seat as a crash would, and is no reason to hold up this run:
// a full stream can still be read. The deadline goes by the clock, since it would take
// Patience to tell a dead link from a slow one, which carries the request all the same.
func (l *brokerLink) renewSeat(ctx context.Context) {
	seat := &l.seat
	if seat.isMissing {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, 2*l.timeout)
	defer cancel()
	ctx, release := l.permissions.guard(ctx, l.renewalSubject(), l.replies)
	defer release()
	covered, err := l.writeSeat(ctx)
	if err != nil {
		return
	}
	seat.mu.Lock()
	defer seat.mu.Unlock()
	seat.covered = max(seat.covered, covered)
}

func (l *brokerLink) renewalSubject() string {
	if l.seat.isConsumer {
		return l.creationAPI(l.seatConsumer())
	}
	return l.seat.subject
}

// writeSeat writes a seat that has been claimed, and returns the sequence number up to which it outlives packets.
func (l *brokerLink) writeSeat(ctx context.Context) (covered uint64, err error) {
	seat := &l.seat
	if !seat.isConsumer {
		return l.publish(ctx, seat.subject, []byte(seat.ticket))
	}
	seat.mu.Lock()
	covered = seat.newest
	seat.mu.Unlock()
	_, err = l.js.CreateOrUpdateConsumer(ctx, l.streamName, l.seatConsumer())
	return covered, err
}
