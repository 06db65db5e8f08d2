// Package files writes a command's output: all of it or none, and only what has changed.
package files

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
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

// Write puts each file beside its place first, and moves them in only when all are written.
// It refuses to replace one of the inputs.
func Write(outputs []File, inputs []string) (err error) {
	b := batch{}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil {
			b.inputs = append(b.inputs, info)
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

type batch struct {
	inputs  []fs.FileInfo
	made    []string // folders and temporary files, in the order of their making
	commits []func() error
}

func (b *batch) undo() {
	for _, path := range slices.Backward(b.made) {
		_ = os.Remove(path)
	}
}

func (b *batch) stage(file File) error {
	old, err := os.Stat(file.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if err := b.makeFolder(filepath.Dir(file.Path)); err != nil {
			return err
		}
	case err != nil:
		return err
	case old.IsDir():
		return fmt.Errorf("%s is a folder", file.Path)
	case slices.ContainsFunc(b.inputs, func(input fs.FileInfo) bool { return os.SameFile(input, old) }):
		return fmt.Errorf("%s is an input, so it is not overwritten", file.Path)
	case !old.Mode().IsRegular(): // such as /dev/stdout, which must not be replaced
		b.commits = append(b.commits, func() error { return os.WriteFile(file.Path, file.Data, 0) })
		return nil
	case file.Current():
		return nil
	default:
		if file.Path, err = filepath.EvalSymlinks(file.Path); err != nil {
			return err
		}
	}
	return b.writeBeside(file, old)
}

func (b *batch) writeBeside(file File, old fs.FileInfo) error {
	temporary := filepath.Join(filepath.Dir(file.Path), ".z120c-"+strconv.FormatUint(rand.Uint64(), 36))
	b.made, b.commits = append(b.made, temporary), append(b.commits, func() error { return os.Rename(temporary, file.Path) })
	err := os.WriteFile(temporary, file.Data, 0o666)
	if err == nil && old != nil {
		err = os.Chmod(temporary, old.Mode().Perm())
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		failure.Path = file.Path
	}
	return err
}

func (b *batch) makeFolder(path string) error {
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
