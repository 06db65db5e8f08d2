package z120c

import (
	"cmp"
	"context"
	"io"
	"io/fs"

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
	return load(ctx, options, paths, options.open)
}

// LoadFS is Load for the files of a file system, such as an embed.FS.
func LoadFS(ctx context.Context, fsys fs.FS, options Options, paths ...string) (*Spec, source.Diagnostics, error) {
	paths, err := files.ExpandFS(fsys, paths, files.Charts)
	if err != nil {
		return nil, nil, err
	}
	return load(ctx, options, paths, func(path string) (string, io.ReadCloser, error) {
		file, err := fsys.Open(path)
		return path, file, err
	})
}

// Parse reads each of the files once, whatever its names. It takes no folders or patterns.
// It returns the trees also if they have errors, up to the first file that cannot be read.
func Parse(ctx context.Context, options Options, paths ...string) ([]*ast.File, source.Diagnostics, error) {
	return parse(ctx, options, paths, options.open)
}

// An opener opens a path, and returns the name that diagnostics give to it.
type opener func(path string) (name string, file io.ReadCloser, err error)

func (o Options) open(path string) (string, io.ReadCloser, error) {
	if path == "-" && o.Stdin != nil {
		return files.StandardInput, io.NopCloser(o.Stdin), nil
	}
	file, err := files.Open(path)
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

// A parsedFile is the result of reading one path.
type parsedFile struct {
	tree        *ast.File // nil if it was not read
	diagnostics source.Diagnostics
	identity    files.Identity // zero if it is not known
}

func parse(ctx context.Context, options Options, paths []string, open opener) ([]*ast.File, source.Diagnostics, error) {
	paths = withoutRepeats(paths)
	reading := parser.Options{Encoding: options.Encoding, Limits: options.Limits.WithDefaults()}
	parsed := make([]parsedFile, len(paths))
	err := parallel.For(len(paths), func(i int) (err error) {
		if err := ctx.Err(); err != nil {
			return err
		}
		parsed[i], err = parseFile(paths[i], open, reading)
		return err
	})
	var trees []*ast.File
	var diagnostics source.Diagnostics
	seen := make(map[files.Identity]bool, len(parsed))
	for _, p := range parsed {
		if p.tree == nil {
			break // some later files may have been read too, but which is a matter of chance
		}
		// A file with two names is rare, and to parse it twice costs less than to ask after every file first.
		if p.identity != (files.Identity{}) && seen[p.identity] {
			continue
		}
		seen[p.identity] = true
		trees = append(trees, p.tree)
		diagnostics = append(diagnostics, p.diagnostics...)
	}
	return trees, diagnostics, cmp.Or(err, firstFault(diagnostics))
}

func parseFile(path string, open opener, options parser.Options) (parsedFile, error) {
	name, file, err := open(path)
	if err != nil {
		return parsedFile{}, err
	}
	defer func() { _ = file.Close() }()
	text, identity, err := files.ReadAndIdentify(file, options.Limits.InputBytes)
	if err != nil {
		return parsedFile{}, err
	}
	tree, diagnostics := parser.ParseString(name, text, options)
	return parsedFile{tree: tree, diagnostics: diagnostics, identity: identity}, nil
}

func withoutRepeats(paths []string) []string {
	seen := make(map[string]bool, len(paths))
	var once []string
	for _, path := range paths {
		if !seen[path] {
			seen[path] = true
			once = append(once, path)
		}
	}
	return once
}
