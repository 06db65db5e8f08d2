package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
)

func (s *session) completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print a completion script", ArgsUsage: "bash|zsh|fish|powershell",
		Description: "Example:\n  source <(z120c completion bash)", Action: s.completion,
	}
}

// completion writes scripts that hold all the words, so that pressing tab never runs z120c.
func (s *session) completion(c *cli.Context) error {
	switch c.Args().First() {
	case "zsh":
		s.print("autoload -U +X compinit bashcompinit && compinit && bashcompinit\n")
		fallthrough
	case "bash":
		s.print(bashCompletion, wordLists(c.App, "    NAME) words='WORDS' ;;\n", "commands"))
	case "powershell":
		s.print(powerShellCompletion, wordLists(c.App, "    'NAME' = 'WORDS'\n", "commands"))
	case "fish":
		script, err := c.App.ToFishCompletion()
		s.print("%s", strings.ReplaceAll(script, " -f ", " ")) // files are what most commands take
		s.print("complete -c z120c -n '__fish_seen_subcommand_from %s' -f -a '%s'\n",
			explainName, strings.Join(texts(source.Codes()...), " "))
		return err
	default:
		return usagef("name a shell: bash, zsh, fish or powershell")
	}
	return nil
}

func wordLists(app *cli.App, form, top string) (lists string) {
	add := func(name string, words []string) {
		lists += strings.NewReplacer("NAME", name, "WORDS", strings.Join(words, " ")).Replace(form)
	}
	var commands []string
	for _, command := range app.VisibleCommands() {
		var flags []string
		for _, flag := range command.VisibleFlags() {
			for _, name := range flag.Names() {
				flags = append(flags, "--"[:min(2, len(name))]+name)
			}
		}
		if command.Name == explainName {
			flags = append(flags, texts(source.Codes()...)...)
		}
		add(command.Name, flags)
		commands = append(commands, command.Name)
	}
	add(top, commands)
	return lists
}

const bashCompletion = `_z120c() {
  local word=${COMP_WORDS[COMP_CWORD]} list=${COMP_WORDS[1]} words
  if [[ $COMP_CWORD == 1 ]]; then list=commands; elif [[ $word != -* && $list != explain ]]; then return; fi
  case $list in
%s  esac
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _z120c z120c
`

const powerShellCompletion = `Register-ArgumentCompleter -Native -CommandName z120c -ScriptBlock {
  param($word, $line)
  $lists = @{
%s  }
  $before = $line.CommandElements.Count - [int][bool]$word
  $command = "$($line.CommandElements[1])"
  $list = if ($before -le 1) { 'commands' } elseif ($word -like '-*' -or $command -eq 'explain') { $command }
  if ($list) { $lists[$list] -split ' ' | Where-Object { $_ -like "$word*" } }
}
`
