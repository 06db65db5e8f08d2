package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"
)

// A permissionWatch ends the requests on one connection that the account may not make.
//
// The broker does not answer such a request. It sends an error to the connection
// as a whole, where the next error takes its place in LastError. Only the error
// handler sees every one.
type permissionWatch struct {
	mu       sync.Mutex
	requests map[*watchedRequest]bool
}

type watchedRequest struct {
	subject string
	inbox   string // the subscription that takes the answer
	refuse  context.CancelCauseFunc
}

// A connection gets one watch, however many runs use it, so that handlers do not pile up.
var (
	permissionWatchesMu sync.Mutex
	permissionWatches   = map[*nats.Conn]*permissionWatch{}
)

// watchPermissions returns the connection's watch. A new one goes in front of
// the error handler, and stays for the life of the connection.
func watchPermissions(conn *nats.Conn) *permissionWatch {
	permissionWatchesMu.Lock()
	defer permissionWatchesMu.Unlock()
	if known := permissionWatches[conn]; known != nil {
		return known
	}
	for other := range permissionWatches {
		if other.IsClosed() {
			delete(permissionWatches, other)
		}
	}
	w := &permissionWatch{requests: map[*watchedRequest]bool{}}
	permissionWatches[conn] = w
	previous := conn.ErrorHandler()
	conn.SetErrorHandler(func(conn *nats.Conn, subscription *nats.Subscription, err error) {
		w.report(err)
		if previous != nil {
			previous(conn, subscription, err)
		}
	})
	return w
}

// guard returns a context that ends when the broker forbids the subject or the
// inbox, with the broker's error as its cause. The function releases it.
func (w *permissionWatch) guard(ctx context.Context, subject, inbox string) (context.Context, func()) {
	ctx, refuse := context.WithCancelCause(ctx)
	request := &watchedRequest{subject: subject, inbox: inbox, refuse: refuse}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.requests[request] = true
	return ctx, func() {
		refuse(nil)
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.requests, request)
	}
}

func (w *permissionWatch) report(err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for request := range w.requests {
		if forbidsSubject(err, request.subject) || forbidsInbox(err, request.inbox+`"`) {
			request.refuse(err)
		}
	}
}

// earlierRefusal returns the connection's last error, if that explains why a
// request got no answer. It finds what the watch cannot: an inbox that was
// forbidden before the request, or anything once the handler has been replaced.
func (l *brokerLink) earlierRefusal(subject string) error {
	err := l.conn.LastError()
	anyInbox := cmp.Or(l.conn.Opts.InboxPrefix, "_INBOX") + "."
	if forbidsSubject(err, subject) || forbidsInbox(err, anyInbox) {
		return err
	}
	return nil
}

func isForbidden(err error) bool {
	return errors.Is(err, nats.ErrPermissionViolation)
}

func forbidsSubject(err error, subject string) bool {
	return isForbidden(err) && strings.Contains(err.Error(), fmt.Sprintf("Publish to %q", subject))
}

func forbidsInbox(err error, prefix string) bool {
	return isForbidden(err) && strings.Contains(err.Error(), `Subscription to "`+prefix)
}
