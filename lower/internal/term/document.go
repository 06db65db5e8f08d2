package term

import (
	"slices"

	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
)

// document reads one of TASTE or ObjectGEODE.
func (r *resolver) document(written *ast.Document) Term {
	defined := r.index.Definition(written)
	if defined == nil {
		r.Errorf(written.Name.Span, source.UndefinedChart, "no document is named %s", source.Quote(written.Name.Text)).
			Hintf("add the file that defines it to the command line")
		return nothing
	}
	if d := r.documents[defined]; d != nil {
		r.checkDepth(d.height, written.Name.Span)
		return d
	}
	d := &Document{Body: nothing}
	d.height = r.enter(defined, written.Name.Span, func() { d.Body = r.parts(defined) })
	d.flowNodes = d.Body.size()
	r.documents[defined] = d
	return d
}

// parts joins the parts of a document by its operator.
func (r *resolver) parts(d *ast.Document) Term {
	op := &Operation{Operator: r.documentOperator(d), Label: d.Name, Most: Infinity}
	for _, part := range d.Parts {
		use := &Use{Caption: part.DefinedName().Text, Target: r.definition(part)}
		op.Operands = append(op.Operands, &Part{use})
	}
	if op.Operator == ast.Loop || op.Operator == ast.Exc { // these take one operand
		op.Operands = []Term{Sequence(op.Operands)}
	}
	if op.Operator == ast.Par && len(op.Operands) > 1 && r.takesActivities {
		r.rewordInterrupts(op)
	}
	return r.measure(op)
}

// rewordInterrupts replaces the warning on each EXCEPTION that has turned out to be an operand of a par.
func (r *resolver) rewordInterrupts(par *Operation) {
	for _, operand := range par.Operands {
		exception := Interrupt(operand)
		if exception == nil {
			continue
		}
		name := exception.Label
		r.Diagnostics = slices.DeleteFunc(r.Diagnostics, func(d *source.Diagnostic) bool {
			return d.Code == source.DocumentOperator && d.Span == name.Span
		})
		r.Warnf(name.Span, source.DocumentOperator, "EXCEPTION has no known exact meaning; "+
			"%s is taken to be an interrupt, which may begin at any time and ends the other parts",
			source.Quote(name.Text)).
			Hintf("if it can cut in only at some places, write an OR at each of them")
	}
}

func (r *resolver) documentOperator(d *ast.Document) ast.Operator {
	if len(d.Parts) == 0 {
		return ast.Seq
	}
	switch d.Operator {
	case ast.DocumentAnd:
		return ast.Seq
	case ast.DocumentOr:
		return ast.Alt
	case ast.DocumentParallel:
		return ast.Par
	case ast.DocumentRepeat:
		return ast.Loop
	case ast.DocumentException:
		r.Warnf(d.Name.Span, source.DocumentOperator, "EXCEPTION has no known exact meaning; "+
			"%s is taken to be optional at this point, and to end the document around it", source.Quote(d.Name.Text)).
			Hintf("if it can cut in elsewhere too, write an OR at each such place")
		return ast.Exc
	}
	if len(d.Parts) > 1 {
		r.Warnf(d.Name.Span, source.DocumentOperator,
			"document %s has %d parts but no operator that joins them; they are taken in sequence",
			source.Quote(d.Name.Text), len(d.Parts)).
			Hintf("mark it `/* MSC AND */` or `/* MSC OR */`")
	}
	return ast.Seq
}
