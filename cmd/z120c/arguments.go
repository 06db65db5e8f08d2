package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// reorder moves a command's flags in front of its files, where the library looks for them.
// It also notes the format, so that even a fault of usage is told in it.
func (s *session) reorder(app *cli.App, arguments []string) []string {
	if len(arguments) == 0 || app.Command(arguments[0]) == nil {
		return arguments
	}
	command := app.Command(arguments[0])
	flags := []string{arguments[0]}
	var files []string
	for rest := arguments[1:]; len(rest) > 0; {
		argument := rest[0]
		rest = rest[1:]
		if argument == "--" {
			files = append(files, rest...)
			break
		}
		if argument == "-" || !strings.HasPrefix(argument, "-") {
			files = append(files, argument)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimLeft(argument, "-"), "=")
		if name == "h" || name == "help" {
			return []string{command.Name, "--help"}
		}
		flags = append(flags, argument)
		if !hasValue && takesValue(command, name) {
			if len(rest) == 0 {
				return flags // for the library to refuse
			}
			value = rest[0]
			rest = rest[1:]
			flags = append(flags, value)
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
