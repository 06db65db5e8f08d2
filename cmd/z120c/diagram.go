package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/files"
	"github.com/z120c/z120c/codegen/diagram"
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
			propertyFlag(), s.plainFlag(), s.coordinateFlag(),
		},
	})
}

// A drawing is one call of the command.
type drawing struct {
	*session
	*cli.Context
	spec     *lower.Spec
	inFolder bool
	names    []string
	pictures []*diagram.Picture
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

func (d *drawing) add(name string, picture *diagram.Picture) {
	d.names, d.pictures = append(d.names, name), append(d.pictures, picture)
}

func (d *drawing) draw(subject ast.Definition) error {
	name := subject.DefinedName().Text
	if d.String("view") == "chart" {
		picture := diagram.Written(d.spec, subject, diagram.Options{})
		d.add(name, picture)
		return d.note(picture.Faults.AsWarnings())
	}
	options, err := d.reportOptions(d.Context)
	if err != nil {
		return err
	}
	g, faults := d.spec.Lower(subject)
	if err := d.note(faults); err != nil {
		return err
	}
	switch r := report.Check(g, options); d.String("view") {
	case "machine":
		return d.drawMachines(r)
	case "witness":
		return d.drawWitnesses(r, options)
	default:
		d.add(name+"-graph", diagram.Graph(r))
		return d.note(r.Diagnostics.AsWarnings())
	}
}

func (d *drawing) drawMachines(r *report.Report) error {
	g, wanted := r.Analysis.Graph(), d.String("instance")
	if err := d.refuseCyclic(g); err != nil {
		return err
	}
	if wanted == "" && !d.inFolder && len(g.Instances) != 1 {
		return usagef("choose %s with --instance", source.Enumerate(g.Instances, "or"))
	}
	if err := oneOf(wanted, "instance", g.Instances); err != nil && wanted != "" {
		return err
	}
	draw := func(instance int) *diagram.Picture { return diagram.Machine(r.Analysis, instance) }
	if d.plain {
		machines, err := d.machines(r)
		if err != nil {
			return err
		}
		draw = func(instance int) *diagram.Picture { return diagram.States(machines[instance]) }
	}
	for instance, name := range g.Instances {
		if wanted == "" || wanted == name {
			d.add(g.Name+"-"+name, draw(instance))
		}
	}
	return d.note(r.Diagnostics.AsWarnings())
}

func (d *drawing) drawWitnesses(r *report.Report, options report.Options) error {
	examples := r.Counterexamples
	asked := slices.DeleteFunc(slices.Clone(examples), func(e report.Counterexample) bool { return !slices.Contains(options.Required, e.Property) })
	if len(asked) > 0 || len(options.Required) == 1 {
		examples = asked
	}
	if len(examples) == 0 && !d.inFolder {
		return usagef("%s has no counterexample to draw; --property names other things to look for", source.Quote(r.Analysis.Graph().Name))
	}
	for _, example := range examples {
		if d.add(r.Analysis.Graph().Name+"-witness", diagram.Witness(r, example)); !d.inFolder {
			break
		}
	}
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
	var names diagram.FileNames
	for i := range outputs {
		if outputs[i].Path = output; d.inFolder {
			outputs[i].Path = filepath.Join(output, names.Next(d.names[i])+format.Extension())
		}
	}
	if output != "" && output != "-" {
		return d.write(outputs)
	}
	_, err = d.stdout.Write(outputs[0].Data)
	return err
}

// render uses every processor.
func (d *drawing) render(format diagram.Format) ([]files.File, error) {
	count, workers := len(d.pictures), runtime.GOMAXPROCS(0)
	outputs, losses, failures := make([]files.File, count), make([]source.Diagnostics, count), make([]error, workers)
	var running sync.WaitGroup
	for worker := range min(workers, count) {
		running.Go(func() {
			for i := worker; i < count && failures[worker] == nil; i += workers {
				outputs[i].Data, losses[i], failures[worker] = d.pictures[i].Render(d.Context.Context, format)
			}
		})
	}
	running.Wait()
	return outputs, cmp.Or(cmp.Or(failures...), d.note(slices.Concat(losses...)))
}
