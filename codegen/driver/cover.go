package driver

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// Coverage lists the transitions that a handler took, and those that it never did, as "State: Event".
type Coverage struct{ Taken, Missed []string }

type edge[S, E any] struct {
	state S
	event E
}

// A coverer is a pilot that heads for the transitions that have not been taken.
type coverer[S State[S, E], E ~int] struct {
	letters []Letter
	coding  Coding
	samples []Message
	planned edge[S, E]
	taken   map[edge[S, E]]bool
	tries   map[edge[S, E]]int
	turns   map[string]int
}

// Cover makes runs until each transition of a machine is taken, or has been tried a few times.
func Cover[S State[S, E], E ~int](start S, letters []Letter, coding Coding, samples []Message, run func(RunOption) error) (report Coverage, err error) {
	c := &coverer[S, E]{letters: letters, coding: coding, samples: samples, taken: map[edge[S, E]]bool{}, tries: map[edge[S, E]]int{}, turns: map[string]int{}}
	for err == nil && c.promising(start) {
		err = run(func(s *settings) { s.pilot, s.observers = c, append(s.observers, c.observe) })
	}
	reaches(start, func(S, E) bool { return true }, func(s S) bool {
		for _, e := range s.Expected() {
			if text := fmt.Sprint(s, ": ", e); c.taken[edge[S, E]{s, e}] {
				report.Taken = append(report.Taken, text)
			} else {
				report.Missed = append(report.Missed, text)
			}
		}
		return false
	})
	return report, err
}

func (c *coverer[S, E]) due(s S, e E) bool {
	return !c.taken[edge[S, E]{s, e}] && c.tries[edge[S, E]{s, e}] < 2+2*len(c.samples)
}

// passable gives up on a branch that the handler once took, and now refuses again and again.
func (c *coverer[S, E]) passable(s S, e E) bool {
	const mostTries = 1000
	return c.due(s, e) || c.taken[edge[S, E]{s, e}] && c.tries[edge[S, E]{s, e}] < mostTries
}

func (c *coverer[S, E]) promising(from S) bool {
	return reaches(from, c.passable, func(s S) bool { return slices.ContainsFunc(s.Expected(), func(e E) bool { return c.due(s, e) }) })
}

func (c *coverer[S, E]) plan(state int, peers []*Peer, timers map[string]<-chan time.Time) error {
	s := S(state)
	c.planned = edge[S, E]{state: s}
	for _, e := range s.Expected() {
		next, _ := s.Next(e)
		if (c.due(s, e) || c.passable(s, e) && c.promising(next)) && (c.planned.event == 0 || c.tries[edge[S, E]{s, e}] < c.tries[c.planned]) {
			c.planned.event = e
		}
	}
	if c.tries[c.planned]++; c.planned.event == 0 {
		return ErrDone
	}
	for _, p := range peers {
		p.Port, p.busy = sink{}, true
		if c.letters[c.planned.event].receives() && c.letters[c.planned.event].Peer == p.Name {
			p.early, p.earlyIn = c.sample(), -1
		}
	}
	for _, e := range s.Expected() {
		if expired := make(chan time.Time); c.letters[e].Kind == "timeout" {
			if timers[c.letters[e].Name] = expired; e == c.planned.event {
				close(expired)
			}
		}
	}
	return nil
}

func (c *coverer[S, E]) input() (e int, sample Message) {
	if !c.letters[c.planned.event].awaited() {
		return 0, nil
	}
	if !c.letters[c.planned.event].receives() {
		sample = c.sample()
	}
	return int(c.planned.event), sample
}

func (c *coverer[S, E]) sample() (m Message) {
	name := c.letters[c.planned.event].Name
	if own := slices.DeleteFunc(slices.Clone(c.samples), func(m Message) bool { return m.MessageName() != name }); len(own) > 0 {
		c.turns[name]++
		return own[(c.turns[name]-1)%len(own)]
	}
	if zero := c.coding.Messages[name]; zero != nil {
		m, _ = zero(c.coding, nil)
	}
	return m
}

func (c *coverer[S, E]) observe(happened TraceEvent) {
	for _, e := range c.planned.state.Expected() {
		if c.letters[e].By(happened.Instance) == happened {
			c.taken[edge[S, E]{c.planned.state, e}] = true
		}
	}
}

// A sink is never read.
type sink struct{ Port }

func (sink) Send(context.Context, Message) error { return nil }
