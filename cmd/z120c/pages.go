package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/cmd/z120c/internal/files"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
)

// A mirrored file has a place in the output. Root is the folder that it was found in, if it was not named itself.
type mirrored struct {
	path, place, root string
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

// skips is for what is no part of a site's source.
func (b *build) skips() func(path string) bool {
	output, _ := filepath.Abs(b.folder)
	return func(path string) bool {
		absolute, _ := filepath.Abs(path)
		return absolute == output || slices.Contains([]string{".git", ".hg", ".svn", ".z120c"}, filepath.Base(path))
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
	err := b.inParallel("reading and drawing", len(sources), func(i int) (err error) {
		m := sources[i]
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
	return b.place(sources)
}

func (b *build) readBytes(path string) ([]byte, error) {
	_, text, err := b.read(path)
	return []byte(text), err
}

func (b *build) readCharts(pattern string) (read []site.File, err error) {
	b.touched.add(pattern)
	paths, err := files.Expand([]string{pattern}, files.Charts)
	for i := 0; i < len(paths) && err == nil; i++ {
		file := site.File{Name: filepath.Clean(paths[i])}
		if file.Data, err = b.readBytes(paths[i]); err == nil {
			read = append(read, file)
		}
	}
	return read, err
}

// place names the pictures, folder by folder, and finds what earlier passes wrote and this one does not.
func (b *build) place(sources []*mirrored) error {
	names, marks, byRoot := map[string]*diagram.FileNames{}, map[string][]string{}, map[string][]files.File{}
	for _, m := range sources {
		if folder := filepath.Dir(m.place); names[folder] == nil {
			names[folder] = new(diagram.FileNames)
		}
		if files.Has(m.place, []string{".svg"}) {
			names[filepath.Dir(m.place)].Next(strings.TrimSuffix(filepath.Base(m.place), filepath.Ext(m.place)))
		}
	}
	for _, m := range sources {
		folder, first := filepath.Dir(m.place), len(b.outputs)
		var images []site.File
		if m.page != nil {
			_ = b.note(m.page.Diagnostics)
			m.data, images = m.page.Files(names[folder])
		}
		b.outputs = append(b.outputs, files.File{Path: m.place, Data: m.data})
		for _, image := range images {
			b.outputs = append(b.outputs, files.File{Path: filepath.Join(folder, image.Name), Data: image.Data})
		}
		if m.root == "" {
			marks[folder] = append(marks[folder], site.Mark(m.path))
		} else {
			byRoot[m.root] = append(byRoot[m.root], b.outputs[first:]...)
		}
	}
	wanted := b.wanted()
	for _, folder := range slices.Sorted(maps.Keys(marks)) {
		b.stale = append(b.stale, files.Marked(folder, ".svg", marks[folder], wanted)...)
	}
	if len(byRoot) == 0 {
		return nil
	}
	ledger, stale, err := files.Ledger(b.folder, byRoot)
	b.outputs, b.stale = append(b.outputs, ledger), append(b.stale, slices.DeleteFunc(stale, func(path string) bool { return wanted[path] })...)
	return err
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
