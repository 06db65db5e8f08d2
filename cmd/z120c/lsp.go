package main

import (
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/cmd/z120c/internal/editor"
	"github.com/z120c/z120c/cmd/z120c/internal/lsp"
)

func (s *session) lspCommand() *cli.Command {
	return s.editorCommand(func(c *cli.Context) error {
		given := slices.DeleteFunc(c.Lineage()[1].Args().Tail(), func(argument string) bool { return argument == "--" })
		err := lsp.Serve(c.Context, s.stdin, s.unbuffered, lsp.Config{
			Version:       c.App.Version,
			ClientProcess: c.Int("clientProcessId"),
			Options: func(flags []string) (*editor.Options, error) {
				return editorOptions(slices.Concat(given, flags))
			},
		})
		if errors.Is(err, lsp.ErrNoShutdown) {
			return errFault
		}
		return err
	})
}

func (s *session) editorCommand(action func(*cli.Context) error) *cli.Command {
	return s.command(command{
		name:         "lsp",
		usage:        "be an editor's language server, on standard input and output",
		example:      "--plain --property all",
		takesNoFiles: true,
		action:       action,
		flags: []cli.Flag{
			s.plainFlag(), s.coordinateFlag(), propertyFlag(),
			repeatedFlag("instance", "with --plain, count only the holes and stalls of `NAME`"),
			&cli.BoolFlag{Name: "stdio", Usage: "do nothing; some editors pass it"},
			&cli.IntFlag{
				Name:        "clientProcessId",
				Usage:       "exit when the editor's process `N` is gone",
				DefaultText: "none",
			},
			otherTransportFlag("pipe"), otherTransportFlag("socket"),
			otherTransportFlag("port"), otherTransportFlag("node-ipc"),
		},
	})
}

// otherTransportFlag is one by which an editor asks for another channel. It is known only to be refused with a way out.
func otherTransportFlag(name string) cli.Flag {
	return &cli.GenericFlag{Name: name, Hidden: true, Value: new(optionalValue), Action: func(*cli.Context, any) error {
		return usagef("--%s is not supported: the language server speaks only on standard input and output; "+
			"set the editor's transport to stdio", name)
	}}
}

// An optionalValue lets a flag come with a value or without.
type optionalValue struct{}

func (*optionalValue) Set(string) error { return nil }
func (*optionalValue) String() string   { return "" }
func (*optionalValue) IsBoolFlag() bool { return true }

// editorOptions reads flags as the command line would, so an editor's settings have the same names, values and faults.
func editorOptions(flags []string) (options *editor.Options, err error) {
	s := newSession(nil, io.Discard, io.Discard)
	app := newApp(s)
	app.Command("lsp").Action = s.editorCommand(func(c *cli.Context) error {
		s.options.Instances = repeatedValues(c, "instance")
		options = &editor.Options{Options: s.options, Severity: s.severity}
		return nil
	}).Action
	err = app.Run(append([]string{app.Name, "lsp"}, flags...))
	if err == nil && options == nil {
		err = errors.New("help is no setting")
	}
	return options, err
}
