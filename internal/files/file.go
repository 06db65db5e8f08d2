package files

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"io/fs"
	"strconv"
)

// A File is a path with what it should hold.
type File struct {
	Path string
	Data []byte

	// Mode, unless it is zero, is that of the file from which this one is made.
	// Group and others then get no rights to this one unless they can read that.
	Mode fs.FileMode
	// Before, unless it is nil, is what the file held when Data was made from it.
	// If it holds anything else by now, it is not replaced.
	Before []byte
	// Source is what the file is listed under in a Ledger.
	Source string
	// Copied says that Data is the user's own text, so that a file which already holds it need not be z120c's.
	Copied bool
}

// allowedRights returns the permissions that the file's source allows it to have.
func (f File) allowedRights() fs.FileMode {
	allowed := fs.ModePerm
	if f.Mode != 0 && f.Mode&0o040 == 0 {
		allowed &^= 0o070
	}
	if f.Mode != 0 && f.Mode&0o004 == 0 {
		allowed &^= 0o007
	}
	return allowed
}

// newMode returns the permissions to create the file with, before the umask. The copy of a program can be run.
func (f File) newMode() fs.FileMode {
	return (0o666 | f.Mode&0o111) & f.allowedRights()
}

// modeAfter returns the mode of the file when it takes the place of an old one. It never gives more rights than that.
func (f File) modeAfter(old fs.FileInfo) fs.FileMode {
	return old.Mode() & (f.allowedRights() | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky)
}

// isHeldBy reports whether a text is the file's. Git may have changed the line ends of what z120c made,
// but those of a copy follow its source.
func (f File) isHeldBy(found []byte) bool {
	if bytes.Equal(found, f.Data) {
		return true
	}
	return !f.Copied && len(found) > len(f.Data) && bytes.Equal(withUnixLineEnds(found), f.Data)
}

func withUnixLineEnds(text []byte) []byte {
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
}

// digest is the first 64 bits of SHA-256. It is part of the format of ledgers and seals.
func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return strconv.FormatUint(binary.BigEndian.Uint64(sum[:]), 36)
}

// hasDigest reports whether data has a digest, or had it before Git changed its line ends.
func hasDigest(data []byte, want string) bool {
	if digest(data) == want {
		return true
	}
	unix := withUnixLineEnds(data)
	if digest(unix) == want {
		return true
	}
	windows := bytes.ReplaceAll(unix, []byte("\n"), []byte("\r\n"))
	return digest(windows) == want
}
