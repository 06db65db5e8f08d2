//go:build !linux

package diagram

import "os/exec"

func outputOfChild(command *exec.Cmd) ([]byte, error) { return command.Output() }
