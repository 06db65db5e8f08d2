package diagram

import (
	"os/exec"
	"runtime"
	"syscall"
)

// outputOfChild runs a command that cannot outlive this process, even if that is killed.
// The command has a process group of its own, so cancelling it also ends what it has started.
func outputOfChild(command *exec.Cmd) ([]byte, error) {
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL, Setpgid: true}
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
	runtime.LockOSThread() // the signal comes when the thread that started the child ends
	defer runtime.UnlockOSThread()
	return command.Output()
}
