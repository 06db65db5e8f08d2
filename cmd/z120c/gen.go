package main

import (
	"cmp"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/cmd/z120c/internal/files"
	"github.com/z120c/z120c/codegen/golang"
)

func (s *session) genCommand() *cli.Command {
	return s.command(command{
		name: "gen", usage: "generate a Go package with a state machine for each instance", example: "login.mpr -o login --transport tcp",
		formats: []string{"text", "json"}, action: s.gen,
		flags: []cli.Flag{
			s.coordinateFlag(),
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write into `DIR`", Value: "."},
			&cli.StringFlag{Name: "package", Usage: "call the package `NAME`", DefaultText: "$GOPACKAGE, or from the folder"},
			&cli.BoolFlag{Name: "check", Usage: "write nothing, and exit 1 if the output is stale"},
			&cli.StringSliceFlag{Name: "transport", Usage: "also generate the transport `NAME`: tcp or nats"},
			&cli.BoolFlag{Name: "main", Usage: "make a program that runs the protocol with random stand-ins"},
			&cli.GenericFlag{Name: "payload", Usage: "give a message your own type, as `NAME=TYPE`", Value: new(repeated)},
		},
	})
}

func genOptions(c *cli.Context, folder *golang.Folder) (golang.Options, error) {
	options := golang.Options{Package: c.String("package"), Main: c.Bool("main"), Payloads: map[string]string{}}
	if !options.Main {
		options.Package = cmp.Or(options.Package, folder.Package(os.Getenv("GOPACKAGE")))
	}
	for _, name := range c.StringSlice("transport") {
		options.Transports = append(options.Transports, golang.Transport(name))
	}
	for _, payload := range repeatedValues(c, "payload") {
		at := strings.LastIndexByte(payload, '=')
		if at < 0 {
			return options, usagef("--payload takes NAME=TYPE, not %q", payload)
		}
		options.Payloads[payload[:at]] = payload[at+1:]
	}
	return options, nil
}

func (s *session) gen(c *cli.Context) error {
	folder, err := golang.ReadFolder(c.String("output"))
	if err != nil {
		return err
	}
	options, err := genOptions(c, folder)
	if err != nil {
		return err
	}
	a, err := s.realizable()
	if err != nil {
		return err
	}
	generated, err := golang.Generate(a, options)
	if err != nil {
		return usageError{err}
	}
	change, err := folder.Compare(generated)
	if err != nil {
		return err
	}
	if c.Bool("check") {
		return s.refuseStale(change)
	}
	return s.apply(change)
}

func (s *session) refuseStale(change golang.Change) error {
	var faults source.Diagnostics
	for _, file := range change.Write {
		faults.Errorf(source.Span{}, source.Stale, "%s is missing or out of date", file.Name).Hintf("run gen without --check")
	}
	for _, path := range change.Remove {
		faults.Errorf(source.Span{}, source.Stale, "%s is no longer generated", path).Hintf("run gen without --check")
	}
	return s.note(faults)
}

func (s *session) apply(change golang.Change) error {
	if change.Displaces != "" {
		// Under go generate that is two lines for one package, each of which would undo the other.
		var faults source.Diagnostics
		d := faults.Warnf(source.Span{}, source.Replaced, "a package holds one protocol, and this one takes the place of %s", change.Displaces).
			Hintf("give each protocol a folder of its own with -o; to replace it, delete protocol%s", golang.Suffix)
		if os.Getenv("GOFILE") != "" {
			d.Severity = source.Error
		}
		_ = s.note(faults)
	}
	var outputs []files.File
	for _, file := range change.Write {
		outputs = append(outputs, files.File{Path: file.Name, Data: file.Text})
	}
	err := s.write(outputs)
	for i := 0; i < len(change.Remove) && err == nil; i++ {
		err = os.Remove(change.Remove[i])
	}
	return err
}
