package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/internal/files"
)

// errRefused says that files are in the way of the output. The diagnostics say which.
var errRefused = errors.New("the output is refused")

func overwriteFlag() cli.Flag {
	return &cli.BoolFlag{Name: "overwrite", Usage: "replace files in the folder that z120c did not write, or that have been edited"}
}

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
	if len(plan.Kept) > 0 {
		s.tellKept(u.Folder, plan.Kept)
	}
	return nil
}

// refuse reports what is in the way of the output, as far as the limit on errors allows.
func (s *session) refuse(refusals []error) error {
	most := s.limits.WithDefaults().Errors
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

// tellKept stays a warning under --warn-as-error, since the files have been written by then.
func (s *session) tellKept(folder string, kept []string) {
	which := kept[0]
	if len(kept) > 1 {
		which = fmt.Sprintf("%s and %d more", kept[0], len(kept)-1)
	}
	var warnings source.Diagnostics
	d := warnings.Warnf(source.Span{}, source.Replaced, "%s may have held your own edits, so the old text is kept in %s",
		which, filepath.Join(folder, files.KeptFolder))
	d.Hintf("delete that folder when you have what you need from it")
	if s.severity(d) != "" {
		s.diagnostics = append(s.diagnostics, d)
	}
}

// reportStale is --check: it makes an error of each file that a command would write or remove.
func (s *session) reportStale(command string, outdated, obsolete []string, noLonger string) error {
	var faults source.Diagnostics
	for _, path := range outdated {
		faults.Errorf(source.Span{}, source.Stale, "%s is missing or out of date", path).
			Hintf("run %s without --check", command)
	}
	for _, path := range obsolete {
		faults.Errorf(source.Span{}, source.Stale, "%s is no longer %s", path, noLonger).
			Hintf("run %s without --check", command)
	}
	return s.note(faults)
}
