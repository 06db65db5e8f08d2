package interval

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/z120c/z120c/ast/source"
)

// Units are the names that a number may have after it.
var Units = map[string]time.Duration{
	"ns":  time.Nanosecond,
	"us":  time.Microsecond,
	"µs":  time.Microsecond,
	"ms":  time.Millisecond,
	"s":   time.Second,
	"min": time.Minute,
	"h":   time.Hour,
}

// Why a text is no time.
var (
	ErrNoNumber = errors.New("it is no number, or has an unknown unit")
	ErrTooLarge = errors.New("it is beyond 10^12 seconds")
	ErrTooFine  = errors.New("it is finer than a picosecond")
)

// ParseTime reads a decimal number, in the unit unless it has its own. With ErrTooFine the result is rounded.
func ParseTime(text string, unit time.Duration) (Time, error) {
	number := strings.TrimRight(text, "abcdfghijklmnopqrstuvwxyzµ") // an e belongs to an exponent
	if suffix := text[len(number):]; suffix != "" {
		unit = Units[suffix]
	}
	const safeBits = 21 // so many hours fit in a Duration
	if whole, err := strconv.ParseInt(number, 10, safeBits); err == nil && unit > 0 {
		return Of(time.Duration(whole) * unit), nil
	}
	if err := checkRoughly(number, unit); err != nil {
		return Time{}, err
	}
	picoseconds, _ := new(big.Rat).SetString(number)
	picoseconds.Mul(picoseconds, new(big.Rat).SetInt(Of(unit).picoseconds()))
	n, _ := new(big.Int).SetString(picoseconds.FloatString(0), 10)
	n.Lsh(n, infinitesimalBits)
	high := new(big.Int).Rsh(n, 64)
	low := n.Sub(n, new(big.Int).Lsh(high, 64))
	t := Time{high.Int64(), low.Uint64()}
	if !picoseconds.IsInt() {
		return t, ErrTooFine
	}
	return t, nil
}

// checkRoughly refuses what floating point shows to be no time. That keeps an exponent of a billion from big.Rat.
func checkRoughly(number string, unit time.Duration) error {
	const mostSeconds, mostDigits = 1e12, 100
	rough, err := strconv.ParseFloat(number, 64)
	isDecimal := strings.Trim(number, "0123456789.+-eE") == "" && !errors.Is(err, strconv.ErrSyntax)
	underflows := rough == 0 && strings.ContainsAny(number, "123456789")
	switch {
	case unit == 0 || !isDecimal:
		return ErrNoNumber
	case math.Abs(rough)*unit.Seconds() > mostSeconds:
		return ErrTooLarge
	case underflows || len(number) > mostDigits:
		return ErrTooFine
	}
	return nil
}

// Parse reads a union of intervals that has no blanks in it. An @ anywhere makes it absolute.
func Parse(text string, unit time.Duration) (set Set, absolute bool, err error) {
	var intervals []Interval
	for rest := strings.ReplaceAll(text, "@", ""); rest != ""; {
		if !strings.ContainsAny(rest[:1], "[(") { // a bare time, as in @3
			rest = "[" + rest + "]"
		}
		end := strings.IndexAny(rest, "])") + 1
		if end == 0 || end < len(rest) && rest[end] != '+' {
			return nil, false, fmt.Errorf("%s is no interval", source.Quote(text))
		}
		i, err := parseInterval(rest[:end], unit)
		if err != nil {
			return nil, false, err
		}
		intervals = append(intervals, i)
		rest = strings.TrimPrefix(rest[end:], "+")
	}
	return Union(intervals...), strings.Contains(text, "@"), nil
}

// parseInterval reads one with its brackets. A missing lower bound is zero, and a missing upper one is infinite.
func parseInterval(text string, unit time.Duration) (Interval, error) {
	leastText, mostText, hasTwo := strings.Cut(text[1:len(text)-1], ",")
	openBelow := text[0] == '('
	openAbove := text[len(text)-1] == ')'
	if !hasTwo {
		mostText = leastText
		if openBelow && openAbove { // (5) is how some write [5]
			openBelow = false
			openAbove = false
		}
	}
	least, err := parseBound(leastText, unit, Time{})
	if err != nil {
		return Interval{}, err
	}
	most, err := parseBound(mostText, unit, Never)
	if err != nil {
		return Interval{}, err
	}
	if least == Never || most == Never.Neg() {
		return Set{}.Hull(), nil // empty
	}
	if openBelow && !least.Infinite() {
		least = least.Add(Tiny)
	}
	if openAbove && !most.Infinite() {
		most = most.Sub(Tiny)
	}
	return Interval{least, most}, nil
}

func parseBound(text string, unit time.Duration, ifMissing Time) (Time, error) {
	switch strings.ToLower(text) {
	case "":
		return ifMissing, nil
	case "inf", "+inf":
		return Never, nil
	case "-inf":
		return Never.Neg(), nil
	}
	t, err := ParseTime(text, unit)
	if err != nil {
		return Time{}, fmt.Errorf("of the bound %s, %w", source.Quote(text), err)
	}
	return t, nil
}
