package plaingen_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

var (
	integerTypes = strings.Fields(`int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 byte rune
		time.Duration Level Offset`)
	valueTypes = append([]string{"bool", "string"}, integerTypes...)
)

// An expressionWriter writes random expressions that Go accepts. None is constant as a whole, so none overflows.
type expressionWriter struct{ *rand.Rand }

func (w expressionWriter) pick(words ...string) string { return words[w.IntN(len(words))] }

// variable returns one of the two of a type.
func (w expressionWriter) variable(of string) string {
	return fmt.Sprint(w.pick("x", "y"), slices.Index(valueTypes, of))
}

func (w expressionWriter) of(goType string, depth int) string {
	switch {
	case depth == 0 || w.IntN(8) == 0:
		return w.variable(goType)
	case goType == "bool":
		return w.truth(depth - 1)
	case goType == "string":
		return w.text(depth - 1)
	}
	return w.integer(goType, depth-1)
}

// operand may also be a constant, or a shift that takes its type from its place.
func (w expressionWriter) operand(goType string, depth int) string {
	switch {
	case goType == "string" && w.IntN(3) == 0:
		return w.pick(`"ab"`, `""`, "greeting", `"*\x2f\n%d"`)
	case goType == "bool" && w.IntN(6) == 0:
		return w.pick("true", "false")
	case goType == "string" || goType == "bool" || w.IntN(2) == 0:
		return "(" + w.of(goType, depth) + ")"
	case w.IntN(4) == 0:
		return "(1 << " + w.variable(w.pick(integerTypes...)) + ")"
	case goType == "time.Duration":
		return w.pick("time.Second", "pause", "time.Duration(-1)")
	case goType == "Level":
		return w.pick("high", "^Level(0)")
	}
	return w.pick("1", "2", "3", "0x7f", "seven", "^"+goType+"(0)", "min(4, 5, 6)", "2.0")
}

func (w expressionWriter) binary(goType string, depth int, operators ...string) string {
	left, right := "("+w.of(goType, depth)+")", w.operand(goType, depth)
	if w.IntN(3) == 0 {
		left, right = right, left
	}
	return left + " " + w.pick(operators...) + " " + right
}

func (w expressionWriter) extreme(goType string, depth int) string {
	operands := []string{w.of(goType, depth)}
	for range w.IntN(3) {
		operands = append(operands, w.operand(goType, depth))
	}
	return w.pick("min", "max") + "(" + strings.Join(operands, ", ") + ")"
}

func (w expressionWriter) truth(depth int) string {
	switch w.IntN(5) {
	case 0:
		return "!(" + w.of("bool", depth) + ")"
	case 1, 2:
		return w.binary("bool", depth, "&&", "||", "&&", "||", "==", "!=")
	}
	return w.binary(w.pick(valueTypes[1:]...), depth, "==", "!=", "<", "<=", ">", ">=")
}

func (w expressionWriter) text(depth int) string {
	if w.IntN(2) == 0 {
		return w.extreme("string", depth)
	}
	return w.binary("string", depth, "+")
}

func (w expressionWriter) integer(goType string, depth int) string {
	switch w.IntN(10) {
	case 0:
		return w.pick("-", "+", "^") + "(" + w.of(goType, depth) + ")"
	case 1:
		return goType + "(" + w.of(w.pick(integerTypes...), depth) + ")"
	case 2:
		return w.extreme(goType, depth)
	case 3:
		return goType + "(len(" + w.pick("blob", w.of("string", depth)) + "))"
	case 4, 5:
		count := w.pick("1", "7", "63", "64", "200", "(1 << "+w.variable("int8")+")")
		if w.IntN(3) > 0 {
			count = "(" + w.of(w.pick(integerTypes...), depth) + ")"
		}
		return "(" + w.of(goType, depth) + ") " + w.pick("<<", ">>") + " " + count
	}
	return w.binary(goType, depth, "+", "-", "*", "/", "%", "/", "%", "&", "|", "^", "&^")
}

// calculator returns a document whose instance answers the input ask(i) with the value of an expression.
func (w expressionWriter) calculator(count int) (text string, expressions []string) {
	var b strings.Builder
	b.WriteString(`mscdocument Calculator; language go; data 'type Level uint8; type Offset int16
		const (low Level = iota; high); const seven, pause, greeting = 7, 3 * time.Millisecond, "hi"';
		msg ask: (number: int); inst a variables blob: bytes;`)
	for i, goType := range valueTypes {
		fmt.Fprintf(&b, " x%d, y%[1]d: %s;", i, goType)
	}
	for i, goType := range valueTypes {
		fmt.Fprintf(&b, "\nmsg is%d: (value: %s);", i, goType)
	}
	branches := make([]string, count)
	for i := range branches {
		result := w.IntN(len(valueTypes))
		if w.IntN(5) == 0 {
			result = 0
		}
		expressions = append(expressions, w.of(valueTypes[result], 1+w.IntN(4)))
		branches[i] = fmt.Sprintf("a: in ask(%d) from env; a: out is%d(%s) to env;\n", i, result, expressions[i])
	}
	b.WriteString("\nmsc M; a: instance; a: alt begin;\n" + strings.Join(branches, "alt; "))
	return b.String() + "alt end; a: endinstance; endmsc;", expressions
}

func TestExpressionsHaveTheSameValuesInGeneratedCode(t *testing.T) {
	t.Parallel()
	const perDocument, memories = 250, 3
	module := newScriptedModule(t)
	failures := 0
	for seed := range msgtest.Trials(1, 40) {
		random := rand.New(rand.NewPCG(uint64(seed), 23))
		text, expressions := expressionWriter{random}.calculator(perDocument)
		prefix := fmt.Sprint("E", seed, "X")
		_, machines := module.add(t, prefix, text)
		m := &machines[0]
		for i := range perDocument * memories {
			r := newRecorder(prefix, m, expressions[i/memories])
			r.position.Memory.Values, _ = r.position.Memory.Give(nil, m.Variables, drawing(random))
			r.Variables = r.variables()
			r.start()
			r.deliver(m.States[0].Next[0].Letter, []data.Value{{Number: int64(i / memories)}})
			r.take(m.Options(r.position)[0], plain.Carrying(nil))
			if r.hasFailed {
				failures++
			}
			module.scripts = append(module.scripts, r.dataScript)
		}
	}
	if runs := len(module.scripts); failures < runs/20 || failures > runs/2 {
		t.Errorf("%d of %d evaluations fail", failures, runs)
	}
	t.Log(len(module.scripts), "evaluations, of which", failures, "fail")
	module.run(t)
}
