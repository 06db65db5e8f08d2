package driver

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

func runMain(arguments string, players ...Player) string {
	var out strings.Builder
	status := Main(strings.Fields(arguments), &out, &out, players...)
	return fmt.Sprint(out.String(), status)
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, errTest }

func TestMainPrintsItsRuns(t *testing.T) {
	want(t, runMain("-runs 2 -max-events 1", player("a", "S #<x> S")),
		`{"run":0,"instance":"a","kind":"action","text":"<x>"}
{"run":0,"kind":"cut"}
{"run":1,"instance":"a","kind":"action","text":"<x>"}
{"run":1,"kind":"cut"}
0`)
}

func TestMainDependsOnlyOnItsSeed(t *testing.T) {
	a := player("a", "S #x S, S #y S")
	first := runMain("-seed 7", a)
	want(t, []bool{runMain("-seed 7", a) == first, runMain("-seed 8", a) == first}, "[true false]")
}

func TestMainsExitStatus(t *testing.T) {
	for arguments, status := range map[string]int{"-h": 0, "-what": 2, "more": 2, "": 1} {
		want(t, Main(strings.Fields(arguments), brokenWriter{}, io.Discard), fmt.Sprint(status))
	}
}
