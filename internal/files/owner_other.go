//go:build !unix && !windows

package files

import "io/fs"

func copyOwner(_, _ string) error { return nil }

func hasOtherNames(string, fs.FileInfo) bool { return false }
