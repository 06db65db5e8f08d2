// Package golang generates a Go package that realizes a graph, by plain machines or
// by those whose messages carry plans. docs/plain-code.md and docs/generated-code.md
// describe the two results.
//
// [Generate] returns the files. [Folder.Generate] also fits them to a folder that
// may hold the user's own code, other protocols and the files of an earlier run,
// and says what has to be written and removed there. Nothing here writes a file.
//
// A generated file is a header and a part. Some parts are a protocol's own, such as
// its handlers. The others are the runtime, which all the protocols of a package share.
package golang

import (
	"bytes"
	"errors"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// A File is a generated file.
type File struct {
	Name string
	Text []byte
}

// Generate returns the files of the package, first the one to read. The graph must have no cyclic chart
// and no unenforced order; choices that need it are coordinated. An error is one in the options.
func Generate(a *analysis.Analysis, options Options) ([]File, error) {
	files, _, err := generate(a, options, gocode.Target{})
	return files, err
}

func generate(a *analysis.Analysis, options Options, target gocode.Target) ([]File, source.Diagnostics, error) {
	r := realizationOf(&options)
	if err := options.complete(r); err != nil {
		return nil, nil, err
	}
	target.Prefix = options.Prefix
	target.Payloads = options.Payloads
	p, err := r.generate(a, target)
	if err != nil {
		return nil, nil, err
	}
	if err := p.avoid(target.Declared); err != nil {
		return nil, nil, err
	}
	p.recordNeeds()

	var files []File
	ownHeader := options.header(originOf(a.Graph()))
	for _, part := range p.own {
		files = append(files, newFile(filePrefix(options.Prefix), ownHeader, part))
	}
	sharedHeader := options.header(sharedOrigin)
	for _, part := range p.shared {
		files = append(files, newFile("", sharedHeader, part))
	}
	return files, p.warnings, nil
}

func newFile(prefix string, header []byte, part gocode.Part) File {
	return File{Name: prefix + part.Name + Suffix, Text: withSum(slices.Concat(header, part.Text))}
}

// parts is what a realization generates.
type parts struct {
	own      []gocode.Part // first the one to read
	shared   []gocode.Part
	warnings source.Diagnostics
}

// avoid rewrites the parts so that they do without the imports and the predeclared
// names, such as context or min, that the user has declared in the package.
func (p *parts) avoid(declared map[string]bool) error {
	isTaken := func(name string) bool { return declared[name] }
	if !slices.ContainsFunc(bundle.InTheWay(), isTaken) {
		return nil
	}

	// The usual stand-ins for predeclared names give way to a longer list.
	p.shared = slices.DeleteFunc(p.shared, func(part gocode.Part) bool { return part.Name == "builtin" })
	if err := errors.Join(avoidIn(p.own, isTaken), avoidIn(p.shared, isTaken)); err != nil {
		return err
	}
	standIns, err := bundle.StandIns(func(name string) bool { return isTaken(name) || bundle.AlwaysAvoided(name) })
	p.shared = append(p.shared, gocode.Part{Name: "builtin", Text: standIns})
	return err
}

func avoidIn(list []gocode.Part, isTaken func(name string) bool) error {
	for i, part := range list {
		text, err := bundle.Avoid(part.Text, isTaken)
		if err != nil {
			return err
		}
		list[i].Text = text
	}
	return nil
}

// recordNeeds lists the shared parts at the end of the last own part. If there are several, nobody reads that one.
func (p *parts) recordNeeds() {
	last := &p.own[len(p.own)-1]
	last.Text = append(last.Text, "\n"+needsLine(p.shared)...)
	last.Text = bytes.TrimLeft(last.Text, "\n") // the part may have been empty
}
