//go:build unix

package files

import (
	"io/fs"
	"syscall"
)

// Identify returns the identity of the file or folder that a path leads to.
func Identify(path string) (Identity, error) {
	var stat syscall.Stat_t
	if err := syscall.Stat(path, &stat); err != nil {
		return Identity{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	//nolint:unconvert // the fields' types depend on the system
	return Identity{device: uint64(stat.Dev), number: uint64(stat.Ino)}, nil
}
