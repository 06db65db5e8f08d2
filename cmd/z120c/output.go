package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
)

// errRefused says that files are in the way of the output. The diagnostics say which.
var errRefused = errors.New("the output is refused")

// replace writes files that the user has named, unless there has been an error.
func (s *session) replace(outputs []files.File, inputs []string) error {
	if s.diagnostics.HasErrors() {
		return errFault
	}
	return files.Replace(outputs, inputs)
}

// update brings an output folder up to date, unless there has been an error.
func (s *session) update(u files.Update) error {
	if s.diagnostics.HasErrors() {
		return errFault
	}
	plan, err := u.Plan()
	if err != nil {
		return err
	}
	if len(plan.Refusals) > 0 {
		return s.refuse(plan.Refusals)
	}
	if err := plan.Apply(); err != nil {
		return err
	}
	s.warnAfterwards(plan.Kept,
		"may have held your own edits, so the old text is kept in "+filepath.Join(u.Folder, files.KeptFolder),
		"delete that folder when you have what you need from it")
	s.warnAfterwards(plan.Left,
		"is no longer written, but has been edited, so it stays",
		"remove it if you do not need it")
	s.warnAfterwards(plan.Contested,
		"was written from another source, and is now replaced",
		"rename one of the sources, or give each command a folder of its own")
	return nil
}

// refuse reports what is in the way of the output, as far as the limit on errors allows.
func (s *session) refuse(refusals []error) error {
	most := s.options.Limits.WithDefaults().Errors
	for _, refusal := range refusals[:min(most, len(refusals))] {
		d := s.diagnostics.Errorf(source.Span{}, source.InputOutput, "%v", refusal)
		if _, ok := errors.AsType[*files.NotOursError](refusal); ok {
			d.Hintf("move it away, choose another folder with -o, or replace it with --overwrite")
		}
	}
	if len(refusals) > most {
		s.diagnostics.Exceeded(source.Span{}, "files in the way; the rest are not shown", most, "max-errors")
	}
	return errRefused
}

// warnAfterwards stays a warning under --warn-as-error, since the files have been written by then.
func (s *session) warnAfterwards(paths []string, what, hint string) {
	if len(paths) == 0 {
		return
	}
	which := paths[0]
	if len(paths) > 1 {
		which = fmt.Sprintf("%s (and %d more)", paths[0], len(paths)-1)
	}
	var warnings source.Diagnostics
	d := warnings.Warnf(source.Span{}, source.Replaced, "%s %s", which, what).Hintf("%s", hint)
	if s.severity(d) != "" {
		s.diagnostics = append(s.diagnostics, d)
	}
}

// addStale is for --check.
func addStale(faults *source.Diagnostics, command, path, state string) *source.Diagnostic {
	return faults.Errorf(source.Span{}, source.Stale, "%s is %s", path, state).Hintf("run %s without --check", command)
}
