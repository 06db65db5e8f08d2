// Z120c compiles ITU-T Z.120 Message Sequence Charts: it checks them, draws
// them, and generates Go state machines that do what they say.
// Run z120c --help for its commands; docs/cli.md is the reference.
package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c"
	"github.com/z120c/z120c/ast/source"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFault       = 1 // the specification is at fault
	exitUsage       = 2 // or input and output
	exitInterrupted = 130
)

// version is set by the release build. Otherwise the Go toolchain knows it.
var version string

func main() {
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(arguments []string, stdin io.Reader, stdout, stderr io.Writer) int {
	s := newSession(stdin, stdout, stderr)
	app := newApp(s)
	// The library words the help of every flag before it starts, so it is given only the command that is wanted.
	// Those without flags describe the others.
	if len(arguments) > 0 {
		if command := app.Command(arguments[0]); command != nil && command.Flags != nil {
			app.Commands = []*cli.Command{command}
		}
	}
	return s.finish(app.Run(append([]string{app.Name}, s.reorder(app, arguments)...)))
}

func newApp(s *session) *cli.App {
	blameUser := func(_ *cli.Context, err error, _ bool) error { return usageError{err} }
	app := &cli.App{
		Name:      "z120c",
		Usage:     "check, draw and compile Z.120 Message Sequence Charts",
		UsageText: "z120c COMMAND [flags] FILE...",
		Description: "The files together are one specification, and - is standard input. " +
			"The exit status is 0 when done,\n" +
			"1 if the specification is at fault, and 2 for a fault of usage, input or output.",
		Version:   cmp.Or(version, builtVersion()),
		Reader:    s.stdin,
		Writer:    s.stdout,
		ErrWriter: s.stderr,
		Commands: []*cli.Command{
			s.listCommand(), s.checkCommand(), s.lowerCommand(), s.diagramCommand(), s.genCommand(),
			s.runCommand(), s.verifyCommand(), s.conformCommand(), s.docCommand(), s.fmtCommand(),
			s.explainCommand(), s.lspCommand(), s.completionCommand(), s.manCommand(),
		},
		Action:          s.noCommand,
		CommandNotFound: func(_ *cli.Context, name string) { s.unknownCommand = usagef("unknown command %q", name) },
		OnUsageError:    blameUser,
		ExitErrHandler:  func(*cli.Context, error) {}, // or the library would end the process itself
	}
	for _, command := range app.Commands {
		command.OnUsageError = blameUser
		command.HideHelpCommand = true // or a file named h would print the help
	}
	return app
}

func builtVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// noCommand runs when the arguments name no command. With none at all it prints the help. That is still a fault
// of usage, so the help goes to standard error.
func (s *session) noCommand(c *cli.Context) error {
	if !c.Args().Present() {
		cli.HelpPrinter(s.stderr, cli.AppHelpTemplate, c.App)
		s.warn("\n")
		return usagef("name a command")
	}
	var names []string
	for _, command := range c.App.Commands {
		names = append(names, command.Name)
	}
	given := c.Args().First()
	if near, ok := source.Nearest(given, names); ok {
		return usagef("unknown command %q; did you mean %s?", given, near)
	}
	return usagef("unknown command %q; the commands are %s", given, strings.Join(names, ", "))
}

// A usageError is a fault of the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errFault says that the command has failed, and its diagnostics or its output say why.
var errFault = z120c.ErrFault
