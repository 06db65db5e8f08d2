package files

import "io/fs"

// copyOwner does nothing: a new file gets its rights from its folder.
func copyOwner(_, _ string) error { return nil }

// hasOtherNames reports whether a file has a second hard link.
func hasOtherNames(path string, _ fs.FileInfo) bool {
	info, err := information(path)
	return err == nil && info.NumberOfLinks > 1
}
