package main

import (
	"strings"
	"testing"
)

func TestRunsWithActivitiesConform(t *testing.T) {
	for name, request := range map[string]string{"socket": `"ping"`, "broker": `"pingreq"`} {
		trace := succeed(t, "", "run", "--plain", protocol(name), "--runs", "200", "--format", "json")
		conform := []string{"conform", "--plain", protocol(name), "--trace", "-"}
		succeed(t, trace, conform...)
		succeed(t, trace, append(conform, "--instance", "client")...)

		var withoutPings strings.Builder
		for line := range strings.Lines(trace) {
			if !strings.Contains(line, request) {
				withoutPings.WriteString(line)
			}
		}
		o := invoke(withoutPings.String(), conform...)
		if o.status != exitFault || !strings.Contains(o.stderr, "[nonconforming]") {
			t.Errorf("%s without its pings: status %d\n%s", name, o.status, o.stderr)
		}
	}
}
