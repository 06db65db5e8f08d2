package broker

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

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
