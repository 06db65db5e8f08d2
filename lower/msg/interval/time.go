// Package interval is exact arithmetic on times, and on sets of them.
//
// It serves the compiler's own packages, and may change in any release.
package interval

import (
	"cmp"
	"math/big"
	"math/bits"
	"time"
)

// A Time is a number of picoseconds, plus a number of infinitesimals. Those stand for open
// ends: "less than 5" is "at most 5 less one", so that bounds add and compare as plain numbers.
//
// It is one signed integer of 128 bits, in units of an infinitesimal.
type Time struct {
	high int64
	low  uint64
}

// infinitesimalBits makes a picosecond 2^24 infinitesimals, so that their sum along a path stays below half of one.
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
	switch t {
	case Never:
		return "inf"
	case Never.Neg():
		return "-inf"
	}
	number := new(big.Rat).SetFrac(t.picoseconds(), Of(unit).picoseconds())
	if digits, exact := number.FloatPrec(); exact {
		return number.FloatString(digits)
	}
	return t.In(time.Second) + "s"
}
