package golang

import (
	"errors"
	"slices"

	"github.com/z120c/z120c/analysis"
	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/codegen/golang/internal/gocode"
	"github.com/z120c/z120c/codegen/golang/internal/plaingen"
	"github.com/z120c/z120c/codegen/golang/internal/planned"
)

// A realization is one of the two ways to turn a graph into machines, with the options for it.
type realization interface {
	// validate refuses the options that this realization cannot follow.
	validate() error
	generate(a *analysis.Analysis, target gocode.Target) (parts, error)
}

func realizationOf(options *Options) realization {
	if options.Plain {
		return plainRealization{options}
	}
	return plannedRealization{options}
}

// A plainRealization has machines that send only the messages of the charts.
type plainRealization struct{ *Options }

func (r plainRealization) validate() error {
	if len(r.Transports) > 0 {
		return errors.New("plain machines have ports in place of transports")
	}
	if r.Main && r.Instances != nil {
		return errors.New("a program runs every instance, so it cannot be generated for only some")
	}
	return nil
}

func (r plainRealization) generate(a *analysis.Analysis, target gocode.Target) (parts, error) {
	machines, err := plain.Build(a.Graph(), r.Limits)
	if err != nil {
		return parts{}, err
	}
	if r.Main && a.Graph().Data != nil {
		return parts{}, errors.New("a program that simulates the machines cannot be generated for a protocol with " +
			"data: leave out --main, and print its traces with z120c run --plain")
	}
	options := plaingen.Options{
		Target:    target,
		Main:      r.Main,
		Cover:     r.Cover,
		Sessions:  r.Sessions,
		Instances: r.Instances,
		Limits:    r.Limits,
	}
	own, shared, warnings, err := plaingen.Generate(a.Graph(), machines, options)
	shared = append(shared, gocode.Part{Name: "builtin", Text: []byte(runtime["builtin"])})
	return parts{own: own, shared: shared, warnings: warnings}, err
}

// A plannedRealization has machines whose messages carry plans.
type plannedRealization struct{ *Options }

func (r plannedRealization) validate() error {
	if r.Cover || r.Instances != nil {
		return errors.New("only plain machines have helpers for coverage, or can be generated for only some instances")
	}
	if r.Sessions {
		return errors.New("only plain machines have tables of sessions")
	}
	return nil
}

func (r plannedRealization) generate(a *analysis.Analysis, target gocode.Target) (parts, error) {
	own, warnings, err := planned.Generate(a, planned.Options{
		Target:              target,
		Main:                r.Main,
		Distributed:         r.isDistributed(),
		EnvironmentPayloads: r.EnvironmentPayloads,
	})
	return parts{own: own, shared: r.runtimeParts(), warnings: warnings}, err
}

// isDistributed reports whether there is a program that can play one instance over TCP.
func (r plannedRealization) isDistributed() bool {
	return r.Main && slices.Contains(r.Transports, TCP)
}

// runtimeParts returns the shared parts that the options call for, sorted by name.
func (r plannedRealization) runtimeParts() []gocode.Part {
	var shared []gocode.Part
	addIf := func(isWanted bool, name string) {
		if isWanted {
			shared = append(shared, gocode.Part{Name: name, Text: []byte(runtime[name])})
		}
	}
	addIf(true, "builtin")
	addIf(r.isDistributed(), "distributed")
	addIf(slices.Contains(r.Transports, NATS), "nats")
	addIf(true, "runtime")
	addIf(r.Main, "simulator")
	addIf(slices.Contains(r.Transports, TCP), "tcp")
	return shared
}
