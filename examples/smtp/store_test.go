package main

import (
	"errors"
	"net"
	"os"
	"runtime"
	"testing"
)

func TestMailThatCannotBeSyncedIsRefused(t *testing.T) {
	for name, failsOnFolder := range map[string]bool{"file": false, "folder": true} {
		t.Run(name, func(t *testing.T) {
			if failsOnFolder && runtime.GOOS == "windows" {
				t.Skip("folders are not synced")
			}
			usual := syncFile
			t.Cleanup(func() { syncFile = usual })
			syncFile = func(file *os.File) error {
				if info, err := file.Stat(); err != nil || info.IsDir() == failsOnFolder {
					return errors.New("the disk has failed")
				}
				return nil
			}
			s := start(t)
			c := s.dial()
			c.beginText()
			c.converse("451 text\r\n.", "221 QUIT")
			if got := s.mails(); got != nil {
				t.Errorf("%q is left", got)
			}
		})
	}
}

func TestIPv6LiteralHasItsTag(t *testing.T) {
	if got := literalOf(&net.TCPAddr{IP: net.IPv6loopback, Zone: "lo"}); got != "[IPv6:::1]" {
		t.Error(got)
	}
}
