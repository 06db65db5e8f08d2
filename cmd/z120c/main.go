// Z120c compiles ITU-T Z.120 Message Sequence Charts: it checks them, draws
// them, and generates Go state machines that do what they say.
// Run z120c --help for its commands; docs/cli.md is the reference.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
)

// The exit statuses.
const (
	exitDone  = 0
	exitFault = 1 // the specification is at fault
	exitUsage = 2 // or input and output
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
	app := &cli.App{
		Name:      "z120c",
		Usage:     "check, draw and compile Z.120 Message Sequence Charts",
		UsageText: "z120c COMMAND [flags] FILE...",
		Description: "The files together are one specification, and - is standard input. The exit status is 0 when done,\n" +
			"1 if the specification is at fault, and 2 for a fault of usage, input or output.",
		Version: cmp.Or(version, builtVersion()),
		Reader:  s.stdin, Writer: s.stdout, ErrWriter: s.stderr,
		Commands: []*cli.Command{
			s.listCommand(), s.checkCommand(), s.lowerCommand(), s.diagramCommand(), s.genCommand(), s.runCommand(),
			s.verifyCommand(), s.conformCommand(), s.docCommand(), s.fmtCommand(), s.lspCommand(), s.completionCommand(), s.manCommand(),
		},
		Action:          unknownCommand,
		CommandNotFound: func(_ *cli.Context, name string) { s.usage = fmt.Errorf("unknown command %q", name) },
		OnUsageError:    func(_ *cli.Context, err error, _ bool) error { return usageError{err} },
		ExitErrHandler:  func(*cli.Context, error) {},
	}
	for _, command := range app.Commands {
		command.HideHelpCommand, command.OnUsageError = true, app.OnUsageError // or a file named h would print the help
	}
	return app
}

func builtVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func unknownCommand(c *cli.Context) error {
	var names []string
	for _, command := range c.App.Commands {
		names = append(names, command.Name)
	}
	if near, ok := source.Nearest(c.Args().First(), names); ok && c.Args().Present() {
		return usagef("unknown command %q; did you mean %s?", c.Args().First(), near)
	}
	if c.Args().Present() {
		return usagef("unknown command %q; the commands are %s", c.Args().First(), strings.Join(names, ", "))
	}
	return usagef("name a command: %s", strings.Join(names, ", "))
}

// reorder moves a command's flags in front of its files, where the library looks for them.
// It also notes the format, so that even a fault of usage is told in it.
func (s *session) reorder(app *cli.App, arguments []string) []string {
	if len(arguments) == 0 || app.Command(arguments[0]) == nil {
		return arguments
	}
	command, flags, files := app.Command(arguments[0]), arguments[:1:1], []string{}
	for rest := arguments[1:]; len(rest) > 0; rest = rest[1:] {
		name, value, hasValue := strings.Cut(strings.TrimLeft(rest[0], "-"), "=")
		switch {
		case rest[0] == "--":
			return slices.Concat(flags, rest[:1], files, rest[1:])
		case rest[0] == "-" || !strings.HasPrefix(rest[0], "-"):
			files = append(files, rest[0])
		case name == "h" || name == "help":
			return []string{command.Name, "--help"}
		case hasValue || !takesValue(command, name):
			flags = append(flags, rest[0])
		case len(rest) == 1:
			return append(flags, rest[0]) // for the library to refuse
		default:
			flags, value, rest = append(flags, rest[:2]...), rest[1], rest[1:]
		}
		if name == "format" && value != "" {
			s.format = value
		}
	}
	return slices.Concat(flags, []string{"--"}, files)
}

func takesValue(command *cli.Command, name string) bool {
	return slices.ContainsFunc(command.Flags, func(flag cli.Flag) bool {
		documented, ok := flag.(cli.DocGenerationFlag)
		return ok && documented.TakesValue() && slices.Contains(flag.Names(), name)
	})
}

type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errFault says that the command has failed, and its diagnostics or its output say why.
var errFault = errors.New("the specification is at fault")
