// Package files finds the inputs that folders and patterns stand for, and writes a command's output: all of it or none, and only what has changed.
package files

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A File is a path with what it should hold.
type File struct {
	Path string
	Data []byte
}

// Current reports whether the file is already as it should be.
func (f File) Current() bool {
	info, err := os.Stat(f.Path)
	if err != nil || !info.Mode().IsRegular() || info.Size() != int64(len(f.Data)) {
		return false
	}
	data, err := os.ReadFile(f.Path)
	return err == nil && bytes.Equal(data, f.Data)
}

// IsLedger reports whether the file is the list that Ledger keeps.
func (f File) IsLedger() bool { return filepath.Base(f.Path) == ledgerName }

// Write puts each file beside its place first, and moves them in only when all are written.
// It refuses to replace one of the inputs.
func Write(outputs []File, inputs []string) (err error) {
	b := batch{inputs: map[stamp][]fs.FileInfo{}, folders: map[string]bool{}}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil {
			b.inputs[stampOf(info)] = append(b.inputs[stampOf(info)], info)
		}
	}
	defer func() {
		if err != nil {
			b.undo()
		}
	}()
	for _, file := range outputs {
		if err := b.stage(file); err != nil {
			return err
		}
	}
	for _, commit := range b.commits {
		if err := commit(); err != nil {
			return err
		}
	}
	return nil
}

// A stamp narrows down which inputs a file could be.
type stamp struct{ size, time int64 }

func stampOf(info fs.FileInfo) stamp { return stamp{info.Size(), info.ModTime().UnixNano()} }

type batch struct {
	inputs  map[stamp][]fs.FileInfo
	folders map[string]bool // that are known to exist
	made    []string        // folders and temporary files, in the order of their making
	commits []func() error
}

func (b *batch) undo() {
	for _, path := range slices.Backward(b.made) {
		_ = os.Remove(path)
	}
}

func (b *batch) stage(file File) error {
	target, isStream := resolve(file.Path)
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err := b.makeFolder(filepath.Dir(target)); err != nil {
			return err
		}
	case err != nil:
		return err
	case old.IsDir():
		return fmt.Errorf("%s is a folder", file.Path)
	case old.Mode().IsRegular() && slices.ContainsFunc(b.inputs[stampOf(old)], func(input fs.FileInfo) bool { return os.SameFile(input, old) }):
		return fmt.Errorf("%s is an input, so it is not overwritten", file.Path)
	case isStream || !old.Mode().IsRegular():
		b.commits = append(b.commits, func() error { return appendTo(target, file.Data) })
		return nil
	case file.Current():
		return nil
	}
	return b.writeBeside(File{target, file.Data}, old)
}

// resolve follows links, even to a file that does not exist yet. It stops at a stream such as /dev/stdout, behind which may be a log.
func resolve(path string) (target string, isStream bool) {
	const mostLinks = 40
	for range mostLinks {
		if clean := filepath.Clean(path); strings.HasPrefix(clean, "/dev/fd/") || strings.HasPrefix(clean, "/dev/std") || strings.HasPrefix(clean, "/proc/") {
			return clean, true
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(folder, next)
		}
		path = next
	}
	return path, false
}

func appendTo(path string, data []byte) error {
	if own := map[string]*os.File{"/dev/stdout": os.Stdout, "/dev/stderr": os.Stderr}[path]; own != nil {
		_, err := own.Write(data) // it may be a socket, which cannot be opened again
		return err
	}
	stream, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = stream.Write(data)
	return errors.Join(err, stream.Close())
}

func (b *batch) writeBeside(file File, old fs.FileInfo) error {
	temporary := filepath.Join(filepath.Dir(file.Path), ".z120c-"+strconv.FormatUint(rand.Uint64(), 36))
	commit := func() error { return os.Rename(temporary, file.Path) }
	b.made = append(b.made, temporary)
	err := os.WriteFile(temporary, file.Data, 0o666)
	if err == nil && old != nil {
		// A file with other names, or whose owner cannot be kept, is written in place, now that there is known to be room.
		if !takeOver(temporary, old) {
			commit = func() error { return cmp.Or(os.Remove(temporary), os.WriteFile(file.Path, file.Data, 0)) }
		}
		err = os.Chmod(temporary, old.Mode().Perm())
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		failure.Path = file.Path
	}
	b.commits = append(b.commits, commit)
	return err
}

func (b *batch) makeFolder(path string) error {
	if b.folders[path] {
		return nil
	}
	b.folders[path] = true
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || path == filepath.Dir(path) {
		return err
	}
	if err := b.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	b.made = append(b.made, path)
	if err := os.Mkdir(path, 0o777); !errors.Is(err, fs.ErrExist) {
		return err
	}
	return nil
}
