package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/cmd/z120c/internal/files"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/codegen/site"
)

func (s *session) docCommand() *cli.Command {
	return s.command(command{
		name: "doc", usage: "write a site for a specification, or Markdown with its charts drawn", example: "login.mpr guide.md -o public",
		formats: []string{"text", "json"}, action: s.doc,
		flags: []cli.Flag{&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write into `DIR`"}, propertyFlag(), s.plainFlag(), s.coordinateFlag()},
	})
}

func isMarkdown(path string) bool {
	return slices.Contains([]string{".md", ".markdown"}, strings.ToLower(filepath.Ext(path)))
}

func (s *session) doc(c *cli.Context) error {
	if c.String("output") == "" {
		return usagef("doc needs -o DIR")
	}
	outputs, err := s.drawMarkdown(c, slices.DeleteFunc(slices.Clone(s.paths), func(path string) bool { return !isMarkdown(path) }))
	if err != nil {
		return err
	}
	if charts := slices.DeleteFunc(slices.Clone(s.paths), isMarkdown); len(charts) > 0 {
		pages, err := s.buildSite(c, charts)
		if err != nil {
			return err
		}
		outputs = appendFiles(outputs, c.String("output"), pages)
	}
	return s.write(outputs)
}

func appendFiles(outputs []files.File, folder string, more []site.File) []files.File {
	for _, file := range more {
		outputs = append(outputs, files.File{Path: filepath.Join(folder, file.Name), Data: file.Data})
	}
	return outputs
}

func (s *session) buildSite(c *cli.Context, paths []string) ([]site.File, error) {
	options, err := s.reportOptions(c)
	if err != nil {
		return nil, err
	}
	parsed, err := s.parse(paths)
	if err != nil {
		return nil, err
	}
	spec, duplicates := s.index(parsed)
	entries, err := s.entries(spec)
	if err != nil {
		return nil, err
	}
	pages, faults, err := site.Build(c.Context, parsed, spec, entries, options)
	_ = s.note(append(duplicates, faults...).AsWarnings())
	return pages, err
}

// drawMarkdown keeps the folders that the documents are in, from the deepest that holds them all.
func (s *session) drawMarkdown(c *cli.Context, paths []string) (outputs []files.File, err error) {
	places, err := relativePaths(paths)
	var names diagram.FileNames
	for i := 0; i < len(paths) && err == nil; i++ {
		name, document, err := s.read(paths[i])
		if err != nil {
			return nil, err
		}
		if len(document) > s.limits.InputBytes {
			return nil, usagef("%s has more than %d bytes; raise the limit with --max-input", name, s.limits.InputBytes)
		}
		rewritten, images, faults, err := site.Markdown(c.Context, name, document, &names, s.limits)
		if _ = s.note(faults); err != nil {
			return nil, err
		}
		path := filepath.Join(c.String("output"), places[i])
		outputs = appendFiles(append(outputs, files.File{Path: path, Data: rewritten}), filepath.Dir(path), images)
	}
	return outputs, err
}

func relativePaths(paths []string) (relative []string, err error) {
	root := ""
	relative = make([]string, len(paths))
	for i, path := range paths {
		if relative[i], err = filepath.Abs(path); err != nil {
			return nil, err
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
