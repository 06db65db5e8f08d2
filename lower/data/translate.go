package data

import (
	goast "go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
)

// A translator makes an Expr of syntax that go/types has accepted.
type translator struct {
	*Checker
	parsedText
	info  *types.Info
	scope *scope
}

// translate reports what an Expr cannot hold. Inside a constant expression, a part needs no type.
func (t *translator) translate(written goast.Expr, isInConstant bool) *Expr {
	known := t.info.Types[written]
	e := &Expr{Span: t.spanOf(written), Type: t.typeOf(types.Default(known.Type))}
	if known.Value != nil {
		t.setConstant(e, known.Type, known.Value)
	}

	var operands []goast.Expr
	isKnown := e.Type != nil || isInConstant
	switch written := written.(type) {
	case *goast.BasicLit:
		e.literal = literalOf(written)
	case *goast.SelectorExpr:
		e.literal = "time." + written.Sel.Name
	case *goast.Ident:
		t.setName(e, written)
	case *goast.ParenExpr:
		e.Form = Brackets
		operands = []goast.Expr{written.X}
	case *goast.UnaryExpr:
		e.Form = Unary
		e.Operator = written.Op
		operands = []goast.Expr{written.X}
	case *goast.BinaryExpr:
		e.Form = Binary
		e.Operator = written.Op
		operands = []goast.Expr{written.X, written.Y}
	case *goast.CallExpr:
		isKnown = isKnown && t.setCall(e, written)
		operands = written.Args
	}
	if !isKnown {
		t.refuseForm(t.parsedText, written)
		return e
	}

	faults := len(t.Diagnostics)
	for _, operand := range operands {
		e.Operands = append(e.Operands, t.translate(operand, isInConstant || known.Value != nil))
	}
	if !isInConstant && known.Value == nil && len(t.Diagnostics) == faults {
		t.setAtom(e)
	}
	return e
}

// setConstant sets the value and the type. It leaves a fraction, and a number that no type has, without either.
func (t *translator) setConstant(e *Expr, goType types.Type, value constant.Value) {
	e.Type = t.typeOf(types.Default(goType))
	switch whole := constant.ToInt(value); {
	case value.Kind() == constant.Bool:
		e.Value = Truth(constant.BoolVal(value))
	case value.Kind() == constant.String:
		e.Value.Text = constant.StringVal(value)
	case whole.Kind() != constant.Int || e.Type == nil && !isUntyped(goType):
		e.Type = nil
		return
	default:
		signed, isSigned := constant.Int64Val(whole)
		unsigned, isUnsigned := constant.Uint64Val(whole)
		switch {
		case isSigned && isUntyped(goType):
			e.Type = intType
			e.Value.Number = signed
		case isSigned:
			e.Value.Number = signed
		case isUnsigned && isUntyped(goType):
			e.Type = uint64Type
			e.Value.Number = int64(unsigned)
		case isUnsigned:
			e.Value.Number = int64(unsigned)
		default:
			e.Type = nil
			return
		}
	}
	e.IsConstant = true
}

// literalOf keeps a number as it is written. It spells a text anew, so that it has no line break and no odd character.
func literalOf(literal *goast.BasicLit) string {
	value := constant.MakeFromLiteral(literal.Value, literal.Kind, 0)
	switch literal.Kind {
	case token.STRING:
		return strconv.Quote(constant.StringVal(value))
	case token.CHAR:
		character, _ := constant.Int64Val(value)
		return strconv.QuoteRune(rune(character))
	default:
		return literal.Value
	}
}

func (t *translator) setName(e *Expr, name *goast.Ident) {
	object := t.info.Uses[name]
	if _, isVariable := object.(*types.Var); isVariable {
		e.Form = Read
		e.Variable = t.scope.variables[name.Name]
		t.noteUse(e.Variable, e.Span)
	} else if declared := t.constants[object]; declared != nil {
		e.Form = Name
		e.Constant = declared
	} else {
		e.literal = name.Name // true or false: no other has a type that passes
	}
}

// setCall reports whether a call is one that an Expr can hold.
func (t *translator) setCall(e *Expr, call *goast.CallExpr) bool {
	if t.info.Types[call.Fun].IsType() {
		e.Form = Conversion
		from := t.info.Types[call.Args[0]]
		if operand := t.typeOf(types.Default(from.Type)); e.Type != nil && operand != nil {
			return e.Type.Kind == operand.Kind
		}
		return e.Type != nil && e.Type.Kind == Integer && from.Value != nil
	}
	name, _ := goast.Unparen(call.Fun).(*goast.Ident)
	if name == nil {
		return false
	}
	form, isKnown := map[string]Form{"min": Min, "max": Max, "len": Len}[name.Name]
	e.Form = form
	return isKnown
}

// setAtom finds what has to be assumed for an expression that is not constant, if anything ever has.
func (t *translator) setAtom(e *Expr) {
	if e.Form == Read && e.Type.Kind == Bool {
		e.atom = t.atom(e.Variable.Name, e)
	}
	if !e.compares() && !e.mayFailItself() {
		return
	}
	x := meaningOf(e.Operands[0])
	y := meaningOf(e.Operands[1])
	switch e.Operator {
	case token.QUO, token.REM:
		e.atom = t.atom(min(y, "0")+" == "+max(y, "0"), e.Operands[1])
	case token.SHL, token.SHR:
		e.atom = t.atom(y+" < 0", e.Operands[1])
	case token.EQL, token.NEQ:
		e.atom = t.atom(min(x, y)+" == "+max(x, y), e)
	case token.LSS, token.GEQ:
		e.atom = t.atom(x+" < "+y, e)
	default:
		e.atom = t.atom(y+" < "+x, e)
	}
	e.isNegated = e.Operator == token.NEQ || e.Operator == token.GEQ || e.Operator == token.LEQ
}

// meaningOf returns a text that two operands of one type share only if they always have the same value.
// It has the type, since that of an operand such as 1 << n depends on the other.
func meaningOf(operand *Expr) string {
	if operand.IsConstant && operand.Type.Kind == String {
		return strconv.Quote(operand.Value.Text)
	}
	if operand.IsConstant {
		return string(operand.Type.JSON(operand.Value))
	}
	return operand.Type.Name + "(" + operand.unbracketed().String() + ")"
}

func (t *translator) atom(text string, e *Expr) *Atom {
	atoms := t.scope.atoms
	if atoms[text] == nil {
		atoms[text] = &Atom{number: len(atoms), variables: e.Variables()}
	}
	return atoms[text]
}
