// This folder has no Go code. Its own go.mod keeps ./... of the main module out of node_modules, which has some.
module github.com/z120c/z120c/editors/vscode

go 1.26.0
