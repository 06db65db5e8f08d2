package main

import (
	"errors"
	"io"
	"testing"
	"testing/synctest"
)

func TestWhatComesDuringAWriteGoesOutInOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, output := io.Pipe()
		w := newBatchWriter(output)
		for _, part := range []string{"a", "b", "c"} {
			must(t, w.add([]byte(part)))
			synctest.Wait()
		}
		buffer := make([]byte, 10)
		for _, batch := range []string{"a", "bc"} {
			n, err := reader.Read(buffer)
			must(t, err)
			want(t, string(buffer[:n]), batch)
		}
		must(t, w.Close())
	})
}

func TestAFullBatchWaitsUntilTheWriteEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, output := io.Pipe()
		w := newBatchWriter(output)
		must(t, w.add([]byte("being written")))
		synctest.Wait()
		must(t, w.add(make([]byte, fullBatch)))
		added := make(chan error, 1)
		go func() { added <- w.add([]byte("x")) }()
		synctest.Wait()
		want(t, len(added), 0)

		broken := errors.New("broken")
		reader.CloseWithError(broken)
		want(t, <-added, broken)
		want(t, w.Close(), broken)
	})
}
