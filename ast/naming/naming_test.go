package naming

import (
	"strings"
	"testing"
)

func TestExportedCamel(t *testing.T) {
	long := strings.Repeat("a", 49)
	for text, want := range map[string]string{
		"connect_req":    "ConnectReq",
		"CONNECT_REQ":    "ConnectReq",
		"getURL":         "GetURL",
		"user id 2":      "UserID2",
		"404 é":          "X404É",
		"客户":             "X客户",
		"":               "X",
		long:             "A" + long[1:],
		long[2:] + " b":  "A" + long[3:] + "B",
		long[2:] + " bc": "A" + long[3:],
	} {
		if got := Exported(Camel(text)); got != want {
			t.Errorf("%q becomes %q, want %q", text, got, want)
		}
	}
}
