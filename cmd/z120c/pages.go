package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
	"github.com/z120c/z120c/internal/files"
)

// A mirrored file has a place in the output. Root is the folder that it was found in, if it was not named itself.
type mirrored struct {
	path, place, root string
	mode              fs.FileMode
	data              []byte
	page              *site.Page
}

// gather sorts the arguments. A folder with Markdown in it is mirrored, and any other stands for its charts.
func (b *build) gather(arguments []string) (sources []*mirrored, charts []string, err error) {
	var named, rest []string
	for _, argument := range arguments {
		paths, err := files.Glob(argument)
		for i := 0; i < len(paths) && err == nil; i++ {
			var inside []*mirrored
			switch inside, err = b.list(paths[i]); {
			case inside != nil:
				sources = append(sources, inside...)
			case files.Has(paths[i], files.Markdown):
				named = append(named, paths[i])
			default:
				rest = append(rest, paths[i])
			}
		}
		if err != nil {
			return nil, nil, err
		}
	}
	places, err := relativePaths(named)
	for i, place := range places {
		sources = append(sources, &mirrored{path: named[i], place: filepath.Join(b.folder, place)})
	}
	if err == nil {
		charts, err = files.Expand(rest, files.Charts)
	}
	b.paths = slices.Clone(charts)
	for _, source := range sources {
		b.paths = append(b.paths, source.path)
	}
	return sources, charts, err
}

// skips is for what is no part of a site's source. That includes the output folder, under any name.
func (b *build) skips() func(path string) bool {
	output, err := files.Identify(b.folder)
	hasOutput := err == nil
	return func(path string) bool {
		if slices.Contains([]string{".git", ".hg", ".svn", files.LedgerName, files.KeptFolder}, filepath.Base(path)) {
			return true
		}
		if !hasOutput {
			return false
		}
		identity, err := files.Identify(path)
		return err == nil && identity == output
	}
}

func (b *build) list(root string) (sources []*mirrored, err error) {
	if !files.IsFolder(root) {
		return nil, nil
	}
	err = files.Walk(root, b.skips(), func(path string) {
		place, _ := filepath.Rel(root, path)
		sources = append(sources, &mirrored{path: path, place: filepath.Join(b.folder, place), root: root})
	})
	hasPages := slices.ContainsFunc(sources, func(m *mirrored) bool { return files.Has(m.path, files.Markdown) })
	if !hasPages {
		return nil, err
	}
	return sources, err
}

func (b *build) drawPages(sources []*mirrored, charts []string) error {
	pages := &site.Pages{Encoding: b.encoding, Lowering: b.lowerOptions(), Checking: b.checking, Read: b.readCharts}
	pages.Shared = slices.DeleteFunc(slices.Clone(b.paths), func(path string) bool {
		return path == "-" || !files.Has(path, files.Charts) && !slices.Contains(charts, path)
	})
	err := b.inParallel("reading and drawing", len(sources), func(i int) error {
		m := sources[i]
		info, err := os.Stat(m.path)
		if err != nil {
			return err
		}
		m.mode = info.Mode()
		if !files.Has(m.path, files.Markdown) {
			m.data, err = os.ReadFile(m.path)
			return err
		}
		if m.data, err = b.readBytes(m.path); len(m.data) > b.limits.InputBytes {
			return usagef("%s has more than %d bytes; raise the limit with --max-input", m.path, b.limits.InputBytes)
		} else if err == nil {
			m.page, err = pages.Draw(b.ctx, m.path, m.data)
		}
		return err
	})
	if err != nil {
		return err
	}
	b.place(sources)
	return nil
}

func (b *build) readBytes(path string) ([]byte, error) {
	_, text, err := b.read(path)
	return []byte(text), err
}

func (b *build) readCharts(pattern string) (read []site.File, err error) {
	b.patterns.add(pattern)
	paths, err := files.Expand([]string{pattern}, files.Charts)
	for i := 0; i < len(paths) && err == nil; i++ {
		b.blockInputs.add(paths[i])
		file := site.File{Name: filepath.Clean(paths[i])}
		if file.Data, err = b.readBytes(paths[i]); err == nil {
			read = append(read, file)
		}
	}
	return read, err
}

// place adds the sources and their pictures to the outputs.
func (b *build) place(sources []*mirrored) {
	// Pictures are named folder by folder, and give way to the user's own.
	names := map[string]*diagram.FileNames{}
	for _, m := range sources {
		folder, base := filepath.Split(m.place)
		if names[folder] == nil {
			names[folder] = new(diagram.FileNames)
		}
		if files.Has(base, []string{".svg"}) {
			names[folder].Next(strings.TrimSuffix(base, filepath.Ext(base)))
		}
	}
	for _, m := range sources {
		folder, _ := filepath.Split(m.place)
		output := files.File{Path: m.place, Data: m.data, Mode: m.mode, Source: b.sourceOf(m)}
		var images []site.File
		if m.page != nil {
			_ = b.note(m.page.Diagnostics)
			output.Data, images = m.page.Files(names[folder])
		}
		output.Copied = bytes.Equal(output.Data, m.data)
		b.outputs = append(b.outputs, output)
		if m.root == "" {
			b.namedPages = append(b.namedPages, output)
		}
		const executable = 0o111
		for _, image := range images {
			path := filepath.Join(folder, image.Name)
			b.outputs = append(b.outputs, files.File{Path: path, Data: image.Data, Mode: m.mode &^ executable, Source: output.Source})
		}
	}
}

// sourceOf returns what a file and its pictures are listed under in the ledger.
func (b *build) sourceOf(m *mirrored) string {
	if m.root != "" {
		return files.MirrorSource(b.folder, m.root)
	}
	name, _ := filepath.Rel(b.folder, m.place)
	return pageSourcePrefix + filepath.ToSlash(name)
}

// relativePaths keeps the folders that files are in, from the deepest that holds them all.
func relativePaths(paths []string) (relative []string, err error) {
	root := ""
	relative = make([]string, len(paths))
	for i, path := range paths {
		if relative[i], err = filepath.Abs(path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if i == 0 {
			root = filepath.Dir(relative[i])
		}
		for !strings.HasPrefix(relative[i], root+string(os.PathSeparator)) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	for i := 0; i < len(paths) && err == nil; i++ {
		relative[i], err = filepath.Rel(root, relative[i])
	}
	return relative, err
}
