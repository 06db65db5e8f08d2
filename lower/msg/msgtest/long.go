package msgtest

import (
	"os"
	"testing"
)

// IsLong reports whether Z120_LONG is set.
func IsLong() bool { return os.Getenv("Z120_LONG") != "" }

// Long skips a test that takes long, unless Z120_LONG is set.
func Long(t testing.TB) {
	t.Helper()
	if !IsLong() {
		t.Skip("set Z120_LONG=1 to run the long tests")
	}
}

// Trials returns how many trials a test should make: all of them if Z120_LONG is set, and otherwise the first few.
func Trials(few, all int) int {
	if IsLong() {
		return all
	}
	return few
}
