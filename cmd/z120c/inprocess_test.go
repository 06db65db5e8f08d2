package main

import (
	"flag"
	"io"
	"sync"

	"github.com/urfave/cli/v2"
)

// runInProcess is run for tests that go side by side. Every cli.App writes to
// the library's global help and version flags, so each gets a copy of them.
func runInProcess(arguments []string, stdin io.Reader, stdout, stderr io.Writer) int {
	unshareFlags()
	return run(arguments, stdin, stdout, stderr)
}

var unshareFlags = sync.OnceFunc(func() {
	cli.HelpFlag = unsharedFlag{cli.HelpFlag.(*cli.BoolFlag)}
	cli.VersionFlag = unsharedFlag{cli.VersionFlag.(*cli.BoolFlag)}
})

type unsharedFlag struct{ *cli.BoolFlag }

func (f unsharedFlag) Apply(set *flag.FlagSet) error {
	own := *f.BoolFlag
	return own.Apply(set)
}
