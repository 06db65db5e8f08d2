package main

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/grammar"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

// A frame is known by its identity, which no edit changes. So is each of its operands, by the message that ends it.
type frame struct {
	operator string
	operands []operand
}

type operand struct {
	first, last string
	identity    int
}

type reviser struct {
	*rand.Rand
	frames []frame
	made   int
}

func (e *reviser) newFrame() frame {
	f := frame{operator: []string{"opt", "alt"}[e.IntN(2)]}
	for len(f.operands) < len(f.operator)-2+strings.Count(f.operator, "a") {
		e.made++
		f.operands = append(f.operands, operand{[]string{"status", fmt.Sprint("first", e.made)}[e.IntN(2)], fmt.Sprint("last", e.made), e.made})
	}
	return f
}

func (e *reviser) edit() {
	i, j := e.IntN(len(e.frames)), e.IntN(len(e.frames))
	switch e.IntN(4) {
	case 0:
		slices.Reverse(e.frames[i].operands)
	case 1:
		e.frames = slices.Insert(e.frames, e.IntN(len(e.frames)+1), e.newFrame())
	case 2:
		e.frames[i].operands[0].last += "x"
	default:
		e.frames[i], e.frames[j] = e.frames[j], e.frames[i]
	}
}

func (e *reviser) text() string {
	text := "msc M; p: instance; q: instance;\n"
	for _, f := range e.frames {
		var operands []string
		for _, o := range f.operands {
			operands = append(operands, fmt.Sprintf("p: out %s to q; out %s to q; q: in %[1]s from p; in %[2]s from p;\n", o.first, o.last))
		}
		text += "all: " + f.operator + " begin;\n" + strings.Join(operands, "alt;\n") + f.operator + " end;\n"
	}
	return text + "all: endinstance; endmsc;"
}

// meanings gives each constant of a branch the identity of its operand. Constants are declared in the order of the text.
func (e *reviser) meanings(generated string) map[string]int {
	meanings, counts := map[string]int{}, map[string]int{}
	for _, f := range e.frames {
		counts[f.operator]++
		stem := fmt.Sprint(strings.ToUpper(f.operator[:1]), f.operator[1:], counts[f.operator])
		for i, constant := range regexp.MustCompile(`(?m)^\t`+stem+`[A-Z]\w*`).FindAllString(generated, len(f.operands)) {
			meanings[constant] = f.operands[i].identity
		}
	}
	return meanings
}

func TestNamesKeepTheirMeaningsOrGenStops(t *testing.T) {
	t.Parallel()
	outcomes := map[int]int{}
	for seed := range msgtest.Trials(60, 600) {
		e, dir := &reviser{Rand: rand.New(rand.NewPCG(uint64(seed), 3))}, t.TempDir()
		e.frames = []frame{e.newFrame(), e.newFrame(), e.newFrame()}
		old := e.text()
		succeed(t, old, "gen", "-", "-o", dir)
		generated := readFile(t, dir+"/protocol.z120.go")
		before := e.meanings(generated)
		for range 1 + e.IntN(3) {
			e.edit()
		}
		o := invoke(e.text(), "gen", "-", "-o", dir)
		after := readFile(t, dir+"/protocol.z120.go")
		if outcomes[o.status]++; o.status != exitDone && (after != generated || !strings.Contains(o.stderr, "[changed-meaning]")) || len(before) < 3 {
			t.Fatal(o.stderr, before)
		}
		for name, identity := range e.meanings(after) {
			if was, survives := before[name]; o.status == exitDone && survives && was != identity {
				t.Errorf("%s changed its meaning from\n%s\nto\n%s", name, old, e.text())
			}
		}
	}
	if t.Log(outcomes); min(outcomes[exitDone], outcomes[exitFault]) < 10 {
		t.Error("the edits are too much alike")
	}
}

// A plain name is made of the messages that it stands for, unless it has a number. So the order of the text must not show at all.
func TestPlainCodeDoesNotDependOnTheOrderOfOperands(t *testing.T) {
	t.Parallel()
	for seed := range msgtest.Trials(10, 100) {
		e, dir := &reviser{Rand: rand.New(rand.NewPCG(uint64(seed), 4))}, t.TempDir()
		e.frames = []frame{e.newFrame(), e.newFrame(), e.newFrame()}
		succeed(t, e.text(), "gen", "--plain", "-", "-o", dir)
		for _, f := range e.frames {
			slices.Reverse(f.operands)
		}
		succeed(t, e.text(), "gen", "--plain", "-", "-o", dir, "--check")
	}
	row, dir := slices.Repeat([]string{"p q m"}, 8), t.TempDir()
	succeed(t, msgtest.Chart("M", row...), "gen", "--plain", "-", "-o", dir)
	if o := invoke(msgtest.Chart("M", append([]string{"p q hello"}, row...)...), "gen", "--plain", "-", "-o", dir); !strings.Contains(o.stderr, "PAfterM1 would change its meaning") {
		t.Error(o.stderr)
	}
}

func TestNoSemicolonIsMissedInSilence(t *testing.T) {
	t.Parallel()
	codes := regexp.MustCompile(`(?m)\[[a-z0-9-]+\]$`)
	fixtures, deleted := allFixtures(t), 0
	slices.SortFunc(fixtures, func(a, b fixture) int { return strings.Compare(a.name, b.name) })
	for _, f := range fixtures[:msgtest.Trials(25, len(fixtures))] {
		whole := f.lower(f.text)
		lexer := grammar.NewLexer(f.text, 0)
		depth := 0
		for token := lexer.Next(); token.Kind != grammar.EOF && whole.status == exitDone; token = lexer.Next() {
			switch token.In(f.text) {
			case "(":
				depth++
			case ")":
				depth--
			}
			if token.In(f.text) != ";" || depth > 0 { // between brackets it is data, and ends no statement
				continue
			}
			deleted++
			text := f.text[:token.Start] + " " + f.text[token.End:]
			if o := f.lower(text); o.stdout != whole.stdout && slices.Equal(codes.FindAllString(o.stderr, -1), codes.FindAllString(whole.stderr, -1)) {
				t.Errorf("%s: nothing is said of %q", f.name, text[max(0, int(token.Start)-30):min(len(text), int(token.End)+30)])
			}
		}
	}
	t.Log(deleted, "semicolons")
}
