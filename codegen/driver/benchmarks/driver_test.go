package benchmarks

import (
	"context"
	"net"
	"sync"
	"testing"
)

type boss struct {
	BossDefaults
	left, sum int64
}

func (b *boss) DecideStart(context.Context) (BossStartChoice, error) {
	if b.left == 0 {
		return BossStartEnd, nil
	}
	return BossStartSendJob, nil
}

func (b *boss) SendJobToWorker(context.Context) (JobMessage, error) {
	b.left--
	return JobMessage{Number: 1000, Text: "hello"}, nil
}

func (b *boss) ReceiveResultFromWorker(_ context.Context, m ResultMessage) error {
	b.sum += m.Number
	return nil
}

type worker struct {
	WorkerDefaults
	job JobMessage
}

func (w *worker) ReceiveJobFromBoss(_ context.Context, m JobMessage) error {
	w.job = m
	return nil
}

func (w *worker) SendResultToBoss(context.Context) (ResultMessage, error) {
	return ResultMessage(w.job), nil
}

// exchanging returns a contender's function that has a boss exchange so many messages, and checks the results.
func exchanging(b *testing.B, run func(*boss) error) func(messages int) {
	b.Helper()
	return func(messages int) {
		jobs := int64(messages / 2)
		h := &boss{left: jobs}
		must(b, run(h))
		if h.sum != 1000*jobs {
			b.Fatalf("the results add up to %d", h.sum)
		}
	}
}

// BenchmarkPipe compares the driver on a Pipe with two goroutines on unbuffered channels.
func BenchmarkPipe(b *testing.B) {
	ctx := b.Context()
	generated := func(h *boss) error { return Run(ctx, Handlers{Boss: h, Worker: &worker{}}) }
	byHand := func(h *boss) error {
		jobs := make(chan JobMessage)
		results := make(chan ResultMessage)
		defer close(jobs)
		go func() {
			for job := range jobs {
				results <- ResultMessage(job)
			}
		}()
		for h.left > 0 {
			job, _ := h.SendJobToWorker(ctx)
			jobs <- job
			h.sum += (<-results).Number
		}
		return nil
	}
	compare(b, 100_000, exchanging(b, generated), contender{"by-hand", exchanging(b, byHand)})
}

// onConnection runs the two sides on the ends of a TCP connection, with the same codec.
func onConnection(b *testing.B, lead func(*boss, Port) error, follow func(Port)) func(*boss) error {
	b.Helper()
	return func(h *boss) error {
		listener, err := new(net.ListenConfig).Listen(b.Context(), "tcp", "127.0.0.1:0")
		must(b, err)
		defer func() { _ = listener.Close() }()
		dialed, err := new(net.Dialer).DialContext(b.Context(), "tcp", listener.Addr().String())
		must(b, err)
		accepted, err := listener.Accept()
		must(b, err)
		defer func() { _ = accepted.Close() }()

		var follower sync.WaitGroup
		follower.Go(func() { follow(NewLinesPort(accepted, 1000)) })
		defer follower.Wait()
		defer func() { _ = dialed.Close() }()
		return lead(h, NewLinesPort(dialed, 1000))
	}
}

// BenchmarkConn compares the driver on a net.Conn with the same loop written by hand.
func BenchmarkConn(b *testing.B) {
	ctx := b.Context()
	generated := onConnection(b,
		func(h *boss, port Port) error { return RunBoss(ctx, BossPorts{Worker: port}, h) },
		func(port Port) { _ = RunWorker(ctx, WorkerPorts{Boss: port}, &worker{}) },
	)
	lead := func(h *boss, port Port) error {
		for h.left > 0 {
			job, _ := h.SendJobToWorker(ctx)
			must(b, port.Send(ctx, job))
			result, err := port.Receive(ctx)
			must(b, err)
			h.sum += result.(ResultMessage).Number
		}
		return nil
	}
	follow := func(port Port) {
		for {
			job, err := port.Receive(ctx)
			if err != nil || port.Send(ctx, ResultMessage(job.(JobMessage))) != nil {
				return
			}
		}
	}
	byHand := onConnection(b, lead, follow)
	compare(b, 4000, exchanging(b, generated), contender{"by-hand", exchanging(b, byHand)})
}
