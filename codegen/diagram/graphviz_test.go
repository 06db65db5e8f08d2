package diagram

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestComplaintsOfDotAreExplained(t *testing.T) {
	failed := errors.New("exit status 1")
	for _, test := range []struct {
		err             error
		complaint, want string
	}{
		{nil, "Layout type: dot", "<nil>"},
		{nil, `There is no layout engine support for "nop"`, "dot lacks a layout plugin"},
		{failed, `Layout type: "nop" not recognized`, "dot lacks a layout plugin"},
		{failed, `Format: "png" not recognized`, "dot cannot write png"},
		{failed, "out of memory", "dot: exit status 1: out of memory"},
	} {
		if got := fmt.Sprint(explain(test.err, test.complaint, PNG)); !strings.HasPrefix(got, test.want) {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestStandaloneSVG(t *testing.T) {
	got := standaloneSVG([]byte(`<!DOCTYPE svg><svg width="1"><g id="a" class="b"><g id="c"></g></g></svg>`), "x<y")
	const want = `<svg role="img" width="1">` + "\n" + `<title>x&lt;y</title><g class="b"><g></g></g></svg>`
	if string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestDateIsBlanked(t *testing.T) {
	for pdf, want := range map[string]string{"a/CreationDate (D:1)b": "a" + strings.Repeat(" ", 19) + "b", "(a)": "(a)"} {
		if got := string(withoutDate([]byte(pdf))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
