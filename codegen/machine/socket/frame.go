package socket

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A status is what the sender of a frame says of itself.
type status uint8

const (
	finished status = 1 << iota // it needs no more packets
	settled                     // it has finished, and needs no more acknowledgements
	informed                    // it knows that the receiver has finished
)

func (s status) has(flag status) bool { return s&flag != 0 }

// A frame with no body carries only its status and its acknowledgement.
type frame struct {
	status   status
	received uint64 // packets, over the whole run
	body     []byte
}

// frameHeader is the size of a frame's length, status and acknowledgement.
const frameHeader = 4 + 1 + 8

var errFrame = errors.New("bad frame")

func appendFrame(b []byte, f frame) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(len(f.body)))
	b = append(b, byte(f.status))
	b = binary.BigEndian.AppendUint64(b, f.received)
	return append(b, f.body...)
}

// readFrame reuses the buffer for the body, and refuses a long one before it allocates.
func readFrame(r *bufio.Reader, buffer []byte, limit int) (frame, error) {
	header, err := r.Peek(frameHeader)
	if err != nil {
		return frame{}, err
	}
	size := binary.BigEndian.Uint32(header)
	f := frame{status: status(header[4]), received: binary.BigEndian.Uint64(header[5:])}
	switch {
	case uint64(size) > uint64(limit):
		return frame{}, fmt.Errorf("%w: %d bytes, where the limit is %d", errFrame, size, limit)
	case f.status > finished|settled|informed:
		return frame{}, fmt.Errorf("%w: unknown status %d", errFrame, f.status)
	}
	_, _ = r.Discard(frameHeader) // cannot fail after Peek
	f.body = slices.Grow(buffer[:0], int(size))[:size]
	_, err = io.ReadFull(r, f.body)
	return f, err
}
