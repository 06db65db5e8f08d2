package plaintest

import (
	"os"
	"strings"
	"testing"
)

// A Variant is a protocol with data from testdata/protocols, perhaps with a planted fault.
type Variant struct {
	Name string
	// HasFailure says that an assertion can fail.
	HasFailure bool
	// Hole is the message and the instance of the only hole, as in "ack at sender". It says nothing with a failure.
	Hole string

	file, old, new string
}

// Variants returns bit.mpr and credit.mpr, and each with some faults.
func Variants() []Variant {
	const ignoring = "  par;\n    all: loop <0,inf> begin;\n" +
		"      sender: in ack(_) from found receiver;\n    loop end;\n"
	return []Variant{
		{Name: "bit", file: "bit"},
		{Name: "bit takes any ack", file: "bit", old: "in ack(bit)", new: "in ack(_)", HasFailure: true},
		{Name: "bit takes any data", file: "bit", old: "got == want", new: "true", HasFailure: true},
		{Name: "bit ignores no ack", file: "bit", old: ignoring, Hole: "ack at sender"},
		{Name: "credit", file: "credit"},
		{Name: "credit sends one more", file: "credit", old: "flying < 3", new: "flying <= 3", HasFailure: true},
	}
}

// Text returns the variant's document. The test must be in a package two folders below the root.
func (v Variant) Text(t testing.TB) string {
	t.Helper()
	content, err := os.ReadFile("../../testdata/protocols/" + v.file + ".mpr")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(string(content), v.old) {
		t.Fatalf("%s.mpr has no %q", v.file, v.old)
	}
	return strings.ReplaceAll(string(content), v.old, v.new)
}
