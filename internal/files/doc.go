// Package files finds a command's inputs, and is the one way in which commands change files.
//
// A command that was given the name of each file calls [Replace]. One that fills a folder with files of its own
// naming describes an [Update], and applies its [Plan]. Both keep these rules:
//
//   - A file is replaced or removed only if the user named it, or if z120c wrote it and nobody has changed it since.
//     The proof is a digest, in the folder's [Ledger] or in the file itself (see [Seal]).
//   - Where a file only looks like z120c's, a copy is kept before it is replaced.
//   - No input is touched, under whatever name it is reached. Files are compared by their [Identity].
//   - No link is followed out of an output folder.
//   - Each file is whole at every moment, and a write that fails is undone. See transaction.
//
// For example, doc has written a.svg and b.svg, and the user has then copied a.svg to mine.svg and edited b.svg. The
// next pass has neither picture. It removes a.svg, whose digest is in the ledger. It leaves mine.svg, which is not
// listed, and b.svg, whose digest differs.
package files
