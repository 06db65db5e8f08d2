package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/lower"
)

var pictureFormats = []diagram.Format{diagram.DOT, diagram.SVG, diagram.PNG, diagram.PDF, diagram.Mermaid}

func (s *session) diagramCommand() *cli.Command {
	return s.command(command{
		name: "diagram", usage: "draw a chart, a graph, a machine or a counterexample", example: "login.mpr -o login.svg",
		formats: texts(pictureFormats...), action: s.diagram,
		flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write to `PATH`; a folder gets a file for each picture"},
			&cli.StringFlag{Name: "view", Usage: "draw `WHAT`: chart, graph, machine or witness", Value: "chart"},
			&cli.StringFlag{Name: "instance", Usage: "draw the machine of `NAME`"},
			overwriteFlag(), propertyFlag(), s.plainFlag(), s.coordinateFlag(), dotTimeoutFlag(),
		},
	})
}

// A drawing is one call of the command.
type drawing struct {
	*session
	*cli.Context
	spec     *lower.Spec
	inFolder bool
	pictures []diagram.Named
}

func (s *session) diagram(c *cli.Context) error {
	output := c.String("output")
	info, err := os.Stat(output)
	d := &drawing{session: s, Context: c, inFolder: err == nil && info.IsDir() || output != "" && os.IsPathSeparator(output[len(output)-1])}
	if err := oneOf(c.String("view"), "view", []string{"chart", "graph", "machine", "witness"}); err != nil {
		return err
	}
	parsed, err := s.parse(s.paths)
	if err != nil {
		return err
	}
	spec, faults := s.index(parsed)
	d.spec, _ = spec, s.note(faults.AsWarnings())
	subjects, err := d.subjects()
	for i := 0; i < len(subjects) && err == nil; i++ {
		err = d.draw(subjects[i])
	}
	if err != nil {
		return err
	}
	return d.deliver(output)
}

func (d *drawing) subjects() ([]ast.Definition, error) {
	var charts []ast.Definition
	for _, chart := range d.spec.Charts() {
		if d.entry == "" || d.entry == chart.Name.Text {
			charts = append(charts, chart)
		}
	}
	// TASTE wraps even one chart in documents, often of the same name, and it is the chart that people want.
	if d.String("view") == "chart" && (len(charts) == 1 || d.inFolder && charts != nil) {
		return charts, nil
	}
	if d.inFolder {
		return d.entries(d.spec)
	}
	entry, err := d.oneEntry(d.spec)
	if errors.As(err, new(usageError)) && d.entry == "" {
		err = usagef("%w, or draw them all with -o DIR/", err)
	}
	return []ast.Definition{entry}, err
}

func (d *drawing) draw(subject ast.Definition) error {
	options, err := d.reportOptions(d.Context)
	if err != nil {
		return err
	}
	view := diagram.View{Kind: d.String("view"), Instance: d.String("instance"), Checking: options}
	pictures, faults, err := view.Draw(d.spec, subject)
	switch fault := d.note(faults); {
	case errors.Is(err, diagram.ErrNoCounterexample) && d.inFolder:
	case errors.Is(err, diagram.ErrNoCounterexample):
		return usagef("%w; --property names other things to look for", err)
	case err != nil:
		return usageError{err}
	case fault != nil:
		return fault
	case view.Kind == "machine" && len(pictures) != 1 && !d.inFolder:
		var instances []string
		for _, picture := range pictures {
			instances = append(instances, strings.TrimPrefix(picture.Name, subject.DefinedName().Text+"-"))
		}
		return usagef("choose %s with --instance", cmp.Or(source.Enumerate(instances, "or"), "a chart that has an instance, and name it"))
	case !d.inFolder:
		pictures = pictures[:1]
	}
	d.pictures = append(d.pictures, pictures...)
	return nil
}

func (d *drawing) deliver(output string) error {
	format := diagram.Format(d.format)
	for _, known := range pictureFormats {
		if extension := strings.ToLower(filepath.Ext(output)); !d.inFolder && (extension == known.Extension() || extension == "."+string(known)) {
			format = cmp.Or(format, known)
		}
	}
	format = cmp.Or(format, diagram.DOT)
	outputs, err := d.render(format)
	if err != nil {
		return err
	}
	switch {
	case d.inFolder:
		return d.fillFolder(output, outputs, format)
	case output == "" || output == "-":
		_, err = d.stdout.Write(outputs[0].Data)
		return err
	}
	outputs[0].Path = output
	return d.replace(outputs, d.paths)
}

// fillFolder writes a file for each picture. The user has not named these, so each is sealed, and takes the place
// only of an earlier picture. None is ever removed: the folder may hold the pictures of other commands.
func (d *drawing) fillFolder(folder string, outputs []files.File, format diagram.Format) error {
	var names diagram.FileNames
	unsealed := map[string][]byte{}
	for i := range outputs {
		path := filepath.Join(folder, names.Next(d.pictures[i].Name)+format.Extension())
		unsealed[path] = outputs[i].Data
		outputs[i] = files.File{Path: path, Data: files.Seal(path, outputs[i].Data)}
	}
	author := func(wanted files.File, found []byte) files.Authorship {
		if bytes.Equal(found, unsealed[wanted.Path]) {
			return files.Proven
		}
		if authorship := files.BySeal(wanted.Path, found); authorship != files.Foreign {
			return authorship
		}
		return files.ByLook(wanted.Path, found)
	}
	return d.update(files.Update{Folder: folder, Files: outputs, Inputs: d.paths, Author: author, Overwrite: d.Bool("overwrite")})
}

func (d *drawing) render(format diagram.Format) ([]files.File, error) {
	ctx := d.Context.Context
	if format == diagram.PNG || format == diagram.PDF || slices.ContainsFunc(d.pictures, func(p diagram.Named) bool { return p.Nodes() > 0 }) {
		var stop context.CancelFunc
		ctx, stop = drawingContext(d.Context)
		defer stop()
	}
	outputs, losses := make([]files.File, len(d.pictures)), make([]source.Diagnostics, len(d.pictures))
	err := d.inParallel("drawing", len(d.pictures), func(i int) (err error) {
		outputs[i].Data, losses[i], err = d.pictures[i].Render(ctx, format)
		return err
	})
	return outputs, cmp.Or(err, d.note(slices.Concat(losses...)))
}
