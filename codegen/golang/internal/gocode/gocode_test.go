package gocode

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

func TestScope(t *testing.T) {
	s := Scope{Taken: SetOf("Taken")}
	names := make([]string, 6)
	s.Claim(&names[0], "Alone", "a")
	s.Claim(&names[1], "Twin", "b")
	s.Claim(&names[2], "Twin", "c")
	s.Claim(&names[3], "Twin", "c")
	s.Claim(&names[4], "Taken", "d")
	s.Settle()
	next := s.Next()
	next.Claim(&names[5], "Alone", "e")
	next.Settle()
	// The suffixes are released.
	if got := strings.Join(names, " "); got != "Alone Twin_a253 Twin_b23f Twin_0fd8 Taken_d814 Alone_75ba" {
		t.Error(got)
	}
}

func TestPackageName(t *testing.T) {
	for folder, want := range map[string]string{
		"My-Shop": "myshop", "2go": "protocol2go", "type": "protocoltype", "": "protocol",
		"main": "protocolmain", "init": "protocolinit", "documentation": "protocoldocumentation",
	} {
		if got := PackageName(folder); got != want {
			t.Errorf("%q: got %s, want %s", folder, got, want)
		}
	}
}

// messagesOf returns the messages of a graph that has m, declared with some types and used with each list of arguments.
func messagesOf(declared []string, uses ...string) *Messages {
	g := &msg.Graph{Declarations: map[string]msg.Declaration{"m": {Types: declared}}}
	messages := NewMessages(g, false)
	for _, arguments := range uses {
		messages.Of(&msg.Event{Name: "m", Arguments: arguments}).Identifier = "M"
	}
	return messages
}

func TestFieldsAreInferred(t *testing.T) {
	for want, m := range map[string]*Messages{
		"":                                   messagesOf(nil, ""),
		"Arg1 int, Arg2 float64":             messagesOf(nil, "-1, 2.5"),
		"Arg1 bool, Arg2 bool":               messagesOf(nil, "TRUE, false"),
		"Arg1 string, Arg2 string":           messagesOf(nil, "-, ."),
		"A float64, B string, C int":         messagesOf(nil, "a := 1, b = 1, c", "2.5, true, 3"),
		"A int, B string, C string":          messagesOf(nil, "1 =: a, b = 'x', c = \"x\"", "z, 1, 1"),
		"A int, B []byte":                    messagesOf(nil, "a: 1, b: Octet_String"),
		"Count int, Arg2 bool, X int":        messagesOf([]string{"count : Natural", "Boolean"}, "'x', 1, x := 1"),
		"Arg1 string":                        messagesOf([]string{"long"}, "1"),
		"Arg1 string, Arg2 string, Z string": messagesOf(nil, "f(x = 1), a b, z"),
	} {
		var fields []string
		for _, f := range m.fields(m.All[0], nil) {
			fields = append(fields, f.Name+" "+f.Type)
		}
		if got := strings.Join(fields, ", "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		if m.All[0].HasPayload() != (want != "") {
			t.Errorf("%q: HasPayload is wrong", want)
		}
	}
}

func TestMessageType(t *testing.T) {
	const comment = "\n// M is the payload of m.\n"
	for usersType, want := range map[string]string{
		"M":     "",
		"Order": comment + "type M = Order\n",
		"": comment + "type M struct {\n" +
			"\t// Arg1 has the chart's type Real.\n\tArg1   float64\n\tLonger string\n" +
			"\t// N is written in the chart as n = 1.\n\tN int\n}\n",
	} {
		m := messagesOf([]string{"Real"}, "1, longer, n = 1")
		m.All[0].UsersType = usersType
		var w Writer
		m.Write(&w, m.All[0], nil)
		if w.String() != want {
			t.Errorf("got %q, want %q", w.String(), want)
		}
	}
}

func TestOnlyUnknownTypesAreWarnedOf(t *testing.T) {
	m := messagesOf([]string{"Integer", "IA5String", "Integr"}, "1, 2, 3, 4")
	if w := m.Warnings(); len(w) != 1 || !strings.HasPrefix(w[0].Hint, "did you mean `Integer`?") {
		t.Error(w)
	}
	m.All[0].UsersType = "Order"
	if w := m.Warnings(); w != nil {
		t.Error(w)
	}
}

func TestPayloadTypes(t *testing.T) {
	const refused = ""
	for written, want := range map[string]string{
		"[]byte":               "[]byte",
		"*x.org/shop.Order":    "*shop.Order",
		"x.org/own.Order":      "Order",
		"context.Context":      "context.Context",
		"map[a/p.K]b/p.V":      "map[p.K]z120import2.V",
		"a/p.Pair[a/p.K,int]":  "p.Pair[p.K, int]",
		"x/time.Box[x/mine.T]": "z120import1.Box[z120import2.T]",
		"func()":               refused,
		"T/*x*/":               refused,
		"[":                    refused,
		"map[1]T":              refused,
		"Box[1]":               refused,
		"Pair[int, 1]":         refused,
	} {
		m := messagesOf(nil, "")
		target := Target{ImportPath: "x.org/own", Declared: SetOf("mine"), Payloads: map[string]string{"m": written}}
		err := m.AssignPayloads(target)
		if got := m.All[0].UsersType; got != want || (err != nil) != (want == refused) {
			t.Errorf("%s: got %q and %v, want %q", written, got, err, want)
		}
	}
}

func TestImports(t *testing.T) {
	var w Writer
	Imports{}.Write(&w, "a")
	Imports{}.Write(&w, "a", "b")
	Imports{"x/y": "y"}.Write(&w, "a")
	const want = "import \"a\"\nimport (\n\t\"a\"\n\t\"b\"\n)\nimport (\n\t\"a\"\n\n\ty \"x/y\"\n)\n"
	if w.String() != want {
		t.Error(w.String())
	}
}

func TestDocBreaksOnlyBeforeALetter(t *testing.T) {
	full := strings.Repeat("x", 78)
	var w Writer
	w.Doc("\t", "", full+" y z", full+" - 1 +build go", "``a''", full+"xxx")
	want := fmt.Sprintf("\t// %s y\n\t// z\n\t//\n\t// %[1]s - 1 +build\n\t// go\n\t//\n\t// ` ` a' '\n\t//\n\t// %[1]sxxx\n", full)
	if w.String() != want {
		t.Error(w.String())
	}
}

func TestDuration(t *testing.T) {
	for d, want := range map[time.Duration]string{
		0: "0", 1500: "1500", 90 * time.Second: "90 * time.Second", 2 * time.Hour: "2 * time.Hour",
	} {
		if got := Duration(d); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTimerHasItsFirstDuration(t *testing.T) {
	durations, warnings := DurationsOf(msgtest.Lower(t, `msc M; p: instance;
		starttimer T; starttimer T [2]; starttimer T [3]; starttimer T [4]; starttimer U [5]; starttimer U [5];
		endinstance; endmsc;`))
	if durations.Of(0, "T") != 2*time.Second || durations.Of(0, "U") != 5*time.Second {
		t.Error(durations)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0].Message, "for 3s here") {
		t.Error(warnings)
	}
}

func TestAPayloadMayBeForAListOfMessages(t *testing.T) {
	for _, c := range []struct {
		payloads map[string]string
		want     string
	}{
		{map[string]string{"a,b": "T"}, `a,b=T`},
		{map[string]string{"b,a,c": "T"}, `a=T b=T c=T`},
		{map[string]string{"a,c": "T", "c": "U"}, `message "c" is given two types`},
		{map[string]string{"a,d": "T"}, `is called "d"`},
	} {
		m := &Messages{byName: map[string]*Message{"a": {}, "b": {}, "c": {}, "a,b": {}}}
		var typed []string
		err := m.AssignPayloads(Target{Payloads: c.payloads})
		for _, name := range []string{"a", "b", "c", "a,b"} {
			if goType := m.byName[name].UsersType; goType != "" {
				typed = append(typed, name+"="+goType)
			}
		}
		if got := strings.Join(typed, " "); err == nil && got != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v gives %s and the error %v, want %s", c.payloads, got, err, c.want)
		}
	}
}
