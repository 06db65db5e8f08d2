package files

import (
	"io/fs"
	"os"
	"syscall"
)

// Identify returns the identity of the file or folder that a path leads to.
func Identify(path string) (Identity, error) {
	file, err := os.Open(path)
	if err != nil {
		return Identity{}, err
	}
	defer func() { _ = file.Close() }()

	var info syscall.ByHandleFileInformation
	if err := syscall.GetFileInformationByHandle(syscall.Handle(file.Fd()), &info); err != nil {
		return Identity{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	number := uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow)
	return Identity{device: uint64(info.VolumeSerialNumber), number: number}, nil
}
