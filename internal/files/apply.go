package files

import (
	"path/filepath"
	"slices"
)

// Apply makes all the changes of a plan, or none. If there are refusals, it returns the first.
func (p *Plan) Apply() error {
	return p.applyOn(realDisk{})
}

func (p *Plan) applyOn(d disk) error {
	if len(p.Refusals) > 0 {
		return p.Refusals[0]
	}
	t := &transaction{disk: d, changes: slices.Concat(p.copies, p.removals, p.writes)}
	ledger := p.update.Ledger
	if len(t.changes) == 0 && ledger == nil {
		return nil
	}
	// The folder is made first, so that nothing is staged outside it.
	err := t.makeFolders(p.root)
	if err == nil && ledger != nil {
		// Commands that fill one folder may run side by side, as under make -j.
		defer lockFolder(p.root)()
		t.changes, err = ledger.around(t.changes, p.root)
	}
	if err != nil {
		t.removeMadeFolders(0)
		return err
	}
	if err := t.run(); err != nil {
		return err
	}
	for _, removal := range p.removals {
		p.removeEmptyFolders(d, filepath.Dir(removal.target))
	}
	return nil
}

// removeEmptyFolders goes up from a folder, and stops at the first that holds anything.
func (p *Plan) removeEmptyFolders(d disk, folder string) {
	for ; folder != p.root; folder = filepath.Dir(folder) {
		if !IsFolder(folder) || d.remove(folder) != nil {
			return
		}
	}
}
