package driver

import (
	"context"
	"errors"
	"io"
	"sync"
	"time"
)

// A Driver runs one stepper on ports and a clock. All its fields belong to the goroutine that calls Run.
type Driver struct {
	core  *Core
	host  *Host
	peers []*peerState
	env   func(context.Context, Message) error

	ctx    context.Context
	cancel context.CancelCauseFunc
	// shutdown is closed when the server begins to shut down. It is nil if there is nobody left to tell of that.
	shutdown <-chan struct{}

	// arrivals has room for the one read of each peer that can be pending.
	arrivals chan arrival
	readers  sync.WaitGroup
	// backlog holds what was read while a send was blocked.
	backlog []arrival

	clock clock
	// lateness is how long the timeout that is due has been put off.
	lateness lateness
	// inputsFirst alternates, so that neither messages nor inputs can starve the others.
	inputsFirst bool
}

// NewDriver returns a driver for one run. The ports are in the order of the table's peers.
func NewDriver(table *Table, options []RunOption, env func(context.Context, Message) error, ports ...Port) *Driver {
	d := &Driver{env: env, arrivals: make(chan arrival, len(ports))}
	for i, port := range ports {
		d.peers = append(d.peers, &peerState{name: table.Peers[i], port: port})
	}
	d.host = NewHost(table, d.send, options)
	d.host.clock = time.Now
	d.host.heedsContext = true
	d.clock.init(d.host)
	return d
}

// Host returns the host for the stepper that the driver is to run.
func (d *Driver) Host() *Host { return d.host }

// Run plays a stepper from a state until its run is over. It closes the ports, and leaves no goroutine behind.
func (d *Driver) Run(ctx context.Context, core *Core, state int) error {
	d.core = core
	d.ctx, d.cancel = context.WithCancelCause(context.WithValue(ctx, restarterKey{}, restarter(&d.clock)))
	closePorts := sync.OnceValue(d.closePorts)
	defer func() {
		d.cancel(nil)
		_ = closePorts()
		d.stopReaders()
		d.clock.stop()
	}()
	// A port need not heed its context if closing it ends its calls.
	defer context.AfterFunc(d.ctx, func() { _ = closePorts() })()

	err := guard(func() error { return d.loop(state) })
	if cause := context.Cause(d.ctx); cause != nil {
		err = cause // whatever else went wrong followed from it
	}
	if err != nil {
		err = d.report(err) // first, since the handler may have last words for a peer
		_ = d.closeGently(closePorts)
		return err
	}
	if err := d.closeGently(closePorts); err != nil {
		return d.report(err)
	}
	return nil
}

// report gives an error the instance and its state, unless the stepper has. It tells the handler.
func (d *Driver) report(err error) error {
	isDescribed := d.core.status == statusFailed && errors.Is(err, d.core.rare.failure)
	if !isDescribed {
		err = d.core.describe(err)
	}
	if d.host.failed != nil {
		d.host.failed(err)
	}
	return err
}

func (d *Driver) loop(state int) error {
	d.core.Enter(state) // so that any error names it
	if err := d.ctx.Err(); err != nil {
		return err
	}
	if server, ok := d.ctx.Value(serverKey{}).(*served); ok && d.core.reactor.hooks().shuttingDown != nil {
		d.shutdown = server.shutdown
	}
	// The stepper asks the clock for the time when it needs it, so it is given none.
	err := d.core.Start(d.ctx, time.Time{}, state)
	for err == nil && !d.core.Done() {
		err = d.ctx.Err()
		if err == nil {
			err = d.react()
		}
	}
	return err
}

func (d *Driver) closePorts() error {
	var err error
	for _, p := range d.peers {
		if closer, ok := p.port.(io.Closer); ok {
			err = errors.Join(err, guard(closer.Close))
		}
	}
	return err
}
