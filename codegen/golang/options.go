package golang

import (
	"cmp"
	"fmt"
	"go/build/constraint"
	"go/token"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
)

// A Transport is one that can be generated beside the in-memory one.
type Transport string

// The transports.
const (
	TCP  Transport = "tcp"
	NATS Transport = "nats"
)

// Options are the settings of Generate.
type Options struct {
	// Package defaults to "main" with Main, and otherwise to "protocol".
	Package string
	// Main adds a program that runs the protocol with random stand-ins.
	Main bool
	// Transports cannot go with Plain.
	Transports []Transport
	// Payloads gives messages the user's own types, such as "[]byte", "Order" or "*example.com/shop.Order".
	// A key that is no message's name is a list of names, with commas between them.
	Payloads map[string]string
	// Plain generates plain machines, within Limits, and Cover adds their helpers for tests.
	Plain, Cover bool
	Limits       source.Limits
	// Sessions, for plain machines, adds tables that run many of them by key, and a server for datagrams.
	Sessions bool
	// Instances, for plain machines, are those whose side is generated. Without any, all are.
	Instances []string
	// Prefix begins the names of the protocol and of its files, so that a package can hold several.
	Prefix string
	// Header, such as a licence, stands as a comment at the top of each file. Constraint is as after //go:build.
	Header, Constraint string
	// EnvironmentPayloads gives payloads to the messages to and from the environment. Plain machines always do.
	EnvironmentPayloads bool
}

// complete checks the options, and fills in the defaults.
func (o *Options) complete(r realization) error {
	for _, transport := range o.Transports {
		if transport != TCP && transport != NATS {
			return fmt.Errorf("unknown transport %q: use tcp or nats", transport)
		}
	}
	if err := r.validate(); err != nil {
		return err
	}
	if err := o.completePackage(); err != nil {
		return err
	}
	if o.Prefix != "" && !isCapitalizedWord(o.Prefix) {
		return fmt.Errorf("the prefix %q must be letters and digits, and begin with a capital", o.Prefix)
	}
	return o.completeConstraint()
}

func isCapitalizedWord(text string) bool {
	return token.IsExported(text) && naming.Words(text)[0] == text
}

func (o *Options) completePackage() error {
	if o.Main {
		o.Package = cmp.Or(o.Package, "main")
		if o.Package != "main" {
			return fmt.Errorf("a program must be package main, not %s", o.Package)
		}
	}
	o.Package = cmp.Or(o.Package, "protocol")
	if !token.IsIdentifier(o.Package) || o.Package == "_" {
		return fmt.Errorf("%q cannot be the name of a Go package", o.Package)
	}
	return nil
}

// completeConstraint adds the release of Go that generated code needs.
// That gives the files its language version, whatever the user's go.mod says.
func (o *Options) completeConstraint() error {
	var build constraint.Expr = &constraint.TagExpr{Tag: "go1.22"}
	if o.Constraint != "" {
		users, err := constraint.Parse("//go:build " + o.Constraint)
		if err != nil {
			return fmt.Errorf("%q is no build constraint, such as `linux && !race`: %w", o.Constraint, err)
		}
		build = &constraint.AndExpr{X: build, Y: users}
	}
	o.Constraint = build.String()
	return nil
}
