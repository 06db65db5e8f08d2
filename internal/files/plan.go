package files

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
)

// KeptFolder is the folder, inside an output folder, for the copies of presumed files.
const KeptFolder = ".z120c-kept"

// A Plan is what it takes to bring a folder up to date. Making one changes nothing.
type Plan struct {
	// Outdated are the paths of the files that are missing, or hold something else.
	Outdated []string
	// Obsolete are the paths of the files that are to be removed.
	Obsolete []string
	// Kept are the paths of the files of which a copy is to be put into KeptFolder.
	Kept []string
	// Left are the paths of the stale files that stay, because they have been edited.
	Left []string
	// Contested are the paths of the files that another source has written, and that are to be replaced.
	Contested []string
	// Refusals are the reasons why the plan cannot be applied.
	Refusals []error

	update Update
	root   string // the folder, resolved
	links  resolver
	inputs identities

	claimed  map[string]File // by resolved path, to find two outputs that are one file
	vacated  map[string]bool // the resolved paths of all that is to be removed
	obsolete identities      // the files among that
	copies   []*change
	removals []*change
	writes   []*change
}

// Plan compares the update with the folder.
func (u Update) Plan() (*Plan, error) {
	p := &Plan{
		update:  u,
		inputs:  identifyAll(u.Inputs),
		claimed: map[string]File{},
		vacated: map[string]bool{},
	}
	var err error
	p.root, err = p.links.resolve(filepath.Clean(u.Folder))
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(p.root); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder", u.Folder)
	}
	// Removals come first, since they may make room: for a folder where a file was, or the reverse.
	for _, path := range u.Stale {
		if err := p.planRemoval(path); err != nil {
			return nil, err
		}
	}
	p.obsolete = identifyAll(p.Obsolete)
	for _, file := range u.Files {
		if err := p.planWrite(file); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Plan) refuse(format string, args ...any) {
	p.Refusals = append(p.Refusals, fmt.Errorf(format, args...))
}

// name returns a path as it is seen from the folder.
func (p *Plan) name(path string) string {
	name, _ := filepath.Rel(p.update.Folder, path) // the path begins with the folder
	return name
}

// look returns what is at a resolved path, or nil if nothing is.
func look(path string) (fs.FileInfo, error) {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil
	}
	return info, err
}

// author decides who wrote a file.
func (p *Plan) author(wanted File, found []byte) Authorship {
	authorship, listed := p.update.Ledger.author(p.name(wanted.Path), found)
	if !listed {
		return p.update.Author(wanted, found)
	}
	if authorship == Edited && len(found) == 0 {
		return Proven // new files are not synced, so a loss of power can leave them empty
	}
	return authorship
}

// planRemoval removes a stale file only if no link leads to it. Behind a link is what the user has put there.
func (p *Plan) planRemoval(path string) error {
	name := p.name(path)
	p.update.Ledger.forget(name) // it is either removed, or the user's from now on
	target := filepath.Join(p.root, name)
	resolved, err := p.links.resolve(target)
	isDirect := err == nil && resolved == target
	if !isDirect || p.inputs.has(target) {
		return nil
	}
	info, err := look(target)
	if err != nil {
		return err
	}
	if info == nil || !info.Mode().IsRegular() {
		return nil
	}
	found, err := os.ReadFile(target)
	if err != nil {
		return err
	}
	c := &change{File: File{Path: path}, target: target, remove: true, old: info, oldData: found}
	switch p.author(c.File, found) {
	case Foreign, Edited:
		p.Left = append(p.Left, path)
		return nil
	case Presumed:
		if err := p.planCopy(c); err != nil {
			return err
		}
	}
	p.Obsolete = append(p.Obsolete, path)
	p.vacate(c)
	return nil
}

func (p *Plan) vacate(removal *change) {
	p.vacated[removal.target] = true
	p.removals = append(p.removals, removal)
}

func (p *Plan) planWrite(file File) error {
	target, err := p.links.resolve(file.Path)
	if err != nil {
		return err
	}
	if earlier, twice := p.claimed[target]; twice {
		if !bytes.Equal(earlier.Data, file.Data) {
			p.refuse("two of the inputs would both write %s", file.Path)
		}
		return nil
	}
	p.claimed[target] = file

	c := &change{File: file, target: target}
	if err := p.readOld(c); err != nil {
		return err
	}
	isFile := c.old != nil && c.old.Mode().IsRegular()
	isCurrent := isFile && file.isHeldBy(c.oldData)
	if !isCurrent {
		p.Outdated = append(p.Outdated, file.Path)
	}
	isInside := isBelow(target, p.root)
	switch {
	case isFile && p.inputs.has(target):
		p.Refusals = append(p.Refusals, errIsInput(file.Path))
	case isCurrent && !isInside:
		p.update.Ledger.forget(p.name(file.Path))
	case isCurrent:
		p.planCurrent(c)
	case !isInside:
		p.refuse("a link leads %s out of %s, so it is not written: remove the link", file.Path, p.update.Folder)
	case isFile:
		return p.planReplacement(c)
	default:
		p.planCreation(c)
	}
	return nil
}

// readOld notes what is in a file's place, unless that is to be removed first.
func (p *Plan) readOld(c *change) error {
	info, err := look(c.target)
	if info == nil || err != nil {
		return err
	}
	// Where case is ignored, the stale Page.md is the wanted page.md. On other systems that takes a hard link.
	if len(p.obsolete) > 0 && p.obsolete.has(c.target) {
		return nil
	}
	c.old = info
	if info.Mode().IsRegular() {
		c.oldData, err = os.ReadFile(c.target)
	}
	return err
}

// planCurrent is for a file that already holds the right text.
func (p *Plan) planCurrent(c *change) {
	name := p.name(c.Path)
	authorship, _ := p.update.Ledger.author(name, c.oldData)
	if c.Copied && authorship != Proven {
		// The user may have put it there, and it would be their only copy once the source is gone.
		p.update.Ledger.record(name, foundSource, c.Data)
		return
	}
	p.update.Ledger.record(name, c.Source, c.Data)
	if c.modeAfter(c.old) != c.old.Mode() {
		p.writes = append(p.writes, c) // its source has become private
	}
}

func (p *Plan) planReplacement(c *change) error {
	name := p.name(c.Path)
	authorship := p.author(c.File, c.oldData)
	isThroughLink := c.target != filepath.Join(p.root, name)
	switch {
	case authorship == Proven:
		if p.update.Ledger.isContested(name, c.Source) {
			p.Contested = append(p.Contested, c.Path)
		}
	case isThroughLink:
		// Overwrite is for the file that the refusal names, and not for one that a link leads to.
		other, _ := filepath.Rel(p.root, c.target)
		p.refuse("a link leads %s to %s, which is not z120c's to replace: remove the link",
			c.Path, filepath.Join(p.update.Folder, other))
		return nil
	case authorship == Presumed:
		if err := p.planCopy(c); err != nil {
			return err
		}
	case !p.update.Overwrite:
		p.Refusals = append(p.Refusals, &NotOursError{Path: c.Path, Edited: authorship == Edited})
		return nil
	}
	p.write(c)
	return nil
}

// planCreation is for a path at which there is no regular file.
func (p *Plan) planCreation(c *change) {
	if c.old != nil && !c.old.IsDir() {
		p.refuse("%s is not a regular file, so it is not written", c.Path)
		return
	}
	if c.old != nil && !p.vacateFolder(c.target, c.Path) {
		p.refuse("%s is a folder, and holds files that are not z120c's to remove: move it away", c.Path)
		return
	}
	if obstacle := p.fileAbove(c.target); obstacle != "" {
		name, _ := filepath.Rel(p.root, obstacle)
		p.refuse("%s is a file where a folder is needed, and is not z120c's to remove: move it away",
			filepath.Join(p.update.Folder, name))
		return
	}
	c.old = nil
	p.write(c)
}

func (p *Plan) write(c *change) {
	p.update.Ledger.record(p.name(c.Path), c.Source, c.Data)
	p.writes = append(p.writes, c)
}

// vacateFolder plans the removal of a folder, and reports whether all the files in it are to be removed anyway.
func (p *Plan) vacateFolder(target, path string) bool {
	entries, err := os.ReadDir(target)
	if err != nil {
		return false
	}
	for _, entry := range entries {
		inner := filepath.Join(target, entry.Name())
		if p.vacated[inner] {
			continue
		}
		if !entry.IsDir() || !p.vacateFolder(inner, filepath.Join(path, entry.Name())) {
			return false
		}
	}
	info, err := os.Lstat(target)
	if err != nil {
		return false
	}
	p.vacate(&change{File: File{Path: path}, target: target, remove: true, old: info})
	return true
}

// fileAbove returns the file that stays where a resolved path needs a folder, if there is one.
func (p *Plan) fileAbove(target string) string {
	for folder := filepath.Dir(target); isBelow(folder, p.root) && folder != p.root; folder = filepath.Dir(folder) {
		info, _ := look(folder)
		if info == nil {
			continue
		}
		if info.IsDir() || p.vacated[folder] {
			return ""
		}
		return folder
	}
	return ""
}

// planCopy keeps the old text of a change in KeptFolder, under a name that no site generator or compiler reads.
func (p *Plan) planCopy(of *change) error {
	p.Kept = append(p.Kept, of.Path)
	p.update.Ledger.presume(p.name(of.Path), of.oldData)
	first := filepath.Join(p.update.Folder, KeptFolder, p.name(of.Path)) + ".orig"
	for number := 1; ; number++ {
		path := first
		if number > 1 {
			path += strconv.Itoa(number)
		}
		target, err := p.links.resolve(path)
		if err != nil {
			return err
		}
		if !isBelow(target, p.root) {
			p.refuse("a link leads %s out of %s, so it is not written: remove the link", path, p.update.Folder)
			return nil
		}
		c := &change{File: File{Path: path, Data: of.oldData, Mode: of.old.Mode()}, target: target, durable: true}
		if err := p.readOld(c); err != nil {
			return err
		}
		if c.old == nil {
			p.copies = append(p.copies, c)
			return nil
		}
		if c.old.Mode().IsRegular() && bytes.Equal(c.oldData, c.Data) {
			return nil
		}
	}
}
