// Package broker carries a run over NATS JetStream. Generated code holds a copy
// of it. It is a module of its own, so that z120c does not depend on NATS.
//
// Each instance has a subject in one stream. A sender stores its packets there,
// and the receiver pulls them through a consumer, which it replaces after any
// break. docs/wire-format.md gives the subjects.
package broker

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"sync"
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
	return l.noteSent(ctx, sequence)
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

// Close stops receiving, and leaves the connection open. It never fails, and
// does not wait for a broker that is away: each packet was stored when Send returned.
func (l *brokerLink) Close(ctx context.Context) error {
	l.stopReceiving()
	<-l.stopped
	l.leaveSeat(ctx)
	l.dropConsumer(ctx)
	return nil
}

var errLossyStream = errors.New("it drops packets before they are read: " +
	"it needs the retention policy `limits`, and no limit for each subject")

// openStream finds or makes the stream, and checks that it keeps packets for a receiver that comes later.
func (l *brokerLink) openStream(ctx context.Context, replicas int) error {
	err := l.findStream(ctx)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		err = l.createStream(ctx, replicas)
	}
	if errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
		err = l.findStream(ctx) // another instance was quicker
	}
	if err != nil {
		return err
	}
	config := l.streamConfig()
	dropsBySubject := config.MaxMsgsPerSubject > 0 && config.Discard == jetstream.DiscardOld
	if config.Retention != jetstream.LimitsPolicy || dropsBySubject {
		return errLossyStream
	}
	return nil
}

func (l *brokerLink) findStream(ctx context.Context) error {
	return l.persist(ctx, "$JS.API.STREAM.INFO."+l.streamName, func(ctx context.Context) (err error) {
		l.stream, err = l.js.Stream(ctx, l.streamName)
		return err
	})
}

// createStream makes the stream with the given number of replicas. For zero it
// tries three in a cluster, and then fewer.
func (l *brokerLink) createStream(ctx context.Context, replicas int) error {
	counts := []int{replicas}
	if replicas == 0 && l.conn.ConnectedClusterName() != "" {
		counts = []int{3, 2, 1}
	}
	config := jetstream.StreamConfig{
		Name:     l.streamName,
		Subjects: []string{l.streamName + ".>"},
		MaxAge:   24 * time.Hour,
	}
	return l.persist(ctx, "$JS.API.STREAM.CREATE."+l.streamName, func(ctx context.Context) (err error) {
		for _, count := range counts {
			config.Replicas = count
			l.stream, err = l.js.CreateStream(ctx, config)
			if !tooFewServers(err) {
				break
			}
		}
		return err
	})
}

// streamConfig returns the stream's settings as they were at Join.
func (l *brokerLink) streamConfig() jetstream.StreamConfig {
	return l.stream.CachedInfo().Config
}

// lastMessage returns the newest message on a subject, or jetstream.ErrMsgNotFound.
func (l *brokerLink) lastMessage(ctx context.Context, subject string) (*jetstream.RawStreamMsg, error) {
	api := "$JS.API.STREAM.MSG.GET." + l.streamName
	if l.streamConfig().AllowDirect {
		api = "$JS.API.DIRECT.GET." + l.streamName + "." + subject
	}
	var message *jetstream.RawStreamMsg
	err := l.persist(ctx, api, func(ctx context.Context) (err error) {
		message, err = l.stream.GetLastMsgForSubject(ctx, subject)
		return err
	})
	return message, err
}

// consumerAPI returns the subject of a request about a consumer, such as INFO.
func (l *brokerLink) consumerAPI(verb, name string) string {
	return "$JS.API.CONSUMER." + verb + "." + l.streamName + "." + name
}

// creationAPI returns the subject of the request that makes or changes a consumer.
func (l *brokerLink) creationAPI(config jetstream.ConsumerConfig) string {
	return l.consumerAPI("CREATE", config.Name) + "." + config.FilterSubject
}

// idleLimit returns how long an unused consumer may be kept: as long as wanted,
// unless the stream allows less. Zero is for ever.
func (l *brokerLink) idleLimit(wanted time.Duration) time.Duration {
	allowed := l.streamConfig().ConsumerLimits.InactiveThreshold
	if allowed > 0 && (wanted == 0 || wanted > allowed) {
		return allowed
	}
	return wanted
}

var errUsedID = errors.New("this instance has taken part in a run with this id before, " +
	"and would be handed its packets: give each run an id of its own")

// A runSeat is the record in the broker that an instance has joined a run. It
// can be claimed only once, which is how a run id that is used again is found.
//
// The seat is a message on a subject of its own. A stream drops its oldest
// messages first, so the seat is written again to outlive the packets that the
// instance has handled: before it gets the first, when it leaves, and in between
// as often as renewalInterval says.
//
// An account that may not publish the seat can still make consumers, or it could
// not receive. Its seat is a durable consumer, which is never read.
type runSeat struct {
	subject    string
	ticket     string // tells this claim from any other
	isConsumer bool
	isMissing  bool // the account may not make consumers either, so no old packet can reach it
	claimedAt  time.Time

	mu        sync.Mutex // guards the rest, which Send and receive share
	newest    uint64     // the highest sequence number of a packet that was sent or received
	covered   uint64     // the seat outlives the packets up to this one
	renewedAt time.Time
	received  bool // whether any packet has been received
}

// renewalInterval bounds by how much a packet can outlive the seat of an instance that has crashed.
const renewalInterval = time.Minute

// claimSeat takes the instance's seat, or returns errUsedID.
func (l *brokerLink) claimSeat(ctx context.Context) error {
	seat := &l.seat
	seat.subject = l.subjectOf(l.endpoint.Instance()) + "%joined"
	seat.ticket = nats.NewInbox()
	seat.claimedAt = time.Now()
	seat.renewedAt = seat.claimedAt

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
func (l *brokerLink) noteSent(ctx context.Context, sequence uint64) error {
	if !l.seat.note(sequence, false) {
		return nil
	}
	return l.keepSeat(ctx)
}

// noteReceived is called before a packet is delivered.
func (l *brokerLink) noteReceived(ctx context.Context, sequence uint64) error {
	if !l.seat.note(sequence, true) {
		return nil
	}
	return l.keepSeat(ctx)
}

// note records a packet, and reports whether the seat is due to be written again.
func (s *runSeat) note(sequence uint64, incoming bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.newest = max(s.newest, sequence)
	isFirst := incoming && !s.received
	s.received = s.received || incoming
	return sequence > s.covered && (isFirst || time.Since(s.renewedAt) > renewalInterval)
}

func (l *brokerLink) keepSeat(ctx context.Context) error {
	if err := l.persist(ctx, l.renewalSubject(), l.renewSeat); err != nil {
		return fmt.Errorf("recording that the run id is in use: %w", err)
	}
	return nil
}

// leaveSeat makes one attempt to have the seat outlive all of the instance's
// packets. A failure does not undo the run: it leaves the seat as a crash would.
func (l *brokerLink) leaveSeat(ctx context.Context) {
	l.seat.mu.Lock()
	outlived := l.seat.newest > l.seat.covered
	l.seat.mu.Unlock()
	if outlived && l.conn.IsConnected() {
		_ = l.requestOnce(ctx, l.renewalSubject(), l.timeout, l.renewSeat)
	}
}

func (l *brokerLink) renewalSubject() string {
	if l.seat.isConsumer {
		return l.creationAPI(l.seatConsumer())
	}
	return l.seat.subject
}

// renewSeat makes one attempt to write the seat again.
func (l *brokerLink) renewSeat(ctx context.Context) error {
	seat := &l.seat
	if seat.isMissing {
		return nil
	}
	seat.mu.Lock()
	covered := seat.newest
	seat.mu.Unlock()

	var err error
	if seat.isConsumer {
		_, err = l.js.CreateOrUpdateConsumer(ctx, l.streamName, l.seatConsumer())
	} else {
		covered, err = l.publish(ctx, seat.subject, []byte(seat.ticket))
	}
	if err != nil {
		return err
	}

	seat.mu.Lock()
	defer seat.mu.Unlock()
	seat.covered = max(seat.covered, covered)
	seat.renewedAt = time.Now()
	return nil
}
