//go:build !linux && !darwin && !freebsd && !netbsd && !openbsd

package files

// lockFolder does nothing, since these systems cannot lock a folder.
func lockFolder(string) (unlock func()) { return func() {} }
