package main

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang"
	"github.com/z120c/z120c/internal/files"
)

func (s *session) genCommand() *cli.Command {
	output := outputFlag("write into `DIR`")
	output.Value = "."
	return s.command(command{
		name:    "gen",
		usage:   "generate a Go package with a state machine for each instance",
		example: "login.mpr -o login --transport tcp",
		formats: []string{"text", "json"},
		action:  s.gen,
		flags: []cli.Flag{
			s.plainFlag(), s.coordinateFlag(), output,
			&cli.StringFlag{
				Name:        "package",
				Usage:       "call the package `NAME`",
				DefaultText: "$GOPACKAGE, or from the folder",
			},
			checkFlag(),
			&cli.StringSliceFlag{Name: "transport", Usage: "also generate the transport `NAME`: tcp or nats"},
			&cli.BoolFlag{Name: "main", Usage: "make a program that runs the protocol with random stand-ins"},
			repeatedFlag("payload", "give a message your own type, as `NAME=TYPE`; NAME may be a list such as a,b"),
			repeatedFlag("instance", "with --plain, generate only the side of `NAME`"),
			&cli.BoolFlag{
				Name:  "cover",
				Usage: "with --plain, also generate helpers that test a handler on every transition",
			},
			&cli.BoolFlag{Name: "sessions", Usage: "with --plain, also generate tables of sessions by key, and ServePackets"},
			&cli.BoolFlag{Name: "env-payloads", Usage: "give payloads to the messages to and from the environment"},
			&cli.StringFlag{
				Name:  "prefix",
				Usage: "begin the protocol's names with `WORD`, so that a package can hold several",
			},
			&cli.StringFlag{
				Name:  "header",
				Usage: "put the text of `FILE`, such as a licence, at the top of each file",
			},
			&cli.StringFlag{Name: "build-constraint", Usage: "add `EXPR` to each file's //go:build line"},
			&cli.BoolFlag{Name: "accept-changes", Usage: "go on although a name changes its meaning"},
		},
	})
}

func (s *session) gen(c *cli.Context) error {
	folder, err := golang.ReadFolder(c.String("output"))
	if err != nil {
		return err
	}
	options, err := s.genOptions(c, folder)
	if err != nil {
		return err
	}
	s.options.Instances = options.Instances
	r, err := s.realize(c.Context)
	if err != nil {
		return err
	}
	change, err := folder.Generate(r.Analysis, options)
	if err != nil {
		return usageError{err}
	}
	if c.Bool("accept-changes") {
		change.Diagnostics = slices.DeleteFunc(change.Diagnostics, func(d *source.Diagnostic) bool {
			return d.Code == source.ChangedMeaning
		})
	}
	_ = s.note(change.Diagnostics) // an error keeps the files from being written
	change.Remove = s.withoutLinks(change.Remove)
	if c.Bool("check") {
		return s.checkGenerated(change)
	}
	if change.Displaces != "" {
		s.warnOfDisplaced(change.Displaces)
	}
	return s.update(updateFor(c, change, s.paths))
}

func (s *session) genOptions(c *cli.Context, folder *golang.Folder) (golang.Options, error) {
	options := golang.Options{
		Package:             c.String("package"),
		Main:                c.Bool("main"),
		Payloads:            map[string]string{},
		Plain:               s.options.Plain,
		Cover:               c.Bool("cover"),
		Sessions:            c.Bool("sessions"),
		Instances:           repeatedValues(c, "instance"),
		Limits:              s.options.Limits,
		Prefix:              c.String("prefix"),
		Constraint:          c.String("build-constraint"),
		EnvironmentPayloads: c.Bool("env-payloads"),
	}
	if c.IsSet("header") {
		header, err := os.ReadFile(c.String("header"))
		if err != nil {
			return options, err
		}
		options.Header = string(header)
	}
	if !options.Main {
		options.Package = cmp.Or(options.Package, folder.Package(os.Getenv("GOPACKAGE")))
	}
	for _, name := range c.StringSlice("transport") {
		options.Transports = append(options.Transports, golang.Transport(name))
	}
	for _, payload := range repeatedValues(c, "payload") {
		at := strings.LastIndexByte(payload, '=') // a message's name may hold one too
		if at < 0 {
			return options, usagef("--payload takes NAME=TYPE, not %q", payload)
		}
		options.Payloads[payload[:at]] = payload[at+1:]
	}
	return options, refuseCombinations(options)
}

// refuseCombinations says with the names of flags what package golang would say with those of its options.
func refuseCombinations(options golang.Options) error {
	switch {
	case options.Plain && options.Transports != nil:
		return usagef("plain machines have ports in place of transports: " +
			"leave out --transport, and give NewLinesPort a connection")
	case !options.Plain && (options.Cover || options.Instances != nil):
		return usagef("--cover and --instance are for plain machines: add --plain")
	case !options.Plain && options.Sessions:
		return usagef("--sessions is for plain machines: add --plain")
	case options.Main && options.Instances != nil:
		return usagef("a program runs every instance, so --main cannot go with --instance")
	}
	return nil
}

// withoutLinks leaves out the stale files that gen would not remove, so that --check does not ask for it in vain.
func (s *session) withoutLinks(stale []string) []string {
	var direct, links []string
	for _, path := range stale {
		if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeSymlink != 0 {
			links = append(links, path)
		} else {
			direct = append(direct, path)
		}
	}
	s.warnAfterwards(links, "is no longer generated, but is a link, so it stays", "remove it, or the package may not build")
	return direct
}

func (s *session) checkGenerated(change golang.Change) error {
	var faults source.Diagnostics
	for _, file := range change.Write {
		addStale(&faults, "gen", file.Name, "missing or out of date")
	}
	for _, path := range change.Remove {
		addStale(&faults, "gen", path, "no longer generated")
	}
	return s.note(faults)
}

func (s *session) warnOfDisplaced(protocol string) {
	var faults source.Diagnostics
	d := faults.Warnf(source.Span{}, source.Replaced,
		"this protocol takes the place of %s, whose files have the same names", protocol)
	d.Hintf("give each protocol a --prefix, or a folder of its own with -o; to replace it, delete protocol%s",
		golang.Suffix)
	// Under go generate that is two lines for one package, each of which would undo the other.
	if os.Getenv("GOFILE") != "" {
		d.Severity = source.Error
	}
	_ = s.note(faults)
}

func updateFor(c *cli.Context, change golang.Change, inputs []string) files.Update {
	update := files.Update{Folder: c.String("output"), Stale: change.Remove, Inputs: inputs}
	if c.IsSet("header") {
		update.Inputs = append(slices.Clip(inputs), c.String("header"))
	}
	for _, file := range change.Write {
		update.Files = append(update.Files, files.File{Path: file.Name, Data: file.Text})
	}
	// The change names only files that say they are generated. Go's custom is to write those again whatever
	// has been done to them, as after a merge, so an edited one is kept aside and does not stop the command.
	update.Author = func(wanted files.File, _ []byte) files.Authorship {
		if slices.Contains(change.Edited, wanted.Path) {
			return files.Presumed
		}
		return files.Proven
	}
	return update
}
