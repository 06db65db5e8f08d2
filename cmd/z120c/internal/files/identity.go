package files

// An Identity tells files apart, whatever their names: every path that leads to one file, through symbolic
// links, hard links or another spelling, gives the same Identity. It is comparable, and so can be a map's key.
//
// It lasts only as long as the file does. An editor that saves by renaming makes a new file.
type Identity struct {
	device uint64
	number uint64
}
