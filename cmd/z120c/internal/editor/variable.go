package editor

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower/data"
)

// dataDeclarations are those of the variables and constants of some connected files, in written order.
type dataDeclarations struct {
	snapshot *Snapshot
	all      []Name
	byText   map[string][]Name
}

func (s *Snapshot) dataDeclarations(f *File) *dataDeclarations {
	d := &dataDeclarations{snapshot: s, byText: map[string][]Name{}}
	for _, connected := range s.connectedFiles(f) {
		for _, n := range connected.outline().names {
			if n.Defines && n.Kind.isData() {
				d.all = append(d.all, n)
				d.byText[n.Text] = append(d.byText[n.Text], n)
			}
		}
	}
	return d
}

// of returns the declarations that a name can stand for. If the instance whose name it is has none, those of all
// instances count: that instance may be a formal parameter, or the user may have to be shown who the owner is.
func (d *dataDeclarations) of(n Name) []Name {
	candidates := d.byText[n.Text]
	owners := []string{n.owner}
	if n.guard.File != nil {
		owners = d.ownersOfGuard(n.guard)
	}
	if own := filter(candidates, func(c Name) bool { return slices.Contains(owners, c.owner) }); own != nil {
		return own
	}
	return candidates
}

// ownersOfGuard returns those of the instances under a guard that have all its variables, as lowering does.
// A guard of a high-level chart lies on all instances.
func (d *dataDeclarations) ownersOfGuard(guard source.Span) []string {
	o := d.snapshot.FileOf(guard).outline()
	written := o.statementAt(guard)
	var owners []string
	if !isHighLevel(written.chart) && !written.belongsTo("all") {
		owners = slices.Clone(written.owners)
		for _, shared := range o.namesWithin(written.Span) {
			if shared.Kind == Instance {
				owners = append(owners, asDeclared(shared.Text, written.chart))
			}
		}
	}
	for _, mention := range data.SourceAt(guard).Mentions() {
		var having []string
		for _, declaration := range d.byText[mention.Text] {
			if declaration.Kind == Variable && (owners == nil || slices.Contains(owners, declaration.owner)) {
				having = append(having, declaration.owner)
			}
		}
		if having != nil {
			owners = having
		}
	}
	return owners
}

func haveSameOwner(a, b Name) bool { return a.owner == b.owner }

// dataOccurrences is Occurrences for a variable or a constant. As in Go, case tells names apart.
func (s *Snapshot) dataOccurrences(n Name) []Name {
	declarations := s.dataDeclarations(s.FileOf(n.Span))
	meant := declarations.of(n)
	isMeant := func(declaration Name) bool {
		return slices.ContainsFunc(meant, func(other Name) bool { return haveSameOwner(other, declaration) })
	}
	return filter(s.namesLike(n, n.Text), func(other Name) bool {
		return other.Text == n.Text && (meant == nil || slices.ContainsFunc(declarations.of(other), isMeant))
	})
}

// describeData tells the type and the owner of a variable, or the value of a constant.
func (s *Snapshot) describeData(n Name) (paragraphs []string) {
	for _, d := range s.dataDeclarations(s.FileOf(n.Span)).of(n) {
		detail := source.Quote(strings.Join(strings.Fields(d.detail), " "))
		text := fmt.Sprintf("Variable %s of %s has the type %s.", source.Quote(d.Text), source.Quote(d.owner), detail)
		if d.Kind == Constant {
			text = fmt.Sprintf("Constant %s, at %s.", detail, fileAndLine(d.Span))
		}
		paragraphs = append(paragraphs, text)
	}
	return paragraphs
}

// renameData is Rename for a variable or a constant, all of whose uses are known.
func (s *Snapshot) renameData(n Name, newName string) ([]Edit, error) {
	if err := checkGoName(newName); err != nil {
		return nil, err
	}
	f := s.FileOf(n.Span)
	declarations := s.dataDeclarations(f)
	var edits []Edit
	for _, occurrence := range s.dataOccurrences(n) {
		if err := declarations.checkRename(occurrence, newName); err != nil {
			return nil, err
		}
		edits = append(edits, Edit{occurrence.Span, newName})
	}
	trial := s.trial(edits)
	fault := s.newFault(trial, f.Path)
	if fault == nil && !s.options.Plain {
		fault = firstUnmatched(s.dataFaults(f.Path), trial.dataFaults(f.Path))
	}
	if fault != nil {
		return nil, fmt.Errorf("that name would cause a fault: %s", fault)
	}
	if err := s.CheckClosed(edits); err != nil {
		return nil, err
	}
	return edits, nil
}

func checkGoName(name string) error {
	switch {
	case token.IsKeyword(name):
		return fmt.Errorf("%s is a keyword of Go; choose another name", source.Quote(name))
	case !token.IsIdentifier(name):
		return errors.New("a name in Go has letters, digits and underscores, and does not begin with a digit")
	case data.IsReserved(name), types.Universe.Lookup(name) != nil, isWordOfActions(name):
		return fmt.Errorf("%s has a meaning of its own; choose another name", source.Quote(name))
	}
	return nil
}

var wordsOfActions = []string{"assert", "def"}

func isWordOfActions(name string) bool { return slices.Contains(wordsOfActions, strings.ToLower(name)) }

// checkRename returns an error if it is not certain what one occurrence stands for, or if the new name is taken there.
func (d *dataDeclarations) checkRename(occurrence Name, newName string) error {
	meant := d.of(occurrence)
	for _, declaration := range meant {
		if !haveSameOwner(declaration, meant[0]) {
			return fmt.Errorf("the name at %s may be a variable of %s or of %s; rename it by hand",
				occurrence.Span.Position(), source.Quote(meant[0].owner), source.Quote(declaration.owner))
		}
		for _, other := range d.byText[newName] {
			isInScope := other.Kind == Constant || declaration.Kind == Constant || haveSameOwner(other, declaration)
			if isInScope && newName != occurrence.Text {
				return fmt.Errorf("the %s %s is already at %s; choose another name",
					other.Kind, source.Quote(newName), other.Span.Position())
			}
		}
	}
	if occurrence.chart != nil && isDataParameter(occurrence.chart, newName) {
		return fmt.Errorf("chart %s has a parameter %s; choose another name",
			source.Quote(occurrence.chart.Name.Text), source.Quote(newName))
	}
	return nil
}

// dataFaults returns those that the plain setting would show in the data of the files that are connected to one.
func (s *Snapshot) dataFaults(path string) (faults source.Diagnostics) {
	isOfData := func(d *source.Diagnostic) bool { return d.Code == source.BadData }
	seen := map[*Unit]bool{}
	for _, f := range s.connectedFiles(s.File(path)) {
		for _, u := range s.unitsOf(f) {
			resolved, nameFaults := u.resolved()
			if seen[u] || u.SyntaxError() != nil || nameFaults.HasErrors() {
				continue
			}
			seen[u] = true
			spec := *resolved
			spec.Options.Plain = true
			_, found, _ := spec.Lower(context.Background()) // its error is one of those found
			faults = append(faults, filter(found, isOfData)...)
		}
	}
	return faults
}
