package driver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A Peer is another instance. No more than one of its messages is ever read ahead.
type Peer struct {
	Name string
	Port
	busy    bool
	early   Message
	earlyIn int // the state that put it off
}

// An Arrival is the result of a Receive.
type Arrival struct {
	From    *Peer
	Message Message
	err     error
}

// Read waits for a message. With one peer, it does so on this goroutine.
func (d *Driver[S, E]) Read() Arrival {
	if p := d.Peers[0]; len(d.Peers) == 1 && !p.busy && len(d.closed) == 0 && p.early == nil {
		m, err := p.Receive(d.ctx)
		return Arrival{p, m, err}
	}
	select {
	case a := <-d.Arrivals():
		return a
	case <-d.ctx.Done():
		return Arrival{d.Peers[0], nil, d.ctx.Err()}
	}
}

// Arrivals makes sure that every peer is listened to. A close arrives again in a state in which it ends the run.
func (d *Driver[S, E]) Arrivals() <-chan Arrival {
	for _, p := range d.Peers {
		switch {
		case d.closed[p.Name] && !p.busy && d.judgeClose(p) != nil:
			p.busy = true
			d.arrivals <- Arrival{p, nil, io.EOF}
		case p.early != nil && p.earlyIn != int(d.State):
			d.arrivals <- Arrival{p, p.early, nil}
			p.early, p.busy = nil, true
		case p.early == nil && !p.busy && !d.closed[p.Name]:
			p.busy = true
			spawn(&d.readers, func() {
				a := Arrival{From: p}
				a.err = guard(func() (err error) { a.Message, err = p.Receive(d.ctx); return err })
				d.arrivals <- a
			})
		}
	}
	return d.arrivals
}

func (d *Driver[S, E]) judgeClose(closed *Peer) error {
	open := func(_ S, e E) bool { return !d.closed[d.letters[e].Peer] }
	has := func(s S, isOpen bool) bool {
		return slices.ContainsFunc(s.Expected(), func(e E) bool { return open(s, e) == isOpen })
	}
	if d.State.Final() && (!has(d.State, true) || len(d.closed) == len(d.Peers)) {
		return ErrDone
	} else if !reaches(d.State, open, S.Final) && reaches(d.State, open, func(s S) bool { return has(s, false) }) {
		return fmt.Errorf("%w: %s has closed: %w", ErrProtocol, closed.Name, io.ErrUnexpectedEOF)
	}
	return nil
}

// Take gives a message to its handler, if the state has its event.
func Take[M any, S State[S, E], E ~int](ctx context.Context, d *Driver[S, E], a Arrival, e E, m M, handle func(context.Context, M) error) error {
	if _, ok := d.State.Next(e); !ok || a.err != nil {
		return d.Stray(a, e)
	}
	a.From.busy = false
	return d.Local(e, handle(ctx, m))
}

// Stray deals with an arrival that the state does not take. Its event is zero if no state does.
func (d *Driver[S, E]) Stray(a Arrival, e E) error {
	switch a.From.busy = false; {
	case errors.Is(a.err, io.EOF), a.err == nil && a.Message == nil: // the latter as from a bufio.Scanner
		d.closed[a.From.Name] = true
		return d.judgeClose(a.From)
	case a.err != nil:
		return fmt.Errorf("receiving from %s: %w", a.From.Name, a.err)
	case e != 0 && reaches(d.State, func(_ S, e E) bool { return !d.letters[e].receives() || d.letters[e].Peer != a.From.Name },
		func(s S) bool { _, ok := s.Next(e); return ok }):
		a.From.early, a.From.earlyIn = a.Message, int(d.State)
		return nil
	}
	reply, err := d.hooks.Unexpected(d.ctx, d.State, a.Message)
	if reply != nil {
		err = errors.Join(err, a.From.Send(d.ctx, reply))
	}
	if err != nil {
		return fmt.Errorf("%w: %s sent %q, a %T; expected %v", err, a.From.Name, a.Message.MessageName(), a.Message, d.State.Expected())
	}
	return nil
}
