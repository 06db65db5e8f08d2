// Mqtt is a client of MQTT 3.1.1. It subscribes to a topic, publishes each line of its input there at QoS 1, and
// prints each message that it gets as a line. After some messages it disconnects.
//
//	seq 2000 | mqtt -broker 127.0.0.1:1883 -topic numbers -count 2000
//
// The order of the packets, their identifiers, the window, the count and the timers are the machine of mqtt.mpr.
// The rest is written by hand: encode.go and decode.go have the bytes of the packets, port.go and batch.go move them,
// and console.go has the lines and the texts of the errors. A section number in a comment is that of the standard.
//
// The end of the input does not end the client: only the count does. It then publishes no more, and waits until the
// broker has acknowledged what was published. Its session is a clean one, with no password and no will, and it does
// not connect again. While its output is blocked it sends no ping, so after a while the broker will close.
package main

// The search cannot end for so many identifiers. chart_test.go proves the chart with smaller constants.
//go:generate go tool z120c gen mqtt.mpr --plain --instance client --max-states 10000 --no-warn undecided

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"net"
	"os"
	"time"
)

// settings are what the flags say.
type settings struct {
	broker    string
	topic     string
	count     int
	keepAlive time.Duration
}

// The bounds of the keep-alive. CONNECT has it in seconds, in two bytes.
const (
	shortestKeepAlive = 10 * time.Millisecond
	longestKeepAlive  = math.MaxUint16 * time.Second
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("mqtt: ")
	var s settings
	flag.StringVar(&s.broker, "broker", "127.0.0.1:1883", "connect to the broker at `ADDRESS`")
	flag.StringVar(&s.topic, "topic", "z120c", "subscribe and publish to the topic `T`")
	flag.IntVar(&s.count, "count", 1, "disconnect after `N` messages")
	flag.DurationVar(&s.keepAlive, "keepalive", 10*time.Second,
		"give up on a broker that is silent for so long, and ping it after half of that")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("%q is no flag; the lines to publish come from the standard input", flag.Arg(0))
	}
	if err := run(context.Background(), s, os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func (s settings) check() error {
	switch {
	case !isTopicName(s.topic):
		return errors.New("-topic must be 1 to 65,535 bytes of UTF-8, without the wildcards + and #")
	case s.count < 0:
		return errors.New("-count must not be negative")
	case s.keepAlive < shortestKeepAlive || s.keepAlive > longestKeepAlive:
		return fmt.Errorf("-keepalive must be from %v to %v", shortestKeepAlive, longestKeepAlive)
	}
	return nil
}

// run is one connection to the broker. A read of the input that blocks may outlast it.
func run(ctx context.Context, s settings, input io.Reader, output io.Writer) error {
	if err := s.check(); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	dialer := net.Dialer{Timeout: s.keepAlive}
	conn, err := dialer.DialContext(ctx, "tcp", s.broker)
	if err != nil {
		return fmt.Errorf("cannot reach the broker: %w", err)
	}
	console := newConsole(s, output)
	go console.readLines(ctx, input, longestText(s.topic))

	ports := ClientPorts{Broker: newPort(conn, s.topic, s.keepAlive), Env: console.report}
	err = RunClient(ctx, ports, console)
	return cmp.Or(console.close(), err)
}
