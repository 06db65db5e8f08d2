//go:build unix

package files

import (
	"io/fs"
	"os"
	"syscall"
)

func copyOwner(fresh, old string) error {
	var stat syscall.Stat_t
	if err := syscall.Stat(old, &stat); err != nil {
		return err
	}
	return os.Chown(fresh, int(stat.Uid), int(stat.Gid))
}

// hasOtherNames reports whether a file has a second hard link.
func hasOtherNames(_ string, info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 1
}
