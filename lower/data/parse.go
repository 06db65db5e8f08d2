package data

import (
	"errors"
	goast "go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// This file hands an expression to go/parser and go/types, and words what they refuse.

// longestSource is the most bytes of an expression or of a clause.
const longestSource = 1 << 16

// A parsedText is a Source with its place in the checker's set of files.
type parsedText struct {
	Source
	start token.Pos
}

func (p parsedText) spanOf(node goast.Node) source.Span { return p.spanBetween(node.Pos(), node.End()) }

func (p parsedText) spanBetween(start, end token.Pos) source.Span {
	offset := func(position token.Pos) int { return min(max(int(position-p.start), 0), len(p.Text)) }
	return p.part(offset(start), offset(max(start, end))).Span
}

func newInfo() *types.Info {
	return &types.Info{
		Types: map[goast.Expr]types.TypeAndValue{},
		Defs:  map[*goast.Ident]types.Object{},
		Uses:  map[*goast.Ident]types.Object{},
	}
}

// expression returns a checked one that can be assigned to a type, or nil with an error. The role words that error.
func (c *Checker) expression(in *scope, s Source, want *Type, role string) *Expr {
	if !c.checkSize(s) {
		return nil
	}
	text := parsedText{Source: s, start: token.Pos(c.files.Base())}
	parsed, err := parser.ParseExprFrom(c.files, "", s.onOneLine(), parser.SkipObjectResolution)
	if err != nil {
		c.reportSyntaxError(s, 0, err)
		return nil
	}
	if !c.checkForms(text, parsed, 0) || !c.checkNames(in, s) {
		return nil
	}

	// The type of an untyped operand, as in 1 << n, depends on what the whole is assigned to.
	// So the expression is checked as the argument of a function that takes that type.
	function := "take " + want.Name // no expression can spell that
	parameter := types.NewParam(token.NoPos, in.goPackage, "", c.goTypes[want])
	signature := types.NewSignatureType(nil, nil, nil, types.NewTuple(parameter), nil, false)
	in.goPackage.Scope().Insert(types.NewFunc(token.NoPos, in.goPackage, function, signature))
	call := &goast.CallExpr{Fun: goast.NewIdent(function), Args: []goast.Expr{parsed}}
	info := newInfo()
	if err := types.CheckExpr(c.files, in.goPackage, token.NoPos, call, info); err != nil {
		d := c.reportGoError(text, err)
		d.Message = strings.Replace(d.Message, "in argument to "+function, "for "+role, 1)
		return nil
	}

	faults := len(c.Diagnostics)
	t := &translator{Checker: c, parsedText: text, info: info, scope: in}
	if e := t.translate(parsed, false); len(c.Diagnostics) == faults {
		return e
	}
	return nil
}

// checkSize keeps go/parser and go/types from a text that would take them long.
func (c *Checker) checkSize(s Source) bool {
	if len(s.Text) > longestSource {
		c.errorf(s.Span, "this has more than %d bytes", longestSource).Hintf("divide it")
		return false
	}
	if slices.ContainsFunc(s.lexemes(), func(l lexeme) bool { return l.depth > c.limits.Depth }) {
		c.Diagnostics.Exceeded(s.Span, "levels of nested brackets", c.limits.Depth, "max-depth")
		return false
	}
	return true
}

const knownForms = "an expression has Go's operators, conversions, `min`, `max` and `len`"

// checkForms refuses the syntax that an Expr does not have, even inside a constant expression.
func (c *Checker) checkForms(in parsedText, e goast.Expr, depth int) bool {
	if depth > c.limits.Depth {
		c.Diagnostics.Exceeded(in.Span, "levels of nested operators", c.limits.Depth, "max-depth")
		return false
	}
	var parts []goast.Expr
	isKnown := true
	switch e := e.(type) {
	case *goast.Ident:
	case *goast.BasicLit:
		isKnown = e.Kind != token.IMAG
	case *goast.SelectorExpr:
		name, isName := e.X.(*goast.Ident)
		isKnown = isName && name.Name == "time"
	case *goast.ParenExpr:
		parts = []goast.Expr{e.X}
	case *goast.UnaryExpr:
		isKnown = e.Op != token.AND && e.Op != token.ARROW
		parts = []goast.Expr{e.X}
	case *goast.BinaryExpr:
		parts = []goast.Expr{e.X, e.Y}
	case *goast.CallExpr:
		isKnown = !e.Ellipsis.IsValid()
		parts = append([]goast.Expr{e.Fun}, e.Args...)
	default:
		isKnown = false
	}
	if !isKnown {
		c.refuseForm(in, e)
		return false
	}
	return !slices.ContainsFunc(parts, func(part goast.Expr) bool { return !c.checkForms(in, part, depth+1) })
}

func (c *Checker) refuseForm(in parsedText, e goast.Expr) {
	c.errorf(in.spanOf(e), "a chart cannot compute %s", source.Quote(types.ExprString(e))).
		Hintf(knownForms + "; for anything else, let the handler supply a value with `action def NAME;`")
}

// checkNames refuses a name that the instance does not have. It can say more than go/types, which knows of no others.
func (c *Checker) checkNames(in *scope, s Source) bool {
	for _, name := range s.Identifiers() {
		if _, object := in.goPackage.Scope().LookupParent(name.Text, token.NoPos); object == nil {
			c.reportUnknownName(in, name)
			return false
		}
	}
	return true
}

func (c *Checker) reportUnknownName(in *scope, name Source) {
	quoted := source.Quote(name.Text)
	if owners := c.Owners(name.Text); len(owners) > 0 {
		c.errorf(name.Span, "%s is a variable of %s, so %s cannot use it",
			quoted, source.Quote(owners[0]), source.Quote(in.instance)).
			Relatef(c.scopes[owners[0]].variables[name.Text].Span, "it is declared here").
			Hintf("a message must carry its value; " +
				"the receiver stores a field in a variable of its own with `_ =: NAME`")
		return
	}
	known := slices.DeleteFunc(in.goPackage.Scope().Names(), func(name string) bool { return !token.IsIdentifier(name) })
	c.errorf(name.Span, "%s has no variable %s, and no constant has that name", source.Quote(in.instance), quoted).
		Hintf("declare it, as in `inst %s variables %s: int;`; "+knownForms+", and calls nothing else",
			source.Printable(in.instance), source.Printable(name.Text)).
		Suggest(name.Text, known)
}

// Owners returns the instances that have a variable with a name, sorted.
func (c *Checker) Owners(variable string) (instances []string) {
	for _, instance := range slices.Sorted(maps.Keys(c.scopes)) {
		if c.scopes[instance].variables[variable] != nil {
			instances = append(instances, instance)
		}
	}
	return instances
}

// reportSyntaxError is given the error for a text that had so many bytes put before it.
func (c *Checker) reportSyntaxError(s Source, head int, err error) {
	at := s.Span
	var list scanner.ErrorList
	if errors.As(err, &list) {
		offset := min(max(list[0].Pos.Offset-head, 0), len(s.Text))
		at = s.part(offset, min(offset+1, len(s.Text))).Span
		err = errors.New(strings.Replace(list[0].Msg, "'EOF'", "the end", 1))
	}
	c.errorf(at, "this is not Go: %s", brief(err.Error())).
		Hintf("the document says `language go;`, so equality is ==, and a string is in double quotes")
}

func positionOf(err error) token.Pos {
	var typeError types.Error
	errors.As(err, &typeError)
	return typeError.Pos
}

func (c *Checker) reportGoError(in parsedText, err error) *source.Diagnostic {
	var typeError types.Error
	if errors.As(err, &typeError) {
		err = errors.New(typeError.Msg)
	}
	// The error has only a start. The rest of the text is the likeliest to be what it is about.
	at := in.spanBetween(typeError.Pos, in.start+token.Pos(len(in.Text)))
	return c.errorf(at, "%s", brief(err.Error())).
		Hintf("the rules are Go's: a value needs just the type that is wanted, " +
			"and one type of integer becomes another by a conversion such as `int(n)`")
}

var longWord = regexp.MustCompile(`(\S{40})\S{4,}`)

// brief shortens the numbers and the expressions that Go's errors quote, which may be of any length.
func brief(message string) string {
	const longest = 240 // characters
	message, _, _ = strings.Cut(message, "\n")
	characters := []rune(longWord.ReplaceAllString(message, "$1..."))
	if len(characters) > longest {
		characters = slices.Concat(characters[:longest/2], []rune(" ... "), characters[len(characters)-longest/2:])
	}
	return source.Printable(string(characters))
}
