package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for the program.
func TestMain(m *testing.M) {
	if os.Getenv("Z120_RUN_MQTT") != "" {
		main()
		return
	}
	m.Run()
}

// program runs the client as a process against a broker that sends some packets, and then nothing.
func program(t *testing.T, packets string, flags ...string) (output, errorOutput string, status int) {
	t.Helper()
	listener := listen(t)
	self, err := os.Executable()
	must(t, err)
	flags = append(flags, "-broker", listener.Addr().String(), "-topic", "t")
	client := exec.CommandContext(t.Context(), self, flags...)
	client.Env = append(os.Environ(), "Z120_RUN_MQTT=1")
	var stdout, stderr strings.Builder
	client.Stdout = &stdout
	client.Stderr = &stderr
	must(t, client.Start())
	s := &script{t: t}
	s.accept(listener)
	s.send(packets)
	_ = client.Wait() // the status tells
	return stdout.String(), stderr.String(), client.ProcessState.ExitCode()
}

func TestTheProgramPrintsOnlyTheMessages(t *testing.T) {
	output, errorOutput, status := program(t, connack+suback+atQoS0("a")+atQoS1(1, "b"), "-count", "2")
	want(t, output, "a\nb\n")
	want(t, errorOutput, "")
	want(t, status, 0)
}

func TestTheProgramFailsOnASilentBroker(t *testing.T) {
	output, errorOutput, status := program(t, "", "-keepalive", "500ms")
	want(t, output, "")
	want(t, errorOutput, "mqtt: the broker is silent: it has sent nothing for 500ms\n")
	want(t, status, 1)
}
