// Package socket is a protocol in which both sides talk at once, after WebSocket: text goes both ways, pings go on
// beside it, and either side may close at any time. docs/plain-code.md explains its code.
//
// socket-forgotten.mpr is the same chart without the case in which the two closes cross.
package socket

//go:generate go tool z120c gen --plain --payload write,text,read=string socket.mpr
