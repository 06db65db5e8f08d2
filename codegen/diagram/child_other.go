//go:build !linux

package diagram

import "os/exec"

// outputOfChild runs a command. Only Linux can tie its life to that of this process.
func outputOfChild(command *exec.Cmd) ([]byte, error) { return command.Output() }
