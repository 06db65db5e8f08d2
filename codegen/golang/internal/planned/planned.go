// Package planned generates the realization whose messages carry plans: a handler
// interface and a Run function for each instance, and tables for a copy of the engine.
//
// First a model of the API is made (model.go), and all its names are settled (names.go).
// Then the parts are written from it:
//
//	protocol    what the user reads and implements (api.go, comments.go)
//	tables      the graph, and the functions that call a handler's methods (tables.go)
//	positions   the places of events and choices in the text (tables.go)
//	main        a program, if one is wanted (main.go)
//
// If a client sends ping to a server, the first has ClientHandler with the method SendPingToServer,
// ServerHandler with ReceivePingFromClient, the type PingMessage, and RunClient and RunServer.
//
// Package meaning reads the first two parts back, so a change of their form must be made there too.
package planned

import (
	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
)

// Options are the settings of Generate.
type Options struct {
	gocode.Target
	// Main adds a program, which can be one instance over TCP if Distributed.
	Main, Distributed bool
	// EnvironmentPayloads gives payloads to the messages to and from the environment.
	EnvironmentPayloads bool
}

// Generate returns the protocol's own files. An error is one in the options.
func Generate(a *analysis.Analysis, options Options) ([]gocode.Part, source.Diagnostics, error) {
	m, err := newModel(a, options)
	if err != nil {
		return nil, nil, err
	}
	durations, warnings := gocode.DurationsOf(m.graph)
	for _, in := range m.instances {
		for _, t := range in.timers {
			t.duration = durations.Of(in.number, t.name)
		}
	}

	// The two large parts are written at the same time. The model does not change any more.
	api := make(chan []byte)
	go func() { api <- m.api() }()
	tables := m.tables()
	positions := m.positions()
	parts := []gocode.Part{
		{Name: "protocol", Text: <-api},
		{Name: "tables", Text: tables},
		{Name: "positions", Text: positions},
	}
	if options.Main {
		parts = append(parts, gocode.Part{Name: "main", Text: m.main()})
	}
	return parts, append(warnings, m.messages.Warnings()...), nil
}

// newWriter returns a writer with room for so many bytes for each method and each event.
func (m *model) newWriter(perMethod, perEvent int) *gocode.Writer {
	size := 0
	for _, in := range m.instances {
		for _, f := range in.methods {
			size += perMethod + perEvent*len(f.events)
		}
	}
	w := new(gocode.Writer)
	w.Grow(size)
	return w
}
