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
	// This one then gives group and others no more rights than that does.
	Mode fs.FileMode
	// Before, unless it is nil, is what the file held when Data was made from it.
	// If it holds anything else by now, it is not replaced.
	Before []byte
	// Source is what the file is listed under in a Ledger.
	Source string
	// Copied says that Data is the user's own text, so that a file which already holds it need not be z120c's.
	Copied bool
}

// newMode returns the permissions to create the file with, before the umask.
// The copy of a read-only file is writable, as every other output is.
func (f File) newMode() fs.FileMode {
	if f.Mode == 0 {
		return 0o666
	}
	return f.Mode.Perm() | 0o600
}

// modeAfter returns the permissions of the file when it takes the place of an old one.
func (f File) modeAfter(old fs.FileInfo) fs.FileMode {
	if f.Mode == 0 {
		return old.Mode().Perm()
	}
	return old.Mode().Perm() & (f.Mode.Perm() | 0o700)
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
	unix := bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	if digest(unix) == want {
		return true
	}
	windows := bytes.ReplaceAll(unix, []byte("\n"), []byte("\r\n"))
	return digest(windows) == want
}
