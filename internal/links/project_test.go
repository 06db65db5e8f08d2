package links

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const modulePath = "github.com/z120c/z120c"

// ownAddress matches the web address of a file of this repository, and captures its path and anchor.
var ownAddress = regexp.MustCompile(`https://` + modulePath + `/(?:blob|tree|raw)/main/([\w./#-]*[\w/])`)

// A project is a tree of files whose links are being checked.
type project struct {
	t     *testing.T
	files fs.FS
	// paths has every file and folder. It is asked in place of the disk, which may ignore case.
	paths    map[string]bool
	pages    map[string]*page
	packages map[string]*goPackage // by import path
	// followed counts the links that were looked up, and broken describes those that lead nowhere.
	followed int
	broken   []string
}

// check follows all the links in a tree of files.
func check(t *testing.T, files fs.FS) *project {
	t.Helper()
	p := &project{
		t:        t,
		files:    files,
		paths:    map[string]bool{},
		pages:    map[string]*page{},
		packages: map[string]*goPackage{},
	}
	var names []string
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && isForeign(entry.Name()) {
			return fs.SkipDir
		}
		p.paths[name] = true
		if !entry.IsDir() {
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		switch path.Ext(name) {
		case ".md":
			p.checkPage(name)
		case ".go":
			p.checkGoFile(name)
		}
	}
	return p
}

// isForeign tells whether a folder holds what tools have put into a checkout.
func isForeign(folder string) bool {
	return slices.Contains([]string{".git", "node_modules", "dist"}, folder)
}

func (p *project) read(name string) []byte {
	text, err := fs.ReadFile(p.files, name)
	if err != nil {
		p.t.Fatal(err)
	}
	return text
}

// record notes the outcome of following one link.
func (p *project) record(file, link string, found bool) {
	p.followed++
	if !found {
		p.broken = append(p.broken, fmt.Sprintf("%s: %s", file, link))
	}
}

// has tells whether a path from the root exists, and has the anchor if there is one.
func (p *project) has(name, anchor string) bool {
	name = path.Clean(name)
	if !p.paths[name] || anchor == "" {
		return p.paths[name]
	}
	return path.Ext(name) == ".md" && p.page(name).anchors[anchor]
}

// hasFrom tells whether a path that is mentioned in a file exists, from that file's folder or from one above it.
func (p *project) hasFrom(file, mention string) bool {
	name, anchor, _ := strings.Cut(mention, "#")
	for folder := path.Dir(file); folder != "."; folder = path.Dir(folder) {
		if p.has(path.Join(folder, name), anchor) {
			return true
		}
	}
	return p.has(name, anchor)
}

// hasAnywhere tells whether some path ends in the mentioned one.
func (p *project) hasAnywhere(mention string) bool {
	name, anchor, _ := strings.Cut(mention, "#")
	for candidate := range p.paths {
		if strings.HasSuffix(candidate, "/"+path.Clean(name)) && p.has(candidate, anchor) {
			return true
		}
	}
	return false
}

// beginsAtRoot tells whether a word is a path that begins with a folder at the project's root.
func (p *project) beginsAtRoot(word string) bool {
	first, rest, _ := strings.Cut(word, "/")
	return rest != "" && first != "." && p.paths[first]
}

// checkAddresses follows the web addresses in a text that name files of this repository.
func (p *project) checkAddresses(file, text string) {
	for _, match := range ownAddress.FindAllStringSubmatch(text, -1) {
		name, anchor, _ := strings.Cut(match[1], "#")
		p.record(file, match[0], p.has(name, anchor))
	}
}

var (
	wordPattern = regexp.MustCompile("[^\\s,;()\\[\\]`'\"]+")
	// plainPath leaves out patterns, web addresses, positions and format strings.
	plainPath = regexp.MustCompile(`^\w[\w./-]*(#[\w-]+)?$`)
)

// pathsIn returns the words of a text that have the form of a path or a file name.
func pathsIn(text string) []string {
	var paths []string
	for _, word := range wordPattern.FindAllString(text, -1) {
		word = strings.TrimSuffix(strings.TrimPrefix(word, "./"), "/...")
		word = strings.TrimRight(word, ".:!?")
		if plainPath.MatchString(word) && !slices.Contains(foreignNames, word) {
			paths = append(paths, word)
		}
	}
	return paths
}
