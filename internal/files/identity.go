package files

// An Identity tells files apart, whatever their names: every path that leads to one file, through symbolic
// links, hard links or another spelling, gives the same Identity. It is comparable, and so can be a map's key.
//
// It lasts only as long as the file does. An editor that saves by renaming makes a new file.
type Identity struct {
	device uint64
	number uint64
}

// identities is a set of files.
type identities map[Identity]bool

// identifyAll passes over the paths that lead nowhere. The path - is standard input, which may come from a file.
func identifyAll(paths []string) identities {
	set := identities{}
	for _, path := range paths {
		if path == "-" {
			path = "/dev/stdin"
		}
		if identity, err := Identify(path); err == nil {
			set[identity] = true
		}
	}
	return set
}

func (set identities) has(path string) bool {
	identity, err := Identify(path)
	return err == nil && set[identity]
}

// Distinct returns the paths without those that lead to the same file as an earlier one.
// Paths that lead nowhere stay, so that reading them gives the error.
func Distinct(paths []string) []string {
	if len(paths) < 2 {
		return paths
	}
	seenPaths := map[string]bool{}
	seenFiles := identities{}
	var distinct []string
	for _, path := range paths {
		identity, err := Identify(path)
		exists := err == nil && path != "-"
		if seenPaths[path] || exists && seenFiles[identity] {
			continue
		}
		seenPaths[path] = true
		if exists {
			seenFiles[identity] = true
		}
		distinct = append(distinct, path)
	}
	return distinct
}
