// Package spread shares out work among the processors.
package spread

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Jobs does those numbered below count. Each processor calls newWorker once, for the function that does its jobs.
func Jobs(count int, newWorker func() func(job int)) {
	const batch = 16
	var taken atomic.Int64
	work := func() {
		for do := newWorker(); ; {
			end := int(taken.Add(batch))
			if end-batch >= count {
				return
			}
			for job := end - batch; job < min(end, count); job++ {
				do(job)
			}
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0)-1, count/batch) {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
