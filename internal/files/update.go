package files

// Authorship is what is known of who wrote a file that is found in an output folder.
type Authorship int

const (
	// Foreign files show no sign of z120c. They are never removed, and replaced only under Update.Overwrite.
	Foreign Authorship = iota
	// Edited files were written by z120c and have been changed since. They are treated as foreign ones are.
	Edited
	// Presumed files look like z120c's, but may hold a user's work. A copy is kept before they are changed.
	Presumed
	// Proven files are as z120c wrote them.
	Proven
)

// An Update says what an output folder should hold.
type Update struct {
	Folder string
	// Files have paths that begin with Folder.
	Files []File
	// Stale are the paths of files that the command once wrote, and no longer does.
	// Those that are proven or presumed are removed.
	Stale []string
	// Inputs are the paths of all the files that the command has read.
	Inputs []string

	// Ledger, if there is one, is asked first who wrote a file. It is kept up to date.
	Ledger *Ledger
	// Author judges the files that no ledger lists. For a stale file, wanted has only its Path.
	Author func(wanted File, found []byte) Authorship
	// Overwrite has foreign and edited files replaced. Inputs are still refused.
	Overwrite bool
}

// A NotOursError says that a file is in the way, which Update.Overwrite would replace.
type NotOursError struct {
	Path   string
	Edited bool
}

func (e *NotOursError) Error() string {
	if e.Edited {
		return e.Path + " has been changed since z120c wrote it, so it is not overwritten"
	}
	return e.Path + " was not written by z120c, as far as it can tell, so it is not overwritten"
}
