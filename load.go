package z120c

import (
	"context"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/internal/parallel"
	"github.com/z120c/z120c/parser"
)

// Load reads files as one specification. A folder stands for the .mpr, .msc and .z120 files in and below it, and
// a pattern such as charts/**/*.mpr for its matches. The Spec is nil if a file cannot be read, or has a syntax error.
func Load(ctx context.Context, options Options, paths ...string) (*Spec, source.Diagnostics, error) {
	paths, err := files.Expand(paths, files.Charts)
	if err != nil {
		return nil, nil, err
	}
	return load(ctx, options, files.Distinct(paths), options.open)
}

// LoadFS is Load for the files of a file system, such as an embed.FS.
func LoadFS(ctx context.Context, fsys fs.FS, options Options, paths ...string) (*Spec, source.Diagnostics, error) {
	paths, err := files.ExpandFS(fsys, paths, files.Charts)
	if err != nil {
		return nil, nil, err
	}
	seen := map[string]bool{}
	paths = slices.DeleteFunc(paths, func(path string) bool {
		again := seen[path]
		seen[path] = true
		return again
	})
	return load(ctx, options, paths, func(path string) (string, io.ReadCloser, error) {
		file, err := fsys.Open(path)
		return path, file, err
	})
}

// Parse reads each of the files once, whatever its names. It takes no folders or patterns.
// It returns the trees also if they have errors, up to the first file that cannot be read.
func Parse(ctx context.Context, options Options, paths ...string) ([]*ast.File, source.Diagnostics, error) {
	return parse(ctx, options, files.Distinct(paths), options.open)
}

// An opener opens a path, and returns the name that diagnostics give to it.
type opener func(path string) (name string, file io.ReadCloser, err error)

func (o Options) open(path string) (string, io.ReadCloser, error) {
	if path == "-" && o.Stdin != nil {
		return files.StandardInput, io.NopCloser(o.Stdin), nil
	}
	file, err := os.Open(path)
	return path, file, err
}

func load(ctx context.Context, options Options, paths []string, open opener) (*Spec, source.Diagnostics, error) {
	trees, diagnostics, err := parse(ctx, options, paths, open)
	if err != nil {
		return nil, diagnostics, err
	}
	spec, duplicates := New(trees, options)
	return spec, append(diagnostics, duplicates...), firstFault(duplicates)
}

func parse(ctx context.Context, options Options, paths []string, open opener) ([]*ast.File, source.Diagnostics, error) {
	reading := parser.Options{Encoding: options.Encoding, Limits: options.Limits.WithDefaults()}
	trees := make([]*ast.File, len(paths))
	byFile := make([]source.Diagnostics, len(paths))
	err := parallel.For(len(paths), func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		name, file, err := open(paths[i])
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		text, err := files.ReadAtMost(file, reading.Limits.InputBytes)
		if err != nil {
			return err
		}
		trees[i], byFile[i] = parser.ParseString(name, text, reading)
		return nil
	})
	if err != nil {
		// Some later files may have been read too, but which is a matter of chance.
		unread := slices.Index(trees, nil)
		return trees[:unread], slices.Concat(byFile[:unread]...), err
	}
	diagnostics := slices.Concat(byFile...)
	return trees, diagnostics, firstFault(diagnostics)
}
