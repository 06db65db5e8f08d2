//go:build linux || darwin

package files

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestReplaceKeepsExtendedAttributes(t *testing.T) {
	root := t.TempDir()
	tree{"a": "old"}.writeTo(t, root)
	path := filepath.Join(root, "a")
	if err := unix.Setxattr(path, "user.origin", []byte("Tau"), 0); err != nil {
		t.Skip(err)
	}
	must(t, Replace(tree{"a": "new"}.files(root), nil))
	value := make([]byte, 10)
	size, err := unix.Getxattr(path, "user.origin", value)
	if err != nil || string(value[:size]) != "Tau" {
		t.Errorf("got %q, %v", value, err)
	}
}

func TestReplaceKeepsOwnerAndMode(t *testing.T) {
	root := t.TempDir()
	tree{"a": "old"}.writeTo(t, root)
	path := filepath.Join(root, "a")
	must(t, os.Chmod(path, 0o660))
	if err := os.Chown(path, 4321, 1234); err != nil {
		t.Skip(err)
	}
	must(t, Replace(tree{"a": "new"}.files(root), nil))
	var stat unix.Stat_t
	must(t, unix.Stat(path, &stat))
	if stat.Uid != 4321 || stat.Gid != 1234 || stat.Mode&0o777 != 0o660 {
		t.Errorf("the owner is %d:%d, and the mode %o", stat.Uid, stat.Gid, stat.Mode)
	}
}
