//go:build unix

package files

import (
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
	return Identity{device: uint64(stat.Dev), number: uint64(stat.Ino)}, nil //nolint:unconvert // the fields' types depend on the system
}

// takeOver gives a new file the owner of an old one. It fails if the new could not take the old one's place unnoticed.
func takeOver(fresh string, old fs.FileInfo) bool {
	stat, ok := old.Sys().(*syscall.Stat_t)
	return !ok || stat.Nlink == 1 && os.Chown(fresh, int(stat.Uid), int(stat.Gid)) == nil
}
