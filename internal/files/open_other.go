//go:build !unix

package files

import (
	"io/fs"
	"os"
)

func identityOfOpen(file fs.File, _ fs.FileInfo) Identity {
	own, ok := file.(*os.File)
	if !ok {
		return Identity{}
	}
	identity, _ := Identify(own.Name())
	return identity
}

// Open opens a file for reading.
func Open(path string) (*os.File, error) { return os.Open(path) }
