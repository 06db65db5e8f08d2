// Package login is the protocol of docs/generated-code.md: a client logs in, and the server decides.
package login

//go:generate go tool z120c gen login.mpr
