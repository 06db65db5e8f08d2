package files

import (
	"io/fs"
	"os"
)

// A disk is every operation that changes files, so that tests can make each of them fail.
type disk interface {
	// create makes a file that must not exist yet.
	create(path string, mode fs.FileMode) (handle, error)
	// open opens a file for writing, and leaves its text as it is.
	open(path string) (handle, error)
	// inherit gives a new file the owner, the group and the extended attributes of an old one.
	inherit(fresh, old string) error
	rename(from, to string) error
	// remove removes a file or an empty folder.
	remove(path string) error
	makeFolder(path string) error
	// syncFolder makes the names in a folder outlast a loss of power, where the system can.
	syncFolder(path string)
}

// A handle is a file that is open for writing.
type handle interface {
	WriteAt(data []byte, offset int64) (int, error)
	Truncate(size int64) error
	Chmod(mode fs.FileMode) error
	Sync() error
	Close() error
}

// realDisk is the file system of the machine.
type realDisk struct{}

func (realDisk) create(path string, mode fs.FileMode) (handle, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

func (realDisk) open(path string) (handle, error) {
	return os.OpenFile(path, os.O_WRONLY, 0)
}

func (realDisk) inherit(fresh, old string) error {
	if err := copyOwner(fresh, old); err != nil {
		return err
	}
	return copyAttributes(fresh, old)
}

func (realDisk) rename(from, to string) error { return os.Rename(from, to) }

func (realDisk) remove(path string) error { return os.Remove(path) }

func (realDisk) makeFolder(path string) error { return os.Mkdir(path, 0o777) }

func (realDisk) syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync() // Windows cannot
		_ = folder.Close()
	}
}
