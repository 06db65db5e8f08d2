package data_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

const head = `mscdocument D; language go;
data 'const limit = 3; const pause = 2 * time.Second; type kind uint8; const (first kind = iota + 1; second)';
inst a variables n, k: int; ok: bool; u: uint8; i: int8; big: uint64; s: string; raw: []byte; wait: time.Duration; t: kind;
inst b variables n, theirs: int;
msg m: (number: int, text: string); msg blob: (raw: Octetstring, image: Picture); msg bare;
`

// document puts the body on line 7.
func document(body string) string {
	return head + "msc M; a: instance; b: instance;\n" + body + "\nall: endinstance; endmsc;"
}

// codes returns those of a body's events, in order.
func codes(t *testing.T, body string) (g *msg.Graph, all []*data.Code) {
	t.Helper()
	g = msgtest.LowerPlain(t, document(body))
	for _, chart := range g.Charts() {
		for i := range chart.Events {
			all = append(all, chart.Events[i].Details().Code)
		}
	}
	return g, all
}

func memoryOf(g *msg.Graph) data.Memory {
	return data.Memory{Values: make([]data.Value, len(g.Data.Variables["a"]))}
}

// outcome runs actions of a, and returns the last one's assignments, or the first failure.
func outcome(t *testing.T, actions ...string) string {
	t.Helper()
	g, all := codes(t, "a: action "+strings.Join(actions, "; a: action ")+";")
	memory := memoryOf(g)
	var assigned []data.Binding
	for _, code := range all {
		var err error
		assigned, err = memory.Act(code, func(*data.Variable) data.Value { return data.Value{Number: 7} })
		if err != nil {
			return err.Error()
		}
		memory = memory.With(assigned)
	}
	return strings.Trim(fmt.Sprint(assigned), "[]")
}

func TestActionsMeanWhatTheyDoInGo(t *testing.T) {
	for _, test := range []struct{ actions, want string }{
		{"n := limit*2+1", "n = 7"},
		{"n := 1, k := 2; n := k, k := n", "n = 2 k = 1"},
		{"5 =: n", "n = 5"},
		{"def n, k", "n = 7 k = 7"},
		{"def raw; n := len(raw)", "n = 7"},
		{"u := 255; u := u + 2", "u = 1"},
		{"i := -128; i := -i", "i = -128"},
		{"i := -128, n := -1; i := i / int8(n)", "i = -128"},
		{"n := -7; n := n / 2, k := n % 2", "n = -3 k = -1"},
		{"big := 1<<64 - 1; big := big / 2, ok := big > 1", "big = 9223372036854775807 ok = true"},
		{"big := 1<<64 - 1; big := big >> 63, u := uint8(big % 10)", "big = 1 u = 5"},
		{"n := 9; u := 1 << n, k := 1 << n", "u = 0 k = 512"},
		{"n := -8; n := n >> 100, k := n << 1", "n = -1 k = -16"},
		{"n := 12; n := n&^4 | 1, k := ^n ^ 1 & 3", "n = 9 k = -14"},
		{"n := 300; u := uint8(n), i := int8(n - 100)", "u = 44 i = -56"},
		{"n := 4; n := min(n, limit, 9), k := max(n, limit)", "n = 3 k = 4"},
		{`s := "a;b"; s := s + "c", ok := s < "b", n := len(s)`, `s = "a;bc" ok = true n = 3`},
		{"wait := pause; wait := min(2*wait, 3 * time.Second)", "wait = 3s"},
		{"t := second; ok := t != first, u := uint8(t)", "ok = true u = 2"},
		{"n := 1e3 + 1<<70>>69 + 'a'", "n = 1099"},
		{"n := 1 /* one */ +\n 2", "n = 3"},
		{"n := 2; ok := n <= 2 && n >= 2 && !(n < 2) && !(n > 2)", "ok = true"},
		{"ok := k != 0 && n/k > 0", "ok = false"},
		{"ok := k == 0 || n/k > 0", "ok = true"},
		{"n := 4; n := n % k", "`n % k` divides by zero, with n = 4, k = 0"},
		{"k := -1; n := 1 << k", "`1 << k` shifts by a negative count, with k = -1"},
		{"n := 1; assert(n == 1), n := 2; assert(n < 2)", "the assertion `n < 2` is false, with n = 2"},
		{`s := "ab"` + strings.Repeat("; s := s + s", 20), "`s + s` gives a string of more than a megabyte"},
	} {
		got := outcome(t, strings.Split(test.actions, "; ")...)
		if got != test.want && !strings.HasPrefix(got, test.want+", with s = ") {
			t.Errorf("%s: got %s, want %s", test.actions, got, test.want)
		}
	}
}

func TestCodeIsShownInOneSpelling(t *testing.T) {
	for body, want := range map[string]string{
		"a: action n:=n+1 , ok:=!ok;":                               "n := n + 1, ok := !ok",
		"a: action n := - -n;":                                      "n := - -n",
		"a: action s := `*/`;":                                      `s := "*/"`,
		"a: action ASSERT (n>0), DEF k;":                            "assert(n > 0), def k",
		"a: condition when ( n<limit );":                            "when (n < limit)",
		"a: starttimer t [2*wait];":                                 "2 * wait",
		"a: out m(n+1, _) to env;":                                  "n + 1, _",
		"a: in m(theirs+1 =: k, \"x\") from env;":                   `_ =: k, "x"`,
		"a: in m(k := _, _) from env;":                              "_ =: k, _",
		"b: out m(theirs =: k, _) to a; a: in m from b;":            "_ =: k, _",
		"a: out blob(raw, _) to b; b: in blob(_, _) from a;":        "",
		"b: out m(theirs =: k, _) to a; a: in m(_, _ =: s) from b;": "_ =: k, _ =: s",
		`a: action s := "a\"b";`:                                    `s := "a\"b"`,
		`a: action u := '\'';`:                                      `u := '\''`,
		"a: action s := `http://x;y`;":                              `s := "http://x;y"`,
		"a: starttimer t [5];":                                      "",
		"a: action 'n := n + 1';":                                   "",
	} {
		_, all := codes(t, body)
		got := ""
		if code := all[len(all)-1]; code != nil {
			got = code.Text
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestParametersOfAChartAreSubstituted(t *testing.T) {
	g := msgtest.LowerPlain(t, document("a: reference Add(k, n + 1);")+
		"msc Add(variables target: int, step: int); a: instance; action target := 2 * step; endinstance; endmsc;")
	if got := g.Data.Codes[0].Text; got != "k := 2 * int(n + 1)" {
		t.Error(got)
	}
}

// firstError returns the text that an error points to, and its message.
func firstError(text string) string {
	_, diagnostics := msgtest.CompilePlain(text)
	for _, d := range diagnostics {
		if d.Hint != "" && diagnostics.HasErrors() && d.Code != "unused-message" {
			return fmt.Sprintf("%.20s: %s", d.Span.Text(), d.Message)
		}
	}
	return fmt.Sprint(diagnostics)
}

func TestAFaultOfAnEventHasItsPlace(t *testing.T) {
	for body, want := range map[string]string{
		"a: action n := theirs;":                              "theirs: `theirs` is a variable of `b`, so `a` cannot use it",
		"a: action theirs := 1;":                              "theirs: `theirs` is a variable of `b`",
		"a: action n := 1 + rand(2);":                         "rand: `a` has no variable `rand`",
		"a: action limit := 1;":                               "limit: `limit` is no variable",
		"a: action n := 1, n := 2;":                           "n: `n` gets two values at once",
		"a: action n := u;":                                   "u: cannot use u (variable of type uint8) as int value for variable `n`",
		"a: action u := 1 + 255;":                             "1 + 255: cannot use 1 + 255 (untyped int constant 256)",
		"a: action n := 1 << 1000000000;":                     "1000000000: invalid operation: invalid shift count",
		"a: action n := k / 0;":                               "0: invalid operation: division by zero",
		"a: action n := int(float64(k));":                     "int(float64(k)): a chart cannot compute",
		"a: action s := string(u);":                           "string(u): a chart cannot compute",
		"a: action n := cap(raw);":                            "cap(raw): a chart cannot compute",
		"a: action n := int(raw[0]);":                         "raw[0]: a chart cannot compute",
		"a: action ok := raw == nil;":                         "nil: a chart cannot compute",
		"a: action wait := time.Now();":                       "Now(): undefined: time.Now",
		"a: action count;":                                    "count: `count` is no statement",
		"a: action assert(n);":                                "(n): cannot use (n) (variable of type int) as bool value for an assertion",
		"a: condition when (n = 1);":                          "=: this is not Go",
		"all: condition when ok;":                             "condition when ok: without brackets, this asks for a state",
		"a: starttimer t [limit];":                            "limit: `limit` is a number without a unit",
		"a: starttimer t [n];":                                "n: cannot use n (variable of type int) as time.Duration",
		"a: out m(1) to env;":                                 "1: message `m` has 2 fields, but one argument here",
		"a: out bare(1) to env;":                              "1: message `bare` has no field",
		"a: out blob(_, 1) to env;":                           "1: field `image` has the type `Picture`, which is carried",
		"a: in blob(raw, _) from env;":                        "raw: field `raw` is bytes, which cannot be compared",
		"a: in m(_ =: u, _) from env;":                        "u: field `number` has the type int, and variable `u` has uint8",
		"a: out m(1, _) to a; a: in m from a;":                "1, _: a timer, a `create` or a message to oneself cannot",
		"a: starttimer t [1] (n); a: timeout t;":              "n: a timer, a `create`",
		"a: starttimer t; a: timeout t(_ =: n);":              "_ =: n: a timer, a `create`",
		"a: action n := " + strings.Repeat("- ", 5000) + "n;": "- - - - - - - - - - : more than 1000 levels",
	} {
		if got := firstError(document(body)); !strings.HasPrefix(got, want) {
			t.Errorf("%.60s\n got %s\nwant %s", body, got, want)
		}
	}
}

func TestAFaultOfADeclarationHasItsPlace(t *testing.T) {
	doubling := `const s0 = "ab"`
	for i := range 50 {
		doubling += fmt.Sprintf("; const s%d = s%d + s%[2]d", i+1, i)
	}
	for clauses, want := range map[string]string{
		"inst a variables x: float64;":            "float64: a variable cannot have the type",
		"inst a variables x: int; x: bool;":       "x: `a` has two variables called `x`",
		"inst a variables func: int;":             "func: `func` cannot name a variable",
		"inst a variables time: int;":             "time: `time` names a constant, a type or a package",
		"variables x: int;":                       "x: variable `x` belongs to no instance",
		"msg m: (x: int, x: int);":                "m: message `m` has two fields called `x`",
		"data 'func init() { panic(1) }';":        "func init() { panic(: a `data` clause declares only",
		"data 'var x int';":                       "var x int: a `data` clause declares only",
		"data 'type text string';":                "text string: a `data` clause can declare only a new integer type",
		"data 'type same = int';":                 "same = int: a `data` clause can declare only",
		"data 'const len = 1';":                   "len: Go has a meaning for `len` already",
		"data 'const x float64 = 1';":             "x: constant `x` has the type float64",
		"data 'const x = 1'; data 'const x = y';": "x = y: x redeclared",
		"data 'const x = 1 +';":                   ": this is not Go",
		"data '" + doubling + "';":                "s15: constant `s15` is made of more than",
		"data 'const x = " + strings.Repeat("(", 10_000) + "1" + strings.Repeat(")", 10_000) + "';": "const x = ((((((((((: more than 1000 levels",
	} {
		text := "mscdocument D; language go; " + clauses + " msc M; a: instance; out m to env; endinstance; endmsc;"
		if got := firstError(text); !strings.HasPrefix(got, want) {
			t.Errorf("%.60s\n got %s\nwant %s", clauses, got, want)
		}
	}
}

func TestOnlyAParameterOfAnIntegerTypeIsConverted(t *testing.T) {
	g := msgtest.LowerPlain(t, document(`a: reference Set(200, "x", 2 * pause);`)+
		`msc Set(variables x: Octet, y: string, z: time.Duration); a: instance;
		action u := u + x, s := y, wait := z; endinstance; endmsc;`)
	if got := g.Data.Codes[0].Text; got != `u := u + uint8(200), s := ("x"), wait := time.Duration(2 * pause)` {
		t.Error(got)
	}
}

func TestAStoreIsNoValueToMatch(t *testing.T) {
	_, all := codes(t, `a: in m(_ =: n, _) from env; a: in m(1, "x") from env;`)
	if all[0].HasValues() || !all[1].HasValues() {
		t.Error(all[0].HasValues(), all[1].HasValues())
	}
}

func TestConstantsArePrintedAsWrittenOrByTheirValue(t *testing.T) {
	g, _ := codes(t, "")
	var got []string
	for _, c := range g.Data.Constants {
		name := c.Name
		if c.Type != nil {
			name += " " + c.Type.Name
		}
		got = append(got, name+" = "+c.Value.String())
	}
	const want = "limit = 3; pause = 2 * time.Second; first kind = 1; second kind = 2"
	if strings.Join(got, "; ") != want {
		t.Error(got)
	}
}

func TestAnAssumptionHoldsUntilItsVariableChanges(t *testing.T) {
	g, all := codes(t, "a: condition when (n < k); a: action ok := k <= n; a: action k := 5 / n; a: action ok := n != 0;")
	n := g.Data.Variables["a"][0]
	memory := memoryOf(g).With([]data.Binding{{Variable: n, Value: data.Unknown}})
	ask := func(memory data.Memory, e *data.Expr) *data.Undecided {
		_, err := memory.Eval(e)
		question, _ := errors.AsType[*data.Undecided](err)
		return question
	}
	less := memory.Assuming(ask(memory, all[0].Guard))[1]
	if isTrue, err := less.IsTrue(all[1].Assignments[0].Value); isTrue || err != nil {
		t.Errorf("with n < k, k <= n is %v, %v", isTrue, err)
	}
	if again := less.With([]data.Binding{{Variable: n, Value: data.Unknown}}); ask(again, all[0].Guard) == nil {
		t.Error("the assumption has outlived its value")
	}

	division := all[2].Assignments[0].Value
	isNotZero := all[3].Assignments[0].Value
	for _, assumed := range memory.Assuming(ask(memory, isNotZero)) {
		mayDivide, _ := assumed.IsTrue(isNotZero)
		if v, err := assumed.Eval(division); mayDivide != (err == nil) || mayDivide != v.IsUnknown {
			t.Errorf("n != 0 is %v, and the division gives %v, %v", mayDivide, v, err)
		}
	}
}

func TestSamples(t *testing.T) {
	const wide = "0 1 -1 2 3 4" // and so on, round each constant of the document
	for _, test := range []struct{ body, variable, want string }{
		{"a: action k := n * n;", "n", "0 (all)"},
		{"a: condition when (ok);", "ok", "false true (all)"},
		{"a: condition when (n < 10);", "n", "0 1 -1 9 10 11 (all)"},
		{"a: action k := n; a: condition when (k == -5);", "n", "0 1 -1 -4 -5 -6 (all)"},
		{"a: out m(n, _) to b; b: in m(20, _) from a;", "n", "0 1 -1 19 20 21 (all)"},
		{"a: condition when (u > 9);", "u", "0 1 8 9 10 255 (all)"},
		{"a: condition when (len(raw) < 512);", "raw", "0 bytes 1 bytes 511 bytes 512 bytes 513 bytes (all)"},
		{`a: condition when (s == "a" || len(s) == 2);`, "s", `"" "a" "b" "aa" "aaa" (all)`},
		{"a: condition when (n < k);", "n", wide},
		{"a: action k := n + 1; a: condition when (k == 0);", "n", wide},
		{"a: action k := 1 / n;", "n", wide},
		{"a: out m(n, _) to b; b: in m(theirs, _) from a;", "n", wide},
	} {
		g, _ := codes(t, test.body)
		for _, v := range g.Data.Variables["a"] {
			if v.Name != test.variable {
				continue
			}
			values, standForAll := data.InfluenceOf(g.Data).Samples(v)
			got := ""
			for _, value := range values {
				got += v.Type.Format(value) + " "
			}
			if standForAll {
				got += "(all)"
			}
			if !strings.HasPrefix(got, test.want) || standForAll != strings.HasSuffix(test.want, "(all)") {
				t.Errorf("%s: got %s, want %s", test.body, got, test.want)
			}
		}
	}
}

func TestEveryValueOfASmallTypeIsASample(t *testing.T) {
	g, _ := codes(t, "a: condition when (u*u == 49);")
	values, standForAll := data.InfluenceOf(g.Data).Samples(g.Data.Variables["a"][3])
	if len(values) != 256 || !standForAll {
		t.Error(len(values), standForAll)
	}
}

func TestValuesSurviveJSON(t *testing.T) {
	g, _ := codes(t, "")
	for _, v := range g.Data.Variables["a"] {
		values := []data.Value{{}, {Number: 1}}
		switch v.Type.Kind {
		case data.String:
			values[1] = data.Value{Text: "\"<\n"}
		case data.Integer:
			values[0], values[1] = v.Type.Ends()
		}
		for _, value := range values {
			if got, err := v.Type.ParseJSON(v.Type.JSON(value)); got != value || err != nil {
				t.Errorf("%v of type %s becomes %v, %v", value, v.Type.Name, got, err)
			}
		}
		for _, wrong := range []string{"null", "1.5", "18446744073709551616", "[]"} {
			if _, err := v.Type.ParseJSON([]byte(wrong)); err == nil {
				t.Errorf("%s passes for a %s", wrong, v.Type.Name)
			}
		}
	}
}

func TestARuneThatIotaCountsStaysARune(t *testing.T) {
	g := msgtest.LowerPlain(t, `mscdocument D; language go; data 'const (b = ''b'' + 1000*iota; c)';
		msc M; a: instance; out m to env; endinstance; endmsc;`)
	if got := g.Data.Constants[0].Value.String() + ", " + g.Data.Constants[1].Value.String(); got != `'b', '\x00' + 1098` {
		t.Error(got)
	}
}

func TestWhatHasNoEffectIsWarnedOf(t *testing.T) {
	const outside = "endmscdocument; msc O; a: instance; action n := 2; endinstance; endmsc;"
	for text, want := range map[string]string{
		document("b: out m(3 =: k, _) to a; a: in m(3, _) from b;"):            "does not store this field in `k`",
		document("b: out m(theirs, _) to a; a: in m(9 =: k, _) from b;"):       "this has no effect",
		document("b: out m(n+1 =: k, _) to a; a: in m(n + 1 =: k, _) from b;"): "",
		document("a: reference O;") + outside:                                  "chart `O` is in no document that says",
	} {
		_, diagnostics := msgtest.CompilePlain(text)
		got := ""
		for _, d := range diagnostics {
			if d.Code == source.BadData {
				got += d.Message
			}
		}
		if !strings.Contains(got, want) || want == "" && got != "" || diagnostics.HasErrors() {
			t.Errorf("want %q, got %v", want, diagnostics)
		}
	}
}
