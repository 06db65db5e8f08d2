// Package interval is exact arithmetic on times, and on sets of them.
//
// It serves the compiler's own packages, and may change in any release.
package interval

import (
	"cmp"
	"errors"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"time"
)

// A Time is a number of picoseconds, plus a number of infinitesimals. Those stand for open
// ends: "less than 5" is "at most 5 less one", so that bounds add and compare as plain numbers.
type Time struct {
	high int64
	low  uint64
}

const infinitesimalBits = 24

// Tiny is one infinitesimal. Never is later than any time, and may not be computed with.
var (
	Tiny  = Time{0, 1}
	Never = Time{high: 1 << 62}
)

// Add returns t + u.
func (t Time) Add(u Time) Time {
	low, carry := bits.Add64(t.low, u.low, 0)
	return Time{t.high + u.high + int64(carry), low}
}

// Sub returns t - u.
func (t Time) Sub(u Time) Time {
	low, borrow := bits.Sub64(t.low, u.low, 0)
	return Time{t.high - u.high - int64(borrow), low}
}

// Neg returns -t.
func (t Time) Neg() Time { return Time{}.Sub(t) }

// Less reports whether t < u.
func (t Time) Less(u Time) bool { return t.high < u.high || t.high == u.high && t.low < u.low }

// Compare is as cmp.Compare.
func (t Time) Compare(u Time) int {
	return cmp.Or(cmp.Compare(t.high, u.high), cmp.Compare(t.low, u.low))
}

// Infinite reports whether t is Never or its negative.
func (t Time) Infinite() bool { return t == Never || t == Never.Neg() }

// Standard returns t without its infinitesimals.
func (t Time) Standard() Time {
	t = t.Add(Time{0, 1 << (infinitesimalBits - 1)})
	t.low &^= 1<<infinitesimalBits - 1
	return t
}

// Normal returns t with one infinitesimal in place of several, which say no more.
func (t Time) Normal() Time {
	switch standard := t.Standard(); t.Compare(standard) {
	case -1:
		return standard.Sub(Tiny)
	case 1:
		return standard.Add(Tiny)
	}
	return t
}

// Min returns the earlier.
func Min(t, u Time) Time {
	if u.Less(t) {
		return u
	}
	return t
}

// Max returns the later.
func Max(t, u Time) Time { return Min(t.Neg(), u.Neg()).Neg() }

// Of returns a duration as a Time.
func Of(d time.Duration) Time {
	if d < 0 {
		return Of(-d).Neg()
	}
	high, low := bits.Mul64(uint64(d), 1000<<infinitesimalBits)
	return Time{int64(high), low}
}

func (t Time) picoseconds() *big.Int {
	t = t.Standard()
	n := new(big.Int).Lsh(big.NewInt(t.high), 64)
	return n.Rsh(n.Add(n, new(big.Int).SetUint64(t.low)), infinitesimalBits)
}

// Duration returns t in whole nanoseconds, and false if that is not positive or does not fit.
func (t Time) Duration() (time.Duration, bool) {
	n := t.picoseconds()
	n.Quo(n, big.NewInt(1000))
	return time.Duration(n.Int64()), n.IsInt64() && n.Sign() > 0
}

// In returns t as a number of units. Where that has no end, as a third has none, it is in seconds and says so.
func (t Time) In(unit time.Duration) string {
	if t.Infinite() {
		return map[bool]string{true: "inf", false: "-inf"}[t == Never]
	}
	number := new(big.Rat).SetFrac(t.picoseconds(), Of(unit).picoseconds())
	if digits, exact := number.FloatPrec(); exact {
		return number.FloatString(digits)
	}
	return t.In(time.Second) + "s"
}

// Units are the names that a number may have after it.
var Units = map[string]time.Duration{
	"ns": time.Nanosecond, "us": time.Microsecond, "µs": time.Microsecond, "ms": time.Millisecond, "s": time.Second, "min": time.Minute, "h": time.Hour,
}

// Why a text is no time.
var (
	ErrNoNumber = errors.New("it is no number, or has an unknown unit")
	ErrTooLarge = errors.New("it is beyond 10^12 seconds")
	ErrTooFine  = errors.New("it is finer than a picosecond")
)

// ParseTime reads a decimal number, in the unit unless it has its own. With ErrTooFine the result is rounded.
func ParseTime(text string, unit time.Duration) (Time, error) {
	number := strings.TrimRight(text, "abcdfghijklmnopqrstuvwxyzµ")
	if suffix := text[len(number):]; suffix != "" {
		unit = Units[suffix]
	}
	if whole, err := strconv.ParseInt(number, 10, 21); err == nil && unit > 0 {
		return Of(time.Duration(whole) * unit), nil
	}
	// This also keeps an exponent of a billion from the exact arithmetic.
	switch rough, err := strconv.ParseFloat(number, 64); {
	case unit == 0 || strings.Trim(number, "0123456789.+-eE") != "" || errors.Is(err, strconv.ErrSyntax) || strings.Contains(number, "_"):
		return Time{}, ErrNoNumber
	case max(rough, -rough)*unit.Seconds() > 1e12:
		return Time{}, ErrTooLarge
	case rough == 0 && strings.ContainsAny(number, "123456789") || len(number) > 100:
		return Time{}, ErrTooFine
	}
	exact, _ := new(big.Rat).SetString(number)
	exact.Mul(exact, new(big.Rat).SetInt(Of(unit).picoseconds()))
	n, _ := new(big.Int).SetString(exact.FloatString(0), 10)
	n.Lsh(n, infinitesimalBits)
	high := new(big.Int).Rsh(n, 64)
	t := Time{high.Int64(), n.Sub(n, new(big.Int).Lsh(high, 64)).Uint64()}
	if !exact.IsInt() {
		return t, ErrTooFine
	}
	return t, nil
}
