// Package parallel shares out numbered jobs among the processors.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For does the jobs that are numbered below count. If some fail, it starts no later ones, and returns the error
// of the first by number. Jobs are started in order, so that is the error that a plain loop would return.
func For(count int, do func(job int) error) error {
	return ForWorkers(count, 1, func() func(job int) error { return do })
}

// ForWorkers is For for small jobs. Each worker calls newWorker once, so that it can keep buffers from job to job,
// and takes a batch of jobs at a time. The caller's goroutine is one of the workers, and the only one for one batch.
func ForWorkers(count, batch int, newWorker func() func(job int) error) error {
	p := &pool{count: count, batch: batch}
	batches := (count + batch - 1) / batch
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), batches) - 1 {
		others.Go(func() { p.work(newWorker()) })
	}
	p.work(newWorker())
	others.Wait()
	return p.err
}

type pool struct {
	count, batch int
	taken        atomic.Int64 // the jobs below it have been given to a worker

	mu     sync.Mutex
	err    error
	failed int // the job that err is from
}

func (p *pool) work(do func(job int) error) {
	for {
		first := int(p.taken.Add(int64(p.batch))) - p.batch
		if first >= p.count {
			return
		}
		for job := first; job < min(first+p.batch, p.count); job++ {
			if err := do(job); err != nil {
				p.fail(job, err)
				return
			}
		}
	}
}

func (p *pool) fail(job int, err error) {
	p.taken.Add(int64(p.count)) // so that no job is left
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err == nil || job < p.failed {
		p.err = err
		p.failed = job
	}
}
