package benchmarks

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
)

const (
	mqttWindow = 16 // as in examples/mqtt/mqtt.mpr
	mqttTopic  = "lines"
)

// BenchmarkMQTT has examples/mqtt and Paho publish lines at QoS 1, and get them back from the same Mosquitto.
// An op is one line. The example also pays for its process and its pipes, and Paho does not.
func BenchmarkMQTT(b *testing.B) {
	const count = 5000
	broker := startMosquitto(b)
	client := filepath.Join(b.TempDir(), "mqtt")
	build := exec.CommandContext(b.Context(), "go", "build", "-C", "../../..", "-o", client, "./examples/mqtt")
	if output, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	var lines strings.Builder
	for i := range count {
		fmt.Fprintln(&lines, "this is line number", i)
	}
	checked := func(echo func(b *testing.B, broker, lines string) string) func(int) {
		return func(int) {
			if echo(b, broker, lines.String()) != lines.String() {
				b.Fatal("other lines have come back")
			}
		}
	}
	compare(b, count, checked(example(client).echo), contender{"paho", checked(echoWithPaho)})
}

// An example is the path of the built client.
type example string

func (e example) echo(b *testing.B, broker, lines string) string {
	b.Helper()
	count := strconv.Itoa(strings.Count(lines, "\n"))
	client := exec.CommandContext(b.Context(), string(e), "-broker", broker, "-topic", mqttTopic, "-count", count)
	client.Stdin = strings.NewReader(lines)
	client.Stderr = os.Stderr
	output, err := client.Output()
	must(b, err)
	return string(output)
}

func echoWithPaho(b *testing.B, broker, lines string) string {
	b.Helper()
	await := func(token paho.Token) {
		<-token.Done()
		must(b, token.Error())
	}
	client := paho.NewClient(paho.NewClientOptions().AddBroker("tcp://" + broker).SetAutoReconnect(false))
	await(client.Connect())
	defer client.Disconnect(1000)

	var output strings.Builder
	hasAll := make(chan struct{})
	await(client.Subscribe(mqttTopic, 1, func(_ paho.Client, m paho.Message) {
		output.Write(m.Payload())
		output.WriteByte('\n')
		if output.Len() == len(lines) {
			close(hasAll)
		}
	}))
	var flying []paho.Token
	for line := range strings.Lines(lines) {
		if len(flying) == mqttWindow {
			await(flying[0])
			flying = flying[1:]
		}
		flying = append(flying, client.Publish(mqttTopic, 1, false, strings.TrimSuffix(line, "\n")))
	}
	await(flying[len(flying)-1])
	select {
	case <-hasAll:
	case <-time.After(time.Minute):
		b.Fatal("not all lines have come back to Paho")
	}
	return output.String()
}

// startMosquitto returns the address of a broker on loopback that neither delays nor drops a message.
func startMosquitto(b *testing.B) string {
	b.Helper()
	program, err := exec.LookPath("mosquitto")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/mosquitto") // which is not on the path of a user
	}
	if err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		b.Skip("mosquitto is not installed")
	}
	must(b, err)
	free, err := new(net.ListenConfig).Listen(b.Context(), "tcp", "127.0.0.1:0")
	must(b, err)
	address := free.Addr().(*net.TCPAddr)
	must(b, free.Close())

	config := filepath.Join(b.TempDir(), "mosquitto.conf")
	const settings = "listener %d 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 0\n" +
		"connection_messages false\n"
	must(b, os.WriteFile(config, fmt.Appendf(nil, settings, address.Port), 0o600))
	broker := exec.CommandContext(b.Context(), program, "-c", config)
	log, err := broker.StderrPipe()
	must(b, err)
	must(b, broker.Start())
	b.Cleanup(func() { _ = broker.Wait() })
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if strings.HasSuffix(lines.Text(), " running") {
			return address.String()
		}
	}
	b.Fatal("mosquitto does not start")
	return ""
}
