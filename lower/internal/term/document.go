package term

import (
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
	d := r.documents[defined]
	if d != nil {
		r.descend(d.height, written.Name.Span)
		return d
	}
	d = &Document{Body: nothing}
	d.height = r.inside(defined, written.Name.Span, func() { d.Body = r.parts(defined) })
	d.pieces, r.documents[defined] = d.Body.size(), d
	return d
}

func (r *resolver) parts(d *ast.Document) Term {
	op := &Operation{Operator: r.documentOperator(d), Label: d.Name, Most: Infinity}
	for _, part := range d.Parts {
		op.Operands = append(op.Operands, &Part{&Use{Caption: part.DefinedName().Text, Target: r.definition(part)}})
	}
	if op.Operator == ast.Loop || op.Operator == ast.Exc {
		op.Operands = []Term{Sequence(op.Operands)}
	}
	return r.measure(op)
}

func (r *resolver) documentOperator(d *ast.Document) ast.Operator {
	switch name := source.Quote(d.Name.Text); {
	case len(d.Parts) == 0, d.Operator == ast.DocumentAnd:
	case d.Operator == ast.DocumentOr:
		return ast.Alt
	case d.Operator == ast.DocumentParallel:
		return ast.Par
	case d.Operator == ast.DocumentRepeat:
		return ast.Loop
	case d.Operator == ast.DocumentException:
		r.Warnf(d.Name.Span, source.DocumentOperator, "EXCEPTION has no known exact meaning; %s is taken to be optional at this point, and to end the document around it", name).
			Hintf("if it can cut in elsewhere too, write an OR at each such place")
		return ast.Exc
	case len(d.Parts) > 1:
		r.Warnf(d.Name.Span, source.DocumentOperator, "document %s has %d parts but no operator that joins them; they are taken in sequence", name, len(d.Parts)).
			Hintf("mark it `/* MSC AND */` or `/* MSC OR */`")
	}
	return ast.Seq
}
