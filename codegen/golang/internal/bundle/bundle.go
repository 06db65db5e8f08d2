// Package bundle joins the source files of a runtime into the files that generated packages carry.
//
// A runtime is written and tested as ordinary packages. Its copy shares one package with
// the user's code, and must not take any name that the user may want. So each top-level
// name that is not part of the generated API gets a prefix, and so do the imports:
//
//	// A plan is what [Decode] reads.      // A z120_plan is what [z120Decode] reads.
//	type plan struct{ n big.Int }          type z120_plan struct{ n z120big.Int }
//	var errLate = errors.New("late")       var errZ120Late = z120errors.New("late")
//	machine.Decode(data)                   z120Decode(data)
//
// Comments are kept. Names in them are changed only where they cannot be plain words:
// at the start of their own doc comment, in brackets, or written in camel case. Of a
// package comment, the copy keeps the part from the first heading on.
//
// Names are matched by their spelling, since package go/types would slow every start of
// the compiler. A local variable with a top-level name of its package is therefore renamed
// too, which does no harm. The packages of one runtime must not declare the same name.
package bundle

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// EngineNames and DriverNames are the names of the two runtimes that generated packages export as they are.
var (
	EngineNames = strings.Fields(`Transport Link Endpoint Packet MemoryTransport TCPTransport NATSTransport
	RunOption WithObserver Observer LogObserver TraceEvent TraceWriter NewTraceWriter
	InstanceError ErrProtocol ErrVersion Timer`)
	DriverNames = strings.Fields(`Message Port Pipe Serve Inbox Hooks WithClock Coverage
	RunOption WithObserver Observer LogObserver TraceEvent TraceWriter NewTraceWriter
	InstanceError ErrProtocol ErrIgnore`)
)

// A Recipe says how to bundle a runtime.
type Recipe struct {
	// Parts gives the sources of each bundled file, in order, separated by blanks and without their extension.
	Parts map[string]string
	// Read returns a source, given its name with ".go".
	Read func(name string) ([]byte, error)
	// Public are the top-level names that keep their spelling.
	Public []string
	// Spelt gives other top-level names that are public, with the spelling that they get.
	Spelt map[string]string
}

// Engine returns the recipe for package machine and those below it. The sources are in the order for reading them.
func Engine(read func(name string) ([]byte, error)) Recipe {
	parts := map[string]string{
		"runtime": `doc protocol kind plan segment machine advance inbox smallmap credit packet wire payload/payload
			transport memory handover failure actor run scheduler trace timer random bind`,
		"tcp": `socket/transport socket/frame socket/connect socket/greeting socket/secure
			socket/peer socket/write socket/read`,
		"nats":        "broker/transport broker/stream broker/seat broker/request broker/permission broker/receive",
		"simulator":   "simulate standalone/main",
		"distributed": "standalone/distributed",
	}
	return Recipe{Parts: parts, Read: read, Public: EngineNames}
}

// A sourceFile is a parsed file of a runtime.
type sourceFile struct {
	*ast.File
	text []byte
}

// Build returns the text of each bundled file, from its imports on, by its name.
func (r Recipe) Build() (map[string][]byte, error) {
	// One part may use the names of another, so all are read before any is rewritten.
	names := newRenamer(r.Public, r.Spelt)
	sources := map[string][]sourceFile{}
	for part, list := range r.Parts {
		for name := range strings.FieldsSeq(list) {
			file, err := r.parse(name + ".go")
			if err != nil {
				return nil, err
			}
			names.declare(file.File)
			sources[part] = append(sources[part], file)
		}
	}
	bundled := map[string][]byte{}
	for part, files := range sources {
		text, err := Avoid(join(files, names), AlwaysAvoided)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", part, err)
		}
		bundled[part] = text
	}
	return bundled, nil
}

func (r Recipe) parse(name string) (sourceFile, error) {
	text, err := r.Read(name)
	if err != nil {
		return sourceFile{}, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ParseComments|parser.SkipObjectResolution)
	return sourceFile{file, text}, err
}

// join returns the imports that the files need from outside the runtime, and then their renamed declarations.
func join(files []sourceFile, names *renamer) []byte {
	imports := map[string]bool{}
	var body bytes.Buffer
	for _, file := range files {
		for _, spec := range file.Imports {
			if !isOwnImport(spec) {
				imports[spec.Path.Value] = true
			}
		}
		body.Write(names.rewrite(file))
	}
	lines := strings.Join(slices.Sorted(maps.Keys(imports)), "\n")
	return fmt.Appendf(nil, "import (\n%s\n)\n%s", lines, &body)
}
