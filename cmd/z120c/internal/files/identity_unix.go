//go:build unix

package files

import (
	"io/fs"
	"os"
	"syscall"
)

// takeOver gives a new file the owner of an old one. It fails if the new could not take the old one's place unnoticed.
func takeOver(fresh string, old fs.FileInfo) bool {
	stat, ok := old.Sys().(*syscall.Stat_t)
	return !ok || stat.Nlink == 1 && os.Chown(fresh, int(stat.Uid), int(stat.Gid)) == nil
}
