// Package lsp serves package editor over the Language Server Protocol.
//
// Notifications are taken in order, and an edit does no more than parse its file. A request keeps the
// snapshot that was current when it came, and runs beside later ones. Analyses run in the background,
// and an edit cancels those that it makes stale. Diagnostics are sent only for the latest snapshot.
package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
	"github.com/z120c/z120c/cmd/z120c/internal/preview"
)

// Config is what the command line gives to the server.
type Config struct {
	Version string
	// ClientProcess is the editor's process, with which the server ends. It is 0 if not given.
	ClientProcess int
	// Options reads flags that come from the editor's settings, after those of the command line.
	Options func(flags []string) (*editor.Options, error)
}

// ErrNoShutdown says that the editor asked for the exit, or its process ended, without asking for a shutdown first.
var ErrNoShutdown = errors.New("exit without shutdown")

type phase int32

const (
	starting phase = iota
	running
	stopping
)

type server struct {
	protocol.UnimplementedServer
	config       Config
	client       protocol.Client
	life         context.Context // ends with the server
	exit         context.CancelCauseFunc
	phase        atomic.Int32
	previews     *preview.Server
	uris         spellings
	explanations explanations
	// secondSpellings has the URIs that refuseSecondSpelling refuses.
	secondSpellings sync.Map
	// commandLine has the options that hold until the editor gives settings without a fault.
	commandLine *editor.Options
	// These are set by Initialize.
	abilities  abilities
	firstFlags []string

	// scanning makes readers of the disk take turns, so that no older state of it replaces a newer.
	scanning sync.Mutex
	roots    []string // the folders of the workspace

	// mu is held while diagnostics are sent, too. That is why none can be for a version that has been replaced.
	mu       sync.Mutex
	snapshot *editor.Snapshot
	changed  chan struct{} // closed when the snapshot is replaced
	edited   string        // the path of the file that was opened or changed last
	shown    map[string]shown
	progress chan struct{} // an analysis has finished
}

// Serve answers an editor until it says exit, or the input ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer, config Config) error {
	options, err := config.Options(nil)
	if err != nil {
		return err
	}
	conn := jsonrpc2.NewConn(newStream(in, out), jsonrpc2.WithCodec(codec{}))
	s := &server{
		config:      config,
		client:      protocol.ClientDispatcher(conn),
		commandLine: options,
		snapshot:    editor.NewSnapshot(options),
		changed:     make(chan struct{}),
		progress:    make(chan struct{}, 1),
		shown:       map[string]shown{},
	}
	s.life, s.exit = context.WithCancelCause(ctx)
	defer s.exit(nil)
	s.previews = preview.NewServer(s.life, s.current)
	if config.ClientProcess > 0 {
		go s.exitWith(config.ClientProcess)
	}
	dispatch := protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler)
	conn.Go(s.life, s.survive(protocol.CancelHandler(s.admit(dispatch))))
	select {
	case <-conn.Done():
		return conn.Err()
	case <-s.life.Done():
	}
	if errors.Is(context.Cause(s.life), ErrNoShutdown) {
		return ErrNoShutdown
	}
	return nil
}

// survive keeps the connection, which the library would end on a panic, or on an error in a notification.
func (s *server) survive(next jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (result any, err error) {
		method := strings.Clone(request.Method())
		isCall := request.IsCall()
		// The library reuses a request's context at once, which would crash one that is derived from it
		// and still watches it.
		ctx = context.WithoutCancel(ctx)
		panicked := s.guard(method, func() { result, err = next(ctx, request) })
		if panicked {
			err = jsonrpc2.ErrInternal
		}
		switch {
		case !isCall && err != nil && !errors.Is(err, jsonrpc2.ErrMethodNotFound):
			s.log(protocol.MessageTypeWarning, "%s: %v", method, err)
		case isCall && errors.Is(err, jsonrpc2.ErrParse): // the library's word for parameters of the wrong type
			return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
		case isCall:
			return result, err
		}
		return nil, nil
	}
}

// guard tells the user of a panic in some work, and lets the server go on.
func (s *server) guard(what string, work func()) (panicked bool) {
	defer func() {
		if fault := recover(); fault != nil {
			panicked = true
			s.tell(protocol.MessageTypeError, "internal error in %s; please report it: %v\n%s",
				what, fault, debug.Stack())
		}
	}()
	work()
	return false
}

// tell shows a message to the user.
func (s *server) tell(kind protocol.MessageType, format string, args ...any) {
	message := "z120c: " + fmt.Sprintf(format, args...)
	_ = s.client.ShowMessage(s.life, &protocol.ShowMessageParams{Type: kind, Message: message})
}

func (s *server) log(kind protocol.MessageType, format string, args ...any) {
	_ = s.client.LogMessage(s.life, &protocol.LogMessageParams{Type: kind, Message: fmt.Sprintf(format, args...)})
}

type snapshotKey struct{}

func snapshotOf(ctx context.Context) *editor.Snapshot {
	return ctx.Value(snapshotKey{}).(*editor.Snapshot)
}

// admit refuses what comes too early or too late, and lets the next message in while a request is answered.
func (s *server) admit(next jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, request *jsonrpc2.Request) (any, error) {
		method := request.Method()
		now := phase(s.phase.Load())
		ctx = withGivenURIs(ctx, request.Params())
		switch {
		case method == protocol.MethodExit, method == protocol.MethodInitialize && now == starting:
			return next(ctx, request)
		case now == starting:
			return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "initialize comes first")
		case now == stopping, method == protocol.MethodInitialize:
			return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "it is too late for "+method)
		}
		if err := s.refuseSecondSpelling(method, documentIn(ctx)); err != nil {
			return nil, err
		}
		switch {
		case !request.IsCall(), method == protocol.MethodShutdown:
			return next(ctx, request)
		case method == protocol.MethodTextDocumentRename: // whose edits must fit the files that are not open
			s.rescanWith((*editor.Snapshot).ScanThoroughly)
		}
		snapshot, _ := s.current()
		jsonrpc2.Async(ctx)
		result, err := next(context.WithValue(ctx, snapshotKey{}, snapshot), request)
		if ctx.Err() != nil {
			return nil, protocol.ErrRequestCancelled
		}
		return result, err
	}
}

func (s *server) current() (snapshot *editor.Snapshot, replaced <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.snapshot, s.changed
}

// update replaces the snapshot. The function runs under the lock.
func (s *server) update(change func(*editor.Snapshot) *editor.Snapshot) {
	s.mu.Lock()
	defer s.mu.Unlock()
	next := change(s.snapshot)
	if next != s.snapshot {
		close(s.changed)
		s.snapshot = next
		s.changed = make(chan struct{})
	}
}

// patience is how long a hover or a quick fix may search, or wait for an analysis. After that it answers with
// what is known, and a fix that has not been tried in time is not offered.
const patience = 2 * time.Second

func failed(err error) error {
	return jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed), err.Error())
}
