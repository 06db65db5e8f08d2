package parser

import (
	"slices"
	"strings"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/grammar"
)

// formalParameters reads "variables n: int, k: int; inst a: P; msg x; timer t".
func formalParameters(text string) []ast.Parameter {
	withoutType := func(item string) string { return ast.SplitList(item+":", ':')[0] }
	return parametersOf(text, withoutType)
}

// dataTypes reads the same text as formalParameters. In "a, b: int" both have the type that follows them.
func dataTypes(text string) (types map[string]string) {
	typeName := ""
	for _, item := range slices.Backward(actualParameters(text)) {
		name, written, hasType := strings.Cut(item.Text, ":")
		if hasType {
			typeName = strings.TrimSpace(written)
		}
		if item.Kind != ast.DataName || typeName == "" {
			continue
		}
		if types == nil {
			types = map[string]string{}
		}
		types[strings.TrimSpace(name)] = typeName
	}
	return types
}

// actualParameters reads "3, k; inst b; msg y; timer u".
func actualParameters(text string) []ast.Parameter {
	return parametersOf(text, func(item string) string { return item })
}

// parametersOf reads groups that semicolons separate. Names get one spelling, and data stays as it is written.
func parametersOf(text string, nameIn func(item string) string) []ast.Parameter {
	var parameters []ast.Parameter
	for _, group := range ast.SplitList(text, ';') {
		kind, items := cutKind(group)
		for _, item := range ast.SplitList(items, ',') {
			name := nameIn(item)
			if kind != ast.DataName {
				name = grammar.Range{End: int32(len(name))}.Words(name)
			}
			parameters = append(parameters, ast.Parameter{Kind: kind, Text: name})
		}
	}
	return parameters
}

// cutKind takes the keyword off a group of parameters. A group without one is data.
func cutKind(group string) (kind ast.NameKind, items string) {
	words := strings.Fields(group)
	if len(words) < 2 {
		return ast.DataName, group
	}
	kind = ast.NameKind(strings.ToLower(words[0]))
	switch kind {
	case ast.DataName, ast.InstanceName, ast.MessageName, ast.TimerName:
		return kind, group[len(words[0]):]
	}
	return ast.DataName, group
}
