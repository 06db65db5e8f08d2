package main

import (
	"syscall"
	"testing"
)

// refuseHugePages holds for the processes that this one starts, too. So no figure rests on how the machine is set.
func refuseHugePages(b *testing.B) {
	b.Helper()
	const setTHPDisable = 41
	if _, _, errno := syscall.RawSyscall6(syscall.SYS_PRCTL, setTHPDisable, 1, 0, 0, 0, 0); errno != 0 {
		b.Fatal(errno)
	}
}
