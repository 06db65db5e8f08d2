package main

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
	"github.com/z120c/z120c/internal/files"
	"github.com/z120c/z120c/internal/statetable"
)

var (
	pictureFormats = []diagram.Format{diagram.DOT, diagram.SVG, diagram.PNG, diagram.PDF, diagram.Mermaid}
	views          = []string{"chart", "graph", "machine", "states", "table", "witness"}
	machineViews   = []string{"machine", "states", "table"}
)

func (s *session) diagramCommand() *cli.Command {
	return s.command(command{
		name:    "diagram",
		usage:   "draw a chart, a graph, a machine or a counterexample",
		example: "login.mpr -o login.svg",
		formats: append(texts(pictureFormats...), string(diagram.Markdown)),
		action:  s.diagram,
		flags: []cli.Flag{
			outputFlag("write to `PATH`; a folder gets a file for each picture"),
			&cli.StringFlag{Name: "view", Usage: "draw `WHAT`: " + source.Enumerate(views, "or"), Value: "chart"},
			&cli.StringFlag{Name: "instance", Usage: "draw the machine of `NAME`"},
			overwriteFlag(), propertyFlag(), s.plainFlag(), s.coordinateFlag(), dotTimeoutFlag(),
		},
	})
}

func (s *session) diagram(c *cli.Context) error {
	drawing := z120c.Drawing{View: c.String("view"), Instance: c.String("instance")}
	if err := oneOf(drawing.View, "view", views); err != nil {
		return err
	}
	if err := s.fitSettingsTo(drawing.View); err != nil {
		return err
	}
	spec, err := s.loadForDrawing(c.Context, s.paths)
	if err != nil {
		return err
	}
	output := c.String("output")
	endsInSeparator := output != "" && os.IsPathSeparator(output[len(output)-1])
	if endsInSeparator || files.IsFolder(output) {
		return s.drawAll(c, spec, drawing, output)
	}
	return s.drawOne(c, spec, drawing, output)
}

// fitSettingsTo refuses the flags that cannot go with a view, and sets those that it implies.
func (s *session) fitSettingsTo(view string) error {
	isMarkdown := diagram.Format(s.format) == diagram.Markdown
	switch {
	case view == "table" && s.format != "" && !isMarkdown:
		return errTableAs(diagram.Format(s.format))
	case view != "table" && isMarkdown:
		return usagef("only --view table is written as Markdown; z120c doc puts pictures into Markdown pages")
	case view != "states" && view != "table":
		return nil
	case s.options.Coordinate:
		return usagef("--view %s shows plain machines, so it cannot go with --coordinate", view)
	}
	s.options.Plain = true
	return nil
}

func errTableAs(format diagram.Format) error {
	return usagef("--view table is written only as Markdown (.md), not as %s; --view states draws a picture", format)
}

// drawOne writes one picture, to a file or to standard output.
func (s *session) drawOne(c *cli.Context, spec *z120c.Spec, drawing z120c.Drawing, output string) error {
	subject, err := s.oneSubject(spec, drawing.View)
	if err != nil {
		return err
	}
	drawing.Subjects = []ast.Definition{subject}
	stop := s.showSearches(&spec.Options.Limits)
	pictures, diagnostics, err := spec.Draw(c.Context, drawing)
	stop()
	if errors.Is(err, diagram.ErrNoCounterexample) {
		err = usagef("%w; --property names other things to look for", err)
	}
	if err := s.take(diagnostics, blameUsage(err)); err != nil {
		return err
	}
	if slices.Contains(machineViews, drawing.View) && len(pictures) != 1 {
		return askForInstance(subject, drawing.View, pictures)
	}
	format, err := s.formatFor(output, drawing.View)
	if err != nil {
		return err
	}
	rendered, err := s.render(c, pictures[:1], format)
	if err != nil {
		return err
	}
	if output == "" || output == "-" {
		_, err = s.stdout.Write(rendered[0])
		return err
	}
	return s.replace([]files.File{{Path: output, Data: rendered[0]}}, s.paths)
}

// oneSubject takes the only chart as it is written, even if TASTE has wrapped it in documents. Else it takes the entry.
func (s *session) oneSubject(spec *z120c.Spec, view string) (ast.Definition, error) {
	charts := slices.DeleteFunc(slices.Clone(spec.Names.Charts()), func(chart *ast.Chart) bool {
		return s.options.Entry != "" && s.options.Entry != chart.Name.Text
	})
	if view == "chart" && len(charts) == 1 {
		return charts[0], nil
	}
	entry, diagnostics, err := spec.Entry()
	err = s.take(diagnostics, err)
	if errors.As(err, new(usageError)) && s.options.Entry == "" {
		return nil, usagef("%w, or draw them all with -o DIR/", err)
	}
	return entry, err
}

func askForInstance(subject ast.Definition, view string, machines []diagram.Named) error {
	if len(machines) == 0 {
		return usagef("choose a chart that has an instance, and name it with --instance")
	}
	var instances []string
	for _, machine := range machines {
		instance := strings.TrimPrefix(machine.Name, subject.DefinedName().Text+"-")
		if view != "machine" {
			instance = strings.TrimSuffix(instance, "-"+view)
		}
		instances = append(instances, instance)
	}
	return usagef("choose %s with --instance", source.Enumerate(instances, "or"))
}

// formatFor returns the format that was asked for, or else that of the file's extension, or else the view's own.
func (s *session) formatFor(output, view string) (diagram.Format, error) {
	if s.format != "" {
		return diagram.Format(s.format), nil
	}
	extension := strings.ToLower(filepath.Ext(output))
	for _, format := range pictureFormats {
		if extension != format.Extension() && extension != "."+string(format) {
			continue
		}
		if view == "table" {
			return "", errTableAs(format)
		}
		return format, nil
	}
	if view == "table" && files.Has(output, files.Markdown) {
		return diagram.Markdown, refuseOwnPage(output)
	}
	// In `diagram -o *.mpr` the shell has made an output of the first chart.
	if _, err := os.Stat(output); err == nil && files.Has(output, slices.Concat(files.Charts, files.Markdown)) {
		return "", usagef("%s is not a picture, so it is not overwritten: name another output, or give --format",
			output)
	}
	return defaultFormat(view), nil
}

func defaultFormat(view string) diagram.Format {
	if view == "table" {
		return diagram.Markdown
	}
	return diagram.DOT
}

// refuseOwnPage lets a table replace an earlier table, but not a page that the user wrote.
func refuseOwnPage(path string) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil //nolint:nilerr // there is no page to lose
	}
	text, err := os.ReadFile(path)
	if err != nil || len(text) == 0 || statetable.IsMarkdown(string(text)) {
		return err
	}
	return usagef("%s holds more than a state table, so it is not overwritten: name another output, or give --format",
		path)
}

// drawAll writes a file for each picture. The user has not named these, so each is sealed, and takes the place
// only of an earlier picture. None is ever removed: the folder may hold the pictures of other commands.
func (s *session) drawAll(c *cli.Context, spec *z120c.Spec, drawing z120c.Drawing, folder string) error {
	stop := s.showSearches(&spec.Options.Limits)
	pictures, diagnostics, err := spec.Draw(c.Context, drawing)
	stop()
	if errors.Is(err, diagram.ErrNoCounterexample) {
		err = nil
	}
	if err := s.take(diagnostics, blameUsage(err)); err != nil {
		return err
	}
	format := cmp.Or(diagram.Format(s.format), defaultFormat(drawing.View))
	rendered, err := s.render(c, pictures, format)
	if err != nil {
		return err
	}
	update := files.Update{Folder: folder, Inputs: s.paths, Overwrite: c.Bool("overwrite")}
	var names diagram.FileNames
	unsealed := map[string][]byte{}
	for i, picture := range pictures {
		path := filepath.Join(folder, names.Next(picture.Name)+format.Extension())
		unsealed[path] = rendered[i]
		update.Files = append(update.Files, files.File{Path: path, Data: files.Seal(path, rendered[i])})
	}
	update.Author = func(wanted files.File, found []byte) files.Authorship {
		if bytes.Equal(found, unsealed[wanted.Path]) {
			return files.Proven
		}
		if authorship := files.BySeal(wanted.Path, found); authorship != files.Foreign {
			return authorship
		}
		return files.ByLook(wanted.Path, found)
	}
	return s.update(update)
}

// blameUsage is for the error of Draw. If the specification is not at fault, the view or the instance is.
func blameUsage(err error) error {
	if err == nil || errors.Is(err, errFault) {
		return err
	}
	return usageError{err}
}

func (s *session) render(c *cli.Context, pictures []diagram.Named, format diagram.Format) ([][]byte, error) {
	ctx := c.Context
	hasGraph := slices.ContainsFunc(pictures, func(p diagram.Named) bool { return p.Nodes() > 0 })
	if hasGraph || format == diagram.PNG || format == diagram.PDF {
		// Catching signals takes time, which a command that starts no Graphviz can save.
		withSignals, stop := drawingContext(c)
		defer stop()
		ctx = withSignals
	}
	rendered := make([][]byte, len(pictures))
	losses := make([]source.Diagnostics, len(pictures))
	err := s.inParallel("drawing", len(pictures), func(i int) (err error) {
		rendered[i], losses[i], err = pictures[i].Render(ctx, format)
		return err
	})
	return rendered, s.take(slices.Concat(losses...), err)
}
