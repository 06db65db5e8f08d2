package lsp

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// exitWith ends the server when the editor's process is gone. The end of the input does not always tell of that,
// for another child of the editor may have inherited the pipe.
func (s *server) exitWith(pid int) {
	const pause = 500 * time.Millisecond
	for isRunning(pid) {
		select {
		case <-s.life.Done():
			return
		case <-time.After(pause):
		}
	}
	_ = s.Exit(s.life)
}

// isRunning takes a process that it may not ask about to be running.
func isRunning(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return errors.Is(err, os.ErrPermission)
	}
	defer func() { _ = process.Release() }()
	if runtime.GOOS == "windows" {
		return true // for there, FindProcess fails if the process is gone
	}
	return !errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
