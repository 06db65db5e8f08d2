package main

import (
	"io"
	"sync"
)

// fullBatch is the size from which a batch takes no more, and add waits.
const fullBatch = 64 << 10

// A batchWriter writes on a goroutine of its own, so that what is given to it meanwhile goes out in one system call.
// Unlike a bufio.Writer it needs no flush, for which the driver has no hook.
type batchWriter struct {
	mu sync.Mutex
	// changed is signalled whenever one of the fields below changes.
	changed  *sync.Cond
	batch    []byte
	isClosed bool
	err      error

	finished chan struct{}
}

func newBatchWriter(output io.Writer) *batchWriter {
	w := &batchWriter{finished: make(chan struct{})}
	w.changed = sync.NewCond(&w.mu)
	go w.writeBatches(output)
	return w
}

// add appends to the next batch. Its error is that of an earlier one.
func (w *batchWriter) add(data []byte) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	for w.err == nil && len(w.batch) >= fullBatch {
		w.changed.Wait()
	}
	if w.err != nil {
		return w.err
	}
	w.batch = append(w.batch, data...)
	w.changed.Broadcast()
	return nil
}

// Close waits until all has been written, or a write has failed. It may be called again.
func (w *batchWriter) Close() error {
	w.mu.Lock()
	w.isClosed = true
	w.changed.Broadcast()
	w.mu.Unlock()
	<-w.finished
	return w.err
}

func (w *batchWriter) writeBatches(output io.Writer) {
	defer close(w.finished)
	for batch := w.nextBatch(nil); len(batch) > 0; batch = w.nextBatch(batch) {
		if _, err := output.Write(batch); err != nil {
			w.fail(err)
			return
		}
	}
}

// nextBatch waits for a batch, and leaves the room of a written one in its place. It returns none after the close.
func (w *batchWriter) nextBatch(written []byte) []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	for len(w.batch) == 0 && !w.isClosed {
		w.changed.Wait()
	}
	batch := w.batch
	w.batch = written[:0]
	w.changed.Broadcast()
	return batch
}

func (w *batchWriter) fail(err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.err = err
	w.changed.Broadcast()
}
