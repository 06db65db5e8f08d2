// Package ast is one syntax tree for every edition and dialect of Z.120.
//
// It forgets which spelling was used (set or starttimer, seq or connect, by
// instance or by event) and keeps what was meant, with its position. It
// resolves no name: package lower does that.
package ast

import (
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A Name is an identifier, with quotes and line continuations taken out.
type Name struct {
	Text string
	Span source.Span
}

// A File is one parsed source file.
type File struct {
	Source    *source.File
	Charts    []*Chart    // all of them, in order, whichever document holds them
	Documents []*Document // all of them, outer before inner
	Messages  []MessageDeclaration
}

// A Definition is what a reference can name: a *Chart or a *Document.
type Definition interface {
	DefinedName() Name
}

// A Document is an mscdocument. TASTE and ObjectGEODE nest them, and compose the parts by an operator.
type Document struct {
	Name       Name
	Operator   DocumentOperator
	Parent     *Document
	Parts      []Definition
	Referenced bool   // defined elsewhere
	Inherits   string // the name of the parent document, which #chart refers into
	Comment    string

	// Language is that of its data, as its head names it, or empty.
	Language Name
	// Data holds the text of each data clause, without its quotes.
	Data      []Name
	Variables []VariableDeclaration
}

// HasGoData reports whether the document, or the nearest around it that names a language, says `language go;`.
// The document may be nil.
func (d *Document) HasGoData() bool {
	for ; d != nil; d = d.Parent {
		if d.Language.Text != "" {
			return strings.EqualFold(d.Language.Text, "go")
		}
	}
	return false
}

// A VariableDeclaration declares one variable. Its Instance is empty if it is written without an owner.
type VariableDeclaration struct {
	Instance, Name, Type Name
}

// DefinedName returns the document's name.
func (d *Document) DefinedName() Name { return d.Name }

// A DocumentOperator is the word in a document's /* MSC ... */ note, or empty.
type DocumentOperator string

// The document operators.
const (
	DocumentLeaf      DocumentOperator = "LEAF"
	DocumentIs        DocumentOperator = "IS"
	DocumentAnd       DocumentOperator = "AND"
	DocumentOr        DocumentOperator = "OR"
	DocumentParallel  DocumentOperator = "PARALLEL"
	DocumentRepeat    DocumentOperator = "REPEAT"
	DocumentException DocumentOperator = "EXCEPTION"
)

// A MessageDeclaration gives the types of a message's parameters.
type MessageDeclaration struct {
	Name    Name
	Types   []string
	Comment string
}

// A Chart is an msc: basic if Graph is nil, and high-level otherwise.
type Chart struct {
	Name       Name
	Document   *Document
	Refinement bool // a submsc: the inside of a decomposed instance
	Parameters []Parameter
	// DataTypes holds the types of the parameters of data as they are written, by name.
	DataTypes map[string]string
	Instances []Instance
	Gates     []Gate
	Body      []Item
	Graph     *Graph
	Comment   string
	Texts     []string
	// Damaged says that a syntax error made the parser skip some of the chart.
	Damaged bool
	// Faults are errors in a chart whose syntax is right, such as two instances of one name. Such a chart
	// can be listed, formatted and drawn, so it is package lower that reports them.
	Faults source.Diagnostics
}

// DefinedName returns the chart's name.
func (c *Chart) DefinedName() Name { return c.Name }

// An Instance is one lifeline of a basic chart.
type Instance struct {
	Name       Name
	Kind       string
	Decomposed string // the name of its refinement, if it has one
	Comment    string
}

// A Parameter is a formal parameter of a chart, or the actual one of a reference.
type Parameter struct {
	Kind NameKind
	Text string
}

// A NameKind says what a parameter or a substitution stands for.
type NameKind string

// The kinds of name.
const (
	DataName      NameKind = "variables"
	InstanceName  NameKind = "inst"
	MessageName   NameKind = "msg"
	TimerName     NameKind = "timer"
	ChartName     NameKind = "msc"
	ConditionName NameKind = "cond"
)

// A Graph is a high-level chart, or one operand of a frame in it.
type Graph struct {
	Span  source.Span // of the start symbol
	Start []Name
	Nodes []*Node
}

// A Node is a symbol of a high-level chart. With none of Expr, Condition,
// Operands and Final it is a junction.
type Node struct {
	Label     Name
	Expr      *Expr
	Condition *Condition
	Operator  Operator // of a frame, with its Bounds and Operands
	Bounds    Bounds
	Operands  []*Graph
	Final     bool
	Next      []Name // the labels of its successors
	Remarks
}

// An Expr is a reference expression.
type Expr struct {
	Span          source.Span
	Operator      Operator // empty for a plain reference to Chart
	Bounds        Bounds
	Operands      []*Expr
	Chart         Name
	Inherited     bool // #Chart
	Arguments     []Parameter
	Substitutions []Substitution
}

// A Substitution renames something inside a referenced chart. Kind is empty where the text leaves it out.
type Substitution struct {
	Kind     NameKind
	Old, New Name
}

// An Operator composes the operands of a frame or an expression.
type Operator string

// The operators.
const (
	Alt   Operator = "alt"
	Par   Operator = "par"
	Seq   Operator = "seq"
	Opt   Operator = "opt"
	Exc   Operator = "exc"
	Loop  Operator = "loop"
	Empty Operator = "empty"
)

// Bounds are those of a loop, as written. Either may be empty.
type Bounds struct {
	Lower, Upper string
}

// Remarks are carried along and drawn, but mean nothing to the graph.
type Remarks struct {
	Comment string
	Times   []Time
}

// A Time is one time constraint.
type Time struct {
	Span   source.Span
	Text   string // as it is drawn
	Target Name   // the event or node at the other end, if any
	// Edges counts how many of top and bottom are named: one for each end that is a frame or a node.
	Edges int
	// Value is the interval alone.
	Value string
	// Edge and TargetEdge are the first and the second of "top" and "bottom" that are written.
	Edge, TargetEdge string
}
