package driver

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"
)

type stream struct {
	io.Reader
	io.Writer
}

func (stream) Close() error { return nil }

func linesFrom(input io.Reader) Port { return tableOf(echo).Coding.Lines(stream{Reader: input}, 60) }

func TestLinesAreWritten(t *testing.T) {
	var out strings.Builder
	must(t, tableOf(echo).Coding.Lines(stream{Writer: &out}, 60).Send(background, note{Name: "ask", N: 1}))
	want(t, out.String(), `{"message":"ask","payload":{"Name":"ask","N":1}}`+"\n")
}

func TestLinesAreRead(t *testing.T) {
	for text, wanted := range map[string]string{
		`{"message":"ask","payload":{"N":1}}`: "{ 1} <nil>",
		`{"message":"ask"}`:                   "{ 0} <nil>",
		`{"message":"what"}`:                  "{what []} <nil>",
		`{"message":"ask","payload":1}`:       "protocol violation: message ask",
		`{"message"`:                          "unexpected end of JSON",
		strings.Repeat(" ", 61):               "too long",
		"":                                    "<nil> EOF",
	} {
		wantText(t, fmt.Sprintln(linesFrom(strings.NewReader(text)).Receive(background)), wanted)
	}
}

func TestFailureInMidLineIsReportedAfterTheWholeLines(t *testing.T) {
	input := io.MultiReader(strings.NewReader(`{"message":"ask"}`+"\n"+`{"mess`), iotest.ErrReader(errTest))
	port := linesFrom(iotest.DataErrReader(input))
	_, err := port.Receive(background)
	must(t, err)
	_, err = port.Receive(background)
	wantIs(t, err, errTest)
}

func TestContextEndsACallOfALinesPort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		near, _ := net.Pipe()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		wantIs(t, tableOf(echo).Coding.Lines(near, 60).Send(ctx, say("ask")), io.ErrClosedPipe)
	})
}
