//go:build linux || darwin

package files

import (
	"bytes"
	"errors"
	"strings"

	"golang.org/x/sys/unix"
)

// copyAttributes makes the extended attributes of a new file those of an old one. On Linux they include access lists.
func copyAttributes(fresh, old string) error {
	wanted, err := attributesOf(old)
	if err != nil {
		return err
	}
	// The new file may have got some from its folder, or from a security module.
	present, err := attributesOf(fresh)
	if err != nil {
		return err
	}
	for name, value := range wanted {
		if own, ok := present[name]; ok && bytes.Equal(own, value) {
			continue
		}
		if err := unix.Setxattr(fresh, name, value, 0); err != nil {
			return err
		}
	}
	const accessList = "system.posix_acl_access"
	if present[accessList] != nil && wanted[accessList] == nil {
		return unix.Removexattr(fresh, accessList)
	}
	return nil
}

func attributesOf(path string) (map[string][]byte, error) {
	names, err := fetch(func(buffer []byte) (int, error) { return unix.Listxattr(path, buffer) })
	if errors.Is(err, unix.ENOTSUP) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	attributes := map[string][]byte{}
	for name := range strings.FieldsFuncSeq(string(names), func(r rune) bool { return r == 0 }) {
		attributes[name], err = fetch(func(buffer []byte) (int, error) { return unix.Getxattr(path, name, buffer) })
		if err != nil {
			return nil, err
		}
	}
	return attributes, nil
}

// fetch makes a system call twice: for the size of its answer, and then for the answer.
func fetch(call func(buffer []byte) (int, error)) ([]byte, error) {
	size, err := call(nil)
	if err != nil || size == 0 {
		return nil, err
	}
	buffer := make([]byte, size)
	size, err = call(buffer)
	if err != nil {
		return nil, err
	}
	return buffer[:size], nil
}
