package promela

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
	"github.com/z120c/z120c/lower/msg"
)

// This file says how the model holds values, and which it tries of those that come from outside.
//
// Promela computes with integers of 32 bits. A type of up to 16 bits is narrow: the model holds all its values, and
// wraps them as Go does. Of a wider type it holds those from -mostWide to mostWide, and any other fails an assertion.
// Bytes are their length. A string is a number that only equal strings share, and which tells its length.

const (
	narrowBits = 16
	// smallBits is the most of a type whose values are all tried.
	smallBits = 8
	mostWide  = math.MaxInt32
	// textsOfALength is how many strings of one length can be told apart.
	textsOfALength = 1024
)

// A storage is a type of Promela. Each holds all the values of those before it.
type storage uint8

const (
	bitStorage storage = iota
	byteStorage
	shortStorage
	intStorage
)

func (s storage) String() string { return [...]string{"bit", "byte", "short", "int"}[s] }

func storageOf(t *data.Type) storage {
	switch {
	case t.Kind == data.Bool:
		return bitStorage
	case isSmall(t) && !t.IsSigned:
		return byteStorage
	case isNarrow(t) && t.IsSigned:
		return shortStorage
	}
	return intStorage
}

func isSmall(t *data.Type) bool { return t.Kind == data.Integer && t.Bits <= smallBits }

func isNarrow(t *data.Type) bool { return t.Kind == data.Integer && t.Bits <= narrowBits }

// values is what the processes share of the data.
type values struct {
	// program is nil if the machines have no data.
	program   *data.Program
	influence *data.Influence
	// idOfVariable has only the variables that matter.
	idOfVariable map[*data.Variable]string
	texts        map[int][]string // by length, in the order of their numbers
	terms        map[*data.Expr]term

	faults     source.Diagnostics
	isReported map[source.Span]bool
}

func newValues(machines []plain.Machine, n names) *values {
	v := &values{
		idOfVariable: map[*data.Variable]string{},
		texts:        map[int][]string{},
		terms:        map[*data.Expr]term{},
		isReported:   map[source.Span]bool{},
	}
	if len(machines) == 0 || machines[0].Data == nil {
		return v
	}
	v.program = machines[0].Data
	v.influence = data.InfluenceOf(v.program)
	for _, machine := range machines {
		for _, variable := range machine.Variables {
			if v.influence.Matters(variable) {
				v.idOfVariable[variable] = n.add("var", machine.Instance, variable.Name)
			}
		}
	}
	return v
}

func (p *process) declareVariables(out *text) {
	if len(p.Variables) > 0 {
		out.linef("")
	}
	for _, v := range p.Variables {
		if id := p.idOfVariable[v]; id != "" {
			typeName := strings.ReplaceAll(v.Type.Name, "[]byte", "the length of some bytes")
			out.linef("%s %s; /* %s */", storageOf(v.Type), id, readable(typeName))
		} else {
			out.linef("/* %s is left out, since it reaches no guard, match or assertion. */", readable(v.Name))
		}
	}
}

// fieldsOf returns those of a letter's message that matter. The model has no others.
func (v *values) fieldsOf(l plain.Letter) (fields []*data.Variable) {
	hasMessage := []msg.Kind{msg.Send, msg.Receive, msg.Input, msg.Output, msg.Lost, msg.Found}
	if v.program == nil || !slices.Contains(hasMessage, l.Kind) {
		return nil
	}
	for _, field := range v.program.Fields[l.Name] {
		if v.influence.Matters(field) {
			fields = append(fields, field)
		}
	}
	return fields
}

// literal returns a value in Promela, and reports whether the model can hold it. The type is nil for an untyped number.
func (v *values) literal(t *data.Type, value data.Value) (text string, fits bool) {
	number := value.Number
	if value.Text != "" {
		length := len(value.Text)
		if !slices.Contains(v.texts[length], value.Text) {
			v.texts[length] = append(v.texts[length], value.Text)
		}
		index := slices.Index(v.texts[length], value.Text)
		if index >= textsOfALength {
			return "", false
		}
		number = int64(length)*textsOfALength + int64(index)
	}
	if number < 0 {
		return fmt.Sprintf("(%d)", number), number >= -mostWide && (t == nil || t.IsSigned)
	}
	return strconv.FormatInt(number, 10), number <= mostWide
}

// choose returns a statement that gives a target any value of a variable or a field. Of a large type it gives
// the samples, and what some more branches assign.
func (v *values) choose(target string, of *data.Variable, more ...string) string {
	switch {
	case of.Type.Kind == data.Bool:
		return oneOf(target, []string{"0", "1"})
	case isSmall(of.Type) && of.Type.IsSigned:
		return fmt.Sprintf("select (%[1]s : 0 .. 255);\n%[1]s = INT8(%[1]s)", target)
	case isSmall(of.Type):
		return fmt.Sprintf("select (%s : 0 .. 255)", target)
	}

	samples, standForAll := v.influence.Samples(of)
	var literals, tried []string
	for _, sample := range samples {
		if literal, fits := v.literal(of.Type, sample); fits {
			literals = append(literals, literal)
			tried = append(tried, of.Type.Format(sample))
		} else if sample != of.Type.Wrap(-1) { // that is only the neighbour of zero in an unsigned type
			standForAll = false
		}
	}
	if standForAll {
		return "/* Nothing tells another value from one of these. */\n" + oneOf(target, literals, more...)
	}
	v.warnOfSamples(of, tried)
	return "/* These are only samples. A fault may need another value. */\n" + oneOf(target, literals, more...)
}

// oneOf returns a statement that gives a target one of some values, or takes one of some more branches.
func oneOf(target string, literals []string, more ...string) string {
	lines := []string{"if"}
	for _, literal := range literals {
		lines = append(lines, ":: "+target+" = "+literal)
	}
	for _, branch := range more {
		lines = append(lines, ":: "+branch)
	}
	return strings.Join(append(lines, "fi"), "\n")
}

func (v *values) warnOfSamples(of *data.Variable, tried []string) {
	if v.isReported[of.Span] {
		return
	}
	v.isReported[of.Span] = true
	const mostNamed = 12
	if len(tried) > mostNamed {
		tried = append(tried[:mostNamed], fmt.Sprintf("and %d more", len(tried)-mostNamed))
	}
	v.faults.Warnf(of.Span, source.Undecided, "%s of %s can be any %s, and the model tries only %s",
		source.Quote(of.Name), source.Quote(of.Owner), of.Type.Name, strings.Join(tried, ", ")).
		Hintf("a fault that Spin finds is true, but `errors: 0` is no proof; with a type of 8 bits it tries all values")
}

// refuse reports an expression that the model cannot hold.
func (v *values) refuse(e *data.Expr, reason, wayOut string) term {
	if !v.isReported[e.Span] {
		v.isReported[e.Span] = true
		v.faults.Errorf(e.Span, source.LimitPassed, "%s %s", source.Quote(e.String()), reason).
			Hintf("%s; or use check --plain, which has no such limit", wayOut)
	}
	return term{text: "0", isRefused: true}
}
