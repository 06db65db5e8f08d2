// Package editor answers what a text editor asks about a folder of charts: their faults, what a name stands for,
// what may be typed next, and how to fix a fault. It works on spans of bytes. The protocol is in package lsp.
//
// # Snapshots
//
// A [File] is one version of one file, parsed. It is open if its text is the editor's, and closed if it was read
// from disk. A [Snapshot] holds one version of every file, and never changes: each edit and each scan of the disk
// makes a new one, which shares the unchanged Files. So a request needs no lock, and two Files are the same
// version if they are the same pointer.
//
// # Units
//
// Nobody tells the editor which files form a specification, so a snapshot works that out. Suppose that a folder has
//
//	login.mpr   msc Login; reference Hello; endmsc;
//	logout.mpr  msc Logout; reference Hello; endmsc;
//	hello.mpr   msc Hello; endmsc;
//	other.mpr   msc Login; endmsc;
//
// Each file that no other needs makes a [Unit], with the files that define what it lacks. Here the units are
// {hello, login}, {hello, logout} and {other}. A unit is what one would give to z120c check. Files are connected
// if a chain of units with common files leads from one to the other, as from login to logout. A search for a name,
// and so a rename, covers the connected files.
//
// Files that need each other in a cycle make a unit too, so every file is in one at least.
//
// A unit is analysed in two stages: [Unit.Lower] is quick, and [Unit.Check] may search for a long time. The caller
// runs both in the background, and [Snapshot.Findings] collects what they have found so far. A unit whose files
// are unchanged passes to the next snapshot with its results. Any other is stale, and [Current.While] cancels the
// work on it.
//
// # Outlines
//
// The syntax tree does not keep the place of every name, and lacks what is half typed. So each file also has an
// outline: the flat lists of its statements and names, taken from the grammar one statement at a time. Navigation,
// completion and colouring use the outline. Which receive belongs to which send is asked of package weave.
//
// # Trials
//
// A rename, and a fix for an unpaired message, a hole or an uncontrollable choice, is tried before it is offered. The
// edits are made in a trial snapshot, which is lowered and compared with the real one. A corrected spelling, an added
// semicolon and the chart of an implied scenario are offered without a trial.
//
// # Files
//
//	text, file                   one file: its lines and columns, its tree
//	disk, catalog, closed        scans, files with several names, the safety of edits to closed files
//	snapshot                     all files at one moment
//	dependencies, grouping       which files form a unit
//	unit, current, findings      analyses, their cancellation, their diagnostics
//	statement, outline, name*    the outline
//	navigate, message, hover     questions about the place of a cursor
//	variable                     the same, and the rename, for variables and constants
//	complete*                    what may be typed there
//	structure, tokens            symbols, folding and colours
//	edit, rename, fix*, slot     changes to the text
//	ignoring                     what the fix for a hole may do to a machine
package editor
