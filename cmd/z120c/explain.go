package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/explain"
)

const explainName = "explain"

func (s *session) explainCommand() *cli.Command {
	return &cli.Command{
		Name:      explainName,
		Usage:     "say what a diagnostic means, and how to mend its cause",
		ArgsUsage: "[CODE]",
		Description: "CODE is the word in brackets at the end of a diagnostic, or the name of a property.\n" +
			"Without it, the codes are listed.\n\n" +
			"Example:\n  z120c explain unpaired-send",
		Action: s.explain,
	}
}

func (s *session) explain(c *cli.Context) error {
	if c.NArg() == 0 {
		s.listCodes()
		return nil
	}
	if c.NArg() > 1 {
		return usagef("explain takes one code, such as %s", source.UnpairedSend)
	}
	given := c.Args().First()
	code := strings.ToLower(strings.Trim(given, "[] \t")) // as it may be pasted from a message
	if failure, isProperty := codesOfProperties[analysis.Property(code)]; isProperty {
		s.print("%s is a property. Where it fails, the diagnostic has the code %s.\n\n", code, failure)
		code = string(failure)
	}
	if explanation, ok := explain.Of(source.Code(code)); ok {
		s.print("%s", explanation.Text())
		return nil
	}
	if near, ok := nearestCode(code); ok {
		return usagef("unknown code %q; did you mean %s?", given, near)
	}
	return usagef("unknown code %q; `z120c explain` lists the codes", given)
}

// codesOfProperties lets a reader ask about the words of a report, too.
var codesOfProperties = map[analysis.Property]source.Code{
	analysis.Acyclic:        source.CyclicChart,
	analysis.FIFO:           source.Overtaking,
	analysis.DeadlockFree:   source.DeadEnd,
	analysis.LivelockFree:   source.EndlessCycle,
	analysis.Bounded:        source.Unbounded,
	analysis.RaceFree:       source.Race,
	analysis.Exact:          source.ImpliedScenario,
	analysis.ExactIfPatient: source.ImpliedScenario,
	analysis.Receptive:      source.Hole,
	analysis.StallFree:      source.Stall,
	analysis.Assertions:     source.FailedAssertion,
	analysis.TimeConsistent: source.TimeContradiction,
	analysis.TimeRaceFree:   source.Race,
}

// nearestCode returns the code that a word misspells, or else the first that has it as a part.
func nearestCode(word string) (string, bool) {
	codes := texts(source.Codes()...)
	if near, ok := source.Nearest(word, codes); ok {
		return near, true
	}
	for _, code := range codes {
		if slices.Contains(strings.Split(code, "-"), word) {
			return code, true
		}
	}
	return "", false
}

func (s *session) listCodes() {
	width := 0
	for _, code := range source.Codes() {
		width = max(width, len(code))
	}
	for _, group := range explain.Groups() {
		s.print("%s:\n", group.Name)
		for _, e := range group.Explanations {
			s.print("  %-*s  %s\n", width, e.Code, e.Summary)
		}
		s.print("\n")
	}
	s.print("`z120c explain CODE` says more, with an example.\n")
}

// pointerToExplain returns the line that follows diagnostics on a terminal. It names the first error, or else the
// first warning. A fault of usage, input or output needs no more than its own message, and gets no line.
func pointerToExplain(diagnostics source.Diagnostics) string {
	var first *source.Diagnostic
	for _, d := range diagnostics {
		if d.Code == source.Usage || d.Code == source.InputOutput {
			continue
		}
		if first == nil || d.Severity == source.Error && first.Severity != source.Error {
			first = d
		}
	}
	if first == nil {
		return ""
	}
	return "For an explanation with an example, run `z120c explain " + string(first.Code) + "`.\n"
}
