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

// A mirrored file is a source that has a place in the output: a page, or a file in a folder with pages.
type mirrored struct {
	path  string
	place string
	root  string // the folder that it was found in, unless it was named itself

	mode fs.FileMode
	data []byte
	page *site.Page // if it is Markdown
}

// gather sorts the arguments. A folder with Markdown in it is mirrored, and any other stands for its charts.
func (b *build) gather(arguments []string) (sources []*mirrored, charts []string, err error) {
	var pages, others []string
	for _, argument := range arguments {
		paths, err := files.Glob(argument)
		if err != nil {
			return nil, nil, err
		}
		for _, path := range paths {
			mirror, err := b.mirrorOf(path)
			switch {
			case err != nil:
				return nil, nil, err
			case mirror != nil:
				sources = append(sources, mirror...)
			case files.Has(path, files.Markdown):
				pages = append(pages, path)
			default:
				others = append(others, path)
			}
		}
	}
	places, err := relativePaths(pages)
	if err != nil {
		return nil, nil, err
	}
	for i, place := range places {
		sources = append(sources, &mirrored{path: pages[i], place: filepath.Join(b.folder, place)})
	}
	charts, err = files.Expand(others, files.Charts)
	b.paths = slices.Clone(charts)
	for _, source := range sources {
		b.paths = append(b.paths, source.path)
	}
	return sources, charts, err
}

// mirrorOf returns all the files of a folder that has pages, and nothing for any other path.
func (b *build) mirrorOf(root string) ([]*mirrored, error) {
	if !files.IsFolder(root) {
		return nil, nil
	}
	var sources []*mirrored
	hasPages := false
	err := files.Walk(root, b.skips(), func(path string) {
		place, _ := filepath.Rel(root, path)
		sources = append(sources, &mirrored{path: path, place: filepath.Join(b.folder, place), root: root})
		hasPages = hasPages || files.Has(path, files.Markdown)
	})
	if !hasPages {
		return nil, err
	}
	return sources, err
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

func (b *build) drawPages(sources []*mirrored, charts []string) error {
	pages := site.NewPages(b.options)
	pages.Read = b.readCharts
	for _, path := range b.paths {
		isChart := files.Has(path, files.Charts) || slices.Contains(charts, path)
		if isChart && path != "-" {
			pages.Shared = append(pages.Shared, path)
		}
	}
	err := b.inParallel("reading and drawing", len(sources), func(i int) error {
		return b.readAndDraw(sources[i], pages)
	})
	if err != nil {
		return err
	}
	b.place(sources)
	return nil
}

func (b *build) readAndDraw(m *mirrored, pages *site.Pages) error {
	info, err := os.Stat(m.path)
	if err != nil {
		return err
	}
	m.mode = info.Mode()
	if !files.Has(m.path, files.Markdown) {
		m.data, err = os.ReadFile(m.path)
		return err
	}
	_, m.data, err = b.read(m.path)
	if err != nil {
		return err
	}
	if most := b.options.Limits.InputBytes; len(m.data) > most {
		return usagef("%s has more than %d bytes; raise the limit with --max-input", m.path, most)
	}
	m.page, err = pages.Draw(b.ctx, m.path, m.data)
	return err
}

// readCharts reads the files that a block names.
func (b *build) readCharts(pattern string) ([]site.File, error) {
	b.patterns.add(pattern)
	paths, err := files.Expand([]string{pattern}, files.Charts)
	if err != nil {
		return nil, err
	}
	var read []site.File
	for _, path := range paths {
		b.blockInputs.add(path)
		_, data, err := b.read(path)
		if err != nil {
			return read, err
		}
		read = append(read, site.File{Name: filepath.Clean(path), Data: data})
	}
	return read, nil
}

// place adds the sources and their pictures to the outputs.
func (b *build) place(sources []*mirrored) {
	names := pictureNames(sources)
	for _, m := range sources {
		folder := filepath.Dir(m.place)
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
		for _, image := range images {
			b.outputs = append(b.outputs, files.File{
				Path:   filepath.Join(folder, image.Name),
				Data:   image.Data,
				Mode:   m.mode &^ executable,
				Source: output.Source,
			})
		}
	}
}

const executable fs.FileMode = 0o111

// pictureNames returns what names the pictures of each output folder. They give way to the user's own.
func pictureNames(sources []*mirrored) map[string]*diagram.FileNames {
	names := map[string]*diagram.FileNames{}
	for _, m := range sources {
		folder := filepath.Dir(m.place)
		if names[folder] == nil {
			names[folder] = new(diagram.FileNames)
		}
		if base := filepath.Base(m.place); files.Has(base, []string{".svg"}) {
			names[folder].Next(strings.TrimSuffix(base, filepath.Ext(base)))
		}
	}
	return names
}

// sourceOf returns what a file and its pictures are listed under in the ledger.
func (b *build) sourceOf(m *mirrored) string {
	if m.root != "" {
		return files.SourceName(b.folder, m.root)
	}
	return files.SourceName(b.folder, m.path)
}

// relativePaths keeps the folders that files are in, from the deepest that holds them all.
func relativePaths(paths []string) ([]string, error) {
	root := ""
	absolute := make([]string, len(paths))
	for i, path := range paths {
		var err error
		absolute[i], err = filepath.Abs(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if i == 0 {
			root = filepath.Dir(absolute[i])
		}
		for !strings.HasPrefix(absolute[i], root+string(os.PathSeparator)) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	var relative []string
	for _, path := range absolute {
		name, err := filepath.Rel(root, path)
		if err != nil {
			return nil, err // they are on different drives
		}
		relative = append(relative, name)
	}
	return relative, nil
}
