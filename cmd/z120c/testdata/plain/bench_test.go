package protocols

import (
	"context"
	"net"
	"slices"
	"testing"
	"time"
)

var background = context.Background()

func onPipes(b *boss) error { return Run(background, Handlers{b, &worker{}}) }

func onChannels(b *boss) error {
	jobs, results := make(chan JobMessage), make(chan ResultMessage)
	defer close(jobs)
	go func() {
		for m := range jobs {
			results <- ResultMessage(m)
		}
	}()
	for b.left > 0 {
		job, _ := b.SendJobToWorker(background)
		jobs <- job
		b.sum += (<-results).Number
	}
	return nil
}

func connected() (near, far Port) {
	listener, _ := net.Listen("tcp", "127.0.0.1:0")
	defer listener.Close()
	dialed, _ := net.Dial("tcp", listener.Addr().String())
	accepted, _ := listener.Accept()
	return NewLinesPort(dialed, 1000), NewLinesPort(accepted, 1000)
}

func onConn(b *boss) error {
	near, far := connected()
	go RunWorker(background, WorkerPorts{far}, &worker{})
	return RunBoss(background, BossPorts{near}, b)
}

func onConnByHand(b *boss) error {
	near, far := connected()
	go func() {
		for m, err := far.Receive(background); err == nil; m, err = far.Receive(background) {
			far.Send(background, ResultMessage(m.(JobMessage)))
		}
	}()
	for b.left > 0 {
		job, _ := b.SendJobToWorker(background)
		near.Send(background, job)
		m, err := near.Receive(background)
		if err != nil {
			return err
		}
		b.sum += m.(ResultMessage).Number
	}
	return nil
}

func compare(b *testing.B, rounds int64, generated, byHand func(*boss) error) {
	var times [2][]float64
	for b.Loop() {
		for i, run := range []func(*boss) error{generated, byHand} {
			h, start := &boss{left: rounds}, time.Now()
			if err := run(h); err != nil || h.sum != 1000*rounds {
				b.Fatal(err, h.sum)
			}
			times[i] = append(times[i], float64(time.Since(start)))
		}
	}
	median := func(list []float64) float64 { return slices.Sorted(slices.Values(list))[len(list)/2] }
	b.ReportMetric(median(times[0])/float64(2*rounds), "ns/message")
	b.ReportMetric(median(times[0])/median(times[1]), "time/by-hand")
}

func BenchmarkPlainPipes(b *testing.B) { compare(b, 300_000, onPipes, onChannels) }
func BenchmarkPlainConn(b *testing.B)  { compare(b, 10_000, onConn, onConnByHand) }
