//go:build !unix

package files

import "io/fs"

func takeOver(string, fs.FileInfo) bool { return true }
