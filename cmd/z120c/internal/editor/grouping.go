package editor

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

// A grouping says which files form one specification. Each unit has a main file, and the files that define what
// that lacks, directly or not. So a file can be in several units, and two files that merely use the same names
// are in none together.
type grouping struct {
	catalog *catalog
	// definers has the files that define each name for others, in the order of their paths.
	definers map[nameKey][]*File

	unitsOf map[*File][]*Unit // has at least one for every file
	byMain  map[*File]*Unit
	// open has the units with an open file. beside has the others whose main file has a chart, and is in the
	// folder of an open file.
	open, beside []*Unit
	// warnings tell of a definer that is one of several equally good ones, or has a syntax error.
	warnings source.Diagnostics
}

// newGrouping takes each unit that is unchanged from an earlier grouping, which may be nil.
func newGrouping(c *catalog, options *Options, earlier *grouping) *grouping {
	g := &grouping{
		catalog:  c,
		definers: definersIn(c),
		unitsOf:  make(map[*File][]*Unit, len(c.files)),
		byMain:   map[*File]*Unit{},
	}
	openFolders := c.foldersOf(filter(c.files, isOpen)...)
	for _, main := range g.unneededFirst() {
		if g.unitsOf[main] != nil {
			continue
		}
		files := g.filesOfUnit(main, options.Compose)
		u := earlier.unitWith(main, files)
		if u == nil {
			u = newUnit(files, options)
		}
		g.byMain[main] = u
		for _, f := range u.files {
			g.unitsOf[f] = append(g.unitsOf[f], u)
		}
		if slices.ContainsFunc(u.files, isOpen) {
			g.open = append(g.open, u)
		} else if main.hasCharts() && c.isIn(openFolders, main) {
			g.beside = append(g.beside, u)
		}
	}
	return g
}

// definersIn leaves out the texts that are in no folder, and the second text of a file that is open twice.
func definersIn(c *catalog) map[nameKey][]*File {
	definers := make(map[nameKey][]*File, len(c.files))
	for _, f := range c.files {
		if !filepath.IsAbs(f.Path) || c.firstText[f] != nil {
			continue
		}
		for name := range f.dependencies().defines {
			definers[name] = append(definers[name], f)
		}
	}
	return definers
}

// unitWith returns the unit of a main file if it has just these versions of its files, and otherwise nil.
func (g *grouping) unitWith(main *File, files []*File) *Unit {
	if g == nil {
		return nil
	}
	if u := g.byMain[main]; u != nil && slices.Equal(u.files, files) {
		return u
	}
	return nil
}

// unneededFirst returns all files, in the order in which they are tried as main files. A file that another needs
// is usually in a unit before its turn comes. It is not if it is in a cycle, or if the unit has found the name
// in another file.
func (g *grouping) unneededFirst() []*File {
	isNeeded := map[*File]bool{}
	for _, f := range g.catalog.files {
		for _, n := range f.dependencies().needs {
			if best := g.bestDefiners(f, n.key); best != nil {
				isNeeded[best[0]] = true
			}
		}
	}
	var unneeded, needed []*File
	for _, f := range g.catalog.files {
		if isNeeded[f] {
			needed = append(needed, f)
		} else {
			unneeded = append(unneeded, f)
		}
	}
	return append(unneeded, needed...)
}

// filesOfUnit returns a main file and all that it needs, in the order of their paths.
// Charts that are composed by their conditions name no other chart, so with compose it takes the whole folder.
func (g *grouping) filesOfUnit(main *File, compose bool) []*File {
	var files []*File
	defined := map[nameKey]bool{}
	add := func(f *File) {
		files = append(files, f)
		for name := range f.dependencies().defines {
			defined[name] = true
		}
	}
	add(main)
	if compose {
		for _, f := range g.chartFilesBeside(main) {
			add(f)
		}
	}
	for i := 0; i < len(files); i++ { //nolint:intrange // the list grows
		for _, n := range files[i].dependencies().needs {
			if defined[n.key] {
				continue
			}
			if best := g.bestDefiners(files[i], n.key); best != nil {
				add(best[0])
				g.warnOfDefiners(n, best)
			}
		}
	}
	slices.SortFunc(files, byPath)
	return files
}

// chartFilesBeside returns the other files with charts in a file's folders, each with one text.
func (g *grouping) chartFilesBeside(main *File) []*File {
	c := g.catalog
	folders := c.foldersOf(main)
	return filter(c.files, func(f *File) bool {
		isAnotherFile := f != main && f != c.firstText[main] && c.firstText[f] == nil
		return isAnotherFile && f.hasCharts() && c.isIn(folders, f)
	})
}

// A fitness says how well a definer suits a file that needs it.
type fitness struct {
	distance int
	supplied int // the number of the file's needs that it defines
}

// compare is positive if a is the better: the nearer or, of two equally near, the one that supplies more.
func (a fitness) compare(b fitness) int {
	return cmp.Or(cmp.Compare(b.distance, a.distance), cmp.Compare(a.supplied, b.supplied))
}

// bestDefiners returns the files that define a name and suit a file best. There are several only in a tie.
func (g *grouping) bestDefiners(f *File, name nameKey) []*File {
	if !filepath.IsAbs(f.Path) {
		return nil
	}
	definers := g.definers[name]
	if len(definers) < 2 {
		return definers
	}
	var best []*File
	var bestFitness fitness
	for _, definer := range definers {
		fit := g.fitnessFor(f, definer)
		switch order := fit.compare(bestFitness); {
		case best == nil || order > 0:
			best = []*File{definer}
			bestFitness = fit
		case order == 0:
			best = append(best, definer)
		}
	}
	return best
}

func (g *grouping) fitnessFor(f, definer *File) fitness {
	fit := fitness{distance: g.catalog.distance(f, definer)}
	for name := range definer.dependencies().defines {
		if f.dependencies().isNeeded[name] {
			fit.supplied++
		}
	}
	return fit
}

// distance counts the folders on the way from one file to another.
func distance(from, to string) int {
	shared := 0
	for shared < min(len(from), len(to)) && from[shared] == to[shared] {
		shared++
	}
	return strings.Count(from[shared:]+to[shared:], string(filepath.Separator))
}

// warnOfDefiners warns, at the place of a need, of what is wrong with taking the first of its best definers.
func (g *grouping) warnOfDefiners(n need, best []*File) {
	chosen := best[0]
	fileName := source.Quote(filepath.Base(chosen.Path))
	if len(best) > 1 {
		const tie = "%d files define %s; the one in %s is taken"
		g.warnings.Warnf(n.Span, source.DuplicateName, tie, len(best), source.Quote(n.Text), fileName).
			Relatef(chosen.dependencies().defines[n.key], "this one is taken").
			Relatef(best[1].dependencies().defines[n.key], "another is here").
			Hintf("rename one, or move its file to another folder")
	}
	if chosen.Broken() {
		g.warnings.Warnf(n.Span, source.Undecided, "this is not analysed, for %s has a syntax error", fileName).
			Relatef(chosen.firstError().Span, "the first is here").
			Hintf("mend that file")
	}
}
