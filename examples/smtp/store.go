package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// maxDomain is the length of the longest domain (section 4.5.3.1.2).
const maxDomain = 255

// store writes the mail of the present transaction to a file of its own.
func (s *session) store(text []byte) error {
	now := time.Now()
	id := rand.Text()
	name := now.UTC().Format("20060102T150405-") + id + ".eml"
	return writeDurably(s.dir, name, append(s.traceHeaders(id, now), text...))
}

// traceHeaders returns the lines that a server puts in front of a mail at its final delivery (section 4.4).
func (s *session) traceHeaders(id string, now time.Time) []byte {
	headers := fmt.Appendf(nil, "Return-Path: <%s>\r\n", s.sender)
	for _, recipient := range s.recipients {
		headers = fmt.Appendf(headers, "Delivered-To: %s\r\n", recipient)
	}

	// A client is not refused for the name that it gives: curl gives that of the file that it sends.
	// But what is no host's name must not get into the header, where it could pass for other clauses.
	address := literalOf(s.clientAddress)
	name := s.hello.Domain
	if len(name) > maxDomain || !hostPattern.MatchString(name) {
		name = address
	}
	protocol := "SMTP"
	if s.hello.Extended {
		protocol = "ESMTP"
	}
	headers = fmt.Appendf(headers, "Received: from %s (%s)\r\n", name, address)
	headers = fmt.Appendf(headers, "\tby %s with %s id %s;\r\n", hostName, protocol, id)
	return fmt.Appendf(headers, "\t%s\r\n", now.Format(time.RFC1123Z))
}

// literalOf returns an address as section 4.1.3 writes it.
func literalOf(address net.Addr) string {
	tcp, ok := address.(*net.TCPAddr)
	switch {
	case !ok:
		return "unknown"
	case tcp.IP.To4() != nil:
		return "[" + tcp.IP.String() + "]"
	}
	return "[IPv6:" + tcp.IP.String() + "]"
}

// syncFile is a variable so that a test can watch it, and make it fail.
var syncFile = (*os.File).Sync

// writeDurably makes a file that outlives a crash of the host (section 6.1).
// The file has its name only when it is whole, and none is left after an error.
func writeDurably(dir, name string, data []byte) error {
	draft := filepath.Join(dir, "."+name)
	final := filepath.Join(dir, name)
	if err := writeAndSync(draft, data); err != nil {
		return errors.Join(err, os.RemoveAll(draft))
	}
	if err := os.Rename(draft, final); err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	// The name is a part of the folder, and could be lost though the data is safe.
	if err := syncFolder(dir); err != nil {
		return errors.Join(err, os.Remove(final))
	}
	return nil
}

func writeAndSync(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err == nil {
		err = syncFile(file)
	}
	return errors.Join(err, file.Close())
}

func syncFolder(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // it cannot sync a folder that is open for reading
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	err = syncFile(folder)
	return errors.Join(err, folder.Close())
}
