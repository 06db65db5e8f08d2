package data

import (
	goast "go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"strconv"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// This file reads the data clauses, which declare constants and named integer types.

const clauseHead = "package chart;"

// A clause is one that has been parsed.
type clause struct {
	parsedText
	file *goast.File
}

func (c *Checker) declareConstants(documents []*ast.Document) {
	var clauses []clause
	var files []*goast.File
	for _, document := range documents {
		for _, written := range document.Data {
			if parsed, ok := c.parseClause(Source{Text: written.Text, Span: written.Span}); ok {
				clauses = append(clauses, parsed)
				files = append(files, parsed.file)
			}
		}
	}
	if clauses == nil || c.Diagnostics.HasErrors() || !c.checkLengths(clauses) {
		return
	}

	info := newInfo()
	config := &types.Config{Sizes: sizes}
	if err := types.NewChecker(config, c.files, c.shared, info).Files(files); err != nil {
		at := clauses[0].parsedText
		for _, each := range clauses {
			if position := positionOf(err); each.file.FileStart <= position && position <= each.file.FileEnd {
				at = each.parsedText
			}
		}
		c.reportGoError(at, err)
		return
	}
	// A declaration may use those that come after it, so all get their names first.
	for _, add := range []func(*translator, goast.Spec){c.addNames, c.addValues} {
		for _, each := range clauses {
			t := &translator{Checker: c, parsedText: each.parsedText, info: info, scope: c.emptyScope()}
			for spec := range each.specs {
				if !c.Diagnostics.HasErrors() {
					add(t, spec)
				}
			}
		}
	}
}

func (c *Checker) emptyScope() *scope { return &scope{goPackage: c.shared, atoms: map[string]*Atom{}} }

func (each clause) specs(yield func(goast.Spec) bool) {
	for _, declaration := range each.file.Decls {
		for _, spec := range declaration.(*goast.GenDecl).Specs { // parseClause has seen to that
			if !yield(spec) {
				return
			}
		}
	}
}

// parseClause refuses all but the declarations of constants and types, and all but the forms of an Expr in them.
func (c *Checker) parseClause(s Source) (parsed clause, ok bool) {
	if !c.checkSize(s) {
		return clause{}, false
	}
	parsed.parsedText = parsedText{Source: s, start: token.Pos(c.files.Base() + len(clauseHead))}
	file, err := parser.ParseFile(c.files, "", clauseHead+s.Text, parser.SkipObjectResolution)
	if err != nil {
		c.reportSyntaxError(s, len(clauseHead), err)
		return clause{}, false
	}
	parsed.file = file
	for _, declaration := range file.Decls {
		general, isGeneral := declaration.(*goast.GenDecl)
		if !isGeneral || general.Tok != token.CONST && general.Tok != token.TYPE {
			c.errorf(parsed.spanOf(declaration), "a `data` clause declares only constants and integer types").
				Hintf("a variable belongs to an instance, as in `inst a variables n: int;`; " +
					"package time needs no import")
			return clause{}, false
		}
	}
	for spec := range parsed.specs {
		if !c.checkSpec(parsed.parsedText, spec) {
			return clause{}, false
		}
	}
	return parsed, true
}

func (c *Checker) checkSpec(in parsedText, spec goast.Spec) bool {
	var names []*goast.Ident
	var parts []goast.Expr
	switch spec := spec.(type) {
	case *goast.TypeSpec:
		if spec.Assign.IsValid() || spec.TypeParams != nil {
			return c.refuseType(in, spec)
		}
		names = append(names, spec.Name)
		parts = append(parts, spec.Type)
	case *goast.ValueSpec:
		names = spec.Names
		parts = append(parts, spec.Values...)
		if spec.Type != nil {
			parts = append(parts, spec.Type)
		}
	}
	for _, name := range names {
		if types.Universe.Lookup(name.Name) != nil {
			c.errorf(in.spanOf(name), "Go has a meaning for %s already", source.Quote(name.Name)).
				Hintf("use another name")
			return false
		}
	}
	for _, part := range parts {
		if !c.checkForms(in, part, 0) {
			return false
		}
	}
	return true
}

func (c *Checker) refuseType(in parsedText, spec *goast.TypeSpec) bool {
	c.errorf(in.spanOf(spec), "a `data` clause can declare only a new integer type").
		Hintf("write it as in `type %s uint8`", spec.Name.Name)
	return false
}

func (c *Checker) addNames(t *translator, spec goast.Spec) {
	switch spec := spec.(type) {
	case *goast.TypeSpec:
		goType := t.info.Defs[spec.Name].Type()
		underlying := c.typeOf(goType.Underlying())
		if underlying == nil || underlying.Kind != Integer {
			c.refuseType(t.parsedText, spec)
			return
		}
		named := *underlying
		named.Name = spec.Name.Name
		named.Underlying = underlying.Name
		named.Span = t.spanOf(spec.Name)
		c.addType(&named, goType)
		if named.Name != "_" {
			c.Program.Types = append(c.Program.Types, &named)
		}
	case *goast.ValueSpec:
		for _, name := range spec.Names {
			if name.Name != "_" {
				declared := &Constant{Name: name.Name, Span: t.spanOf(name)}
				c.constants[t.info.Defs[name]] = declared
				c.Program.Constants = append(c.Program.Constants, declared)
			}
		}
	}
}

func (c *Checker) addValues(t *translator, spec goast.Spec) {
	values, isConstant := spec.(*goast.ValueSpec)
	if !isConstant {
		return
	}
	for i, name := range values.Names {
		declared := c.constants[t.info.Defs[name]]
		if declared == nil {
			continue
		}
		object := t.info.Defs[name].(*types.Const)
		declared.isDuration = c.typeOf(object.Type()).IsDuration()
		isAsWritten := i < len(values.Values) && !usesIota(values.Values[i])
		if !isUntyped(object.Type()) && (values.Type != nil || !isAsWritten) {
			declared.Type = c.typeOf(object.Type())
		}
		kind := object.Val().Kind()
		if !isUntyped(object.Type()) && c.typeOf(object.Type()) == nil || !isAsWritten && kind == constant.Float {
			c.errorf(declared.Span, "constant %s has the type %s", source.Quote(name.Name), object.Type()).
				Hintf("the types are " + knownTypes)
			continue
		}
		if isAsWritten {
			declared.Value = t.translate(values.Values[i], true)
			continue
		}
		declared.Value = &Expr{Form: Literal, Span: declared.Span, literal: literalOfValue(object)}
		t.setConstant(declared.Value, object.Type(), object.Val())
	}
}

// literalOfValue keeps an untyped rune a rune, since that has 32 bits where it gets its default type.
func literalOfValue(c *types.Const) string {
	if c.Type() != types.Typ[types.UntypedRune] {
		return c.Val().ExactString()
	}
	if number, isSmall := constant.Int64Val(c.Val()); isSmall && ' ' <= number && number <= '~' {
		return strconv.QuoteRune(rune(number))
	}
	return `'\x00' + ` + c.Val().ExactString()
}

func usesIota(e goast.Expr) bool {
	for node := range goast.Preorder(e) {
		if name, isName := node.(*goast.Ident); isName && name.Name == "iota" {
			return true
		}
	}
	return false
}

func isUntyped(t types.Type) bool {
	basic, isBasic := t.(*types.Basic)
	return isBasic && basic.Info()&types.IsUntyped != 0
}
