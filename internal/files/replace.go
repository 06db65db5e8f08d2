package files

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Replace writes files that the user has named one by one: all of them or none, and only those that change.
// Links, devices and streams such as /dev/stdout are written through. It refuses an input, and a read-only file.
func Replace(outputs []File, inputs []string) error {
	return replaceOn(realDisk{}, outputs, inputs)
}

func replaceOn(d disk, outputs []File, inputs []string) error {
	t := &transaction{disk: d}
	protected := identifyAll(inputs)
	var links resolver
	var streams []File
	for _, file := range outputs {
		info, err := os.Stat(file.Path)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		exists := err == nil
		switch {
		case exists && info.IsDir():
			return fmt.Errorf("%s is a folder", file.Path)
		case exists && info.Mode().IsRegular() && protected.has(file.Path):
			return errIsInput(file.Path)
		case exists && !info.Mode().IsRegular() || leadsToDescriptor(file.Path):
			streams = append(streams, file)
			continue
		}
		target, err := links.resolve(file.Path)
		if err != nil {
			return err
		}
		c := &change{File: file, target: target, old: info, keepIdentity: true}
		needed, err := prepareReplacement(d, c)
		if err != nil {
			return err
		}
		if needed {
			t.changes = append(t.changes, c)
		}
	}
	if err := t.run(); err != nil {
		return err
	}
	for _, stream := range streams {
		if err := appendTo(stream); err != nil {
			return err
		}
	}
	return nil
}

func errIsInput(path string) error {
	return fmt.Errorf("%s is an input, so it is not overwritten", path)
}

// prepareReplacement reads the old text, and reports whether it differs from the new.
// It fails if the file must stay as it is.
func prepareReplacement(d disk, c *change) (needed bool, err error) {
	if c.old != nil {
		c.oldData, err = os.ReadFile(c.target)
		if err != nil {
			return false, cannotChange(c, err)
		}
	}
	switch {
	case c.old != nil && bytes.Equal(c.oldData, c.Data):
		return false, nil
	case c.Before != nil && !bytes.Equal(c.oldData, c.Before):
		return false, fmt.Errorf("%s has changed since it was read, so it is not overwritten: try again", c.Path)
	case c.old == nil:
		return true, nil
	case c.old.Mode().Perm()&0o222 == 0: // the superuser could open it
		return false, fmt.Errorf("%s is read-only, so it is not overwritten", c.Path)
	}
	// A rename asks only for the right to write to the folder, so the right to write to the file is tried here.
	file, err := d.open(c.target)
	if err == nil {
		err = file.Close()
	}
	if err != nil {
		return false, cannotChange(c, err)
	}
	return true, nil
}

// leadsToDescriptor reports whether a path is, or links to, one such as /dev/stdout.
// Behind that may be a regular file, but it is a log that must not be replaced.
func leadsToDescriptor(path string) bool {
	for range mostLinks {
		clean := filepath.Clean(path)
		for _, prefix := range []string{"/dev/fd/", "/dev/std", "/proc/"} {
			if strings.HasPrefix(clean, prefix) {
				return true
			}
		}
		target, err := os.Readlink(path)
		if err != nil {
			return false
		}
		if !filepath.IsAbs(target) {
			target = filepath.Join(filepath.Dir(path), target)
		}
		path = target
	}
	return false
}

func appendTo(stream File) error {
	// The process's own streams may be sockets, which cannot be opened again.
	for _, own := range []*os.File{os.Stdout, os.Stderr} {
		if isOpenAs(own, stream.Path) {
			_, err := own.Write(stream.Data)
			return err
		}
	}
	file, err := os.OpenFile(stream.Path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(stream.Data)
	return cmp.Or(err, file.Close())
}

func isOpenAs(file *os.File, path string) bool {
	open, err := file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(open, named)
}
