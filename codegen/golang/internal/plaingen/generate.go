package plaingen

import (
	"slices"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/codegen/driver"
	"github.com/z120c/z120c/codegen/golang/internal/bundle"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/machine/payload"
	"github.com/z120c/z120c/lower/msg"
)

// Options are the settings of Generate.
type Options struct {
	gocode.Target
	// Main adds a program, Cover the helpers for tests, and Sessions the tables of sessions.
	Main, Cover, Sessions bool
	// Instances are those whose side is written. Without any, all are.
	Instances []string
	Limits    source.Limits
}

// Generate returns the protocol's own files, and those of the runtime that it needs. An error is one in the options.
func Generate(
	g *msg.Graph, machines []plain.Machine, options Options,
) (own, shared []gocode.Part, warnings source.Diagnostics, err error) {
	m, err := newModel(g, machines, options)
	if err != nil {
		return nil, nil, nil, err
	}
	own = []gocode.Part{{Name: "protocol", Text: m.protocol()}}
	if options.Cover {
		own = append(own, gocode.Part{Name: "cover", Text: m.covers()})
	}
	if options.Main {
		own = append(own, gocode.Part{Name: "main", Text: m.main()})
	}
	for i := range own {
		own[i].Text, err = gocode.Format(own[i].Text)
		if err != nil {
			return nil, nil, nil, err
		}
	}
	shared, err = m.runtime()
	return own, shared, append(m.warnings, m.messages.Warnings()...), err
}

// runtimeSources gives the files of package driver that make up each part of the runtime.
var runtimeSources = map[string]string{
	"stepper":    "doc port hooks options trace table core position hold timer store",
	"activities": "activity activitystep activitytable activityinput guard",
	"data":       "data",
	"driver":     "driver wait clock read linger all serve pipe lines",
	"input":      "input",
	"payload":    "payload",
	"sessions":   "sessions dispatch packets",
	"pilot":      "cover coverpar",
	"datapilot":  "coverdata",
	"simulation": "simulate playing main",
}

// runtime returns the parts that the protocol uses.
func (m *model) runtime() ([]gocode.Part, error) {
	names := []string{"driver", "stepper"}
	addIf := func(isUsed bool, name string) {
		if isUsed {
			names = append(names, name)
		}
	}
	hasActivities := slices.ContainsFunc(m.instances, (*instance).isActor)
	addIf(hasActivities, "activities")
	addIf(hasActivities || m.hasInputsOrDecisions(), "input")
	addIf(m.hasData(), "data")
	addIf(m.hasPayloads(), "payload")
	addIf(m.options.Sessions, "sessions")
	addIf(m.options.Cover, "pilot")
	addIf(m.options.Cover && m.hasData(), "datapilot")
	addIf(m.options.Main, "simulation")

	recipe := bundle.Recipe{
		Parts:  map[string]string{},
		Read:   readRuntime,
		Public: bundle.DriverNames,
		Spelt:  m.laterNames,
	}
	for _, name := range names {
		recipe.Parts[name] = runtimeSources[name]
	}
	texts, err := recipe.Build()
	var parts []gocode.Part
	for _, name := range names {
		parts = append(parts, gocode.Part{Name: name, Text: texts[name]})
	}
	return parts, err
}

func readRuntime(name string) ([]byte, error) {
	if name == "payload.go" {
		return payload.Source.ReadFile(name)
	}
	return driver.Source.ReadFile(name)
}

func (m *model) hasPayloads() bool {
	return slices.ContainsFunc(m.messages.All, (*gocode.Message).HasPayload)
}

func (m *model) hasInputsOrDecisions() bool {
	decides := func(in *instance) bool { return slices.ContainsFunc(in.states, (*state).decides) }
	return slices.ContainsFunc(m.events, (*event).isInput) || slices.ContainsFunc(m.instances, decides)
}

// protocol returns the file that people read. What they implement and call comes first for each instance.
func (m *model) protocol() []byte {
	w := new(gocode.Writer)
	imports := []string{"context"}
	if !m.hasPayloads() {
		imports = append(imports, "encoding/json")
	}
	imports = append(imports, "io")
	if len(m.instances) > 0 {
		imports = append(imports, "time")
	}
	m.messages.Imports.Write(w, imports...)
	m.writeInstanceNames(w)
	m.writeDeclarations(w)
	for _, in := range m.instances {
		m.writeVariables(w, in)
		m.writeStateTypes(w, in)
		m.writeHandler(w, in)
		m.writeRun(w, in)
		m.writeStepper(w, in)
		m.writeTable(w, in)
	}
	m.writeEvents(w)
	m.writeMessages(w)
	if len(m.instances) == len(m.byName) {
		m.writeRunAll(w)
	}
	return w.Bytes()
}

func (m *model) writeInstanceNames(w *gocode.Writer) {
	if len(m.byName) == 0 {
		return
	}
	w.Line("\n// The instances, as traces and errors name them.")
	w.Line("const (")
	for _, name := range m.graph.Instances {
		w.Line("%s = %q", m.byName[name].constant, name)
	}
	w.Line(")")
}
