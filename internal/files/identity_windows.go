package files

import (
	"io/fs"
	"os"
	"syscall"
)

// Identify returns the identity of the file or folder that a path leads to.
func Identify(path string) (Identity, error) {
	info, err := information(path)
	if err != nil {
		return Identity{}, err
	}
	number := uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow)
	return Identity{device: uint64(info.VolumeSerialNumber), number: number}, nil
}

func information(path string) (syscall.ByHandleFileInformation, error) {
	var info syscall.ByHandleFileInformation
	file, err := os.Open(path)
	if err != nil {
		return info, err
	}
	defer func() { _ = file.Close() }()

	if err := syscall.GetFileInformationByHandle(syscall.Handle(file.Fd()), &info); err != nil {
		return info, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return info, nil
}
