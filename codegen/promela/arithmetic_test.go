package promela_test

import (
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/z120c/z120c/internal/plaintest"
	"github.com/z120c/z120c/lower/msg/msgtest"
)

type integer interface {
	int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64
}

// An operation is an expression of x and y, with its value in Go. That panics where the chart fails.
type operation[T integer] struct {
	text  string
	value func(x, y T) T
	// exact gives the result without a wrap, for the operations that can overflow.
	exact func(z, x, y *big.Int) *big.Int
}

func operations[T integer](typeName string) []operation[T] {
	shift := func(z, x, y *big.Int) *big.Int { return z.Lsh(x, uint(min(y.Uint64(), 64))) }
	return []operation[T]{
		{"x + y", func(x, y T) T { return x + y }, (*big.Int).Add},
		{"x - y", func(x, y T) T { return x - y }, (*big.Int).Sub},
		{"x * y", func(x, y T) T { return x * y }, (*big.Int).Mul},
		{"x << y", func(x, y T) T { return x << y }, shift},
		{"x / y", func(x, y T) T { return x / y }, nil},
		{"x % y", func(x, y T) T { return x % y }, nil},
		{"x >> y", func(x, y T) T { return x >> y }, nil},
		{"x & y", func(x, y T) T { return x & y }, nil},
		{"x | y", func(x, y T) T { return x | y }, nil},
		{"x ^ y", func(x, y T) T { return x ^ y }, nil},
		{"x &^ y", func(x, y T) T { return x &^ y }, nil},
		{"-x", func(x, _ T) T { return -x }, func(z, x, _ *big.Int) *big.Int { return z.Neg(x) }},
		{"^x", func(x, _ T) T { return ^x }, nil},
		{"min(x, y, 9)", func(x, y T) T { return min(x, y, 9) }, nil},
		{"max(x, y)", func(x, y T) T { return max(x, y) }, nil},
		{typeName + "(int8(x))", func(x, _ T) T { return T(int8(x)) }, nil},
		{typeName + "(uint16(x))", func(x, _ T) T { return T(uint16(x)) }, nil},
	}
}

func bigOf[T integer](x T) *big.Int {
	n, _ := new(big.Int).SetString(fmt.Sprint(x), 10)
	return n
}

func fitsPromela(n *big.Int) bool { return n.CmpAbs(big.NewInt(math.MaxInt32)) <= 0 }

// outcome returns what the model is to print for an operation: its value, "failure" or "limit".
func (o operation[T]) outcome(x, y T) (outcome string) {
	defer func() {
		if recover() != nil {
			outcome = "failure"
		}
	}()
	value := o.value(x, y)
	isNarrow := reflect.TypeFor[T]().Bits() <= 16
	isTooLarge := o.exact != nil && !fitsPromela(o.exact(new(big.Int), bigOf(x), bigOf(y)))
	if !isNarrow && (isTooLarge || !fitsPromela(bigOf(value))) {
		return "limit"
	}
	return fmt.Sprint(value)
}

// operandsOf returns values of a type at which something may go wrong.
func operandsOf[T integer]() (operands []T) {
	for _, n := range []int64{0, 1, 2, 7, 15, 16, 30, 31, 127, 128, 32767, 32768, 46341, 1 << 30, math.MaxInt32} {
		for _, operand := range []T{T(n), T(-n)} {
			if fitsPromela(bigOf(operand)) && !slices.Contains(operands, operand) {
				operands = append(operands, operand)
			}
		}
	}
	return operands
}

// testArithmetic lets Spin print the outcome of each operation for each pair of operands.
func testArithmetic[T integer](t *testing.T) {
	t.Helper()
	t.Parallel()
	typeName := fmt.Sprintf("%T", T(0))
	var settingX, settingY, computing []string
	for _, operand := range operandsOf[T]() {
		settingX = append(settingX, fmt.Sprintf("a: action x := %d;", operand))
		settingY = append(settingY, fmt.Sprintf("a: action y := %d;", operand))
	}
	for i, o := range operations[T](typeName) {
		computing = append(computing, fmt.Sprintf("a: action o := %d, x := x, y := y; action z := %s;", i, o.text))
	}
	body := alt(settingX...) + alt(settingY...) + alt(computing...) + "a: action assert(z == z && o == o);"
	text := withData("inst a variables o: uint8; x, y, z: "+typeName+";", body)
	// An overflow in C stops the verifier.
	v := compile(t, modelOf(t, plaintest.Machines(t, text), 1), "-DSAFETY", "-DPRINTF", "-ftrapv")

	got := map[string]string{}
	operands := ""
	for line := range strings.Lines(v.search("-E", "-A")) {
		line = strings.TrimSpace(line)
		kind, _, _ := strings.Cut(line, " ")
		switch {
		case strings.HasPrefix(line, "a: o := "):
			_, operands, _ = strings.Cut(line, ", o = ")
		case strings.HasPrefix(line, "a: z := "):
			_, got[operands], _ = strings.Cut(line, ", z = ")
		case kind == "failure" || kind == "limit":
			got[operands] = kind
		}
	}
	for i, o := range operations[T](typeName) {
		for _, x := range operandsOf[T]() {
			for _, y := range operandsOf[T]() {
				key := fmt.Sprintf("%d, x = %d, y = %d", i, x, y)
				if want := o.outcome(x, y); got[key] != want {
					t.Fatalf("%s with %s: got %q, want %s", o.text, key, got[key], want)
				}
			}
		}
	}
}

func TestArithmeticIsThatOfGoOrEndsAtTheLimit(t *testing.T) {
	msgtest.Long(t)
	t.Run("int8", testArithmetic[int8])
	t.Run("uint8", testArithmetic[uint8])
	t.Run("int16", testArithmetic[int16])
	t.Run("uint16", testArithmetic[uint16])
	t.Run("int32", testArithmetic[int32])
	t.Run("uint32", testArithmetic[uint32])
	t.Run("int64", testArithmetic[int64])
	t.Run("uint64", testArithmetic[uint64])
}
