package meaning

import (
	"go/ast"
	"go/parser"
	"go/token"
	"iter"
	"strconv"
	"strings"
	"sync"

	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/msg"
)

// This file is all that knows the form of generated code. It must go on reading what
// every release has written. The user may have damaged a file, so nothing is assumed
// of one, and what cannot be read is left out.

// parse returns as much of a file as can be read.
func parse(text []byte, mode parser.Mode) *ast.File {
	file, _ := parser.ParseFile(token.NewFileSet(), "", text, mode|parser.AllErrors|parser.SkipObjectResolution)
	return file
}

// declarations yields the specifications of each of a file's declarations of one kind.
func declarations(file *ast.File, kind token.Token) iter.Seq[[]ast.Spec] {
	return func(yield func([]ast.Spec) bool) {
		for _, declaration := range file.Decls {
			d, ok := declaration.(*ast.GenDecl)
			if ok && d.Tok == kind && len(d.Specs) > 0 && !yield(d.Specs) {
				return
			}
		}
	}
}

// readStates returns the comment beside each constant of a file of plain machines:
//
//	ShopAfterVoucher // after voucher
func readStates(v Version) map[string]string {
	meanings := map[string]string{}
	for specs := range declarations(parse(v.Protocol, parser.ParseComments), token.CONST) {
		for _, spec := range specs {
			if constant := spec.(*ast.ValueSpec); constant.Comment != nil {
				comment := strings.TrimPrefix(constant.Comment.List[0].Text, "//")
				meanings[constant.Names[0].Name] = strings.TrimSpace(comment)
			}
		}
	}
	return meanings
}

// An api is what the file protocol.z120.go says of the choices.
type api struct {
	constants map[string][]string // of each type, in the order of its branches
	results   map[string]string   // the type that each method of a handler returns
}

func readAPI(protocol []byte) api {
	file := parse(protocol, 0)
	a := api{constants: map[string][]string{}, results: map[string]string{}}
	for specs := range declarations(file, token.CONST) {
		typeName := identifier(specs[0].(*ast.ValueSpec).Type)
		if typeName == "" {
			continue
		}
		for _, spec := range specs {
			a.constants[typeName] = append(a.constants[typeName], spec.(*ast.ValueSpec).Names[0].Name)
		}
	}
	for specs := range declarations(file, token.TYPE) {
		if handler, ok := specs[0].(*ast.TypeSpec).Type.(*ast.InterfaceType); ok {
			a.addMethods(handler)
		}
	}
	return a
}

func (a api) addMethods(handler *ast.InterfaceType) {
	for _, method := range handler.Methods.List {
		signature, ok := method.Type.(*ast.FuncType)
		if ok && len(method.Names) > 0 && signature.Results.NumFields() == 2 {
			a.results[method.Names[0].Name] = identifier(signature.Results.List[0].Type)
		}
	}
}

// tables is what the file tables.z120.go says of the graph.
type tables struct {
	// These have an element for each node.
	events     [][]string // in words
	successors [][]int
	calls      []int // the number of the decision, if the node is a choice

	methods map[int]string // the method that makes each decision
}

// readTables knows each table by its type, since its name has the protocol's prefix in it.
func readTables(text []byte) tables {
	t := tables{methods: map[int]string{}}
	var instances, charts, nodes []ast.Expr
	for specs := range declarations(parse(text, 0), token.VAR) {
		table := outermostLiteral(specs[0])
		if table == nil {
			continue
		}
		switch elementType(table.Type) {
		case "z120Protocol":
			instances = elements(field(table, "Instances"))
		case "z120ChartEvent":
			charts = table.Elts
		case "z120Node":
			nodes = table.Elts
		case "z120Decision":
			t.addDecisions(table.Elts)
		}
	}

	events := make([][]string, len(charts))
	for i, chart := range charts {
		events[i] = describeEvents(elements(chart), instances)
	}
	for _, node := range nodes {
		var successors []int
		for _, next := range elements(field(node, "Next")) {
			if to := number(next); 0 <= to && to < len(nodes) {
				successors = append(successors, to)
			}
		}
		t.successors = append(t.successors, successors)
		t.events = append(t.events, elementAt(events, field(node, "Chart")))
		t.calls = append(t.calls, number(field(node, "Call")))
	}
	return t
}

// addDecisions reads elements such as
//
//	{0, func(…) (int, error) { choice, err := h.DecideResult(ctx); … }}
func (t *tables) addDecisions(decisions []ast.Expr) {
	for _, decision := range decisions {
		parts := elements(decision)
		if len(parts) != 2 {
			continue
		}
		for node := range ast.Preorder(parts[1]) {
			if method, ok := node.(*ast.SelectorExpr); ok && identifier(method.X) == "h" {
				t.methods[number(parts[0])] = method.Sel.Name
			}
		}
	}
}

// kindsByName returns the kinds of event by the names of their constants in generated code.
var kindsByName = sync.OnceValue(func() map[string]msg.Kind {
	kinds := map[string]msg.Kind{}
	for kind := msg.Send; kind <= msg.SelfReceive; kind++ {
		kinds["z120"+naming.Camel(kind.String())] = kind
	}
	return kinds
})

// describeEvents reads elements such as
//
//	{Kind: z120Send, Name: "status", Instance: 1, Peer: 0, …}
//
// It leaves out the receives, which their sends stand for.
func describeEvents(events, instances []ast.Expr) []string {
	var phrases []string
	for _, event := range events {
		kind, isKnown := kindsByName()[identifier(field(event, "Kind"))]
		if !isKnown || kind.Receives() {
			continue
		}
		instance := quoted(elementAt(instances, field(event, "Instance")))
		peer := quoted(elementAt(instances, field(event, "Peer")))
		phrases = append(phrases, msg.Phrase(kind, instance, peer, quoted(field(event, "Name"))))
	}
	return phrases
}

// outermostLiteral returns the first composite literal under a node, or nil.
func outermostLiteral(root ast.Node) *ast.CompositeLit {
	for node := range ast.Preorder(root) {
		if literal, ok := node.(*ast.CompositeLit); ok {
			return literal
		}
	}
	return nil
}

// elementType returns the name T in a type such as T, [][]T or []T[H].
func elementType(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.ArrayType:
		return elementType(e.Elt)
	case *ast.IndexExpr:
		return elementType(e.X)
	}
	return identifier(e)
}

// elements returns those of a composite literal, and nil for any other expression.
func elements(e ast.Expr) []ast.Expr {
	if literal, ok := e.(*ast.CompositeLit); ok {
		return literal.Elts
	}
	return nil
}

// field returns the value of a field in a struct's literal, or nil.
func field(literal ast.Expr, name string) ast.Expr {
	for _, element := range elements(literal) {
		if pair, ok := element.(*ast.KeyValueExpr); ok && identifier(pair.Key) == name {
			return pair.Value
		}
	}
	return nil
}

func identifier(e ast.Expr) string {
	if name, ok := e.(*ast.Ident); ok {
		return name.Name
	}
	return ""
}

// number returns the value of a literal without a sign, and -1 for any other expression.
func number(e ast.Expr) int {
	if literal, ok := e.(*ast.BasicLit); ok {
		if n, err := strconv.Atoi(literal.Value); err == nil {
			return n
		}
	}
	return -1
}

// quoted returns the value of a string literal as a diagnostic shows a name.
func quoted(e ast.Expr) string {
	text := ""
	if literal, ok := e.(*ast.BasicLit); ok {
		text, _ = strconv.Unquote(literal.Value)
	}
	return source.Quote(text)
}

// elementAt returns the zero value if the expression is no index of the list.
func elementAt[T any](list []T, index ast.Expr) (element T) {
	if i := number(index); 0 <= i && i < len(list) {
		return list[i]
	}
	return element
}
