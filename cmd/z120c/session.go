package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/z120c/z120c/analysis/report"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/diagram"
)

// A session is one run of a command: its settings, and what it has to say at the end.
type session struct {
	stdin      io.Reader
	stdout     *bufio.Writer
	unbuffered io.Writer // standard output, for a conversation
	stderr     io.Writer
	settings

	diagnostics source.Diagnostics
	// result is what --format json prints, with the diagnostics added. It must marshal to an object.
	result any
	// streaming says that standard output has a trace on it, so diagnostics go to standard error in any format.
	streaming bool
	// unknownCommand is set by a callback of the library that cannot return an error.
	unknownCommand error
}

func newSession(stdin io.Reader, stdout, stderr io.Writer) *session {
	return &session{
		stdin:      stdin,
		stdout:     bufio.NewWriterSize(stdout, 64<<10),
		unbuffered: stdout,
		stderr:     stderr,
		result:     struct{}{},
	}
}

// print leaves errors to the final Flush, which returns the first.
func (s *session) print(format string, args ...any) { _, _ = fmt.Fprintf(s.stdout, format, args...) }

func (s *session) warn(format string, args ...any) { _, _ = fmt.Fprintf(s.stderr, format, args...) }

// note keeps diagnostics as the user wants them, and returns errFault if any is an error.
func (s *session) note(diagnostics source.Diagnostics) (err error) {
	for _, d := range diagnostics {
		severity := s.severity(d)
		if severity == "" {
			continue
		}
		d.Severity = severity
		s.diagnostics = append(s.diagnostics, d)
		if severity == source.Error {
			err = errFault
		}
	}
	return err
}

// severity returns the one that the user wants, or none for a warning that is to be left out.
// A code that is named itself goes before `all`.
func (s *session) severity(d *source.Diagnostic) source.Severity {
	ignored := s.ignored.Value()
	fatal := s.fatal.Value()
	switch {
	case d.Severity == source.Error, slices.Contains(fatal, string(d.Code)):
		return source.Error
	case slices.Contains(ignored, string(d.Code)), slices.Contains(ignored, "all"):
		return ""
	case slices.Contains(fatal, "all"):
		return source.Error
	}
	return d.Severity
}

// finish prints what is left to print, and returns the exit status for the command's error.
func (s *session) finish(err error) int {
	status, trouble := s.judge(cmp.Or(err, s.unknownCommand))
	err = s.tell(append(s.diagnostics.Sorted(), trouble...))
	err = errors.Join(err, s.stdout.Flush())
	if err != nil {
		s.warn("z120c: %v\n", err)
		return exitUsage
	}
	return status
}

// judge returns the exit status, and a diagnostic for an error that has none yet.
func (s *session) judge(err error) (status int, trouble source.Diagnostics) {
	switch {
	case err == nil && !s.diagnostics.HasErrors():
		return exitDone, nil
	case err == nil, errors.Is(err, errFault):
		return exitFault, nil
	case errors.Is(err, errRefused):
		return exitUsage, nil
	case errors.As(err, new(usageError)):
		trouble.Errorf(source.Span{}, source.Usage, "%v", err).Hintf("see z120c --help, or z120c COMMAND --help")
	case errors.Is(err, diagram.ErrSlowGraphviz):
		trouble.Errorf(source.Span{}, source.InputOutput, "%v", err).Hintf("raise the limit with --dot-timeout")
	default:
		trouble.Errorf(source.Span{}, source.InputOutput, "%v", err)
	}
	return exitUsage, trouble
}

func (s *session) tell(diagnostics source.Diagnostics) error {
	diagnostics = s.shorten(diagnostics)
	switch {
	case s.format == "json" && !s.streaming:
		return s.printJSON(diagnostics)
	case s.format == "sarif":
		return s.printSARIF(diagnostics)
	}
	err := s.stdout.Flush() // so that on a terminal the diagnostics come last
	colour := isTerminal(s.stderr) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	for _, d := range diagnostics {
		if d.Span.File == nil {
			s.warn("z120c: ")
		}
		s.warn("%s", d.Render(colour))
	}
	if isTerminal(s.stderr) { // only there, since a script may read every line as part of a diagnostic
		s.warn("%s", pointerToExplain(diagnostics))
	}
	return err
}

// shorten keeps so many errors and so many warnings, and the notices that stand for more.
func (s *session) shorten(diagnostics source.Diagnostics) source.Diagnostics {
	most := s.options.Limits.WithDefaults().Errors
	counts := map[source.Severity]int{}
	diagnostics = slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool {
		if d.Code == source.LimitPassed || d.Span.File == nil {
			return false
		}
		counts[d.Severity]++
		return counts[d.Severity] > most
	})
	for _, severity := range []source.Severity{source.Warning, source.Error} {
		if counts[severity] > most {
			what := string(severity) + "s; the rest are not shown"
			notice := diagnostics.Exceeded(source.Span{}, what, most, "max-errors")
			notice.Severity = severity
		}
	}
	return diagnostics
}

// printSARIF puts a diagnostic that has no place at the start of the first file, since code hosts drop it otherwise.
func (s *session) printSARIF(diagnostics source.Diagnostics) error {
	for _, d := range diagnostics {
		if d.Span.File == nil && len(s.paths) > 0 {
			d.Span = (&source.File{Name: s.paths[0]}).Span(0, 0)
		}
	}
	log, err := report.SARIF(diagnostics)
	s.print("%s\n", log)
	return err
}

// printJSON puts the diagnostics into the result's object.
func (s *session) printJSON(diagnostics source.Diagnostics) error {
	result, err := json.Marshal(s.result)
	if err != nil {
		return err
	}
	result, err = withField(result, "diagnostics", diagnostics)
	s.print("%s\n", result)
	return err
}

// withField adds a list to the end of a JSON object.
func withField[T any](object []byte, name string, items []T) ([]byte, error) {
	list, err := json.Marshal(items)
	unclosed := object[:len(object)-len("}")]
	if string(unclosed) != "{" {
		unclosed = append(unclosed, ',')
	}
	return fmt.Appendf(unclosed, "%q:%s}", name, list), err
}
