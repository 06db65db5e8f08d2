package main

import (
	"net"
	"testing"
)

func TestFullTableAdmitsOnlyAfterATransferEnds(t *testing.T) {
	table := newRequestTable()
	admit := func(port int) *request { return table.admit(&net.UDPAddr{Port: port}, nil) }
	var last *request
	for port := range maxTransfers {
		last = admit(port)
	}
	if last == nil || admit(maxTransfers) != nil {
		t.Fatal("the limit is not", maxTransfers)
	}
	if last.finish() || admit(maxTransfers) == nil {
		t.Error("the transfer has not given up its place")
	}
}

func TestEndOfAStalledTransferLeavesItsSuccessorInTheTable(t *testing.T) {
	table := newRequestTable()
	admit := func() *request { return table.admit(&net.UDPAddr{}, nil) }
	stalled := admit()
	stalled.noteBlock(true)
	if admit() == nil {
		t.Fatal("the client cannot start over")
	}
	if stalled.finish() || admit() != nil {
		t.Error("a duplicate starts a transfer")
	}
}
