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
		err := lsp.Serve(c.Context, s.stdin, s.unbuffered, lsp.Config{Version: c.App.Version, Options: func(flags []string) (*editor.Options, error) {
			return editorOptions(slices.Concat(given, flags))
		}})
		if errors.Is(err, lsp.ErrNoShutdown) {
			return errFault
		}
		return err
	})
}

func (s *session) editorCommand(action func(*cli.Context) error) *cli.Command {
	return s.command(command{
		name: "lsp", usage: "be an editor's language server, on standard input and output", example: "--plain --property all", takesNoFiles: true, action: action,
		flags: []cli.Flag{s.plainFlag(), s.coordinateFlag(), propertyFlag(), &cli.BoolFlag{Name: "stdio", Usage: "do nothing; some editors pass it"}},
	})
}

// editorOptions reads flags as the command line would, so an editor's settings have the same names, values and faults.
func editorOptions(flags []string) (options *editor.Options, err error) {
	s := newSession(nil, io.Discard, io.Discard)
	app := newApp(s)
	app.Command("lsp").Action = s.editorCommand(func(c *cli.Context) error {
		options = &editor.Options{Parser: s.parserOptions(), Lower: s.lowerOptions(), Entry: s.entry, Severity: s.severity}
		options.Report, err = s.reportOptions(c)
		return err
	}).Action
	if err = app.Run(append([]string{app.Name, "lsp"}, flags...)); err == nil && options == nil {
		err = errors.New("help is no setting")
	}
	return options, err
}
