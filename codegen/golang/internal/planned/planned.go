// Package planned generates the realization whose messages carry plans: a handler
// interface and a Run function for each instance, and tables for a copy of the engine.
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
	for number, in := range m.instances {
		for _, c := range in.clocks {
			c.usual = durations.Of(number, c.name)
		}
	}
	api := make(chan []byte)
	go func() { api <- m.api() }()
	tables, positions := m.tables(), m.positions()
	parts := []gocode.Part{{Name: "protocol", Text: <-api}, {Name: "tables", Text: tables}, {Name: "positions", Text: positions}}
	if options.Main {
		parts = append(parts, gocode.Part{Name: "main", Text: m.main()})
	}
	return parts, append(warnings, m.messages.Warnings()...), nil
}

// newWriter makes room for about so many bytes a method, and an event.
func (m *model) newWriter(perMethod, perEvent int) *gocode.Writer {
	w, size := new(gocode.Writer), 0
	for _, in := range m.instances {
		for _, f := range in.methods {
			size += perMethod + perEvent*len(f.events)
		}
	}
	w.Grow(size)
	return w
}
