// Package links holds the test that every link of the project leads somewhere. It has no other code.
//
// In Markdown files, the test follows links, images, and the paths in code spans. An anchor must be one that GitHub
// makes for a heading. In Go comments, it follows paths, file names and doc links. In Go strings, such as hints and
// help texts, it follows the paths of the manual and of the examples.
//
// A web address is followed only if it names a file of this repository, so the test needs no network.
package links
