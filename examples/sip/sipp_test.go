package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg/msgtest"
)

// These are the steps of SIPp's scenarios. SIPp fills in what stands in brackets.

func sippRequest(method string, number int, branch, toTag string) string {
	retransmission := ` retrans="500"`
	if method == "ACK" {
		retransmission = ""
	}
	return fmt.Sprintf(`<send%s><![CDATA[
		%s sip:bob@[remote_ip]:[remote_port] SIP/2.0
		Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[call_number]-%s
		From: <sip:ann@[local_ip]>;tag=[call_number]
		To: <sip:bob@[remote_ip]>%s
		Call-ID: [call_id]
		CSeq: %d %[2]s
		Contact: <sip:ann@[local_ip]:[local_port]>
		Max-Forwards: 70
		Content-Length: 0

	]]></send>`, retransmission, method, branch, toTag, number)
}

// sippResponse fails the call if the response is not to the method.
func sippResponse(status int, method string) string {
	return fmt.Sprintf(`<recv response="%d"><action>
		<ereg regexp="%s" search_in="hdr" header="CSeq:" check_it="true" assign_to="method"/>
	</action></recv>`, status, method)
}

var (
	sippInvite     = sippRequest("INVITE", 1, "invite", "") + sippResponse(180, "INVITE")
	sippCancel     = sippRequest("CANCEL", 1, "invite", "") + sippResponse(200, "CANCEL")
	sippBye        = sippRequest("BYE", 2, "bye", "[peer_tag_param]") + sippResponse(200, "BYE")
	sippAnswer     = sippResponse(200, "INVITE")
	sippAck        = sippRequest("ACK", 1, "ack", "[peer_tag_param]")
	sippTerminated = sippResponse(487, "INVITE") + sippRequest("ACK", 1, "invite", "[peer_tag_param]")
)

func TestSIPp(t *testing.T) {
	msgtest.Long(t)
	if _, err := exec.LookPath("sipp"); err != nil && os.Getenv("Z120_ALL_TOOLS") == "" {
		t.Skip("sipp is not installed")
	}
	// Where nothing is lost, nothing is resent either, so that a slow machine changes no scenario.
	const usual = 500 * time.Millisecond
	for _, test := range []struct {
		name     string
		ring, t1 time.Duration
		calls    int
		// scenario is empty for SIPp's own uac.
		scenario, flags string
	}{
		{name: "calls", ring: 10 * time.Millisecond, t1: usual, calls: 2000},
		{
			name: "a tenth lost", ring: 10 * time.Millisecond, t1: usual, calls: 300,
			flags: "-lost 10 -max_invite_retrans 12 -max_non_invite_retrans 12",
		},
		{name: "cancel", ring: never, t1: never, calls: 100, scenario: sippInvite + sippCancel + sippTerminated},
		{name: "bye during ringing", ring: never, t1: never, calls: 100, scenario: sippInvite + sippBye + sippTerminated},
		{
			name: "cancel that crosses the 200", t1: never, calls: 100,
			scenario: sippInvite + sippAnswer + sippCancel + sippAck + sippBye,
		},
		{
			name: "cancel after the ack", t1: never, calls: 100,
			scenario: sippInvite + sippAnswer + sippAck + sippCancel + sippBye,
		},
		{
			name: "cancel of an unknown call", t1: never, calls: 100,
			scenario: sippRequest("CANCEL", 1, "invite", "") + sippResponse(481, "CANCEL"),
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			address := start(t, &server{ring: test.ring, t1: test.t1})
			runSIPp(t, address, test.calls, test.scenario, test.flags)
		})
	}
}

// freePort returns a port on loopback that was free a moment ago.
func freePort(t *testing.T) string {
	t.Helper()
	socket := listen(t)
	check(t, socket.Close())
	return fmt.Sprint(addressOf(socket).Port())
}

func runSIPp(t *testing.T, server net.Addr, calls int, scenario, flags string) {
	t.Helper()
	dir := t.TempDir()
	// SIPp binds a socket for SIP, some for media and one for remote control.
	const loopback = "-i 127.0.0.1 -bind_local -mi 127.0.0.1 -ci 127.0.0.1"
	arguments := strings.Fields(fmt.Sprintf("%s %s -p %s -nostdin -m %d -r 400 -l 50 -trace_err -error_file errors %s",
		server, loopback, freePort(t), calls, flags))
	if scenario == "" {
		arguments = append(arguments, "-sn", "uac")
	} else {
		text := `<?xml version="1.0"?><scenario name="test">` + scenario + `<Reference variables="method"/></scenario>`
		check(t, os.WriteFile(filepath.Join(dir, "scenario.xml"), []byte(text), 0o666))
		arguments = append(arguments, "-sf", "scenario.xml")
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute+30*time.Second)
	defer cancel()
	sipp := exec.CommandContext(ctx, "sipp", arguments...)
	sipp.Dir = dir
	output, err := sipp.CombinedOutput()
	allSucceeded := regexp.MustCompile(fmt.Sprintf(`Successful call +\| +\d+ +\| +%d\s`, calls))
	if err != nil || !allSucceeded.Match(output) {
		errors, _ := os.ReadFile(filepath.Join(dir, "errors"))
		t.Errorf("%v\n%s\n%s", err, output, errors)
	}
}
