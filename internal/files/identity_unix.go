//go:build unix

package files

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// Identify returns the identity of the file or folder that a path leads to.
func Identify(path string) (Identity, error) {
	var stat syscall.Stat_t
	if err := syscall.Stat(path, &stat); err != nil {
		return Identity{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return identityOf(&stat), nil
}

func identityOfOpen(_ fs.File, info fs.FileInfo) Identity {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return Identity{}
	}
	return identityOf(stat)
}

func identityOf(stat *syscall.Stat_t) Identity {
	//nolint:unconvert // the fields' types depend on the system
	return Identity{device: uint64(stat.Dev), number: uint64(stat.Ino)}
}

// Open is os.Open for a file that is read at once and whole. It saves the five system
// calls with which that tries to have the poller wait for it, and which matter for small files.
func Open(path string) (*os.File, error) {
	for {
		descriptor, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if err == nil {
			return os.NewFile(uintptr(descriptor), path), nil
		}
		if !errors.Is(err, syscall.EINTR) {
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}
