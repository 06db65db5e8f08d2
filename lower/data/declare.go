package data

import (
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
	"strings"
	"time"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/naming"
	"github.com/z120c/z120c/ast/source"
)

// A Checker checks the code of one specification. It is not safe for concurrent use.
type Checker struct {
	Program     *Program
	Diagnostics source.Diagnostics

	limits source.Limits
	files  *token.FileSet
	time   *types.Package
	// shared holds the constants and the types, which every instance sees.
	shared *types.Package

	types     map[types.Type]*Type
	goTypes   map[*Type]types.Type
	constants map[types.Object]*Constant
	scopes    map[string]*scope // by instance
	codes     map[codeKey]*Code
	isNoted   map[Use]bool
}

// A scope is the names that the expressions of one instance can use.
type scope struct {
	instance  string
	goPackage *types.Package
	variables map[string]*Variable
	atoms     map[string]*Atom
}

// NewChecker checks the declarations of some documents, and those of the messages.
func NewChecker(documents []*ast.Document, messages []ast.MessageDeclaration, limits source.Limits) *Checker {
	c := &Checker{
		Program:   &Program{Variables: map[string][]*Variable{}, Fields: map[string][]*Variable{}},
		limits:    limits.WithDefaults(),
		files:     token.NewFileSet(),
		time:      timePackage(),
		types:     map[types.Type]*Type{},
		goTypes:   map[*Type]types.Type{},
		constants: map[types.Object]*Constant{},
		scopes:    map[string]*scope{},
		codes:     map[codeKey]*Code{},
		isNoted:   map[Use]bool{},
	}
	c.shared = c.newPackage()
	c.addPredeclaredTypes()
	c.declareConstants(documents)
	for _, document := range documents {
		for _, declaration := range document.Variables {
			c.declareVariable(declaration)
		}
	}
	for _, declaration := range messages {
		c.declareFields(declaration)
	}
	return c
}

// timePackage returns the part of package time that a chart can use.
func timePackage() *types.Package {
	p := types.NewPackage("time", "time")
	name := types.NewTypeName(token.NoPos, p, "Duration", nil)
	duration := types.NewNamed(name, types.Typ[types.Int64], nil)
	p.Scope().Insert(name)
	for unit, length := range map[string]time.Duration{
		"Nanosecond":  time.Nanosecond,
		"Microsecond": time.Microsecond,
		"Millisecond": time.Millisecond,
		"Second":      time.Second,
		"Minute":      time.Minute,
		"Hour":        time.Hour,
	} {
		p.Scope().Insert(types.NewConst(token.NoPos, p, unit, duration, constant.MakeInt64(int64(length))))
	}
	p.MarkComplete()
	return p
}

func (c *Checker) newPackage() *types.Package {
	p := types.NewPackage("chart", "chart")
	p.Scope().Insert(types.NewPkgName(token.NoPos, p, "time", c.time))
	return p
}

var sizes = &types.StdSizes{WordSize: 8, MaxAlign: 8}

func (c *Checker) addType(t *Type, goType types.Type) {
	c.types[goType] = t
	c.goTypes[t] = goType
}

func (c *Checker) addPredeclaredTypes() {
	for kind := types.Int8; kind <= types.Uint32; kind++ {
		c.addType(integerLike(types.Typ[kind]), types.Typ[kind])
	}
	c.addType(boolType, types.Typ[types.Bool])
	c.addType(intType, types.Typ[types.Int])
	c.addType(uint64Type, types.Typ[types.Uint64])
	c.addType(stringType, types.Typ[types.String])
	c.addType(bytesType, types.NewSlice(types.Typ[types.Byte]))
	c.addType(durationType, c.time.Scope().Lookup("Duration").Type())
}

func integerLike(basic *types.Basic) *Type {
	return &Type{
		Name:     basic.Name(),
		Kind:     Integer,
		Bits:     8 * int(sizes.Sizeof(basic)),
		IsSigned: basic.Info()&types.IsUnsigned == 0,
	}
}

// typeOf returns nil for a type that is not evaluated.
func (c *Checker) typeOf(t types.Type) *Type {
	if basic, isBasic := t.(*types.Basic); isBasic {
		t = types.Typ[basic.Kind()] // byte and rune are other objects than uint8 and int32
	}
	return c.types[t]
}

// chartTypes gives Go's names for the predefined sorts of SDL and ASN.1.
var chartTypes = map[string]string{
	"integer": "int", "natural": "int", "boolean": "bool", "charstring": "string", "octet": "uint8",
	"octetstring": "[]byte", "bytes": "[]byte",
}

// typeNamed returns an Opaque type for a name that it does not know.
func (c *Checker) typeNamed(text string) *Type {
	name := strings.Join(strings.Fields(text), "")
	_, object := c.shared.Scope().LookupParent(name, token.NoPos)
	if goName := chartTypes[strings.ToLower(strings.Join(naming.Words(text), ""))]; goName != "" && object == nil {
		name = goName
		object = types.Universe.Lookup(name)
	}
	if typeName, isType := object.(*types.TypeName); isType && c.typeOf(typeName.Type()) != nil {
		return c.typeOf(typeName.Type())
	}
	switch name {
	case bytesType.Name, "[]uint8":
		return bytesType
	case durationType.Name:
		return durationType
	}
	return &Type{Name: text}
}

const knownTypes = "bool, Go's integers, time.Duration, string, []byte and the types of a `data` clause"

// scopeOf returns that of an instance, which it makes if it is new.
func (c *Checker) scopeOf(instance string) *scope {
	if c.scopes[instance] == nil {
		s := &scope{instance, c.newPackage(), map[string]*Variable{}, map[string]*Atom{}}
		for _, name := range c.shared.Scope().Names() {
			s.goPackage.Scope().Insert(c.shared.Scope().Lookup(name)) // it keeps its own time
		}
		c.scopes[instance] = s
	}
	return c.scopes[instance]
}

func (c *Checker) declareVariable(d ast.VariableDeclaration) {
	name := d.Name.Text
	s := c.scopeOf(d.Instance.Text)
	v := &Variable{
		Name:  name,
		Type:  c.typeNamed(d.Type.Text),
		Owner: s.instance,
		Index: len(s.variables),
		Span:  d.Name.Span,
	}
	switch {
	case d.Instance.Text == "":
		c.errorf(v.Span, "variable %s belongs to no instance", source.Quote(name)).
			Hintf("declare it with its owner, as in `inst a variables %s: int;`", source.Printable(name))
	case !token.IsIdentifier(name) || name == "_" || name == "true" || name == "false":
		c.errorf(v.Span, "%s cannot name a variable in Go", source.Quote(name)).
			Hintf("use letters, digits and underscores, and none of Go's keywords")
	case v.Type.Kind == Opaque:
		c.errorf(d.Type.Span, "a variable cannot have the type %s", source.Quote(d.Type.Text)).
			Hintf("the types are " + knownTypes)
	case s.variables[name] != nil:
		c.errorf(v.Span, "%s has two variables called %s", source.Quote(s.instance), source.Quote(name)).
			Relatef(s.variables[name].Span, "the first is here").
			Hintf("remove one, or rename it")
	case s.goPackage.Scope().Insert(types.NewVar(token.NoPos, s.goPackage, name, c.goTypes[v.Type])) != nil:
		c.errorf(v.Span, "%s names a constant, a type or a package already", source.Quote(name)).
			Hintf("give the variable another name")
	default:
		s.variables[name] = v
		c.Program.Variables[s.instance] = append(c.Program.Variables[s.instance], v)
	}
}

// declareFields reads `name: type` or a type alone. As elsewhere, the last declaration of a message counts.
func (c *Checker) declareFields(d ast.MessageDeclaration) {
	fields := make([]*Variable, len(d.Types))
	isTaken := map[string]bool{}
	for i, text := range d.Types {
		name, typeName, isNamed := strings.Cut(text, ":")
		if !isNamed {
			name = "arg" + strconv.Itoa(i+1)
			typeName = text
		}
		name = strings.TrimSpace(name)
		if isTaken[name] {
			c.errorf(d.Name.Span, "message %s has two fields called %s", source.Quote(d.Name.Text), source.Quote(name)).
				Hintf("rename one")
		}
		isTaken[name] = true
		fields[i] = &Variable{
			Name:  name,
			Type:  c.typeNamed(strings.TrimSpace(typeName)),
			Owner: d.Name.Text,
			Index: i,
			Span:  d.Name.Span,
		}
	}
	c.Program.Fields[d.Name.Text] = fields
}

func (c *Checker) errorf(at source.Span, format string, args ...any) *source.Diagnostic {
	return c.Diagnostics.Errorf(at, source.BadData, format, args...)
}
